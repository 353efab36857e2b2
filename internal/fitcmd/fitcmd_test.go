package fitcmd

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// A new option of the reader must get a flag, or be listed here.
func TestEachOptionOfATableHasAFlag(t *testing.T) {
	notForTables := strings.Fields("Target TargetColumn OneHot TextLabels MaxCategories IndexBase FeatureCount Dates DropMissing")
	files, _ := filepath.Glob("../../datasets/*.go")
	found := 0
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range regexp.MustCompile(`(?m)^func ([A-Z]\w*)\(.*\) Option \{`).FindAllStringSubmatch(string(source), -1) {
			if found++; !slices.Contains(notForTables, m[1]) && !slices.ContainsFunc(readerFlags, func(f readerFlag) bool { return f.option == m[1] }) {
				t.Errorf("datasets.%s has no row in readerFlags", m[1])
			}
		}
	}
	if found < len(readerFlags) {
		t.Errorf("only %d options were found", found)
	}
}

func TestAdviceBecomesFlags(t *testing.T) {
	for message, want := range map[string]string{
		`Lines(3, 40) picks the 38 × 2 under "Lines(1, 2)"`: `-lines 3,40 picks the 38 × 2 under "Lines(1, 2)"`,
		`pass Header(false), or Decimal(',')`:               `pass -header=false, or -decimal ','`,
		`MissingValues("-999", "n/a (x)") marks a gap`:      `-missing -999 -missing 'n/a (x)' marks a gap`,
		`Exclude("it's $HOME")`:                             `-exclude 'it'\''s $HOME'`,
		`Lines skipped: 2. MaxBytes raises the limit`:       `Lines skipped: 2. -max-bytes raises the limit`,
	} {
		if got := asFlags(message); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

type writerFunc func(text string)

func (w writerFunc) Write(p []byte) (int, error) { w(string(p)); return len(p), nil }

func TestProgressShowsWhileInputIsAwaited(t *testing.T) {
	defer func(d time.Duration) { progressInterval = d }(progressInterval)
	progressInterval = time.Millisecond
	in, feed := io.Pipe()
	var shown, out strings.Builder
	job := Job{File: "-", Model: "y ~ a*x", Stdin: in, Stdout: &out, Stderr: writerFunc(func(line string) {
		if shown.Len() == 0 {
			_, _ = io.WriteString(feed, "x,y\n1,2\n2,4.1\n3,5.9\n")
			_ = feed.Close()
		}
		shown.WriteString(line)
	})}
	if err := job.Run(t.Context()); err != nil || !strings.Contains(shown.String(), "reading") || !strings.Contains(out.String(), "Converged") {
		t.Error(err, &shown, &out)
	}
}
