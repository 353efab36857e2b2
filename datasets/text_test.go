package datasets

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"gonum.org/v1/gonum/mat"
)

func read(text string, o ...Option) (*Dataset, error) { return Read(strings.NewReader(text), o...) }

func options(o ...Option) []Option { return o }

// summary writes out all that a fit would see, as "names|row;row|Y|classes".
func summary(d *Dataset) string {
	var rows []string
	for i := range d.Y {
		rows = append(rows, strings.Trim(fmt.Sprint(mat.Row(nil, i, d.X)), "[]"))
	}
	parts := []string{strings.Join(d.Features, ","), strings.Join(rows, ";"), strings.Trim(fmt.Sprint(d.Y), "[]")}
	if d.Classes != nil {
		parts = append(parts, strings.Join(d.Classes, ","))
	}
	return strings.Join(parts, "|")
}

type readCase struct {
	name, text, want string
	options          []Option
}

func checkReads(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		if d, err := read(c.text, c.options...); err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := summary(d); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return b.String()
}

func encoded(e encoding.Encoding, text string) string { return must(e.NewEncoder().String(text)) }

const (
	named    = "a,b|1.5 2;3 4.25|5 6"
	numbered = "x1,x2|1.5 2;3 4.25|5 6"
	plainCSV = "a,b,y\n1.5,2,5\n3,4.25,6\n"
)

var layoutCases = []readCase{
	{"plain", plainCSV, named, nil},
	{"gzip", gzipped(plainCSV), named, nil},
	{"two gzip members", gzipped(plainCSV[:9]) + gzipped(plainCSV[9:]), named, nil},
	{"DOS end mark", plainCSV + "\x1a", named, nil},
	{"doubled returns", "a,b,y\r\r\n1.5,2,5\r\r\n3,4.25,6\r\r\n", named, nil},
	{"code fence", "```csv\n" + plainCSV + "```\n", named, nil},
	{"Excel's separator line", "sep=^\na^b^y\n1.5^2^5\n3^4.25^6", named, nil},
	{"chosen separator", "a~b~y\n1.5~2~5\n3~4.25~6", named, options(Separator('~'))},
	{"export details", "Exported:,2024-01-31\nYear,2024,\n\n" + plainCSV, named, nil},
	{"title of the same width", "Results, spring, lab\n" + plainCSV, named, nil},
	{"a title that splits at decimal commas", "Results, spring\n\n1;2,5\n2;3,5", "x1|1;2|2.5 3.5", nil},
	{"title with an open quote", "\"Results\n" + plainCSV, named, nil},
	{"group names", "Inputs,,Output\n" + plainCSV, named, nil},
	{"units", "a,b,y\n[m],km/h,-\n1.5,2,5\n3,4.25,6", named, nil},
	{"underlined header", "a    b    y\n---  ---  ---\n1.5  2    5\n3    4.25 6", named, nil},
	{"aligned names with spaces", "bill length  mass  y\n1  2  3\n4  5  6", "bill length,mass|1 2;4 5|3 6", nil},
	{"Markdown", "| a | b | y |\n|---|---|---|\n| 1.5 | 2 | 5 |\n| 3 | 4.25 | 6 |", named, nil},
	{"NumPy's header", "# a b y\n1.5e+00 2 5\n3 4.25 6", named, nil},
	{"commented-out row", "a,b,y\n1.5,2,5\n#9,9,9\n3,4.25,6", named, nil},
	{"pandas's index", ",a,b,y\n0,1.5,2,5\n1,3,4.25,6", named, nil},
	{"R's row names", "\"a\" \"b\" \"y\"\n\"1\" 1.5 2 5\n\"2\" 3 4.25 6", named, nil},
	{"separators after rows only", "a,b,y\n1.5,2,5,\n3,4.25,6,,", named, nil},
	{"a table set in from the corner", ",,,\n,a,b,y\n,1.5,2,5\n,3,4.25,6", named, nil},
	{"title and no header", "My data\n1.5,2,5\n3,4.25,6", numbered, nil},
	{"title and no header, as told", "My data\n1.5,2,5\n3,4.25,6", numbered, options(Header(false))},
	{"one row", "1,2,3", "x1,x2|1 2|3", nil},
	{"counting rows", "0,1,2\n3,4,5", "x1,x2|0 1;3 4|2 5", nil},
	{"numbers as names", "0,1,target\n1.5,2,5\n3,4.25,6", "0,1|1.5 2;3 4.25|5 6", nil},
	{"header that starts with %", "% fat,y\n1,2\n3,4", "% fat|1;3|2 4", nil},
	{"header that starts with #", "#,a,y\n1,2,3\n2,4,5", "#,a|1 2;2 4|3 5", nil},
	{"rows that start with #", "c,a,y\n#f80,2,3\n#0af,4,5", "a|2;4|3 5", options(Exclude("c"))},
	{"quotes", "\"a,\"\"1\"\"\" ,\"b\nc\",y\n\"1\",2,3", `a,"1",b c|1 2|3`, nil},
	{"a label that looks like a comment", "id,x,y\nblank,0,0\n#1,1,2\nstd,5,9", "x|0;1;5|0 2 9", options(Exclude("id"))},
	{"a comment after the numbers", "1 2.5 # first\n2 3.5\n3 4.5", "x1|1;2;3|2.5 3.5 4.5", nil},
	{"cells with # and %", "flat,colour,share,y\n12 #4,#f80,5 %,1\nA #2,#0af,6 %,2", "share|0.05;0.06|1 2", options(Exclude("flat", "colour"))},
	{"preamble and footer", "Device: A1\nScans: 5\n" + plainCSV + "\nMethod log\nEnd", named, nil},
	{"settings beside the samples", "Length,3,,0.1,1.5\nSource,CH1,,0.2,1.6\n,,,0.3,1.4", "x4|0.1;0.2;0.3|1.5 1.6 1.4", nil},
	{"R's row names, unquoted", "a b y\n1 1.5 2 5\n2 3 4.25 6", named, nil},
	{"labels that end as summaries do", "kind,a,y\nMean,1,2\nKind,3,4\nMean,5,6", "a|1;3;5|2 4 6", options(Exclude("kind"))},
	{"words last among identifiers", "id,a,y\n1,1,2\n2,3,4\n\nQC,5,6", "a|1;3;5|2 4 6", options(Exclude("id"))},
	{"series parted by blank lines", "1,2\n2,3\n\n1,4\n2,5", "x1|1;2;1;2|2 3 4 5", nil},
	{"timestamps", "2024-01-31 12:30,7,1\n2024-01-31 12:45,8,2", "x2|7;8|1 2", options(Exclude("x1"))},
	{"timestamps last", "5,1,2024-01-31 12:30\n6,2,2024-01-31 12:45", "x1|5;6|1 2", options(Exclude("x3"))},
}

var cellCases = []readCase{
	{"three decimals", "a\ty\n1.234\t2.500\n3.000\t4.125", "a|1.234;3|2.5 4.125", nil},
	{"mark from another column", "a;y\n1.234;0,5\n2.000;1", "a|1234;2000|0.5 1", nil},
	{"round thousands", "a,y\n\"1,200\",1\n950,2", "a|1200;950|1 2", nil},
	{"money and per cent", "a,y\n\"$1,234.50\",12.3%\n-$2,5%", "a|1234.5;-2|0.123 0.05", nil},
	{"booleans", "a,y\nTrue,1\nFALSE,2", "a|1;0|1 2", nil},
	{"text labels", "a,y\n1,M\n2, B\n3,M", "a|1;2;3|1 0 1|B,M", nil},
	{"signs as labels", "a,y\n1,+\n2,-\n3,+", "a|1;2;3|0 1 0|+,-", nil},
	{"two numbers as labels", "a,y\n1,2\n2,4", "a|1;2|2 4", nil},
	{"composed and decomposed labels", "a,y\n1,\u00e9\n2,e\u0301", "a|1;2|0 0|é", nil},
	{"names in any case", " Body  Mass ,A,y\n1,2,3", "y,A|3 2|1", options(Target("body mass"), Columns("Y ", "a", "y"))},
	{"exact case settles", "t,T,y\n1,2,3", "t,y|1 3|2", options(Target("T"))},
	{"excluded last column", "a,y,note\n1,2,\n3,4,ok", "a|1;3|2 4", options(Exclude("note"))},
	{"one-hot text", "c,a,y\nred,1,2\nNone,3,4", "c=None,c=red,a|0 1 1;1 0 3|2 4", options(OneHot())},
	{"one-hot numbers", "c,y\n4,1\n6,2", "c=4,c=6|1 0;0 1|1 2", options(OneHot("c"))},
	{"only words", "c,y\nr,p\ng,e\nr,e\ng,p", "c=g,c=r|0 1;1 0;0 1;1 0|1 0 0 1|e,p", options(OneHot())},
	{"only words, no header", "r,p\ng,e\nr,p", "x1=g,x1=r|0 1;1 0;0 1|1 0 1|e,p", options(OneHot())},
	{"gaps", "a,c,y\n?,u,1\n1,v,2\n-,v,3\n2,NA,4\n3,v,", "a,c=v|1 1|2", options(OneHot(), DropMissing())},
	{"own markers", "a,c,y\n-999,EU,1\n1,NA,2", "a,c=NA|1 1|2", options(OneHot(), MissingValues("-999"), DropMissing())},
	{"a marker spelt another way", "x,y\n1,2.5\n2,-999.0", "x|1|2.5", options(MissingValues("-999"), DropMissing())},
	{"dates", "d,y\n2024-01-09,1\n2024-01-05,2", "d|4;0|1 2", options(Dates())},
	{"UTF-32", encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plainCSV), named, nil},
	{"Windows-1252", encoded(charmap.Windows1252, "Größe;y\n1\u00a0234,5;é\n2;a"), "Größe|1234.5;2|1 0|a,é", nil},
	{"one stray byte", "Größe,caf\xe9,y\n1,2,3", "Größe,café|1 2|3", nil},
	{"Shift JIS", encoded(japanese.ShiftJIS, "身長,y\n1,表"), "身長|1|0|表", options(Encoding("cp932"))},
}

func TestLayouts(t *testing.T) { checkReads(t, layoutCases) }
func TestCells(t *testing.T)   { checkReads(t, cellCases) }

// A habit is one way to save a table.
type habit struct {
	rng                   *rand.Rand
	separator, thousands  string
	comma, quoted, header bool
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func (h habit) number(v float64) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	for at := len(whole) - 3; at > strings.Count(whole, "-"); at -= 3 {
		whole = whole[:at] + h.thousands + whole[at:]
	}
	if fraction == "" {
		return whole
	}
	return whole + map[bool]string{false: ".", true: ","}[h.comma] + fraction
}

func (h habit) line(cells []string) string {
	for j, cell := range cells {
		if h.quoted || strings.Contains(cell, h.separator[:1]) || h.separator[0] == ' ' && strings.Contains(cell, "\u00a0") {
			cells[j] = `"` + cell + `"`
		}
	}
	return strings.Join(cells, h.separator)
}

func (h habit) save(table *mat.Dense) string {
	rows, cols := table.Dims()
	lines := pick(h.rng, nil, []string{"Measurements"}, []string{"# a comment, with \"marks; in it", ""}, []string{"Survey of 2024, final", ""})
	trailing := pick(h.rng, "", "", h.separator)
	if h.header {
		lines = append(lines, h.line([]string{"first name", "B", "c (mm)", "d", "e"}[:cols])+trailing)
	}
	for i := range rows {
		var cells []string
		for _, v := range table.RawRowView(i) {
			cells = append(cells, h.number(v))
		}
		lines = append(lines, h.line(cells)+trailing)
		if h.rng.IntN(8) == 0 {
			lines = append(lines, pick(h.rng, "", "  ", strings.Repeat(h.separator, cols-1)))
		}
	}
	end := pick(h.rng, "\n", "\r\n", "\r")
	text := strings.Join(lines, end) + pick(h.rng, "", end)
	text = encoded(pick(h.rng, unicode.UTF8, unicode.UTF8BOM, encoding.Encoding(charmap.Windows1252),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)), text)
	if h.rng.IntN(20) == 0 {
		return gzipped(text)
	}
	return text
}

func TestAnyMixOfHabitsGivesTheSameNumbers(t *testing.T) {
	for seed := range uint64(3000) {
		rng := newRand(seed)
		table := mat.NewDense(3+rng.IntN(6), 2+rng.IntN(4), nil)
		table.Apply(func(_, _ int, _ float64) float64 {
			return float64(rng.IntN(pick(rng, 100, 10_000, 10_000_000))-30) / pick(rng, 1.0, 10, 1000)
		}, table)
		table.Set(1, 0, 0.25) // a cell that shows the decimal mark
		h := habit{rng: rng, separator: pick(rng, ",", ", ", ";", "\t", " ", "   ", "|")}
		h.comma, h.quoted, h.header = rng.IntN(2) == 0, rng.IntN(4) == 0, rng.IntN(3) > 0
		h.thousands = pick(rng, "", "", " ", "\u00a0", "'", map[bool]string{false: ",", true: "."}[h.comma])

		text := h.save(table)
		d, err := Read(io.MultiReader(strings.NewReader(text))) // a reader that cannot seek
		if err != nil {
			t.Fatalf("seed %d: %v\n%q", seed, err, text)
		}
		rows, cols := table.Dims()
		if !mat.Equal(d.X, table.Slice(0, rows, 0, cols-1)) || !slices.Equal(d.Y, mat.Col(nil, cols-1, table)) {
			t.Fatalf("seed %d: read %s from\n%q", seed, summary(d), text)
		}
	}
}

func TestNotesSayWhatWasDecided(t *testing.T) {
	d := must(read("Survey\n\na;b;kind\n1,5;1.200;u\n# remark\nNA;3;v\n2;4;U\n", DropMissing()))
	for _, want := range []string{"semicolons", `"Survey"`, "Line 3 is the header", "last column, kind", "comma in a, b",
		"thousands in b", "1 comment line", "1 row, at line 6", `"U" and "u" differ only in case`, "U = 0 (1 row)"} {
		if !strings.Contains(d.String(), want) {
			t.Errorf("no mention of %q in\n%v", want, d)
		}
	}
	if !slices.Equal(d.Dropped, []int{6}) {
		t.Errorf("Dropped = %v, want [6]", d.Dropped)
	}
	if d := must(read("a,y\n1,1\n2,1\n4,1\n7,3")); !strings.Contains(d.String(), "row of totals") {
		t.Errorf("no warning of unlabelled totals in\n%v", d)
	}
	if d := must(read("a\x1b[2J,y\n1,2")); strings.Contains(d.String(), "\x1b") {
		t.Error("String passes on a terminal escape")
	}
}
