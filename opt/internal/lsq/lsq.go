// Package lsq is the state of a least-squares run: its points, their Jacobians, the
// linear model and the noise. The methods that step with it are in package opt.
package lsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/guard"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Fitter is one run.
type Fitter struct {
	Problem
	// At is the current point, and Trial the next. Best is At, unless a step has gone uphill.
	At, Trial, Best *Point
	// Model is that of r around At.
	Model *Model

	differ diff.Differ
	tuned  bool
	startF float64
	lowest []float64 // the residuals of least norm so far
	// noise is the error of each residual at the current point, and measured is the
	// part of it that was found by experiment.
	noise, measured []float64
	valueNoise      float64   // what that makes of a difference of two values of f
	scratch, column []float64 // an entry for each residual

	progress
}

// Problem is what a Fitter needs to know.
type Problem struct {
	M    int
	Func func(r, x []float64)
	Jac  func(jac *mat.Dense, x []float64)
	// Box has neither side nil.
	box.Box
	Guard *guard.Guard
	// StatedNoise is the user's word on each residual's noise, and Scales on the
	// sizes of the variables. Either may be zero.
	StatedNoise float64
	Scales      []float64
}

// Point is a point with its residuals and F = ½‖R‖². Once differentiated it has Grad.
type Point struct {
	X, R, Grad []float64
	F          float64

	hasJac, tuned bool
	jac           *jacobian
	jacNoise      []float64 // the error of each column, if it is a difference
}

func newPoint(m, n int) *Point {
	return &Point{
		X: make([]float64, n), R: make([]float64, m), Grad: make([]float64, n),
		jac: newJacobian(m, n), jacNoise: make([]float64, n),
	}
}

// A run holds two or three Jacobians and a few n × n factors.
const (
	// maxEntries is the most entries of one Jacobian: 8 GiB.
	maxEntries = 1 << 30
	// maxWide is the most variables of a problem with fewer residuals. Its factors
	// dwarf its data: at this size they take 1 GB, and minutes a step.
	maxWide = 5000
)

// New readies a run from x0, unless the problem is too large to hold.
func New(p Problem, x0 []float64) (*Fitter, error) {
	m, n := p.M, len(x0)
	if n > maxWide && m < n || float64(max(m, n))*float64(n) > maxEntries {
		return nil, fault.Errorf(fault.ErrArgument, "LeastSquares needs dense matrices of %d × %d and %d × %d, which is too much; "+
			"give opt.Minimize the gradient Jᵀr, as Residuals.Problem does, and it will choose LBFGS", m, n, n, n)
	}
	f := &Fitter{Problem: p, At: newPoint(m, n), Trial: newPoint(m, n)}
	vec.Make(m, &f.lowest, &f.noise, &f.measured, &f.scratch)
	f.Best, f.differ = f.At, diff.Differ{Lower: p.Lower, Upper: p.Upper, Scales: p.Scales}
	copy(f.At.X, x0)
	f.Project(f.At.X)
	return f, nil
}

// Begin evaluates the start.
func (f *Fitter) Begin() error {
	at := f.At
	if f.Evaluate(at); !vec.Finite(at.F) {
		i := vec.FirstNonFinite(at.R)
		if i < 0 {
			return fault.Errorf(fault.ErrStart, "½‖r‖² overflows at the start %s; start closer, or scale the residuals", fault.Abridge(at.X))
		}
		return fault.Errorf(fault.ErrStart, "residual %d is %g at the start %s; start inside the domain, and check the data",
			i, at.R[i], fault.Abridge(at.X))
	}
	if !f.Differentiate(at) {
		return fault.Errorf(fault.ErrStart, "the Jacobian is not finite at the start %s; start elsewhere", fault.Abridge(at.X))
	}
	f.startF = at.F
	copy(f.lowest, at.R)
	f.linearise()
	return nil
}

// Residuals is the only caller of Func.
func (f *Fitter) Residuals(r, x []float64) {
	if vec.FirstNonFinite(x) >= 0 {
		floats.AddConst(math.NaN(), r)
		return
	}
	f.Guard.Charge(1, 0, 0)
	clear(r)
	f.Func(r, x)
}

// Evaluate gives p the residuals at its X.
func (f *Fitter) Evaluate(p *Point) {
	f.Residuals(p.R, p.X)
	p.F, p.hasJac = simd.Dot(p.R, p.R)/2, false
}

// Place puts the trial point at x + t·dir, projected on the box, and reports
// whether that differs from x. A step that reaches a bound lands exactly on it.
func (f *Fitter) Place(t float64, dir []float64) (moved bool) {
	f.Along(f.Trial.X, f.At.X, dir, t)
	return !slices.Equal(f.Trial.X, f.At.X)
}

// Differentiate gives p its Jacobian and gradient, and reports whether they are finite.
func (f *Fitter) Differentiate(p *Point) bool {
	if p.hasJac || !vec.Finite(p.F) {
		return p.hasJac
	}
	if f.Jac != nil {
		f.Guard.Charge(0, 1, 0)
		p.jac.zero()
		clear(p.jacNoise)
		f.Jac(p.jac.dense, p.X)
	} else {
		for j := range p.X {
			f.differenceColumn(p, j)
		}
	}
	p.jac.MulTransVec(p.Grad, p.R)
	for j, g := range p.Grad {
		if vec.Finite(g) {
			continue
		}
		if f.Jac != nil && f.Touches(j, p.X[j]) && !f.Holds(j, p.X[j], g) {
			// Infinite slopes of both signs hide which way f goes. A chord shows it.
			if p.Grad[j] = simd.Dot(f.differenceColumn(p, j), p.R); vec.Finite(p.Grad[j]) {
				continue
			}
		}
		if !f.Holds(j, p.X[j], g) {
			return false
		}
		// An infinite slope against a bound, as of √x at 0, is harmless.
		p.jac.setColumn(j, make([]float64, len(p.R)))
		p.Grad[j] = 0
	}
	p.hasJac, p.tuned = true, f.tuned
	return true
}

// differenceColumn estimates column j of the Jacobian. A residual is a small
// difference of large terms, so its size says little of its rounding error. The
// differ is given that of the residuals that the variable affects.
func (f *Fitter) differenceColumn(p *Point, j int) (column []float64) {
	if f.column == nil {
		f.column = make([]float64, f.M)
	}
	column = f.column
	expected := f.columnNoise(p.R, f.At.jac, j) // by the last Jacobian
	f.differ.Rounding = expected
	noise := f.differ.Partial(column, f.Residuals, p.X, p.R, j)
	p.jac.setColumn(j, column)
	p.jacNoise[j] = max(noise*(f.columnNoise(p.R, p.jac, j)/expected), vec.Tiny)
	return column
}

// linearise builds the model around the current point.
func (f *Fitter) linearise() {
	free := make([]int, 0, len(f.At.X))
	for j, x := range f.At.X {
		if !f.Holds(j, x, f.At.Grad[j]) {
			free = append(free, j)
		}
	}
	f.Model = f.newModel(f.At, free)
	f.estimateNoise()
}

// Accept moves to the trial point, which has been differentiated, and returns the
// point that it left.
func (f *Fitter) Accept() (from []float64) {
	decrease, noise := f.Compare(f.lowest)
	from = f.At.X
	f.At, f.Trial = f.Trial, f.At
	if decrease > 0 {
		copy(f.lowest, f.At.R)
	}
	if decrease >= -noise && f.At.F <= f.startF {
		f.Best = f.At
	} else if f.Trial == f.Best {
		f.Trial = newPoint(f.M, len(f.At.X))
	}
	if math.Abs(decrease) > forgetNoise*noise {
		clear(f.measured)
	}
	f.linearise()
	f.noteProgress(math.Abs(decrease) > noise)
	return from
}

// forgetNoise is the change in f, in noise levels, after which a measurement of the
// noise belongs to another place.
const forgetNoise = 1e7

// NoWorse reports whether the trial point is as low as any so far, to within noise.
func (f *Fitter) NoWorse() bool {
	decrease, noise := f.Compare(f.lowest)
	return decrease >= -noise
}
