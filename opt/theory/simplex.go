package theory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// SimplexVolume checks the geometry of a Nelder–Mead run. A step that replaces the
// worst vertex w by c + τ(c − w), where c is the centroid of the others, multiplies
// the volume by |τ|. One that shrinks the simplex by σ multiplies it by σⁿ. So the
// simplex is never flat, though it may come ever closer to that.
//
// The values count the "reflections" (τ = 1), "expansions", "outside contractions",
// "inside contractions" and "shrinks". Restarts are left out, as are steps that the
// box bent or that rounding blurs.
func SimplexVolume(t *opt.Trace) *Report {
	c := newCheck("Volume of the simplex", "a step multiplies the volume by |τ|, and a shrink by σⁿ", "the rounding of the vertices, over the simplex's least width")
	moves := c.simplexMoves(t)
	volume := c.conclude("volume", "volₖ₊₁/volₖ", Equal, "|τ| or σⁿ")
	line := c.conclude("line", "the distance from where the step should lead, over the radius", Equal, "0")
	count := map[string]float64{}
	for _, m := range moves {
		count[m.kind()]++
		after, _ := mat.LogDet(edges(m.after))
		before, _ := mat.LogDet(edges(m.before))
		volume.add(m.k, math.Exp(after-before), m.ratio, m.blur)
		line.add(m.k, m.astray, 0, m.blur)
	}
	for _, kind := range []string{"reflections", "expansions", "outside contractions", "inside contractions", "shrinks"} {
		c.value(kind, count[kind])
	}
	return c.done()
}

// NoShrink checks that Nelder–Mead never shrinks on a strictly convex function, so
// that each step lowers the sum of the values at the vertices:
//
//	Σ f(vertex) after a step < Σ f(vertex) before it  ("values")
//	one vertex is replaced                            ("vertices").
//
// Convexity is tested on the line that each step searches, and at its centroid.
func NoShrink(t *opt.Trace) *Report {
	c := newCheck("No shrink on a convex function", "each step replaces the worst vertex alone, by a lower one", noiseInF)
	moves := c.simplexMoves(t)
	if moves == nil || !c.require(hasFunc(t.Problem), "the trace has no function, as after loading; set its Problem") {
		return c.done()
	}
	f := func(x []float64) float64 { return valueAt(t.Problem, x) }
	total := func(vertices [][]float64) (sum float64) {
		for _, v := range vertices {
			sum += f(v)
		}
		return sum
	}
	convex := relate("f is convex where the method looked", "f at a mean of points", AtMost, "the mean of their values")
	values, replaced := c.conclude("values", "Σ f after", AtMost, "Σ f before"), c.conclude("vertices", "vertices replaced", Equal, "1")
	for _, m := range moves {
		n := len(m.before) - 1
		centre, worst := centroid(m.before[:n]), m.before[n]
		noise := rounding * float64(n) * (math.Abs(f(worst)) + math.Abs(f(m.before[0])))
		if noise >= f(worst)-f(m.before[0]) {
			continue // rounding decides the comparisons
		}
		convex.add(m.k, f(centre), total(m.before[:n])/float64(n), noise)
		for _, end := range [][]float64{worst, along(centre, 1, minus(centre, worst))} {
			share := 0.75 - 0.5/max(2, float64(n)) // where the method contracts to
			convex.add(m.k, f(along(centre, share, minus(end, centre))), (1-share)*f(centre)+share*f(end), noise)
		}
		values.add(m.k, total(m.after), total(m.before), noise)
		replaced.add(m.k, float64(m.fresh), 1, 0)
	}
	c.assumeAll(convex)
	return c.done()
}

// SimplexGradient checks what a simplex knows of the gradient. Let the rows of V be
// its edges from the best vertex x, Δ the longest, and ĝ the slope of the plane through
// the values at its vertices. If ∇f is L-Lipschitz, then
//
//	‖ĝ − ∇f(x)‖ ≤ (√n/2)·LΔ·‖ΔV⁻¹‖.
//
// The last factor measures flatness, and its greatest is the value "flatness". A small
// simplex knows the gradient only if that stays moderate.
func SimplexGradient(t *opt.Trace, l float64) *Report {
	c := newCheck("The simplex gradient", "‖ĝ − ∇f(x)‖ ≤ (√n/2)·LΔ·‖ΔV⁻¹‖", noiseInF)
	moves := c.simplexMoves(t)
	if moves == nil || !c.require(hasFunc(t.Problem), "the trace has no function, as after loading; set its Problem") || !c.assumePositive("L", l) {
		return c.done()
	}
	smooth := relate("∇f is L-Lipschitz along each edge v", "|f(x + v) − f(x) − ∇f(x)ᵀv|", AtMost, "L‖v‖²/2")
	q, flattest := c.conclude("error", "‖ĝ − ∇f(x)‖", AtMost, "(√n/2)·LΔ·‖ΔV⁻¹‖"), 0.0
	for _, m := range moves {
		x, v := m.before[0], edges(m.before)
		f, g, rises := valueAt(t.Problem, x), t.Problem.Gradient(x), make([]float64, len(x))
		radius, width := extent(v)
		noise := rounding*(math.Abs(f)+norm(g)*norm(x)) + differenced*norm(g)*radius
		for j := range rises {
			edge := v.RawRowView(j)
			rises[j] = valueAt(t.Problem, m.before[j+1]) - f
			smooth.add(m.k, math.Abs(rises[j]-floats.Dot(g, edge)), (1+agreement)*l*square(norm(edge))/2, noise)
		}
		root := math.Sqrt(float64(len(x)))
		q.add(m.k, norm(minus(solve(v, rises), g)), root*l*square(radius)/(2*width), root*noise/width)
		flattest = max(flattest, radius/width)
	}
	c.assumeAll(smooth)
	c.value("flatness", flattest)
	return c.done()
}

// simplexMove is step k of a run, as its two simplices show it.
type simplexMove struct {
	k             int
	before, after [][]float64
	fresh         int     // vertices that are new
	tau, ratio    float64 // τ or σ, and the change in volume that it implies
	astray        float64 // how far the new vertices are from where τ or σ puts them
	blur          float64 // the relative error that rounding may cause in these
}

func (m *simplexMove) kind() string {
	switch {
	case m.fresh > 1:
		return "shrinks"
	case math.Abs(m.tau-1) <= m.blur:
		return "reflections"
	case m.tau > 1:
		return "expansions"
	case m.tau > 0:
		return "outside contractions"
	}
	return "inside contractions"
}

// mostBlur is the rounding error beyond which a step's geometry cannot be read.
const mostBlur = 1e-3

// simplexMoves opens a run that records its simplices. It returns nil if it cannot.
func (c *check) simplexMoves(t *opt.Trace) (moves []simplexMove) {
	if !c.require(t != nil, "the trace is nil") || !c.require(len(t.Steps) > 1, "the run took no step") {
		return nil
	}
	c.Subject = t.Method
	var before [][]float64
	for k, s := range t.Steps {
		if !c.require(s.Simplex != nil, "the trace has no simplex at k = %d; run NelderMead with opt.Record(opt.Matrices)", k) {
			return nil
		}
		_, n := t.Steps[0].Simplex.Dims()
		if !c.isMatrix("the simplex", s.Simplex, n+1, n) {
			return nil
		}
		after := make([][]float64, n+1)
		for j := range after {
			after[j] = s.Simplex.RawRowView(j)
		}
		if k > 0 && !s.Event.Has(opt.Projected|opt.Restart) {
			if m := readMove(k-1, before, after); m.blur <= mostBlur {
				moves = append(moves, m)
			}
		}
		before = after
	}
	c.require(moves != nil, "every simplex is flat, or was bent by the box")
	return moves
}

func readMove(k int, before, after [][]float64) simplexMove {
	m, n := simplexMove{k: k, before: before, after: after}, len(before)-1
	radius, width := extent(edges(before))
	m.blur = rounding * float64(n) * (norm(before[0]) + radius) / width
	var newest []float64
	for _, v := range after {
		if !slices.ContainsFunc(before, func(old []float64) bool { return slices.Equal(old, v) }) {
			m.fresh, newest = m.fresh+1, v
		}
	}
	// Either move takes a point along a line: the new vertex, or the mean of them all.
	from, to := centroid(before[:n]), newest
	direction, power := minus(from, before[n]), 1.0
	if m.fresh != 1 {
		from, to = before[0], centroid(after)
		direction, power = minus(centroid(before), from), float64(n)
	}
	m.tau = floats.Dot(minus(to, from), direction) / square(norm(direction))
	m.ratio, m.astray = math.Pow(math.Abs(m.tau), power), norm(minus(to, along(from, m.tau, direction)))/radius
	return m
}

func centroid(points [][]float64) []float64 {
	sum := make([]float64, len(points[0]))
	for _, p := range points {
		floats.Add(sum, p)
	}
	return scaled(1/float64(len(points)), sum)
}

// edges returns, as rows, the vectors from the first vertex to the others.
func edges(vertices [][]float64) *mat.Dense {
	n := len(vertices) - 1
	v := mat.NewDense(n, n, nil)
	for j := range n {
		v.SetRow(j, minus(vertices[j+1], vertices[0]))
	}
	return v
}

// extent returns the longest row of V, and 1/‖V⁻¹‖.
func extent(v *mat.Dense) (radius, width float64) {
	for j := range v.RawMatrix().Rows {
		radius = max(radius, norm(v.RawRowView(j)))
	}
	return radius, spectralNorm(v) / mat.Cond(v, 2)
}
