// Package lsq is the state of a least-squares run: its points, their Jacobians, the
// linear model and the noise. The methods that step with it are in package opt.
package lsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/guard"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/sparse"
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

	// These are for a Jacobian that is held in sparse form.
	isSparse bool
	pattern  *pattern // the latest
	gram     *sparseGram
	groups   [][]int // of the columns that are differenced together

	progress
}

// Problem is what a Fitter needs to know.
type Problem struct {
	M    int
	Func func(r, x []float64)
	Jac  func(jac *mat.Dense, x []float64)
	// SparseJac takes precedence over Jac. Without either, Sparsity may give the pattern.
	SparseJac func(x []float64) *sparse.CSR
	Sparsity  *sparse.CSR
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

func (f *Fitter) newPoint(n int) *Point {
	return &Point{
		X: make([]float64, n), R: make([]float64, f.M), Grad: make([]float64, n),
		jac: newJacobian(f.M, n, f.isSparse), jacNoise: make([]float64, n),
	}
}

// A run holds two or three Jacobians and a few n × n factors.
const (
	// maxEntries is the most entries of one Jacobian: 8 GiB.
	maxEntries = 1 << 30
	// maxWide is the most variables of a problem with fewer residuals. Its factors
	// dwarf its data: at this size they take 1 GB, and minutes a step.
	maxWide = 5000
	// smallEntries is the size up to which a sparse Jacobian is held as a dense one,
	// which costs little, and gives its rank and more digits.
	smallEntries = 100_000
)

// New readies a run from x0, unless the problem is too large to hold.
func New(p Problem, x0 []float64) (*Fitter, error) {
	m, n := p.M, len(x0)
	entries, differences := float64(max(m, n))*float64(n), p.Jac == nil && p.SparseJac == nil
	f := &Fitter{Problem: p, isSparse: entries > smallEntries && (p.SparseJac != nil || differences && p.Sparsity != nil)}
	if !f.isSparse && (n > maxWide && m < n || entries > maxEntries) {
		return nil, fault.Errorf(fault.ErrArgument, "LeastSquares needs dense matrices of %d × %d and %d × %d, which is too much; "+
			"set SparseJac or Sparsity if most of the Jacobian is zero, or else give opt.Minimize the gradient Jᵀr, as Residuals.Problem does, and it will choose LBFGS", m, n, n, n)
	}
	if f.At, f.Trial = f.newPoint(n), f.newPoint(n); f.isSparse && differences {
		f.pattern = newPattern(p.Sparsity)
		f.groups = f.pattern.groups()
	}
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
	p.F, p.hasJac = floats.Dot(p.R, p.R)/2, false
}

// Place puts the trial point at x + t·dir, projected on the box, and reports
// whether that differs from x. A step that reaches a bound lands exactly on it.
func (f *Fitter) Place(t float64, dir []float64) (moved bool) {
	f.Along(f.Trial.X, f.At.X, dir, t)
	return !slices.Equal(f.Trial.X, f.At.X)
}

// linearise builds the model around the current point.
func (f *Fitter) linearise() {
	free := make([]int, 0, len(f.At.X))
	for j, x := range f.At.X {
		if !f.Holds(j, x, f.At.Grad[j]) {
			free = append(free, j)
		}
	}
	f.Model = nil // in case the run is interrupted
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
		f.Trial = f.newPoint(len(f.At.X))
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
