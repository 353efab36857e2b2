package opt

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// lsTiny is as good as zero: below it, floats soon start to lose digits.
const lsTiny = 1e-300

// estimateNoise takes the rounding error of rᵢ to be ε(|rᵢ| + Σⱼ|Jᵢⱼxⱼ|), which
// is what the last bits of x do to it, or what was measured if that is more.
func (run *lsRun) estimateNoise() {
	at := run.at
	for i, r := range at.r {
		size := math.Abs(r)
		for j, d := range at.jac.RawRowView(i) {
			size += math.Abs(d * at.x[j])
		}
		run.noise[i] = max(eps*size, run.measured[i])
	}
}

// valueNoise returns the rounding error of a difference of two values of f.
func (run *lsRun) valueNoise() (noise float64) {
	for i, r := range run.at.r {
		noise += 2 * (math.Abs(r) + run.noise[i]) * run.noise[i]
	}
	return noise
}

// compare returns how much lower f is at the trial point than it is for the
// residuals r, and the rounding error of that. It works term by term, so that
// a large constant residual hides nothing. Outside the domain it gives −Inf.
func (run *lsRun) compare(r []float64) (decrease, noise float64) {
	if !finite(run.trial.f) {
		return math.Inf(-1), 0
	}
	for i, next := range run.trial.r {
		if next != r[i] {
			decrease += (r[i] - next) * (r[i] + next) / 2
			noise += 2 * (math.Abs(r[i]) + run.noise[i]) * run.noise[i]
		}
	}
	return decrease, noise
}

// stepNoise returns the rounding error of the change in f over the step p.
func (run *lsRun) stepNoise(p []float64) (noise float64) {
	for i, r := range run.at.r {
		if floats.Dot(run.at.jac.RawRowView(i), p) != 0 {
			noise += 2 * (math.Abs(r) + run.noise[i]) * run.noise[i]
		}
	}
	return noise
}

// columnNoise returns the rounding error of those of the residuals r that have
// an entry in column j of jac, or of all if none has.
func (run *lsRun) columnNoise(r []float64, jac *mat.Dense, j int) float64 {
	noise, all := make([]float64, len(r)), make([]float64, len(r))
	for i := range r {
		if all[i] = max(run.noise[i], eps*math.Abs(r[i])); jac.At(i, j) != 0 {
			noise[i] = all[i]
		}
	}
	return cmp.Or(simd.Norm2(noise), simd.Norm2(all), lsTiny)
}

// measureNoise finds rounding error that the Jacobian cannot show, such as that
// of a large constant inside r or of an inner solver. Over a short enough
// distance, a fourth difference of r holds nothing else. The distance grows
// until r changes by much more than that difference.
func (run *lsRun) measureNoise() {
	dir := make([]float64, len(run.at.x))
	for j, x := range run.at.x {
		size := max(math.Abs(x), min(math.Sqrt(2*run.at.f)/(run.model.norms[j]+lsTiny), 1))
		if above, below := run.upper[j]-x, x-run.lower[j]; above >= below {
			dir[j] = min(size, above)
		} else {
			dir[j] = -min(size, below)
		}
		dir[j] *= math.Abs(irregular(j)) // unequal, so that the changes do not cancel
	}
	for _, h := range []float64{1e-9, 1e-7, 1e-5, 1e-3} {
		noise, change := run.fourthDifferences(h, dir)
		if size := simd.Norm2(noise); !finite(size) {
			return
		} else if change > 30*size {
			copy(run.measured, noise)
			run.estimateNoise()
			return
		}
	}
}

// lsNodes are unevenly spaced, since even steps can all round the same way.
var lsNodes = [...]float64{0, 0.1311, 0.3077, 0.4513, 0.6709, 0.8191, 1}

// fourthDifferences samples r from x to x + h·dir. It returns each residual's
// noise, from the largest of three fourth differences, and the norm of the
// change in r from end to end.
func (run *lsRun) fourthDifferences(h float64, dir []float64) (noise []float64, change float64) {
	samples := make([][]float64, len(lsNodes))
	samples[0] = make([]float64, len(run.noise))
	for k, t := range lsNodes[1:] {
		run.place(h*t, dir)
		run.evaluate(run.trial)
		samples[k+1] = floats.SubTo(slices.Clone(run.at.r), run.trial.r, run.at.r)
	}
	noise = make([]float64, len(run.noise))
	for first := range len(lsNodes) - 4 {
		sum := make([]float64, len(noise))
		for k, w := range lsDifferenceWeights(lsNodes[first : first+5]) {
			floats.AddScaled(sum, w, samples[first+k])
		}
		for i, v := range sum {
			noise[i] = max(noise[i], 2*math.Abs(v)) // twice a typical error bounds most
		}
	}
	return noise, simd.Norm2(samples[len(samples)-1])
}

// lsDifferenceWeights returns the weights of the divided difference on the
// nodes, scaled to norm 1 so that they pass noise on unchanged.
func lsDifferenceWeights(nodes []float64) []float64 {
	weights := slices.Repeat([]float64{1}, len(nodes))
	for k, t := range nodes {
		for _, other := range nodes {
			if other != t {
				weights[k] /= t - other
			}
		}
	}
	floats.Scale(1/floats.Norm(weights, 2), weights)
	return weights
}
