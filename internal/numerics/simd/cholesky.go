package simd

import "math"

// Cholesky overwrites the upper triangle of a with U, where A = UᵀU, and does
// not touch the rest. It reports whether A is positive definite and finite; if
// not, the triangle is left half done.
//
// It takes depth rows at a time: it factors their diagonal block, solves for
// the rest of those rows, and takes their product from all that lies below.
func Cholesky(a []float64, n int) bool { return CholeskyUntil(a, n, nil) }

// CholeskyUntil is Cholesky that also gives up when stop says so.
func CholeskyUntil(a []float64, n int, stop Stop) bool {
	need(n >= 0 && len(a) >= n*n)
	if n <= 2*short {
		return eliminate(a, n, 0, n, 0, n)
	}
	c := choleskies.get()
	defer choleskies.put(c)
	c.done.reset(n)
	c.a, c.n = a, n
	defer func() { c.a = nil }()
	for c.top = 0; c.top < n; c.top = c.bottom {
		c.bottom = min(c.top+depth, n)
		if stop.now() || !c.finishColumns(c.top, c.bottom) {
			return false
		}
		parallel(strips(c.bottom, n), (*choleskySolving)(c))
		parallel(strips(c.bottom, n), (*choleskyUpdating)(c))
	}
	return true
}

// cholesky is the state of a factorisation. Its tasks are views of it.
type cholesky struct {
	a           []float64
	n           int
	top, bottom int    // the rows in hand
	done        panels // those of them that are rows of U by now
}

var choleskies pool[cholesky]

// noShift is the shift of a packed piece of U.
var noShift [max(depth, stripWidth)]float64

// minus returns the update that takes away the product of the first rows in hand.
func (c *cholesky) minus(rows int) update {
	return update{c: c.a, n: c.n, sign: -1, p: &c.done, q: &c.done, rows: rows}
}

// finishColumns turns the columns from lo to hi of the rows in hand into U, a
// tile's height at a time, and packs them.
func (c *cholesky) finishColumns(lo, hi int) bool {
	for i := c.top; i < c.bottom; i += active.lanes {
		end, first := min(i+active.lanes, c.bottom), max(lo, i)
		if i > c.top {
			u := c.minus(i - c.top)
			u.tileRow(i, lo, hi)
		}
		if !eliminate(c.a, c.n, i, end, lo, hi) {
			return false
		}
		// The diagonal tile is not packed: no later product reads it.
		if first == i {
			first = end
		}
		for r := i; r < end && first < hi; r++ {
			c.done.set(r-c.top, first, c.a[r*c.n+first:r*c.n+hi], noShift[:], 1, 0)
		}
	}
	return true
}

// eliminate is the textbook factorisation, confined to the rows from top to
// bottom and the columns from lo to hi. Pivots left of lo are done already.
func eliminate(a []float64, n, top, bottom, lo, hi int) bool {
	for i := top; i < bottom; i++ {
		row, first := a[i*n:][:hi], lo
		if i >= lo {
			if !(row[i] > 0 && row[i] <= math.MaxFloat64) {
				return false
			}
			row[i], first = math.Sqrt(row[i]), i+1
		}
		ScaleTo(row[first:], 1/row[i], row[first:])
		for r := i + 1; r < bottom; r++ {
			first = max(lo, r)
			Axpy(-row[r], row[first:], a[r*n+first:r*n+hi])
		}
	}
	return true
}

type choleskySolving cholesky

func (c *choleskySolving) run(part int) {
	(*cholesky)(c).finishColumns(stripAt(c.bottom, c.n, part))
}

type choleskyUpdating cholesky

func (c *choleskyUpdating) run(part int) {
	lo, hi := stripAt(c.bottom, c.n, part)
	u := (*cholesky)(c).minus(c.bottom - c.top)
	u.strip(c.bottom, lo, hi)
}

// CholeskySolve overwrites b with the solution of UᵀUx = b.
func CholeskySolve(u []float64, n int, b []float64) {
	for i := range n {
		b[i] /= u[i*n+i]
		Axpy(-b[i], u[i*n+i+1:(i+1)*n], b[i+1:n])
	}
	for i := n - 1; i >= 0; i-- {
		b[i] = (b[i] - Dot(u[i*n+i+1:(i+1)*n], b[i+1:n])) / u[i*n+i]
	}
}
