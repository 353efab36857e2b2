package datasets

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	optionCall = regexp.MustCompile(`\b([A-Z][A-Za-z]+)\(((?:"(?:[^"\\]|\\.)*"|'.'|\w+|, )*)\)`)
	argument   = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'.'|\w+`)
)

// advice returns each remedy in a message as it would be typed in. Options joined
// by "with" are one remedy.
func advice(t *testing.T, err error) (remedies [][]Option) {
	t.Helper()
	message := err.Error()
	for _, at := range optionCall.FindAllStringSubmatchIndex(message, -1) {
		var texts []string
		var numbers []int
		for _, arg := range argument.FindAllString(message[at[4]:at[5]], -1) {
			if n, err := strconv.Atoi(arg); err == nil {
				numbers = append(numbers, n)
			} else if text, err := strconv.Unquote(arg); err == nil {
				arg = text
			}
			texts = append(texts, arg)
		}
		build, known := map[string]func() Option{
			"Dates": Dates, "DropBadLines": DropBadLines, "DropMissing": DropMissing, "TextLabels": TextLabels,
			"DateOrder":     func() Option { return DateOrder(texts[0]) },
			"Decimal":       func() Option { return Decimal(rune(texts[0][0])) },
			"Exclude":       func() Option { return Exclude(texts...) },
			"Header":        func() Option { return Header(texts[0] == "true") },
			"IgnoreLines":   func() Option { return IgnoreLines(numbers...) },
			"IndexBase":     func() Option { return IndexBase(numbers[0]) },
			"Lines":         func() Option { return Lines(numbers[0], numbers[1]) },
			"MissingValues": func() Option { return MissingValues(texts...) },
			"OneHot":        func() Option { return OneHot(texts...) },
			"Sheet":         func() Option { return Sheet(texts[0]) },
			"SkipLines":     func() Option { return SkipLines(numbers[0]) },
		}[message[at[2]:at[3]]]
		switch {
		case !known:
			t.Fatalf("no such option in %q", message)
		case strings.HasSuffix(message[:at[0]], ") with "):
			remedies[len(remedies)-1] = append(remedies[len(remedies)-1], build())
		default:
			remedies = append(remedies, options(build()))
		}
	}
	return remedies
}

// A doubtCase is a file that is refused, and what each remedy of the message gives.
type doubtCase struct {
	name, text string
	want       []string
	options    []Option
}

func checkAdvice(t *testing.T, cases []doubtCase, load func(text string, o ...Option) (string, error)) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got, refusal := load(c.text, c.options...)
			if refusal == nil {
				t.Fatalf("read %s without asking", got)
			}
			var results []string
			for _, remedy := range advice(t, refusal) {
				got, err := load(c.text, slices.Concat(c.options, remedy)...)
				if err != nil {
					got = err.Error()
				}
				results = append(results, got)
			}
			if !slices.Equal(results, c.want) {
				t.Errorf("%v\n got %q\nwant %q", refusal, results, c.want)
			}
		})
	}
}

func tableText(text string, o ...Option) (string, error) {
	table, err := readTableOf(text, o...)
	if err != nil {
		return "", err
	}
	return columnsOf(table), nil
}

func datasetText(text string, o ...Option) (string, error) {
	d, err := read(text, o...)
	if err != nil {
		return "", err
	}
	return summary(d), nil
}

var tableDoubts = []doubtCase{
	{"two tables", "Run 1\nt,y\n1,2\n3,4\n\nRun 2\nf\tre\tim\nHz\tohm\tohm\n5\t6\t7\n8\t9\t1\nEnd", []string{"t=1 3|y=2 4", "f=5 8|re=6 9|im=7 1"}, nil},
	{"a repeated header", "t,y\n1,2\n3,4\nt,y\n5,6", []string{"t=1 3|y=2 4", "t=5|y=6", "t=1 3 5|y=2 4 6"}, nil},
	{"a message among the rows", "t,y\n1,2\n3,4\n5,6\n7,8\n9,1\nBattery low\n2,3", []string{"t=1 3 5 7 9|y=2 4 6 8 1", "x1=2|x2=3", "t=1 3 5 7 9 2|y=2 4 6 8 1 3"}, nil},
	{"a row of errors", "t,y\n1,2\nERR,ERR\n3,4\n5,6", []string{"t=1 3 5|y=2 4 6", "t=1 NaN 3 5|y=2 NaN 4 6"}, nil},
	{"two scans", "# scan 1\n1 5\n2 6\n\n# scan 2\n1 7\n2 8", []string{"x1=1 2|x2=5 6", "x1=1 2|x2=7 8", "x1=1 2 1 2|x2=5 6 7 8"}, nil},
	{"summary rows", "id,x,y\nA,1,2\nB,3,4\nMean,2,3\nSD,1.4,1.4", []string{"x=1 3|y=2 4", "x=1 3 2 1.4|y=2 4 3 1.4"}, nil},
	{"summaries under numbers", "x,y\n1,2\n3,4\nAverage,3\nStd. dev.,1.4\n\nSource: us", []string{"x=1 3|y=2 4"}, nil},
	{"words for gaps", "t,y\n1,OVER\n2,NA\n3,5\n4,6\n5,<0.1\n6,7", []string{"t=2 3 4 6|y=NaN 5 6 7", "t=1 2 3 4 5 6|y=NaN NaN 5 6 NaN 7", "t=1 2 3 4 5 6"}, nil},
	{"long rows", "t,y\n1,2\n3,4,0\n5,6\n7,8,0\n9,1", []string{"t=1 5 9|y=2 6 1"}, nil},
	{"a last line cut short", "1 2 3\n4 5 6\n7 8", []string{"x1=1 4|x2=2 5|x3=3 6"}, nil},
	{"day or month", "d,y\n01/02/2024,1\n01/03/2024,2", []string{"d=0 29|y=1 2", "d=0 1|y=1 2"}, nil},
	{"day or year", "d,y\n24/01/05,1\n24/01/06,2", []string{"d=0 365|y=1 2", "d=0 1|y=1 2"}, nil},
	{"no such day", "d,y\n2023-02-27,1\n2023-02-28,2\n2023-02-29,3", []string{"d=0 1|y=1 2", "d=0 1 NaN|y=1 2 3", "y=1 2 3"}, nil},
	{"one column or two", "t\n1,5\n2,5", []string{"t=1.5 2.5", "x1=1 2|x2=5 5"}, nil},
	{"row names or a title", "a b\n3 1.5 2\n7 2.5 3", []string{"x1=3 7|x2=1.5 2.5|x3=2 3", "a=1.5 2.5|b=2 3"}, nil},
	{"more names than cells", "t,y,note\n1,2\n3,4", []string{"x1=1 3|x2=2 4", "t=1 3|y=2 4"}, nil},
	{"a setting or names", "Device: A1,Mode: dark\n1,2", []string{"x1=1|x2=2", "Device: A1=1|Mode: dark=2"}, nil},
	{"a lone setting", "Operator,Kim\n400,1\n401,2", []string{"x1=400 401|x2=1 2", "Operator=400 401|Kim=1 2"}, nil},
	{"unknown words after settings", "Gain,2\nCuvette,Quartz\n400,1\n401,2", []string{"x1=400 401|x2=1 2", "Cuvette=400 401|Quartz=1 2"}, nil},
	{"years, quarters and months", "t,y\n2020,1\n2021,2\n2020 Q1,3\n2020 Q2,4\n2020 JAN,5\n2020 FEB,6",
		[]string{"t=2020 2021|y=1 2", "x1=0 91|x2=3 4", "x1=0 31|x2=5 6"}, nil},
	{"two headers", "t,y\nfoo,bar\n1,2\n3,4", []string{"foo=1 3|bar=2 4", "t=1 3|y=2 4"}, nil},
}

func TestFollowingAdviceOnceGivesTheTable(t *testing.T) { checkAdvice(t, tableDoubts, tableText) }

func TestFollowingAdviceOnceGivesTheDataset(t *testing.T) {
	checkAdvice(t, []doubtCase{
		{"summary rows", "id,x,y\nA,1,2\nB,3,4\nMean,2,3\nSD,1.4,1.4", []string{"x|1;3|2 4", "x|1;3;2;1.4|2 4 3 1.4"}, options(Exclude("id"))},
		{"dates", "d,a,y\n2024-01-05,7,1\n2024-01-09,8,2", []string{"d,a|0 7;4 8|1 2", "a|7;8|1 2"}, nil},
		{"clock times", "5.5\t1:30\n6.5\t4:30", []string{"x1|5.5;6.5|0 0.125", "x1,x2,x3,x4|30 0 0 0;0 0 0 30|5.5 6.5"}, nil},
		{"words for gaps", "a,y\n1,2\nlow,3\n4,?\n5,6", []string{"a|1;5|2 6", "a|1;5|2 6", "a=1,a=5,a=low|1 0 0;0 0 1;0 1 0|2 3 6"}, options(DropMissing())},
	}, datasetText)
}

func TestOneOptionDropsAnyNumberOfBadLines(t *testing.T) {
	text := "t,y\n" + numberedRows(200, "%[1]d,1\n%[1]d,2\n%[1]d,3\n%[1]d,4,5")
	_, err := readTableOf(text)
	wantError(t, err, "line 5,", "200 such lines")
	if errors.Is(err, ErrAmbiguous) {
		t.Errorf("%v is ambiguous", err)
	}
	table := must(readTableOf(text, advice(t, err)[0]...))
	if n := len(table.Columns["y"]); n != 600 || !strings.Contains(table.String(), "lines 5, 9, 13") {
		t.Errorf("kept %d rows, want 600 and a note of the others:\n%v", n, table)
	}
}
