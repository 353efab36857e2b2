package lsq

import (
	"cmp"
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/noise"
	"github.com/optlab/optlab/opt/internal/vec"
)

// estimateNoise takes the rounding error of rᵢ to be ε(|rᵢ| + Σⱼ|Jᵢⱼxⱼ|), which
// is what the last bits of x do to it, or what was measured if that is more.
func (f *Fitter) estimateNoise() {
	at := f.At
	sizes := make([]float64, len(at.X))
	for j, x := range at.X {
		sizes[j] = math.Abs(x)
	}
	at.jac.AbsMulVec(f.noise, sizes)
	f.valueNoise, _ = sumParts(f.M, func(lo, hi int) (sum, _ float64) {
		noise, measured := f.noise[lo:hi], f.measured[lo:hi]
		for i, r := range at.R[lo:hi] {
			level := vec.Eps * (math.Abs(r) + noise[i])
			if level < measured[i] || level < f.StatedNoise {
				level = max(measured[i], f.StatedNoise)
			}
			noise[i] = level
			sum += 2 * (math.Abs(r) + level) * level
		}
		return sum, 0
	})
}

// ValueNoise returns the rounding error of a difference of two values of f.
func (f *Fitter) ValueNoise() float64 { return f.valueNoise }

// Compare returns how much lower f is at the trial point than it is for the
// residuals r, and the rounding error of that. It works term by term, so that
// a large constant residual hides nothing. Outside the domain it gives −Inf.
func (f *Fitter) Compare(r []float64) (decrease, noise float64) {
	if !vec.Finite(f.Trial.F) {
		return math.Inf(-1), 0
	}
	return sumParts(f.M, func(lo, hi int) (decrease, noise float64) {
		r, levels := r[lo:hi], f.noise[lo:hi]
		for i, next := range f.Trial.R[lo:hi] {
			if next != r[i] {
				decrease += (r[i] - next) * (r[i] + next) / 2
				noise += 2 * (math.Abs(r[i]) + levels[i]) * levels[i]
			}
		}
		return decrease, noise
	})
}

// StepNoise returns the rounding error of the change in f over the step p. It is at
// most ValueNoise.
func (f *Fitter) StepNoise(p []float64) (noise float64) {
	f.At.jac.MulVec(f.scratch, p)
	for i, r := range f.At.R {
		if f.scratch[i] != 0 {
			noise += 2 * (math.Abs(r) + f.noise[i]) * f.noise[i]
		}
	}
	return noise
}

// columnNoise returns the rounding error of those of the residuals r that have
// an entry in column j of jac, or of all if none has.
func (f *Fitter) columnNoise(r []float64, jac *jacobian, j int) float64 {
	level := func(i int) float64 { return max(f.noise[i], vec.Eps*math.Abs(r[i])) }
	levels := f.scratch[:0]
	jac.eachInColumn(j, func(i int, entry *float64) {
		if *entry != 0 {
			levels = append(levels, level(i))
		}
	})
	if noise := simd.Norm2(levels); noise != 0 {
		return noise
	}
	for i := range r {
		f.scratch[i] = level(i)
	}
	return cmp.Or(simd.Norm2(f.scratch), vec.Tiny)
}

// MeasureNoise finds noise that the Jacobian cannot show, such as that of a large
// constant inside r or of an inner solver, and returns the noise in f.
func (f *Fitter) MeasureNoise(sizes []float64) float64 {
	f.measured = noise.Measure(f.Residuals, f.At.X, f.At.R, sizes, f.Box, !f.exact())
	f.estimateNoise()
	return f.noiseLevel()
}

// noiseLevel returns the noise in f. The errors of the residuals are independent,
// and a residual that no variable moves has none that matters.
func (f *Fitter) noiseLevel() float64 {
	inParts(f.M, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if f.scratch[i] = 0; f.measured[i] > 0 || f.At.jac.moves(i) || f.Model.GradNorm == 0 {
				f.scratch[i] = (math.Abs(f.At.R[i]) + f.noise[i]) * f.noise[i]
			}
		}
	})
	return simd.Norm2(f.scratch)
}

// Retune chooses the steps of a Jacobian made of differences for the noise, and
// takes it again.
func (f *Fitter) Retune(sizes []float64) {
	if f.exact() || f.isSparse {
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
