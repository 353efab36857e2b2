package expr

// Gradient adds the derivatives of a node by the variables, and returns their nodes.
func (t *Tape) Gradient(node int, variables []int) []int {
	return t.PullBack([]int{node}, []int{t.constant(1)}, variables)
}

// PullBack adds Σₖ weightₖ·∂outputₖ/∂v for each variable v, and returns their
// nodes. It applies the chain rule from the outputs down (reverse mode), so the
// tape grows by a small factor however many variables there are. Applied to a
// gradient, it gives a Hessian-vector product.
func (t *Tape) PullBack(outputs, weights, variables []int) []int {
	varies, zero := t.Depends(variables), t.constant(0)
	adjoint := make([]int, len(varies))
	for i := range adjoint {
		adjoint[i] = zero
	}
	for k, i := range outputs {
		adjoint[i] = t.plus(adjoint[i], weights[k])
	}
	for i := len(varies) - 1; i >= 0; i-- {
		n := t.Nodes[i]
		if n.Op <= Variable || n.Op >= Less || t.is(adjoint[i], 0) {
			continue
		}
		if varies[n.A] {
			adjoint[n.A] = t.plus(adjoint[n.A], t.times(adjoint[i], t.byFirst(n, i)))
		}
		if varies[n.B] && n.Op != Call {
			adjoint[n.B] = t.plus(adjoint[n.B], t.times(adjoint[i], t.bySecond(n, i)))
		}
	}
	result := make([]int, len(variables))
	for j, i := range variables {
		result[j] = adjoint[i]
	}
	return result
}

// byFirst adds the derivative of n, whose value is the node v, by its first operand.
func (t *Tape) byFirst(n Node, v int) int {
	one := t.constant(1)
	switch n.Op {
	case Call:
		return t.inline(n.Fn.slope, map[string]int{"x": n.A, "v": v})
	case Multiply, Times:
		return n.B
	case Divide:
		return t.apply(Divide, one, n.B)
	case Power:
		if t.is(n.B, 2) {
			return t.times(n.B, n.A)
		}
		return t.times(n.B, t.apply(Power, n.A, t.apply(Subtract, n.B, one)))
	default:
		return one
	}
}

// bySecond is like byFirst. It is not reached for a constant exponent, so x^2 is
// smooth at x ≤ 0.
func (t *Tape) bySecond(n Node, v int) int {
	switch n.Op {
	case Subtract:
		return t.constant(-1)
	case Multiply, Times:
		return n.A
	case Divide:
		return t.call(negation, t.apply(Divide, v, n.B))
	case Power:
		return t.times(v, t.call(log, n.A))
	default:
		return t.constant(1)
	}
}

// plus adds a + b, with no work for a zero.
func (t *Tape) plus(a, b int) int {
	switch {
	case t.is(a, 0):
		return b
	case t.is(b, 0):
		return a
	}
	return t.apply(Add, a, b)
}

// times adds the product of the chain rule, in which 0·∞ is 0.
func (t *Tape) times(a, b int) int {
	if t.isConstant(b) {
		a, b = b, a
	}
	switch {
	case t.is(a, 0):
		return a
	case t.is(a, 1):
		return b
	}
	return t.apply(Times, a, b)
}
