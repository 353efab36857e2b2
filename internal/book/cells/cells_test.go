package cells

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// workspace is shared, so that the tests list and load packages once.
var workspace *Workspace

func TestMain(m *testing.M) {
	library, err := filepath.Abs("../../..")
	if err == nil {
		workspace, err = NewWorkspace(context.Background(), library)
	}
	if err != nil {
		panic(err)
	}
	defer workspace.Close()
	m.Run()
}

// cellsOf numbers the sources. One that starts with "// aside" is aside.
func cellsOf(sources ...string) []Cell {
	var cells []Cell
	for i, src := range sources {
		cells = append(cells, Cell{Number: i + 1, Line: 1, Source: src, Aside: strings.HasPrefix(src, "// aside")})
	}
	return cells
}

func compile(t *testing.T, sources ...string) []*Program {
	t.Helper()
	programs, err := workspace.Compile(t.Context(), cellsOf(sources...))
	if err != nil {
		t.Fatal(err)
	}
	return programs
}

// example is a cell and what it must print.
type example struct{ source, want string }

// checkExamples runs the cells as one notebook and returns the number of executables.
func checkExamples(t *testing.T, examples []example) int {
	t.Helper()
	var sources []string
	for _, e := range examples {
		sources = append(sources, e.source)
	}
	executables := map[string]bool{}
	for i, p := range compile(t, sources...) {
		got := ""
		if p != nil {
			executables[p.executable] = true
			outputs, err := p.Run(t.Context(), RunOptions{Dir: t.TempDir(), Timeout: time.Minute})
			if err != nil {
				t.Fatal(err)
			}
			for _, o := range outputs {
				got += string(o.Text)
			}
		}
		if got != examples[i].want {
			t.Errorf("cell %d printed %q, want %q:\n%s", i+1, got, examples[i].want, sources[i])
		}
	}
	return len(executables)
}

func TestRulesHoldInOneExecutable(t *testing.T) {
	executables := checkExamples(t, []example{
		{"%noautoget\n!*rm -f go.work && go work init . \"${OPTLAB_DIR:-$GONB_DIR/..}\"", ""},
		{"import (\n\"fmt\"\n\"os\"\n\"no.such/unused\"\n)\nfunc f() int { return 1 }\nfunc g() int { return 10 * f() }\nvar n = g()", ""},
		{"%%\nn++\nfmt.Print(n)", "11"},
		{"%%\r\nfmt.Print(n) // values do not carry over", "10"},
		{"func f() int { return 2 }\nfunc main() { fmt.Print(n) }", "20"},
		{"// aside\nfunc f() int { return 3 }\n%%\nfmt.Print(n)", "30"},
		{"// aside\n%%\nfmt.Print(n)", "30"},
		{"%%\nfmt.Print(n)", "20"},

		// A later method, or a name that hides a built-in or an import, leaves earlier cells alone.
		{"type T int\n%%\nfmt.Print(T(1), min(1, 2))", "1 1"},
		{"func (T) String() string { return `t` }\n%%\nfmt.Print(T(1), min(1, 2))", "t 1"},
		{"func min(a, b int) int { return 7 }\n%%\nfmt.Print(min(1, 2), math.Sqrt(4))", "7 2"},
		{"var math = struct{ Sqrt int }{5}\n%%\nfmt.Print(math.Sqrt)", "5"},

		{"import str \"strings\"\n%%\nfmt.Print(str.ToUpper(`a`))", "A"},
		{"import str \"strconv\"\n%%\nfmt.Print(str.Itoa(4))", "4"},
		{"const (\nA = iota\nB\n)\ntype pair[E any] struct{ a, b E }\nfunc (p *pair[E]) first() E { return p.a }\nvar p = pair[T]{B, A}\n%%\nfmt.Print(p.first(), B)", "t 1"},
		{"var q, err = str.Atoi(`12`)\nvar u, v float64 = 1, 2\nvar w io.Writer = os.Stdout\n%%\nfmt.Fprint(w, q, err, u/v)", "12 <nil> 0.5"},
		{"var u = 3.0\n%%\nfmt.Print(u / v)", "1.5"},
		{"var k = flag.Int(`k`, 0, ``)\n%% -k=6\nfmt.Print(*k)", "6"},
		{"%%\nfmt.Print(floats.Sum([]float64{1, 2}), rand.IntN(1), opt.ErrArgument != nil)", "3 0 true"},

		// Initialisers run in the order of their names and needs, and not before their cell.
		{"func say(s string, after ...int) int { fmt.Print(s); return 0 }\nvar z, b, a = say(`z`), say(`b`, z), say(`a`)", "azb"},
	})
	if executables != 1 {
		t.Errorf("linked %d executables, want 1", executables)
	}
}

func TestProgramsThatCannotShareStillRun(t *testing.T) {
	checkExamples(t, []example{
		{"var order = binary.BigEndian\n%%\nfmt.Print(order)", "BigEndian"}, // its type is not exported
		{"type T int\n%%\nfmt.Printf(`%T`, T(0))", "main.T"},
		{"func init_a() { fmt.Print(`a`) }\nfunc init_b() { fmt.Print(`b`) }", "ab"},
	})
}

func TestDisplaysKeepTheirPlaceWithAndWithoutPipes(t *testing.T) {
	p := compile(t, "%%\nfmt.Print(`a`)\nplotting.Show(`b`, `c`)\nfmt.Print(`d`)\nplotting.Show(`e`)")[0]
	for _, plainFile := range []bool{false, true} {
		outputs, err := p.Run(t.Context(), RunOptions{Timeout: time.Minute, PlainFile: plainFile})
		got := ""
		for _, o := range outputs {
			got += string(o.Text) + strings.ToUpper(o.Data.Text("text/plain"))
		}
		if err != nil || got != "aBCdE" {
			t.Errorf("plainFile=%v: got %q, %v", plainFile, got, err)
		}
	}
}

func checkError(t *testing.T, err error, cell int, at Position, text string) {
	t.Helper()
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Cell != cell || e.At != at || !strings.Contains(e.Message, text) || strings.Contains(e.Message, workspace.dir) {
		t.Errorf("got %v\nwant %q in cell %d at %v", err, text, cell, at)
	}
}

func TestCompileErrorsNameCellAndLine(t *testing.T) {
	for _, c := range []struct {
		sources []string
		cell    int
		at      Position
		text    string
	}{
		{[]string{"", "%%\nx := 1\ny := )"}, 2, Position{2, 3}, "expected operand"},
		{[]string{"\nx := 1"}, 1, Position{1, 2}, "after a line with %%"},
		{[]string{"%%\n\nlater()", "func later() {}"}, 1, Position{1, 3}, "undefined: later"},
		{[]string{"%%\nx := 1\n_ = x", "%%\n_ = x"}, 2, Position{2, 2}, "undefined: x"},
		{[]string{"// aside\nfunc f() {}", "%%\nf()"}, 2, Position{2, 2}, "undefined: f"},
		{[]string{"func f() {}\nfunc g() {\nf()\n}", "func f(int) {}"}, 2, Position{1, 3}, "not enough arguments"},
		{[]string{"func f() {}", "\nvar f = 1"}, 2, Position{2, 2}, "redeclared in this block\n\tcell 1, line 1: other"},
		{[]string{"\nimport \"example/missing\"\n%%\nmissing.F()"}, 1, Position{1, 2}, "example/missing"},
		{[]string{"import \"example.com/missing\"\n%%\nmissing.F()"}, 1, Position{1, 1}, "modules that optlab requires"},
		{[]string{"func main() {}\n%%"}, 1, Position{1, 2}, "at most one"},
		{[]string{"\n%env A b c"}, 1, Position{1, 2}, "%env takes"},
		{[]string{"func f() {}", "%rm f", "%%\nf()"}, 3, Position{3, 2}, "undefined: f"},
		{[]string{"import \"example.com/go-words\"", "%%\nwords.F()"}, 2, Position{1, 1}, "!*go get example.com/go-words"},
		{[]string{"import \"example.com/go-errors/v2\"", "%%\nerrors.F()"}, 2, Position{1, 1}, "!*go get example.com/go-errors/v2"},
		{[]string{"import \"example.com/client-go\"", "%%\nother.F()"}, 2, Position{1, 1}, "!*go get example.com/client-go"},
		{[]string{"%cd a\n!ls \\\n -l", "%%bash\n!not a command", "\n%test"}, 1, Position{1, 1},
			"%cd needs GoNB\nso does cell 1, line 2: the shell command \"!ls   -l\"\n" +
				"so does cell 2, line 1: the special command %%bash\nso does cell 3, line 2: the special command %test\n"},
		{[]string{"!*go get a; ls"}, 1, Position{1, 1}, "shell command"},
		{[]string{"%%writefile a.txt"}, 1, Position{1, 1}, "%%writefile"},
		{[]string{"!ls -l"}, 1, Position{1, 1}, "ls -l"},
		{[]string{"!*go work init . a; ls"}, 1, Position{1, 1}, "shell command"},
	} {
		_, err := workspace.Compile(t.Context(), cellsOf(c.sources...))
		checkError(t, err, c.cell, c.at, c.text)
	}
}

func TestRunFailures(t *testing.T) {
	t.Parallel()
	programs := compile(t,
		"func at(i int) int {\nreturn []int{1}[i]\n}",
		"%%\n\nat(3)",
		"\n%%\nlog.Fatal(`no data`)",
		"%%\n\ntime.Sleep(time.Hour)",
		"%%\nfor { fmt.Printf(`%100000d`, 0) }",
		"\nvar bad = at(2)",
		"%rm bad\n%%\ntheory.Stated(`n`, 1, `2`)",
	)
	run := func(i int, timeout time.Duration) error {
		_, err := programs[i-1].Run(t.Context(), RunOptions{Timeout: timeout})
		return err
	}
	checkError(t, run(2, time.Minute), 2, Position{1, 2}, "index out of range [3] with length 1\ncalled from cell 2, line 3")
	checkError(t, run(3, time.Minute), 3, Position{3, 2}, "no data")
	checkError(t, run(7, time.Minute), 7, Position{7, 3}, "the text says n = 2, but it is 1")
	checkError(t, run(5, time.Minute), 5, Position{5, 1}, "printed more than 16 MB")
	checkError(t, run(6, time.Minute), 6, Position{1, 2}, "called from cell 6, line 2")
	if err := run(4, 200*time.Millisecond); err == nil || !strings.Contains(err.Error(), "cell 4, line") || !strings.Contains(err.Error(), "time limit of 200ms") {
		t.Errorf("got %v", err)
	}
}

func TestCancellingKillsTheCellsChildren(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("reads the state of a process from /proc")
	}
	if _, err := exec.LookPath("sleep"); err != nil {
		t.Skipf("the cell's child is sleep: %v", err)
	}
	t.Parallel()
	p := compile(t, "%%\nc := exec.Command(`sleep`, `600`)\nc.Start()\nos.WriteFile(`pid`, []byte(fmt.Sprint(c.Process.Pid)), 0o600)\nc.Wait()")[0]
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	var pid []byte
	go func() {
		defer cancel()
		for ; len(pid) == 0 && ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			pid, _ = os.ReadFile(filepath.Join(dir, "pid"))
		}
	}()
	if _, err := p.Run(ctx, RunOptions{Dir: dir, Timeout: time.Minute}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	for range 1000 {
		if stat, err := os.ReadFile(fmt.Sprintf("/proc/%s/stat", pid)); err != nil || strings.Contains(string(stat), ") Z ") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Errorf("process %s is still running", pid)
}
