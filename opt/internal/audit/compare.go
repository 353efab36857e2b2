// Package audit compares derivatives that the user wrote with finite differences.
package audit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Checker compares claims about the Jacobian of a function with its differences.
type Checker struct {
	// X is the point, in the box.
	X []float64
	box.Box
	// Floor is a known error of each output. It may be nil.
	Floor []float64

	// Checked, Unresolved and Wrong are the outcome, as in opt.DerivativeCheck.
	Checked, Unresolved int
	Wrong               []Entry

	fn        func(out, x []float64)
	fx, noise []float64      // each output at X, and its rounding error
	reported  map[Entry]bool // by position alone
}

// Entry is an opt.WrongEntry.
type Entry struct {
	Source                       string
	Row, Col                     int
	Given, Estimate, Uncertainty float64
}

// Claim is what one of the user's functions says a Jacobian is.
type Claim struct {
	Source string
	Column func(dst []float64, j int)
	// Vector says that it gives one entry a column: a gradient's, or the diagonal one.
	Vector bool
	// Symmetric says that it stores entries (i, j) and (j, i) as one.
	Symmetric bool
}

// MatrixClaim is the claim that the Jacobian is m.
func MatrixClaim(source string, m mat.Matrix) Claim {
	_, symmetric := m.(mat.Symmetric)
	return Claim{Source: source, Symmetric: symmetric, Column: func(dst []float64, j int) {
		for i := range dst {
			dst[i] = m.At(i, j)
		}
	}}
}

// New returns a checker at the point of the box that is nearest to x.
func New(x, lower, upper []float64) *Checker {
	c := &Checker{X: slices.Clone(x), Box: box.Full(lower, upper, len(x)), reported: map[Entry]bool{}}
	c.Project(c.X)
	return c
}

// OutsideDomain is the error for a point where the function is not finite.
func (c *Checker) OutsideDomain() error {
	return fault.Errorf(fault.ErrStart, "%s is outside the domain; check at a point inside", fault.Abridge(c.X))
}

// Run checks the claims about fn, which has m outputs, a column at a time, so
// that a large structured Hessian is never made dense.
func (c *Checker) Run(m int, fn func(out, x []float64), claims []Claim) error {
	c.fn, c.fx = fn, make([]float64, m)
	fn(c.fx, c.X)
	if vec.FirstNonFinite(c.fx) >= 0 {
		return c.OutsideDomain()
	}
	given := make([]float64, m)
	c.estimateNoise(claims[0], given)
	for j := range c.X {
		if c.Lower[j] == c.Upper[j] {
			continue
		}
		entries := column{Checker: c, j: j}
		for _, claim := range claims {
			claim.Column(given, j)
			first, end := 0, m
			if claim.Vector {
				first = min(j, m-1)
				end = first + 1
			}
			for i := first; i < end; i++ {
				c.judge(claim, &entries, i, given[i])
			}
		}
	}
	return nil
}

// estimateNoise takes the rounding error of an output to be that of its terms,
// which are about as large as the output and as each xⱼ times its slope.
func (c *Checker) estimateNoise(claim Claim, column []float64) {
	c.noise = make([]float64, len(c.fx))
	copy(c.noise, c.Floor)
	for i, f := range c.fx {
		c.noise[i] += vec.Eps*math.Abs(f) + vec.Tiny
	}
	for j, x := range c.X {
		claim.Column(column, j)
		for i, d := range column {
			if vec.Finite(d * x) {
				c.noise[i] += vec.Eps * math.Abs(d*x)
			}
		}
	}
}

// judge compares one entry, and notes the outcome in the result.
func (c *Checker) judge(claim Claim, column *column, i int, given float64) {
	c.Checked++
	if vec.Finite(given) && column.plainlyAgrees(i, given) {
		return
	}
	e := column.estimate(i, given)
	if vec.Finite(given) && (e.covers(given) || math.IsNaN(e.value)) {
		if given != 0 && !(e.tolerance() < math.Abs(given)/10) || !vec.Finite(e.value) {
			c.Unresolved++
		}
		return
	}
	entry := Entry{Source: claim.Source, Row: i, Col: column.j}
	if claim.Vector {
		entry.Row, entry.Col = column.j, -1
	} else if claim.Symmetric {
		entry.Row, entry.Col = min(i, column.j), max(i, column.j)
	}
	if !c.reported[entry] {
		c.reported[entry] = true
		entry.Given, entry.Estimate, entry.Uncertainty = given, e.value, e.tolerance()
		c.Wrong = append(c.Wrong, entry)
	}
}
