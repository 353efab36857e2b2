package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

var cases = []struct {
	cell         string
	kind         Kind
	point, comma float64 // the value under each mark; 0 if it is not a number
}{
	{"12", Whole, 12, 12},
	{"-1e3", Whole, -1000, -1000},
	{"1 234", Whole, 1234, 1234},
	{"１２", Whole, 12, 12},
	{"1.5", Point, 1.5, 0},
	{".5", Point, 0.5, 0},
	{"5.", Point, 5, 0},
	{"0.123", Point, 0.123, 0},
	{"1234.567", Point, 1234.567, 0},
	{"−1.5", Point, -1.5, 0},
	{"1.5D+02", Point, 150, 0},
	{"1,234,567", Point, 1234567, 0},
	{"12,34,567.5", Point, 1234567.5, 0},
	{"1’234.5", Point, 1234.5, 0},
	{"12.3 %", Point, 0.123, 0},
	{"1,5", Comma, 0, 1.5},
	{"1,5E-03", Comma, 0, 0.0015},
	{"1.234.567", Comma, 0, 1234567},
	{"1\u202f234,5 €", Comma, 0, 1234.5},
	{"1.234", EitherPoint, 1.234, 1234},
	{"-1,234", EitherComma, -1234, -1.234},
}

func TestNumbers(t *testing.T) {
	for _, c := range cases {
		kind, _ := Classify(c.cell)
		point, _ := Parse(c.cell, '.')
		comma, _ := Parse(c.cell, ',')
		if kind != c.kind || point != c.point || comma != c.comma {
			t.Errorf("%q is kind %d with values %v and %v, want %v", c.cell, kind, point, comma, c)
		}
	}
}

func TestNotNumbers(t *testing.T) {
	for _, cell := range []string{"", "-", ".", "1,", "1e", "e5", "3D2", "0x10", "1_000", "inf", "NaN", "1 2", "1,2,3", "1.2.3",
		"31.01.2024", "2024-01-31", "12:30", "1,234 567", "--1", "$", "5 kg", "(3)"} {
		_, okPoint := Parse(cell, '.')
		_, okComma := Parse(cell, ',')
		if Is(cell) || okPoint || okComma {
			t.Errorf("%q is taken for a number", cell)
		}
	}
}

// FuzzParse checks that Classify and Parse agree.
func FuzzParse(f *testing.F) {
	for _, c := range cases {
		f.Add(c.cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		kind, _ := Classify(cell)
		point, okPoint := Parse(cell, '.')
		comma, okComma := Parse(cell, ',')
		if okPoint && (kind == Text || kind == Comma) || okComma && (kind == Text || kind == Point) ||
			kind == Whole && okPoint && point != comma {
			t.Errorf("%q is kind %d, but reads as %v (%t) and %v (%t)", cell, kind, point, okPoint, comma, okComma)
		}
	})
}

func TestPlainAgreesWithStrconvToTheBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200_000 {
		v := rng.NormFloat64() * math.Pow10(rng.IntN(60)-30)
		text := strconv.FormatFloat(v, "feE"[rng.IntN(3)], rng.IntN(22)-1, 64)
		if rng.IntN(4) == 0 { // half-way between two floats, or next to it
			text = strconv.FormatUint((1<<53|rng.Uint64()>>11|1)*[]uint64{5, 25, 125}[rng.IntN(3)]+rng.Uint64N(3)-1, 10) + "e-" + strconv.Itoa(rng.IntN(4))
		}
		want, _ := strconv.ParseFloat(text, 64)
		if rng.IntN(2) == 0 {
			text = strings.Replace(text, ".", ",", 1)
		}
		if got, _, ok := Plain(text); !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s is %v (%t), want %v", text, got, ok, want)
		}
	}
}
