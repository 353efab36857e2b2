package datasets

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// An export is a made-up instrument's way of writing a file.
type export struct {
	rng       *rand.Rand
	separator string
	comma     bool
	padding   int // the cells that every line is filled up to, as by a spreadsheet
	lines     []string
}

func (e *export) row(cells ...string) {
	for len(cells) < e.padding {
		cells = append(cells, "")
	}
	e.lines = append(e.lines, strings.Join(cells, e.separator))
}

func (e *export) number(v float64) string {
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if e.comma {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

// details writes up to n lines of the kinds that surround a table.
func (e *export) details(n int) {
	key := func() string {
		return pick(e.rng, "Gain", "Scans to average", "Lamp", "Slit width (nm)", "Operator", "Serial no", "Range 2")
	}
	value := func() string {
		return pick(e.rng, "5", "1024", e.number(0.25), "on", "Kim Lee", "A-17", "2024-03-05", "10:15:00", "3 ms")
	}
	style := e.rng.IntN(5)
	for range n {
		switch k := e.rng.IntN(12); {
		case k == 0:
			e.row("")
		case k == 1:
			e.row(pick(e.rng, "[Settings]", "----------", "<Method>", "Measured in the main laboratory on the second floor by the day shift"))
		case style == 0:
			e.row(key() + ": " + value())
		case style == 1:
			e.row(key() + " = " + value())
		case style == 2:
			e.row(key()+":", value())
		case style == 3:
			e.row("# " + key() + " " + value())
		default:
			e.row(strings.ReplaceAll(key(), " ", "_"), value())
		}
	}
}

// table writes a block, and returns it as columnsOf does.
func (e *export) table(rows int, names []string, header bool) string {
	if header {
		e.row(names...)
		if e.rng.IntN(4) == 0 {
			e.row([]string{"[nm]", "[V]", "[s]", "[%]"}[:len(names)]...)
		}
	}
	want := &Table{Columns: map[string][]float64{}}
	for j, name := range names {
		want.Names = append(want.Names, map[bool]string{true: name, false: "x" + strconv.Itoa(j+1)}[header])
	}
	start := float64(300 + e.rng.IntN(100))
	for i := range rows {
		var cells []string
		for j, name := range want.Names {
			v := start + 0.25 + float64(i)
			if j > 0 {
				v = float64(e.rng.IntN(4000)-500) / 100
			}
			cells, want.Columns[name] = append(cells, e.number(v)), append(want.Columns[name], v)
		}
		e.row(cells...)
	}
	return columnsOf(want)
}

func newExport(seed uint64) *export {
	e := &export{rng: newRand(seed)}
	e.separator = pick(e.rng, ",", ";", "\t", "\t", "  ", ", ")
	e.comma = e.separator[0] != ',' && e.rng.IntN(3) == 0
	if len(e.separator) == 1 && e.rng.IntN(5) == 0 {
		e.padding = 5
	}
	return e
}

func (e *export) names() []string {
	return pick(e.rng, []string{"nm", "abs", "dark", "ref"}, []string{"Time", "CH1", "CH2", "CH3"})[:2+e.rng.IntN(3)]
}

// Whatever surrounds a table, it is read exactly, at once or with the first advice.
func TestTheTableIsFoundInAnyExport(t *testing.T) {
	const runs = 1500
	asked := 0
	for seed := range uint64(runs) {
		e := newExport(seed)
		e.details(pick(e.rng, 0, 1, 2, 8, 8, 30, 600))
		rows := pick(e.rng, 3, 5, 20, 40, 60)
		if rows >= 20 && e.rng.IntN(3) == 0 {
			e.row("")
			e.table(2+e.rng.IntN(3), []string{"pixel", "shift", "width"}[:2+e.rng.IntN(2)], true)
			e.row("")
			e.details(1 + e.rng.IntN(4))
		}
		header := e.rng.IntN(3) > 0
		if !header {
			e.row(pick(e.rng, ">>>>>Begin<<<<<", "[Data]", "Points: 3"))
		}
		want := e.table(rows, e.names(), header)
		if e.rng.IntN(2) == 0 {
			e.row(pick(e.rng, "", "", ">>>>>End<<<<<"))
			e.details(pick(e.rng, 1, 3, 40))
		}
		text := strings.Join(e.lines, pick(e.rng, "\n", "\r\n"))
		got, err := tableText(text)
		if err != nil && len(advice(t, err)) > 0 {
			asked++
			got, err = tableText(text, advice(t, err)[0]...)
		}
		if err != nil || got != want {
			t.Errorf("seed %d: %v\n got %.100s\nwant %.100s\nfrom %q", seed, err, got, want, text)
		}
	}
	if asked > runs/100 {
		t.Errorf("asked about %d of %d files", asked, runs)
	}
}

func TestOneMessagePicksEachBlockOfAnExport(t *testing.T) {
	for seed := range uint64(500) {
		e := newExport(seed)
		var want []string
		for k := range 2 + e.rng.IntN(3) {
			e.details(e.rng.IntN(5))
			e.row("")
			e.row(fmt.Sprintf("[Scan %d]", k))
			want = append(want, e.table(4+e.rng.IntN(8), e.names(), e.rng.IntN(4) > 0))
			e.row("")
		}
		text := strings.Join(e.lines, "\n")
		_, refusal := tableText(text)
		if !errors.Is(refusal, ErrAmbiguous) {
			t.Errorf("seed %d: got %v from %q", seed, refusal, text)
			continue
		}
		var got []string
		for _, remedy := range advice(t, refusal)[:strings.Count(refusal.Error(), " Lines(")] {
			table, err := tableText(text, remedy...)
			if err != nil {
				table = err.Error()
			}
			got = append(got, table)
		}
		if !slices.Equal(got, want) {
			t.Errorf("seed %d: %v\n got %.60q\nwant %.60q\nfrom %q", seed, refusal, got, want, text)
		}
	}
}
