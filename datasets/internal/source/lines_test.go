package source

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestLinesOfAnyLengthAndEndComeOutAlike(t *testing.T) {
	rng, returns := rand.New(rand.NewPCG(1, 2)), regexp.MustCompile("\r+\n")
	for range 500 {
		var text strings.Builder
		for range 40 {
			text.WriteString(strings.Repeat("0123456789", 6)[:rng.IntN(60)])
			text.WriteString([]string{"\r\n", "\r\n", "\r\n", "\n", "\r", "\r\r\n"}[rng.IntN(6)])
		}
		text.WriteString("\n")
		want := strings.ReplaceAll(returns.ReplaceAllString(text.String(), "\n"), "\r", "\n")
		if got := string(endLinesAlike([]byte(text.String()))); got != want {
			t.Fatalf("%q becomes %q", text.String(), got)
		}
	}
}
