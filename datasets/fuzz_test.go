package datasets

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets/internal/source"
)

// Small limits keep each input quick.
var fuzzLimits = options(MaxBytes(1<<16), MaxDimension(1000), MaxValues(1<<16))

// A fuzzTarget checks that a parser returns an error or a sound result.
type fuzzTarget struct {
	seeds []string
	check func(t *testing.T, text string, flags uint8) (accepted bool)
}

func texts(cases ...[]readCase) (seeds []string) {
	for _, c := range slices.Concat(cases...) {
		if len(c.text) < 200 {
			seeds = append(seeds, c.text)
		}
	}
	return seeds
}

func datasetTarget(parse parser[*Dataset], seeds []string, optional ...Option) fuzzTarget {
	return fuzzTarget{seeds, func(t *testing.T, text string, flags uint8) bool {
		d, err := fromReader(strings.NewReader(text), "", flagged(optional, flags), parse)
		if err != nil {
			return false
		}
		rows, cols := d.X.Dims()
		if rows < 1 || cols < 1 || len(d.Y) != rows || len(d.Features) != cols || d.String() == "" {
			t.Fatalf("%q gave %d × %d with %d targets and %d names", text, rows, cols, len(d.Y), len(d.Features))
		}
		checkFinite(t, text, d.X)
		checkFinite(t, text, mat.NewVecDense(rows, d.Y))
		if d.Classes != nil && int(slices.Max(d.Y)) != len(d.Classes)-1 {
			t.Fatalf("%q gave the labels %v for the classes %q", text, d.Y, d.Classes)
		}
		return true
	}}
}

func checkFinite(t *testing.T, text string, x mat.Matrix) {
	eachEntry(x, func(i, j int, v float64) {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			t.Fatalf("%q gave %v at (%d, %d)", text, v, i, j)
		}
	})
}

func delimitedTarget() fuzzTarget {
	seeds := texts(layoutCases, cellCases, refusalCases, tableCases, arffCases)
	for _, c := range remedyCases {
		seeds = append(seeds, c.text)
	}
	return datasetTarget(readDataset, seeds, OneHot(), DropMissing(), TextLabels(), TargetColumn(0), Header(true), Header(false), Decimal(','), Exclude("a"))
}

func tableTarget() fuzzTarget {
	seeds := texts(tableCases, dateCases, arffCases, layoutCases)
	for _, c := range tableDoubts {
		seeds = append(seeds, c.text)
	}
	optional := options(DropMissing(), DropBadLines(), Header(true), Header(false), Decimal(','), DateOrder("dmy"), MissingValues("7"), Separator(' '))
	return fuzzTarget{seeds, func(t *testing.T, text string, flags uint8) bool {
		table, err := readTableOf(text, flagged(optional, flags)...)
		if err != nil {
			return false
		}
		if len(table.Names) == 0 || len(table.Names) != len(table.Columns) || table.String() == "" {
			t.Fatalf("%q gave the names %q for %d columns", text, table.Names, len(table.Columns))
		}
		for name, column := range table.Columns {
			if len(column) == 0 || len(column) != len(table.Columns[table.Names[0]]) {
				t.Fatalf("%q gave %d rows in %q", text, len(column), name)
			}
		}
		return true
	}}
}

// flagged returns the limits, and the options whose bits are set.
func flagged(optional []Option, flags uint8) []Option {
	o := slices.Clone(fuzzLimits)
	for bit, option := range optional {
		if flags>>bit&1 == 1 {
			o = append(o, option)
		}
	}
	return o
}

func libsvmTarget() fuzzTarget {
	return datasetTarget(readLIBSVM, texts(libsvmCases), DropMissing(), TextLabels(), IndexBase(0), Exclude("x1"), FeatureCount(4))
}

func marketTarget() fuzzTarget {
	var seeds []string
	for _, c := range marketCases {
		seeds = append(seeds, market+c.text)
	}
	return fuzzTarget{seeds, func(t *testing.T, text string, _ uint8) bool {
		a, err := ReadMatrix(strings.NewReader(text), fuzzLimits...)
		if err != nil {
			return false
		}
		checkFinite(t, text, a)
		if words, _ := banner(must(source.Read(strings.NewReader(text), must(newConfig(nil)).Config)).Body); words[3] == "symmetric" {
			eachEntry(a, func(i, j int, v float64) {
				if math.Abs(a.At(j, i)-v) > 1e-9*math.Abs(v) {
					t.Fatalf("%q is not symmetric at (%d, %d)", text, i, j)
				}
			})
		}
		return true
	}}
}

func (target fuzzTarget) fuzz(f *testing.F) {
	for _, seed := range target.seeds {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) { target.check(t, text, flags) })
}

func FuzzDelimited(f *testing.F)    { delimitedTarget().fuzz(f) }
func FuzzTable(f *testing.F)        { tableTarget().fuzz(f) }
func FuzzLIBSVM(f *testing.F)       { libsvmTarget().fuzz(f) }
func FuzzMatrixMarket(f *testing.F) { marketTarget().fuzz(f) }

// TestSeededFuzzing gives each target the same random edits of its seeds on
// every run, since go test alone tries only the seeds.
func TestSeededFuzzing(t *testing.T) {
	const runs = 10_000
	pieces := []string{"", "", "\"", ",", ";", "\t", " ", "\n", "\r", "#", "%", ":", ".", "-", "0", "7", "e", "NA", "a", "$",
		"1e308", "99999999999", "\x00", "\xff", "\u00a0", "\ufeff", "\n\n", ",,"}
	for name, target := range map[string]fuzzTarget{"delimited": delimitedTarget(), "table": tableTarget(), "LIBSVM": libsvmTarget(), "Matrix Market": marketTarget()} {
		rng, accepted := newRand(1), 0
		for range runs {
			text := pick(rng, target.seeds...)
			for range 1 + rng.IntN(4) {
				from := rng.IntN(len(text) + 1)
				to := min(from+pick(rng, 0, 0, 1, 1, 6), len(text))
				text = text[:from] + pick(rng, pieces...) + text[to:]
			}
			if target.check(t, text, uint8(rng.Uint32()&rng.Uint32())) {
				accepted++
			}
		}
		if accepted < runs/100 {
			t.Errorf("%s accepted only %d edits, too few to test its results", name, accepted)
		}
	}
}
