package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt"
)

const (
	rays   = 64    // directions tried from a point, each both ways
	beyond = 1e100 // how far a ray is followed, in units of the point's size
)

// ClosedSublevelSet checks that {x : f(x) ≤ f(x₀)} keeps clear of the edge of
// the domain, so that it is closed. Along sampled rays from x₀ it finds the
// edge, where f must be above f(x₀). A ray that rises above f(x₀) and overflows,
// or has no end, passes; the faces of a box belong to the domain, and pass too.
func ClosedSublevelSet(p opt.Problem, x0 []float64) *Report {
	c := newCheck("Closed sublevel set", "f exceeds f(x₀) before the edge of its domain", "none")
	start, ok := c.probe(p, x0)
	if !ok {
		return c.done()
	}
	box := opt.Problem{Func: func([]float64) float64 { return 0 }, Lower: p.Lower, Upper: p.Upper}
	q := c.conclude("edge", "f at the edge of the domain", Above, "f(x₀)").over("ray")
	scale := lengthScale(x0)
	for i, d := range bothWays(directions(newRand(), len(x0), rays)) {
		f := func(t float64) float64 { return valueAt(p, along(x0, t, d)) }
		in, out, found := exit(scale, scale*beyond, 4, func(t float64) bool { return f(t) < math.Inf(1) })
		edge := math.Inf(1)
		if found && valueAt(box, along(x0, out, d)) == 0 {
			edge = f(in)
		}
		q.add(i, edge, start.f, 0)
	}
	return c.done()
}

// SublevelCondition checks the shape of the sublevel set C = {x : f(x) ≤ level}
// round the minimiser x*, where mI ⪯ ∇²f ⪯ MI on C. With W its width in a
// direction,
//
//	cond(C) = Wmax²/Wmin² ≤ M/m,
//
// as C lies between balls of radius √(2(level − p*)/M) and √(2(level − p*)/m).
// The boundary is sampled along rays, the Hessian's axes among them. The values
// are "Wmin", "Wmax" and "cond".
func SublevelCondition(p opt.Problem, xStar []float64, level, m, bigM float64) *Report {
	c := newCheck("Condition number of a sublevel set", "cond(C) = Wmax²/Wmin² ≤ M/m", "1e-6 of the bound, plus the rounding error of f")
	centre, ok := c.probe(p, xStar)
	if !ok || !c.assumePositive("m", m) || !c.assumePositive("M", bigM) {
		return c.done()
	}
	h := p.Hessian(xStar)
	lo, hi := extremes(h)
	c.assumeCritical(centre, h)
	c.assume("mI ⪯ ∇²f(x*) ⪯ MI", m <= lo*(1+agreement) && hi <= bigM*(1+agreement), "eigenvalues from %.6g to %.6g", lo, hi)
	if !c.assume("the level is above p*", level > centre.f && finite(level), "p* = %.6g", centre.f) {
		return c.done()
	}
	inner, outer := math.Sqrt(2*(level-centre.f)/bigM), math.Sqrt(2*(level-centre.f)/m)
	slack := agreement + centre.noise()/(level-centre.f)
	shape := c.conclude("condition", "Wmax²/Wmin²", AtMost, "M/m")
	small := c.conclude("inner ball", "distance to the boundary", AtLeast, "√(2(level − p*)/M)").over("ray")
	large := c.conclude("outer ball", "distance to the boundary", AtMost, "√(2(level − p*)/m)").over("ray")
	dirs := bothWays(append(axes(h), directions(newRand(), len(xStar), rays)...))
	boundary := make([][]float64, len(dirs))
	for i, d := range dirs {
		radius, _, found := exit(inner, inner*beyond, 2, func(t float64) bool { return valueAt(p, along(xStar, t, d)) <= level })
		if !found {
			radius = inner * beyond
		}
		boundary[i] = scaled(radius, d)
		small.add(i, radius, inner, slack*inner)
		large.add(i, radius, outer, slack*outer)
	}
	narrow, wide := widths(boundary, dirs)
	shape.add(0, square(wide/narrow), bigM/m, 4*slack*bigM/m)
	c.value("Wmin", narrow)
	c.value("Wmax", wide)
	c.value("cond", square(wide/narrow))
	return c.done()
}

// widths returns the least and greatest width of a set of points over the directions.
func widths(points, dirs [][]float64) (narrow, wide float64) {
	narrow = math.Inf(1)
	shadow := make([]float64, len(points))
	for _, d := range dirs {
		for i, x := range points {
			shadow[i] = floats.Dot(d, x)
		}
		width := floats.Max(shadow) - floats.Min(shadow)
		narrow, wide = min(narrow, width), max(wide, width)
	}
	return narrow, wide
}

// axes returns the eigenvectors of the least and the greatest eigenvalue.
func axes(h *mat.SymDense) [][]float64 {
	var v mat.Dense
	if linalg.Eigen(h, &v) == nil {
		return nil
	}
	return [][]float64{mat.Col(nil, 0, &v), mat.Col(nil, h.SymmetricDim()-1, &v)}
}

func bothWays(dirs [][]float64) [][]float64 {
	var out [][]float64
	for _, d := range dirs {
		out = append(out, d, scaled(-1, d))
	}
	return out
}
