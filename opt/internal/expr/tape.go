// Package expr parses a formula onto a tape, differentiates it there, and
// evaluates it at a point or over blocks of rows. Packages formula and fit are
// its public faces.
package expr

import (
	"maps"
	"math"
	"slices"
)

// Tape lists operations, each after its operands, and refers to them by their
// place. Operations on constants are done at once, and a repeated subexpression
// is listed once.
type Tape struct {
	Nodes []Node
	// Names lists the variables in the order of their first appearance.
	Names []string
	// Variables gives the node of each name.
	Variables map[string]int
	// Quoted holds the names that were written in quotes.
	Quoted map[string]bool

	known map[Node]int
}

// Node is one operation, on the nodes A and B. A call has B = A.
type Node struct {
	Op   Op
	A, B int
	Fn   *Function // of a call
	bits uint64    // of a constant; unlike floats, these tell −0 from 0
}

// Op is a kind of node.
type Op uint8

// The kinds of node. Those from Less on are comparisons, whose value is 1 or 0.
const (
	Constant Op = iota
	Variable
	Call
	Add
	Subtract
	Multiply
	Times // a product in which zero times anything, even ∞ or NaN, is zero
	Divide
	Power
	Less
	LessEqual
	Equal
	NotEqual
)

// Value applies the operation to the values of its operands.
func (n *Node) Value(a, b float64) float64 {
	switch n.Op {
	case Constant:
		return math.Float64frombits(n.bits)
	case Call:
		return n.Fn.value(a)
	case Add:
		return a + b
	case Subtract:
		return a - b
	case Multiply:
		return a * b
	case Times:
		return times(a, b)
	case Divide:
		return a / b
	case Power:
		return pow(a, b)
	}
	switch {
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN()
	case n.Op == Less && a < b, n.Op == LessEqual && a <= b, n.Op == Equal && a == b, n.Op == NotEqual && a != b:
		return 1
	}
	return 0
}

func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// pow is math.Pow with a short cut for the commonest power.
func pow(a, b float64) float64 {
	if b == 2 {
		return a * a
	}
	return math.Pow(a, b)
}

func newTape() *Tape {
	return &Tape{Variables: map[string]int{}, Quoted: map[string]bool{}, known: map[Node]int{}}
}

// Clone returns a copy that can grow without changing t.
func (t *Tape) Clone() *Tape {
	return &Tape{slices.Clone(t.Nodes), t.Names, t.Variables, t.Quoted, maps.Clone(t.known)}
}

// Lookup returns the nodes of the named variables.
func (t *Tape) Lookup(names []string) []int {
	nodes := make([]int, len(names))
	for i, name := range names {
		nodes[i] = t.Variables[name]
	}
	return nodes
}

// Depends reports, for each node, whether it depends on any of the variables.
func (t *Tape) Depends(variables []int) []bool {
	depends := make([]bool, len(t.Nodes))
	for _, i := range variables {
		depends[i] = true
	}
	for i, n := range t.Nodes {
		if n.Op > Variable {
			depends[i] = depends[n.A] || depends[n.B]
		}
	}
	return depends
}

// Needs reports, for each node, whether any of the outputs is computed from it.
func (t *Tape) Needs(outputs ...int) []bool {
	needed := make([]bool, len(t.Nodes))
	for _, i := range outputs {
		needed[i] = true
	}
	for i, n := range slices.Backward(t.Nodes) {
		if needed[i] && n.Op > Variable {
			needed[n.A], needed[n.B] = true, true
		}
	}
	return needed
}

// Affine reports whether the node has the form c₀ + Σcⱼvⱼ in the variables vⱼ.
func (t *Tape) Affine(node int, variables []int) bool {
	const curved = 2
	degree := make([]int, len(t.Nodes))
	for _, i := range variables {
		degree[i] = 1
	}
	for i, n := range t.Nodes[:node+1] {
		switch a, b := degree[n.A], degree[n.B]; {
		case n.Op <= Variable:
		case n.Op == Add || n.Op == Subtract || n.Fn == negation:
			degree[i] = max(a, b)
		case n.Op == Multiply || n.Op == Times || n.Op == Divide && b == 0:
			degree[i] = min(a+b, curved)
		case a+b > 0:
			degree[i] = curved
		}
	}
	return degree[node] < curved
}

func (t *Tape) isConstant(i int) bool { return t.Nodes[i].Op == Constant }

// is reports whether node i is the constant v.
func (t *Tape) is(i int, v float64) bool { return t.isConstant(i) && t.Nodes[i].Value(0, 0) == v }

func (t *Tape) constant(v float64) int {
	return t.push(Node{Op: Constant, bits: math.Float64bits(v)})
}

// Input adds a variable that has no name.
func (t *Tape) Input() int {
	t.Nodes = append(t.Nodes, Node{Op: Variable})
	return len(t.Nodes) - 1
}

func (t *Tape) variable(name string) int {
	if _, ok := t.Variables[name]; !ok {
		t.Variables[name], t.Names = t.Input(), append(t.Names, name)
	}
	return t.Variables[name]
}

func (t *Tape) call(fn *Function, a int) int { return t.fold(Node{Op: Call, A: a, B: a, Fn: fn}) }

func (t *Tape) apply(op Op, a, b int) int { return t.fold(Node{Op: op, A: a, B: b}) }

// choose adds the node that is a where the condition is not 0, and b where it is.
func (t *Tape) choose(condition, a, b int) int {
	zero := t.constant(0)
	yes, no := t.apply(NotEqual, condition, zero), t.apply(Equal, condition, zero)
	return t.apply(Add, t.apply(Times, yes, a), t.apply(Times, no, b))
}

func (t *Tape) fold(n Node) int {
	if t.isConstant(n.A) && t.isConstant(n.B) {
		return t.constant(n.Value(t.Nodes[n.A].Value(0, 0), t.Nodes[n.B].Value(0, 0)))
	}
	return t.push(n)
}

func (t *Tape) push(n Node) int {
	if _, ok := t.known[n]; !ok {
		t.known[n] = len(t.Nodes)
		t.Nodes = append(t.Nodes, n)
	}
	return t.known[n]
}
