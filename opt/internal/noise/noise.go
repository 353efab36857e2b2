// Package noise measures how far the computed values of a function scatter
// about the smooth function behind them, through rounding, an inner solver or
// anything else.
//
// The method is that of Moré and Wild, "Estimating computational noise", SIAM
// J. Sci. Comput. 33 (2011). Along a short line, the differences of a smooth
// function die away as their order rises. Those of noise keep their size, and
// change sign.
package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/vec"
)

// nodes are the places of the samples, in units of the spacing. They are uneven,
// since even steps can all round the same way, and keep clear of 0, so that a
// kink at the point itself is not taken for noise.
var nodes = [...]float64{2, 3.1311, 3.9077, 5.2513, 6.0709, 7.3191, 7.9427, 9.1873}

// spacings are tried in turn, relative to the sizes of the variables, until the
// values vary. The first shows rounding, and the last a function that is given
// to three digits.
var spacings = [...]float64{1e-10, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 5e-2}

const (
	// differenceSpacing is about the step of a finite difference. Noise that is
	// smooth at the first spacing can still spoil one, so it is measured here too.
	differenceSpacing = 1e-6
	// finestSpacing is a few units in the last place.
	finestSpacing = 5e-16
	// order is that of the differences that give the estimate, and leaves nothing
	// of a cubic.
	order = 4
	// fading is how much smaller the next two orders must be for the function to
	// count as smooth. Noise alone makes them that small once in some hundreds.
	fading = 12
	// coverage turns a standard deviation into a bound on most errors.
	coverage = 2
	// mostShare is the largest noise, as a share of the value, that is believed
	// of samples too far apart to be sure that they miss no feature of the function.
	mostShare = 0.03
)

// Measure returns the noise in each output of fn near x, given fx = fn(x) and the
// sizes of the variables. It is zero if the samples show none. If differences are to
// be taken of fn, it looks at their spacing too. It takes 8 to 24 evaluations as a
// rule, all of them in the box.
func Measure(fn func(out, x []float64), x, fx, sizes []float64, b box.Box, forDifferences bool) []float64 {
	l := line{fn: fn, x: x, fx: fx, sizes: sizes, box: b, point: make([]float64, len(x))}
	level := make([]float64, len(fx))
	for _, h := range spacings {
		samples := l.sample(h)
		if samples == nil {
			continue
		}
		estimate := scatter(samples)
		if h == spacings[0] && (estimate == nil || fromSlope(estimate, samples, h)) {
			estimate = l.finest()
		}
		copy(level, estimate)
		if h < differenceSpacing && forDifferences {
			l.addCoarse(level)
		}
		break
	}
	return level
}

// finest returns the noise at the shortest spacing over which the values vary.
func (l *line) finest() []float64 {
	for h := finestSpacing; h < spacings[0]; h *= 30 {
		if samples := l.sample(h); samples != nil {
			return scatter(samples)
		}
	}
	return nil
}

// fromSlope reports whether an estimate may be no more than the rounding of x, times
// the slope at the samples. In a narrow valley that is far more than on its floor.
func fromSlope(estimate []float64, samples [][]float64, h float64) bool {
	return floats.Norm(estimate, 2) < 10*vec.Eps/h*floats.Norm(samples[len(samples)-1], 2)
}

// addCoarse raises the level to the noise at the spacing of a finite difference.
func (l *line) addCoarse(level []float64) {
	samples := l.sample(differenceSpacing)
	if samples == nil {
		return
	}
	if estimate := scatter(samples); estimate != nil && believable(estimate, samples, l.fx) && !fromSlope(estimate, samples, differenceSpacing) {
		for i, e := range estimate {
			level[i] = max(level[i], e)
		}
	}
}

// believable reports whether samples stayed level enough for their noise to be
// that of the point itself.
func believable(estimate []float64, samples [][]float64, fx []float64) bool {
	size := floats.Norm(fx, 2)
	return floats.Norm(estimate, 2) <= mostShare*size && floats.Norm(samples[len(samples)-1], 2) <= size
}

// line samples a function along an irregular direction.
type line struct {
	fn                  func(out, x []float64)
	x, fx, sizes, point []float64
	box                 box.Box
}

// sample returns fn − fx at the nodes, or nil unless the values are finite and
// nearly all differ.
func (l *line) sample(h float64) [][]float64 {
	samples, repeats := make([][]float64, len(nodes)), 0
	for k := len(nodes) - 1; k >= 0; k-- { // the furthest first: if that shows nothing, no other will
		samples[k] = l.change(h, nodes[k])
		switch {
		case vec.FirstNonFinite(samples[k]) >= 0:
			return nil
		case k == len(nodes)-1:
			if vec.MaxAbs(samples[k]) == 0 {
				return nil
			}
		case slices.Equal(samples[k], samples[k+1]):
			if repeats++; repeats > len(nodes)/2 {
				return nil
			}
		}
	}
	return samples
}

// change returns fn − fx at the node t. A variable on a bound stays there, since
// a function is often singular at one.
func (l *line) change(h, t float64) []float64 {
	for i, xi := range l.x {
		step := h * l.sizes[i] * vec.Irregular(i)
		if far := xi + step*nodes[len(nodes)-1]; l.box.Clamp(i, far) != far {
			step = -step
		}
		if l.point[i] = l.box.Clamp(i, xi+t*step); l.box.Touches(i, xi) {
			l.point[i] = xi
		}
	}
	out := make([]float64, len(l.fx))
	l.fn(out, l.point)
	floats.Sub(out, l.fx)
	return out
}

// scatter returns the noise of each output, or nil if the samples are smooth.
func scatter(samples [][]float64) []float64 {
	own := differences(samples, order)
	turns := false
	for k := 1; k < len(own); k++ {
		turns = turns || !(cosine(own[k-1], own[k]) > 0)
	}
	level := rootMeanSquare(own)
	higher := rootMeanSquare(append(differences(samples, order+1), differences(samples, order+2)...))
	if !turns || fading*floats.Norm(higher, 2) < floats.Norm(level, 2) {
		return nil
	}
	floats.Scale(coverage, level)
	return level
}

func cosine(a, b []float64) (sum float64) {
	lengthA, lengthB := floats.Norm(a, 2), floats.Norm(b, 2)
	for i := range a {
		sum += a[i] / lengthA * (b[i] / lengthB)
	}
	return sum
}

// differences returns the divided differences of order k, each scaled so that
// it passes noise on unchanged.
func differences(samples [][]float64, k int) (all [][]float64) {
	for first := range len(nodes) - k {
		window := nodes[first : first+k+1]
		weights := slices.Repeat([]float64{1}, k+1)
		for a, t := range window {
			for _, other := range window {
				if other != t {
					weights[a] /= t - other
				}
			}
		}
		sum, norm := make([]float64, len(samples[0])), floats.Norm(weights, 2)
		for a, w := range weights {
			floats.AddScaled(sum, w/norm, samples[first+a])
		}
		all = append(all, sum)
	}
	return all
}

func rootMeanSquare(rows [][]float64) []float64 {
	out := make([]float64, len(rows[0]))
	for _, row := range rows {
		for i, v := range row {
			out[i] = math.Hypot(out[i], v)
		}
	}
	floats.Scale(1/math.Sqrt(float64(len(rows))), out)
	return out
}
