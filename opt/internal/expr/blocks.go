package expr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

const (
	// blockRows spreads the cost of interpreting an operation thin, and keeps
	// the blocks of an ordinary formula in the fastest cache.
	blockRows = 256
	// partRows is the work that a core takes at a time. It is fixed, so that no
	// result depends on the number of cores.
	partRows = 32 * blockRows
)

// layout assigns each node a buffer for its block. A buffer is used again once
// its node is no longer needed.
type layout struct {
	varies  []bool // whether a node depends on a column
	buffer  map[int]int
	buffers int
	spread  []int // the nodes that depend on no column, yet are needed as blocks
}

func (p *Program) layOut(varies []bool) {
	p.varies, p.buffer = varies, map[int]int{}
	lastUse := map[int]int{}
	for _, i := range p.perRow {
		lastUse[p.nodes[i].A], lastUse[p.nodes[i].B] = i, i
	}
	for _, i := range p.outputs {
		lastUse[i] = math.MaxInt
	}
	for i := range p.nodes {
		if _, used := lastUse[i]; used && !varies[i] {
			p.buffer[i], p.spread = p.buffers, append(p.spread, i)
			p.buffers++
		}
	}
	var free []int
	for _, i := range p.perRow {
		if len(free) == 0 {
			free = append(free, p.buffers)
			p.buffers++
		}
		p.buffer[i], free = free[len(free)-1], free[:len(free)-1]
		for _, j := range slices.Compact([]int{p.nodes[i].A, p.nodes[i].B}) {
			if lastUse[j] == i && varies[j] && p.nodes[j].Op != Variable {
				free = append(free, p.buffer[j])
			}
		}
	}
}

// blocks is the part of a machine that works on many rows at once.
type blocks struct {
	block, out [][]float64 // of each node, and of each output
}

// Blocks computes the outputs at the first rows of the columns, and passes them
// to visit a block at a time, with the number of the block's first row. Calls
// for different blocks may run at the same time. visit must not change out.
func (p *Program) Blocks(x []float64, columns [][]float64, rows int, visit func(first int, out [][]float64)) {
	simd.Parallel(countParts(rows), func(part int) {
		m := p.Load(x)
		defer m.Release()
		first, end := part*partRows, min((part+1)*partRows, rows)
		m.prepare(min(end-first, blockRows))
		for ; first < end; first += blockRows {
			visit(first, m.compute(columns, first, min(end-first, blockRows)))
		}
	})
}

func countParts(rows int) int { return (rows + partRows - 1) / partRows }

// Sums returns the sum of each output over the rows, with the given weights, or
// with ones if those are nil.
func (p *Program) Sums(x []float64, columns [][]float64, rows int, weights []float64) []float64 {
	n := len(p.outputs)
	sums := make([]float64, n*max(countParts(rows), 1))
	p.Blocks(x, columns, rows, func(first int, out [][]float64) {
		part := sums[first/partRows*n:]
		for k, block := range out {
			if weights == nil {
				part[k] += floats.Sum(block)
			} else {
				part[k] += simd.Dot(block, weights[first:first+len(block)])
			}
		}
	})
	for at := n; at < len(sums); at += n {
		floats.Add(sums[:n], sums[at:at+n])
	}
	return sums[:n:n]
}

// prepare readies the machine for blocks of at most n rows.
func (m *Machine) prepare(n int) {
	p := m.program
	if m.block == nil {
		m.block, m.out = make([][]float64, len(p.nodes)), make([][]float64, len(p.outputs))
		store := make([]float64, p.buffers*blockRows)
		for i, b := range p.buffer {
			m.block[i] = store[b*blockRows:][:blockRows]
		}
	}
	for _, i := range p.spread {
		block := m.block[i][:n]
		for k := copy(block, m.value[i:i+1]); k < n; k *= 2 {
			copy(block[k:], block[:k])
		}
	}
}

func (m *Machine) compute(columns [][]float64, first, n int) [][]float64 {
	p := m.program
	for j, i := range p.columns {
		m.block[i] = columns[j][first : first+n]
	}
	for _, i := range p.perRow {
		node := &p.nodes[i]
		node.values(m.block[i][:n], m.block[node.A][:n], m.block[node.B][:n], !p.varies[node.A], !p.varies[node.B])
	}
	for k, i := range p.outputs {
		m.out[k] = m.block[i][:n]
	}
	return m.out
}

// values is Value for a block. An operand is level if all its entries are the same.
func (n *Node) values(dst, a, b []float64, levelA, levelB bool) {
	a, b = a[:len(dst)], b[:len(dst)]
	switch {
	case n.Op == Call && n.Fn.kernel != nil:
		n.Fn.kernel(dst, a)
	case n.Op == Add:
		simd.AxpyTo(dst, 1, b, a)
	case n.Op == Subtract:
		simd.AxpyTo(dst, -1, b, a)
	case n.Op == Divide:
		simd.DivTo(dst, a, b)
	case n.Op == Power && levelB:
		powers(dst, a, b[0])
	case (n.Op == Multiply || n.Op == Times) && levelA && ordinary(a[0]):
		simd.ScaleTo(dst, a[0], b)
	case (n.Op == Multiply || n.Op == Times) && levelB && ordinary(b[0]):
		simd.ScaleTo(dst, b[0], a)
	case n.Op == Multiply || n.Op == Times:
		if !math.IsNaN(simd.MulTo(dst, a, b)) {
			break
		}
		fallthrough // 0·∞ may be among them
	default:
		for i := range dst {
			dst[i] = n.Value(a[i], b[i])
		}
	}
}

// ordinary reports whether v is far from 0 and from overflow, and not NaN.
func ordinary(v float64) bool { return math.Abs(v) > 1e-290 && math.Abs(v) < 1e290 }

// powers sets dst = aᵉ. Like math.Pow it takes the whole part of e by repeated
// squaring and the rest by a logarithm, and it leaves the odd cases to math.Pow.
func powers(dst, a []float64, e float64) {
	const longest = 64 // beyond this, squaring loses more digits than math.Pow
	if e == 2 {
		simd.MulTo(dst, a, a)
		return
	}
	whole, fraction := math.Modf(math.Abs(e))
	if !(whole <= longest) {
		for i := range dst {
			dst[i] = math.Pow(a[i], e)
		}
		return
	}
	if fraction != 0 {
		simd.Log(dst, a)
		simd.ScaleTo(dst, fraction, dst)
		simd.Exp(dst, dst)
	}
	for i, square := range a {
		v := 1.0
		if fraction != 0 {
			v = dst[i]
		}
		for k := int(whole); k > 0; k, square = k>>1, square*square {
			if k&1 == 1 {
				v *= square
			}
		}
		switch {
		case !ordinary(v):
			v = math.Pow(a[i], e)
		case e < 0:
			v = 1 / v
		}
		dst[i] = v
	}
}
