package lsq

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/noise"
	"github.com/optlab/optlab/opt/internal/vec"
)

// estimateNoise takes the rounding error of rᵢ to be ε(|rᵢ| + Σⱼ|Jᵢⱼxⱼ|), which
// is what the last bits of x do to it, or what was measured if that is more.
func (f *Fitter) estimateNoise() {
	at := f.At
	for i, r := range at.R {
		size := math.Abs(r)
		for j, d := range at.jac.RawRowView(i) {
			size += math.Abs(d * at.X[j])
		}
		f.noise[i] = max(vec.Eps*size, f.measured[i], f.StatedNoise)
	}
}

// ValueNoise returns the rounding error of a difference of two values of f.
func (f *Fitter) ValueNoise() (noise float64) {
	for i, r := range f.At.R {
		noise += 2 * (math.Abs(r) + f.noise[i]) * f.noise[i]
	}
	return noise
}

// Compare returns how much lower f is at the trial point than it is for the
// residuals r, and the rounding error of that. It works term by term, so that
// a large constant residual hides nothing. Outside the domain it gives −Inf.
func (f *Fitter) Compare(r []float64) (decrease, noise float64) {
	if !vec.Finite(f.Trial.F) {
		return math.Inf(-1), 0
	}
	for i, next := range f.Trial.R {
		if next != r[i] {
			decrease += (r[i] - next) * (r[i] + next) / 2
			noise += 2 * (math.Abs(r[i]) + f.noise[i]) * f.noise[i]
		}
	}
	return decrease, noise
}

// StepNoise returns the rounding error of the change in f over the step p.
func (f *Fitter) StepNoise(p []float64) (noise float64) {
	for i, r := range f.At.R {
		if floats.Dot(f.At.jac.RawRowView(i), p) != 0 {
			noise += 2 * (math.Abs(r) + f.noise[i]) * f.noise[i]
		}
	}
	return noise
}

// columnNoise returns the rounding error of those of the residuals r that have
// an entry in column j of jac, or of all if none has.
func (f *Fitter) columnNoise(r []float64, jac *mat.Dense, j int) float64 {
	noise, all := make([]float64, len(r)), make([]float64, len(r))
	for i := range r {
		if all[i] = max(f.noise[i], vec.Eps*math.Abs(r[i])); jac.At(i, j) != 0 {
			noise[i] = all[i]
		}
	}
	return cmp.Or(simd.Norm2(noise), simd.Norm2(all), vec.Tiny)
}

// MeasureNoise finds noise that the Jacobian cannot show, such as that of a large
// constant inside r or of an inner solver, and returns the noise in f.
func (f *Fitter) MeasureNoise(sizes []float64) float64 {
	f.measured = noise.Measure(f.Residuals, f.At.X, f.At.R, sizes, f.Box, f.Jac == nil)
	f.estimateNoise()
	return f.noiseLevel()
}

// noiseLevel returns the noise in f. The errors of the residuals are independent,
// and a residual that no variable moves has none that matters.
func (f *Fitter) noiseLevel() (level float64) {
	for i, r := range f.At.R {
		if f.measured[i] > 0 || vec.MaxAbs(f.At.jac.RawRowView(i)) > 0 || f.Model.GradNorm == 0 {
			level = math.Hypot(level, (math.Abs(r)+f.noise[i])*f.noise[i])
		}
	}
	return level
}

// Retune chooses the steps of a Jacobian made of differences for the noise, and
// takes it again.
func (f *Fitter) Retune(sizes []float64) {
	if f.Jac != nil {
		return
	}
	at, next := f.At, f.Trial
	for j, size := range sizes {
		f.differ.Tune(f.Residuals, at.X, at.R, j, size, f.columnNoise(at.R, at.jac, j))
	}
	copy(next.X, at.X)
	copy(next.R, at.R)
	if next.F, next.hasJac, f.tuned = at.F, false, true; f.Differentiate(next) {
		*at, *next = *next, *at
		f.linearise()
	}
}
