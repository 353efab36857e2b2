package opt

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/internal/box"
)

// Covariance returns the covariance matrix of X, taking f as a negative
// log-likelihood: the inverse of the Hessian at X. If f is a χ², which is twice
// that, double the result. After [LeastSquares] it returns Fit.Covariance.
//
// Do not use InvHess for this. It is only what a quasi-Newton method needed to
// find its way, and can be many times off. Where the problem has no Hessian,
// Covariance takes differences, with steps fitted to the width of the minimum.
//
// A variable that is fixed has the variance 0, and one on a bound NaN; the others
// are computed with those held. A variable that f does not determine has +Inf. If f
// curves downwards at X, the error wraps [ErrNotPositiveDefinite]. The result means
// little unless the run has converged.
func (t *Trace) Covariance() (*mat.SymDense, error) {
	if t.Fit != nil && t.Fit.Covariance != nil {
		c := mat.NewSymDense(len(t.X), nil)
		c.CopySym(t.Fit.Covariance)
		return c, nil
	}
	b := &bowl{Problem: t.Problem, x: t.X}
	if len(t.X) == 0 || t.Problem.Func == nil && t.Problem.FuncGrad == nil {
		return nil, fmt.Errorf("opt: %w: a covariance needs the problem's functions, which a loaded trace lacks; set its Problem", ErrArgument)
	}
	b.f = b.Value(t.X)
	covariance := mat.NewSymDense(len(t.X), nil)
	var free, onBound []int
	for j, x := range t.X {
		if lo, hi := b.limits(j); lo < x && x < hi {
			free = append(free, j)
		} else if lo < hi {
			onBound = append(onBound, j)
		}
	}
	undetermined, err := b.invert(covariance, free)
	if err != nil {
		return nil, err
	}
	for _, i := range slices.Concat(onBound, undetermined) {
		for _, j := range slices.Concat(onBound, free) {
			covariance.SetSym(i, j, math.NaN())
		}
	}
	for _, i := range undetermined {
		covariance.SetSym(i, i, math.Inf(1))
	}
	return covariance, nil
}

// StdErr returns the standard errors of X: the square roots of the diagonal of
// [Trace.Covariance].
func (t *Trace) StdErr() ([]float64, error) {
	covariance, err := t.Covariance()
	if err != nil {
		return nil, err
	}
	stdErr := make([]float64, len(t.X))
	for j := range stdErr {
		stdErr[j] = math.Sqrt(covariance.At(j, j))
	}
	return stdErr, nil
}

// bowl measures the curvature of f around a minimum x.
type bowl struct {
	Problem
	x []float64
	f float64
}

func (b *bowl) limits(j int) (lo, hi float64) {
	return box.Box{Lower: b.Lower, Upper: b.Upper}.Bounds(j)
}

// moved returns x + t·v, or nil if that is outside the box.
func (b *bowl) moved(t float64, v []float64) []float64 {
	y := floats.AddScaledTo(make([]float64, len(v)), b.x, t, v)
	for j := range y {
		if lo, hi := b.limits(j); !(lo <= y[j] && y[j] <= hi) {
			return nil
		}
	}
	return y
}

// second returns the second difference of f with the step t·v, or NaN if that
// leaves the box or the domain.
func (b *bowl) second(t float64, v []float64) float64 {
	ahead, behind := b.moved(t, v), b.moved(-t, v)
	if ahead == nil || behind == nil {
		return math.NaN()
	}
	return (b.Value(ahead) - b.f) + (b.Value(behind) - b.f)
}

// stretch scales v to the step over which the second difference is small for a
// log-likelihood, yet far above rounding. It returns that difference, or 0 if f is
// flat along v: if no step has one, or it does not grow as the step's square.
func (b *bowl) stretch(v []float64) float64 {
	const tries = 60
	aim := max(1e-4, 1e-10*math.Abs(b.f))
	t, short, long := 1.0, 0.0, math.Inf(1)
	for range tries {
		size := math.Abs(b.second(t, v))
		if size > aim/4 && size < 4*aim {
			short = t
			break
		}
		factor := max(1e-2, min(math.Sqrt(aim/size), 1e2))
		if size < aim {
			short = t
		} else if long = t; math.IsNaN(size) {
			factor = 0.1
		}
		if t *= factor; !(short < t && t < long) {
			t = math.Sqrt(short * long)
		}
	}
	full, half := b.second(short/2, v), b.second(short/4, v) // a half, so that sums of two stay in the box
	if !(math.Abs(full-4*half) < 0.25*math.Abs(full)) || math.Abs(full) < 1e-14*math.Abs(b.f) {
		return 0
	}
	floats.Scale(short/2, v)
	return full
}

// hessian returns the matrix of uᵀ∇²f·v over the steps u and v.
func (b *bowl) hessian(steps [][]float64) *mat.SymDense {
	h := mat.NewSymDense(len(steps), nil)
	var exact *mat.SymDense
	if b.Hess != nil || b.HessVec != nil || b.StructuredHess != nil {
		exact = b.Hessian(b.x)
	}
	for j, v := range steps {
		var product []float64
		if exact != nil {
			product = make([]float64, len(v))
			mat.NewVecDense(len(v), product).MulVec(exact, mat.NewVecDense(len(v), v))
		} else if ahead, behind := b.moved(0.5, v), b.moved(-0.5, v); (b.Grad != nil || b.FuncGrad != nil) && ahead != nil && behind != nil {
			product = b.Gradient(ahead)
			floats.Sub(product, b.Gradient(behind))
		}
		for i, u := range steps[:j+1] {
			if product != nil {
				h.SetSym(i, j, floats.Dot(u, product))
				continue
			}
			sum, difference := floats.AddTo(make([]float64, len(v)), u, v), floats.SubTo(make([]float64, len(v)), u, v)
			h.SetSym(i, j, b.second(0.5, sum)-b.second(0.5, difference))
		}
	}
	return h
}

// invert adds the inverse of the Hessian over the free variables to covariance, and
// returns those that take part in a flat direction. It measures along the axes, and
// then again along the eigenvectors of what it found, where even a long, slanting
// valley looks round. So neither units nor correlations cost it digits.
func (b *bowl) invert(covariance *mat.SymDense, free []int) (undetermined []int, err error) {
	const takesPart = 1e-2 // of a flat direction, in units of the steps along the axes
	n := len(b.x)
	var steps [][]float64
	unit := make([]float64, n)
	for _, j := range free {
		v := make([]float64, n)
		if v[j] = 1e-3 * math.Abs(b.x[j]); v[j] == 0 {
			v[j] = 1e-3
		}
		if b.stretch(v) == 0 {
			undetermined = append(undetermined, j)
		} else {
			steps, unit[j] = append(steps, v), v[j]
		}
	}
	steps, _ = b.principal(steps)
	steps = slices.DeleteFunc(steps, func(v []float64) bool {
		if b.stretch(v) != 0 {
			return false
		}
		for _, j := range free {
			if math.Abs(v[j]) > takesPart*unit[j] {
				undetermined = append(undetermined, j)
			}
		}
		return true
	})
	steps, curvatures := b.principal(steps)
	for k, v := range steps {
		if !(curvatures[k] > 0) {
			return nil, fmt.Errorf("opt: %w: f does not curve upwards in every direction at X, so X is no minimum and has no covariance", ErrNotPositiveDefinite)
		}
		covariance.SymRankOne(covariance, 1/curvatures[k], mat.NewVecDense(n, v))
	}
	return undetermined, nil
}

// principal returns the combinations of the steps in which the Hessian is diagonal,
// and that diagonal, which is NaN if the Hessian is not finite.
func (b *bowl) principal(steps [][]float64) (combined [][]float64, curvatures []float64) {
	if len(steps) == 0 {
		return nil, nil
	}
	var q mat.Dense
	values := linalg.Eigen(b.hessian(steps), &q)
	if values == nil {
		return steps, slices.Repeat([]float64{math.NaN()}, len(steps))
	}
	for k := range steps {
		v := make([]float64, len(b.x))
		for i, step := range steps {
			floats.AddScaled(v, q.At(i, k), step)
		}
		combined = append(combined, v)
	}
	return combined, values
}
