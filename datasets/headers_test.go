package datasets

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestWhichLineNamesTheColumns(t *testing.T) {
	for text, want := range map[string]string{
		"Gain,2\nOperator,Kim\n400,1\n401,2":                       "x1=400 401|x2=1 2",
		"Device,A1\nOperator,Kim\n\n400,1\n401,2":                  "x1=400 401|x2=1 2",
		"Operator\tKim\n0.5\t1\n1.5\t2":                            "x1=0.5 1.5|x2=1 2",
		"Operator,Kim\n\nWavelength,Gloss\n400,1\n401,2":           "Wavelength=400 401|Gloss=1 2",
		"Gain,2\nOperator,Kim\nTime,Gloss\n400,1\n401,2":           "Time=400 401|Gloss=1 2",
		"Operator,Gloss\n1,5\n1,6\n2,7":                            "Operator=1 1 2|Gloss=5 6 7",
		"Land,Estimate,\n,2020,2021\nA,5,6\nB,7,8":                 "2020=5 7|2021=6 8",
		";;Index;Change\n;;in %;in %\n2023;Mai;1;2\n2023;Juni;3;4": "x1=2023 2023|Index=1 3|Change=2 4",
		"#hh WSPD GST\n#hr m/s m/s\n1 2 3\n4 5 6":                  "hh=1 4|WSPD=2 5|GST=3 6",
	} {
		if got, err := tableText(text); got != want {
			t.Errorf("%q is %s (%v), want %s", text, got, err, want)
		}
	}
}

// Columns that mix words and numbers must not make rows look like headers or footers.
func TestLoadKeepsEveryRowOfMixedColumns(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 3))
		text, rows := "note,colour,code,class\n", 6+rng.IntN(20)
		for range rows {
			text += fmt.Sprintf("%s,%s,%s,%s\n", pick(rng, "", "ok", "12", "see 2"), pick(rng, "red", "green"),
				pick(rng, "1", "2", "3", "4a", "blank", "NA"), pick(rng, "p", "q"))
		}
		if d, err := read(text, Exclude("note", "code"), OneHot()); err != nil || len(d.Y) != rows {
			t.Fatalf("%q gives %v (%v), want %d rows", text, d, err, rows)
		}
	}
}

func TestLIBSVMWhoseEntriesCouldBeTimes(t *testing.T) {
	for text, want := range map[string]string{
		"2.5 1:10 2:30\n3.5 1:20 2:45": "x1,x2|10 30;20 45|2.5 3.5",
		"2 1:15\n3 1:25":               "x1|15;25|2 3",
		"7 2:15\n3 1:25":               "x1,x2|0 15;25 0|7 3",
	} {
		if got, err := datasetText(text); got != want {
			t.Errorf("%q is %s (%v), want %s", text, got, err, want)
		}
	}
	if _, err := read(strings.Repeat("2.5 3:15\n", 200) + "2.5 3:7\n"); err != nil {
		t.Errorf("a late entry that is no time: %v", err)
	}
}

func TestTimesOfOneDayReadAsTheFirstDoes(t *testing.T) {
	for _, day := range []string{"2024-01-05T", "2024-01-05 ", "5 Jan 2024 "} {
		text := strings.ReplaceAll("t,y\n@06:00:00.5,1\n@12:00:00.500Z,2\n@00:00:00.5,3\n@19:00:00.5+01:00,4\n@09:00:00.5 PM,5", "@", day)
		if got, err := tableText(text); got != "t=0.25 0.5 0 0.75 0.875|y=1 2 3 4 5" {
			t.Errorf("%q is %s (%v)", text, got, err)
		}
	}
}
