package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/opt/fit/internal/guess"
)

// funcModel is a model that can only be called.
type funcModel struct {
	signature
	fn func(x, p []float64) float64
}

func (m *funcModel) describe(y string) string {
	return fmt.Sprintf("%s ~ f(%s; %s)", y, strings.Join(m.columns, ", "), strings.Join(m.parameters, ", "))
}

func (m *funcModel) values(dst, x []float64, columns [][]float64) {
	row := make([]float64, len(columns))
	for i := range dst {
		for c, column := range columns {
			row[c] = column[i]
		}
		dst[i] = m.fn(row, x)
	}
}

func (m *funcModel) evaluator(by []int, linear bool, b box) evaluator {
	return func(out [][]float64, x []float64, columns [][]float64) {
		x = slices.Clone(x)
		values := func(dst, x []float64) { m.values(dst, x, columns) }
		values(out[0], x)
		differ := diff.Differ{Lower: b.lower, Upper: b.upper}
		for k, j := range by {
			if !linear {
				differ.Partial(out[k+1], values, x, out[0], j)
				continue
			}
			// Any chord is exact, and a long one loses least to rounding.
			from, reach := x[j], 1+math.Abs(x[j])
			if x[j] = min(from+reach, b.upper[j]); x[j] == from {
				x[j] = max(from-reach, b.lower[j])
			}
			values(out[k+1], x)
			for i, v := range out[0] {
				out[k+1][i] = (out[k+1][i] - v) / (x[j] - from)
			}
			x[j] = from
		}
	}
}

// affine tests whether the model is straight along random chords in the set.
func (m *funcModel) affine(sample *rows, source *guess.Source, b box) func(set []int) bool {
	const chords, tries, probeRows = 24, 400, 40
	sample = sample.spread(probeRows)
	f := vectors(3, sample.n)
	draw := func() []float64 {
		x := b.blank()
		source.Blind(x)
		return x
	}
	var from, to [][]float64
	for k := 0; k < tries && len(from) < chords; k++ {
		x := draw()
		if m.values(f[0], x, sample.x); allFinite(f[0]) {
			from, to = append(from, x), append(to, draw())
		}
	}
	return func(set []int) bool {
		for k := range from {
			for step, t := range []float64{0, 0.25, 1} {
				x := slices.Clone(from[k])
				for _, j := range set {
					x[j] = b.clamp(j, (1-t)*from[k][j]+t*to[k][j])
				}
				m.values(f[step], x, sample.x)
			}
			const tolerance = 1e-9 // leaves room for terms that cancel
			if math.Abs(bend(f)) > tolerance {
				return false
			}
		}
		return len(from) > 0
	}
}

// bend returns how far f[1] is from a quarter of the way from f[0] to f[2],
// relative to their size.
func bend(f [][]float64) float64 {
	var worst, size float64
	for i, middle := range f[1] {
		worst, size = max(worst, math.Abs(0.75*f[0][i]+0.25*f[2][i]-middle)), max(size, math.Abs(f[0][i]), math.Abs(f[2][i]))
	}
	if !finite(worst) {
		return math.Inf(1)
	}
	return worst / max(size, math.SmallestNonzeroFloat64)
}

func (m *funcModel) guesser(source *guess.Source, _ []int) func(x []float64) { return source.Blind }

func (m *funcModel) periodic() bool { return true }

func (m *funcModel) accuracy() float64 { return 1e-8 }
