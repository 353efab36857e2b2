package simd

import "gonum.org/v1/gonum/blas/blas64"

const (
	// narrow is the most columns for which each part keeps its own sum of the
	// whole product, in the second-level cache.
	narrow = 256
	// gramGrain is the fewest rows that make such a part.
	gramGrain = 8 * depth
	// gramParts bounds the memory of those sums, at 8 MB.
	gramParts = 16
	// packRows rows make a part when a wide matrix is packed.
	packRows = 16
	// shortRow entries cost less to copy than a call into assembly does.
	shortRow = 16
)

// Gram sets the upper triangle of dst to AᵀDiag(w)A. A nil w means ones.
func Gram(dst []float64, a blas64.General, w []float64) { CenteredGram(dst, nil, a, w, nil, nil) }

// CenteredGram is Gram for C = A − 1·meanᵀ, which it never forms. It also sets
// sums = Cᵀw. Each of sums and mean may be nil, and so may stop.
func CenteredGram(dst, sums []float64, a blas64.General, w, mean []float64, stop Stop) {
	n := a.Cols
	need(len(dst) >= n*n && optional(sums, n) && optional(w, a.Rows) && optional(mean, n))
	if n == 0 {
		return
	}
	g := grams.get()
	defer grams.put(g)
	bare := w == nil && mean == nil
	if mean == nil {
		g.zeros = resize(g.zeros, n)
		mean = g.zeros
	}
	g.gramInput = gramInput{Dense(a), w, mean, sums != nil, bare, stop}
	if n <= narrow {
		g.byRows(dst, sums)
	} else {
		g.byColumns(dst, sums)
	}
	g.gramInput, g.update = gramInput{}, update{}
}

type gramInput struct {
	a        Matrix
	w, mean  []float64
	wantSums bool
	bare     bool // there are no weights and no mean
	stop     Stop
}

// gram is the state of a call. Its tasks are views of it.
type gram struct {
	gramInput
	zeros []float64

	parts    int // of byRows
	products partials

	block  gramBlock // of byColumns
	update update
}

// gramBlock is up to depth rows of C and of Diag(w)C, packed.
type gramBlock struct {
	plain, weighted panels
	lo, hi          int
}

var (
	grams      pool[gram]
	gramBlocks pool[gramBlock]
)

// prepare sizes the block, and returns the update of c by it.
func (in *gramInput) prepare(b *gramBlock, c []float64, n int) update {
	u := update{c: c, n: n, sign: 1, p: &b.plain, q: &b.plain}
	b.plain.reset(n)
	if in.w != nil {
		b.weighted.reset(n)
		u.p = &b.weighted
	}
	return u
}

// pack packs the matrix's rows from lo to hi, which belong to the block.
func (in *gramInput) pack(b *gramBlock, lo, hi int) {
	ahead := ceilDiv(blockEntries/2, in.a.Cols) * in.a.stride
	if in.bare && in.a.Cols <= shortRow {
		b.plain.copyShort(lo-b.lo, &in.a, lo, hi)
		return
	}
	for i := lo; i < hi; i++ {
		b.plain.set(i-b.lo, 0, in.a.row(i), in.mean, 1, ahead)
		if in.w != nil {
			b.weighted.set(i-b.lo, 0, in.a.row(i), in.mean, in.w[i], ahead)
		}
	}
}

// addSums adds the column sums of P to sums, if they are wanted.
func (in *gramInput) addSums(sums []float64, u *update) {
	if !in.wantSums {
		return
	}
	for j := 0; j < in.a.Cols; j += active.lanes {
		active.addRows(sums[j:min(j+active.lanes, in.a.Cols)], u.p.from(j), active.lanes, 0, ones[:u.rows])
	}
}

// byRows gives each part a range of rows, and adds up the parts' products.
func (g *gram) byRows(dst, sums []float64) {
	n := g.a.Cols
	padded := roundUp(n, active.lanes)
	g.parts = countParts(g.a.Rows, gramGrain, gramParts)
	g.products.reset(g.parts, padded*padded+n)
	parallel(g.parts, (*gramRows)(g))
	total := g.products.total()
	for i := range n {
		copy(dst[i*n+i:(i+1)*n], total[i*padded+i:])
	}
	copy(sums, total[padded*padded:])
}

type gramRows gram

func (g *gramRows) run(part int) {
	b := gramBlocks.get()
	defer gramBlocks.put(b)
	padded, out := roundUp(g.a.Cols, active.lanes), g.products.start(part)
	u := g.prepare(b, out, padded)
	u.padded = true
	lo, hi := span(g.a.Rows, g.parts, part)
	for b.lo = lo; b.lo < hi && !g.stop.now(); b.lo = b.hi {
		b.hi = min(b.lo+depth, hi)
		g.pack(b, b.lo, b.hi)
		u.rows = b.hi - b.lo
		u.strip(0, 0, padded)
		g.addSums(out[padded*padded:], &u)
	}
}

// byColumns packs a block of rows at a time, and gives each part a strip of dst.
func (g *gram) byColumns(dst, sums []float64) {
	n, b := g.a.Cols, &g.block
	for i := range n {
		clear(dst[i*n+i : (i+1)*n])
	}
	clear(sums)
	g.update = g.prepare(b, dst, n)
	for b.lo = 0; b.lo < g.a.Rows && !g.stop.now(); b.lo = b.hi {
		b.hi = min(b.lo+depth, g.a.Rows)
		g.update.rows = b.hi - b.lo
		parallel(ceilDiv(g.update.rows, packRows), (*gramPacking)(g))
		parallel(strips(0, n), (*gramStrips)(g))
		g.addSums(sums, &g.update)
	}
}

type gramPacking gram

func (g *gramPacking) run(part int) {
	lo := g.block.lo + part*packRows
	g.pack(&g.block, lo, min(lo+packRows, g.block.hi))
}

type gramStrips gram

func (g *gramStrips) run(part int) {
	lo, hi := stripAt(0, g.a.Cols, part)
	g.update.strip(0, lo, hi)
}
