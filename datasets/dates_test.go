package datasets

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
)

var dateCases = []readCase{
	{"ISO", "date,y\n2024-01-05,1\n2024-01-06,2\n2024-01-09,", "date=0 1 4|y=1 2 NaN", nil},
	{"newest first, with a gap", "date,y\n2024-01-09,1\n,2\n2024-01-05,3", "date=4 NaN 0|y=1 2 3", nil},
	{"only dates", "date\n2024-02-28\n2024-03-01", "date=0 2", nil},
	{"settled by a later day", "d,y\n01/02/2024,1\n13/02/2024,2", "d=0 12|y=1 2", nil},
	{"settled by another column", "a,b\n01/02/2024,01/13/2024\n01/03/2024,01/14/2024", "a=0 1|b=0 1", nil},
	{"settled as told", "d,y\n01/02/2024,1\n01/03/2024,2", "d=0 29|y=1 2", options(DateOrder("DMY"))},
	{"points put the day first", "d;y\n01.02.2024;1\n01.03.2024;2", "d=0 29|y=1 2", nil},
	{"the same either way", "d,y\n1/1/2023,1\n1/1/2024,2", "d=0 365|y=1 2", nil},
	{"two-digit years", "d,y\n30/12/99,1\n02/01/00,2", "d=0 3|y=1 2", nil},
	{"months", "m,y\n2024M01,1\n2024M03,2", "m=0 60|y=1 2", nil},
	{"quarters", "q;y\n2023 Q4;1\n2024 Q1;2", "q=0 92|y=1 2", nil},
	{"centuries", "d,y\n1600-01-01,1\n2000-01-01,2", "d=0 146097|y=1 2", nil},
	{"without separators", "DATE,y\n20240131,1\n20240202,2", "DATE=0 2|y=1 2", nil},
	{"numbers like dates", "people,y\n20240131,1\n20240202,2", "people=2.0240131e+07 2.0240202e+07|y=1 2", nil},
	{"a change to summer time", "t,y\n2024-03-31T00:00+01:00,1\n2024-03-31T07:00+02:00,2", "t=0 0.25|y=1 2", nil},
	{"clock times", "5.5\t12:00\n6.5\t15:00\n7.5\t18:00", "x1=5.5 6.5 7.5|x2=0 0.125 0.25", nil},
	{"elapsed times", "t,y\n0:00:00,1\n36:00:00,2", "t=0 1.5|y=1 2", nil},
	{"past midnight", "t,y\n18:00,1\n21:00,2\n00:00,3\n03:00,4", "t=0 0.125 0.25 0.375|y=1 2 3 4", nil},
	{"times in no order", "t,y\n18:00,1\n00:00,2\n12:00,3\n06:00,4", "t=0.75 0 0.5 0.25|y=1 2 3 4", nil},
	{"date and time apart", "d,t,y\n2024-01-05,06:00,1\n2024-01-05,12:00,2\n2024-01-07,06:00,3", "d=0 0 2|t=0 0.25 2|y=1 2 3", nil},
	{"a time for each day", "d,sunrise\n2024-01-05,09:00\n2024-01-06,06:00", "d=0 1|sunrise=0.125 0", nil},
	{"one name for both", "when y\n2024-01-05 18:00 1\n2024-01-06 00:00 2\n2024-01-06 06:00 3", "x1=0 1 1|when=0 0.25 0.5|y=1 2 3", nil},
	{"dates as names", "place,2024-01-05,2024-01-06\nA,1,2\nB,3,4", "2024-01-05=1 3|2024-01-06=2 4", nil},
}

func TestDates(t *testing.T) { checkTables(t, dateCases) }

func TestDatesInNoOneOrderAreRefused(t *testing.T) {
	_, err := readTableOf("d,y\n13/01/2024,1\n01/14/2024,2")
	wantError(t, err, "line 3", `"01/14/2024"`)
	_, err = readTableOf("d,y\n13/01/2024,1", DateOrder("mdy"))
	wantError(t, err, "line 2", `DateOrder("mdy")`)
}

func TestAnySpellingGivesTheSameDaysAndOrigin(t *testing.T) {
	days := []string{"2006-01-02", "2006/1/2", "02/01/2006", "1/2/2006", "2.1.2006", "02-01-2006", "02-Jan-06", "2 January 2006", "Jan 2, 2006",
		"Monday, January 2, 2006", "02Jan2006", "2006年1月2日"}
	clocks := []string{"", " 15:04", " 15:04:05", " 15:04:05.000", " 15:04:05,000", " 3:04:05 PM", ", 3:04 pm", " 15:04:05Z07:00", " 15:04:05 -0700", " 15:04:05 MST"}
	for seed := range uint64(1000) {
		rng := newRand(seed)
		layout := pick(rng, days...) + pick(rng, clocks...)
		if seed%10 == 0 {
			layout = pick(rng, time.RFC3339Nano, time.RFC1123, time.UnixDate, time.ANSIC, "20060102T150405", "2006-01-02_15-04-05", "02.01.2006 15.04.05")
		}
		text := "when;y\n"
		var want []time.Time
		for i := range 6 {
			moment := time.Date(1975+rng.IntN(80), time.Month(1+rng.IntN(12)), 8+i*4, rng.IntN(24), rng.IntN(60), rng.IntN(60), 1e6*rng.IntN(1000), time.UTC)
			cell := moment.Format(layout)
			text, want = text+fmt.Sprintf("%s;%d\n", cell, i), append(want, must(time.Parse(layout, cell)))
		}
		table, err := readTableOf(text)
		if err != nil || len(table.Columns["when"]) != len(want) {
			t.Fatalf("%q: %v, %v", text, table, err)
		}
		origin := want[0]
		for _, moment := range want {
			if moment.Before(origin) {
				origin = moment
			}
		}
		if !table.Origins["when"].Equal(origin) || !strings.Contains(table.String(), "since "+origin.Format(time.DateOnly)) {
			t.Fatalf("%q: the origin is %v, want %v", text, table.Origins["when"], origin)
		}
		for i, moment := range want {
			if got := table.Columns["when"][i]; math.Abs(got-moment.Sub(origin).Hours()/24) > 1e-10 {
				t.Fatalf("%q: row %d is day %v", text, i, got)
			}
		}
	}
}
