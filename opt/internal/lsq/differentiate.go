package lsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/sparse"
)

// Differentiate gives p its Jacobian and gradient, and reports whether they are finite.
func (f *Fitter) Differentiate(p *Point) bool {
	if p.hasJac || !vec.Finite(p.F) {
		return p.hasJac
	}
	f.fillJacobian(p)
	p.jac.MulTransVec(p.Grad, p.R)
	for j, g := range p.Grad {
		if vec.Finite(g) {
			continue
		}
		if f.exact() && f.Touches(j, p.X[j]) && !f.Holds(j, p.X[j], g) {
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
	column = f.spareColumn()
	expected := f.columnNoise(p.R, f.At.jac, j) // by the last Jacobian
	f.differ.Rounding = expected
	noise := f.differ.Partial(column, f.Residuals, p.X, p.R, j)
	p.jac.setColumn(j, column)
	p.jacNoise[j] = max(noise*(f.columnNoise(p.R, p.jac, j)/expected), vec.Tiny)
	return column
}

// exact reports whether the Jacobian is the user's, and not made of differences.
func (f *Fitter) exact() bool { return f.Jac != nil || f.SparseJac != nil }

// fillJacobian sets the entries of p's Jacobian.
func (f *Fitter) fillJacobian(p *Point) {
	clear(p.jacNoise)
	switch {
	case f.SparseJac != nil:
		f.Guard.Charge(0, 1, 0)
		f.copySparse(p.jac, f.SparseJac(p.X))
	case f.Jac != nil:
		f.Guard.Charge(0, 1, 0)
		p.jac.zero()
		f.Jac(p.jac.dense, p.X)
	case f.groups != nil:
		p.jac.setPattern(f.pattern)
		for _, group := range f.groups {
			f.differenceGroup(p, group)
		}
	default:
		for j := range p.X {
			f.differenceColumn(p, j)
		}
	}
}

// CheckShape returns an error unless the matrix that the named field gave is m × n.
func CheckShape(field string, a *sparse.CSR, m, n int) error {
	if a == nil {
		return fault.Errorf(fault.ErrArgument, "%s gave no matrix; it must give one of %d × %d", field, m, n)
	}
	if rows, cols := a.Dims(); rows != m || cols != n {
		return fault.Errorf(fault.ErrArgument, "%s gave a %d × %d matrix, but there are %d residuals and %d variables", field, rows, cols, m, n)
	}
	return nil
}

// Spread writes the entries of a into dst, which has the same shape.
func Spread(dst *mat.Dense, a *sparse.CSR) {
	dst.Zero()
	a.DoNonZero(dst.Set)
}

func (f *Fitter) copySparse(dst *jacobian, a *sparse.CSR) {
	if err := CheckShape("SparseJac", a, dst.Rows, dst.Cols); err != nil {
		f.Guard.Interrupt(err)
	}
	if dst.dense != nil {
		Spread(dst.dense, a)
		return
	}
	if !f.pattern.matches(a) {
		f.pattern = newPattern(a)
	}
	dst.setPattern(f.pattern)
	_, _, data := a.Raw()
	copy(dst.data, data)
}

// spareColumn returns storage for an entry of each residual.
func (f *Fitter) spareColumn() []float64 {
	if f.column == nil {
		f.column = make([]float64, f.M)
	}
	return f.column
}

// nearBound is the room, in a variable's size, that a central difference may need.
const nearBound = 1e-2

// differenceGroup estimates columns that share no row, by moving their variables
// together, each in proportion to its size. That is a function of one variable t, whose
// value at p is 1.
func (f *Fitter) differenceGroup(p *Point, group []int) {
	along, x, rates := diff.Differ{}, slices.Clone(p.X), make([]float64, len(group))
	for k, j := range group {
		size := max(math.Abs(x[j]), 1)
		if f.Scales != nil {
			size = max(math.Abs(x[j]), f.Scales[j])
		}
		up, down := f.Upper[j]-x[j], x[j]-f.Lower[j]
		if rates[k] = min(size, max(up, down)/(2*nearBound)); down > up {
			rates[k] = -rates[k]
		}
		if min(up, down) < nearBound*math.Abs(rates[k]) {
			along.Lower = []float64{1}
		}
	}
	for i, r := range p.R {
		f.scratch[i] = max(f.noise[i], vec.Eps*math.Abs(r))
	}
	along.Rounding = max(simd.Norm2(f.scratch), vec.Tiny)
	slopes := f.spareColumn()
	noise := along.Partial(slopes, func(r, t []float64) {
		for k, j := range group {
			x[j] = f.Clamp(j, p.X[j]+(t[0]-1)*rates[k])
		}
		f.Residuals(r, x)
	}, []float64{1}, p.R, 0)
	for k, j := range group {
		rounding := 0.0
		p.jac.eachInColumn(j, func(i int, entry *float64) {
			if *entry = 0; rates[k] != 0 {
				*entry, rounding = slopes[i]/rates[k], rounding+f.scratch[i]/math.Abs(rates[k])
			}
		})
		p.jacNoise[j] = max(noise*(rounding/along.Rounding), vec.Tiny)
	}
}
