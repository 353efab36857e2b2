package guess

import (
	"math"
	"slices"

	"github.com/optlab/optlab/opt/internal/expr"
)

// Reader draws by reading a formula from the top down. Each operation turns what
// is wanted of its value into what is wanted of its operands: the argument of exp
// should be of order 1, the terms of a sum should be comparable or cancel at a
// row, and a factor must make up for the other factor.
type Reader struct {
	*Source
	nodes               []expr.Node
	root                int
	parameters, columns []int  // their nodes
	varies, linear      []bool // whether a node depends on a column, and on a linear parameter

	// The state of one draw.
	pair
	point  []float64
	value  [][2]float64 // of each node, at the two rows
	open   []bool       // whether a node depends on a parameter yet to be drawn
	insist bool         // draw parameters even where nothing says how large they are
	visits int          // how many more nodes may be visited
}

// goal is what is wanted of a node's value.
type goal struct {
	kind goalKind
	v    float64
}

type goalKind uint8

const (
	anything goalKind = iota // its scale does not matter
	exactly                  // it should be v at the first row
	size                     // it should reach ±v at one of the rows
	rise                     // it should differ by ±v between the rows
)

// Reading returns a reader of the formula at root. The linear parameters are not
// drawn: they will be solved for, so the terms that they scale may have any size.
func (s *Source) Reading(t *expr.Tape, root int, parameters, columns, linear []int) *Reader {
	return &Reader{
		Source: s, nodes: t.Nodes[:root+1], root: root, parameters: parameters, columns: columns,
		varies: t.Depends(columns), linear: t.Depends(linear),
		value: make([][2]float64, len(t.Nodes)), open: make([]bool, len(t.Nodes)),
	}
}

// Draw fills the NaN entries of x.
func (r *Reader) Draw(x []float64) {
	r.pair, r.point, r.insist = r.Source.pair(), x, false
	for c, i := range r.columns {
		r.value[i] = [2]float64{r.x[c][r.a], r.x[c][r.b]}
	}
	r.update()
	whole := goal{size, 1} // a log-density is a pure number
	if r.y != nil {
		whole = goal{exactly, r.y[r.a]}
	}
	if r.y == nil || r.chance(0.3) {
		r.pass(goal{}) // first those whose scale the formula settles by itself
	}
	r.pass(whole)
	r.insist = true
	r.pass(whole)
	r.Blind(x)
}

// pass goes down the formula once. A subexpression that is used twice is visited
// twice, so the visits are capped.
func (r *Reader) pass(g goal) {
	r.visits = 8 * len(r.nodes)
	r.want(r.root, g)
}

// update evaluates all that depends only on what has been drawn.
func (r *Reader) update() {
	for j, i := range r.parameters {
		r.value[i], r.open[i] = [2]float64{r.point[j], r.point[j]}, math.IsNaN(r.point[j])
	}
	for i := range r.nodes {
		n := &r.nodes[i]
		if n.Op == expr.Variable {
			continue
		}
		if r.open[i] = n.Op != expr.Constant && (r.open[n.A] || r.open[n.B]); !r.open[i] && !r.linear[i] {
			a, b := r.value[n.A], r.value[n.B]
			r.value[i] = [2]float64{n.Value(a[0], b[0]), n.Value(a[1], b[1])}
		}
	}
}

// want draws parameters under node i so that it comes near the goal.
func (r *Reader) want(i int, g goal) {
	if r.visits--; !r.open[i] || r.visits < 0 {
		return
	}
	if math.IsNaN(g.v) || math.IsInf(g.v, 0) || g.v == 0 && g.kind != exactly {
		g = goal{}
	}
	switch n := r.nodes[i]; n.Op {
	case expr.Variable:
		r.assign(i, g)
	case expr.Call:
		r.want(n.A, r.argument(n, g))
	case expr.Times: // a branch of a conditional
		r.want(n.A, goal{})
		r.want(n.B, g)
	case expr.Multiply, expr.Divide:
		if r.linear[i] {
			g = goal{}
		}
		r.product(n, g)
	case expr.Power:
		r.power(n, g)
	case expr.Add, expr.Subtract:
		r.sum(n, g)
	default: // a comparison should switch at a row
		r.sum(n, goal{})
	}
}

func (r *Reader) assign(i int, g goal) {
	switch {
	case g.kind == anything && !r.insist:
		return
	case g.kind == anything:
		g.v = r.blind(r.pair)
	case g.kind != exactly:
		g.v = r.signed(g.v)
	}
	j := slices.Index(r.parameters, i)
	r.point[j] = r.admit(j, g.v)
	r.update()
}

// bend is a goal for an argument that should be of order 1, or change by that.
func (r *Reader) bend(unit float64) goal {
	if r.chance(0.3) {
		return goal{size, unit * r.decades(-1, 1)}
	}
	return goal{rise, unit * r.decades(-1, 1)}
}

// argument returns the goal of a function's argument, given that of its value.
func (r *Reader) argument(n expr.Node, g goal) goal {
	switch n.Fn.Shape {
	case expr.Exponential:
		if g.kind == exactly && g.v > 0 && r.chance(0.5) {
			return goal{exactly, math.Log(g.v)}
		}
	case expr.Periodic:
		return goal{rise, r.phase(r.pair)}
	case expr.Logarithmic:
		if g.kind == exactly && r.chance(0.5) {
			return goal{exactly, math.Exp(g.v)}
		}
		if !r.insist {
			return goal{}
		}
	case expr.Proportional:
		return goal{g.kind, n.Value(g.v, 0)}
	case expr.Root:
		return goal{g.kind, g.v * g.v}
	case expr.Step:
		return goal{exactly, 0}
	}
	return r.bend(1)
}

// ordered returns the operands, as a rule with one that depends on the data first.
func (r *Reader) ordered(n expr.Node) (first, second int) {
	swap := r.varies[n.B]
	if r.varies[n.A] == r.varies[n.B] {
		swap = r.chance(0.5)
	}
	if swap {
		return n.B, n.A
	}
	return n.A, n.B
}

func (r *Reader) both(n expr.Node) bool { return r.open[n.A] && r.open[n.B] }

// sides returns an operand that is still open, and the other.
func (r *Reader) sides(n expr.Node) (open, other int) {
	if r.open[n.A] {
		return n.A, n.B
	}
	return n.B, n.A
}

func (r *Reader) sum(n expr.Node, g goal) {
	share := g
	if g.kind == exactly {
		share = goal{[]goalKind{size, rise}[r.rng.IntN(2)], g.v * r.decades(-1, 0.3)}
	}
	if r.both(n) {
		first, second := r.ordered(n)
		if r.want(first, share); r.open[first] {
			r.want(second, share)
		}
	}
	open, other := r.sides(n)
	if r.open[other] || r.linear[other] {
		r.want(open, share)
		return
	}
	// The node is k + u, k − u or u − k, with k known. cancel is the u that makes it 0.
	k := r.value[other]
	cancel, direction := k[0], 1.0
	if n.Op == expr.Add {
		cancel = -k[0]
	} else if open == n.B {
		direction = -1
	}
	spread, reach := math.Abs(k[0]-k[1]), max(math.Abs(k[0]), math.Abs(k[1]))
	switch {
	case n.Op >= expr.Less:
		r.want(open, goal{exactly, cancel + spread*r.decades(-3, -1)*r.rng.NormFloat64()})
	case g.kind == exactly && r.chance(0.7):
		r.want(open, goal{exactly, cancel + direction*g.v})
	case reach == 0, g.kind != anything && r.varies[open] && r.chance(0.6):
		r.want(open, share)
	case spread > 0 && r.chance(0.65):
		r.want(open, goal{exactly, cancel + spread*r.decades(-2, 0.7)*r.rng.NormFloat64()})
	case r.varies[open]:
		r.want(open, r.bend(reach))
	default:
		r.want(open, goal{size, reach * r.decades(-1.3, 1.3)})
	}
}

func (r *Reader) product(n expr.Node, g goal) {
	first, second := r.ordered(n)
	if r.both(n) && g.kind != anything && !r.varies[second] && r.chance(0.3) {
		r.want(second, r.factor(n, second, g, [2]float64{1, 1})) // as an amplitude
	}
	for _, operand := range [2]int{first, second} {
		if r.both(n) {
			r.want(operand, goal{})
		}
	}
	if r.both(n) && g.kind != anything {
		r.want([]int{first, second}[r.rng.IntN(2)], r.bend(1))
	}
	if open, other := r.sides(n); !r.open[other] {
		r.want(open, r.factor(n, open, g, r.value[other]))
	}
}

// factor returns the goal of one operand of a product or quotient, given the
// values k of the other.
func (r *Reader) factor(n expr.Node, open int, g goal, k [2]float64) goal {
	if n.Op == expr.Divide && open == n.A {
		k = [2]float64{1 / k[0], 1 / k[1]}
	}
	switch {
	case g.kind == exactly:
		g.v /= k[0]
	case g.kind == rise && k[0] != k[1] && !r.varies[open]:
		g = goal{size, g.v / (k[0] - k[1])}
	default:
		g.v /= max(math.Abs(k[0]), math.Abs(k[1]))
	}
	if n.Op == expr.Divide && open == n.B {
		if g.v = 1 / g.v; g.kind == rise {
			g.kind = size
		}
	}
	return g
}

func (r *Reader) power(n expr.Node, g goal) {
	if !r.varies[n.B] {
		r.want(n.B, goal{size, r.decades(-0.6, 0.7)})
		switch root := math.Pow(math.Abs(g.v), 1/r.value[n.B][0]); {
		case g.kind == anything:
			r.want(n.A, g)
		case g.kind == exactly && g.v > 0:
			r.want(n.A, goal{exactly, root})
		default:
			r.want(n.A, goal{size, root})
		}
		return
	}
	// An exponent that depends on the data makes this exp(exponent·log base).
	if r.both(n) {
		r.want(n.A, r.bend(1))
	}
	if e := r.value[n.B]; r.open[n.B] {
		r.want(n.B, r.bend(1/math.Log(max(math.Abs(r.value[n.A][0]), math.SmallestNonzeroFloat64))))
	} else {
		r.want(n.A, goal{exactly, math.Exp(r.signed(r.decades(-1, 1)) / (e[0] - e[1]))})
	}
}
