package simd

const (
	// passGrain is the fewest entries of a matrix that make a part.
	passGrain = 1 << 15
	// entriesPerOutput keeps the cost of clearing and adding up the parts' own
	// outputs to a small share of a pass.
	entriesPerOutput = 16
	// blockEntries of a matrix stay in the first-level cache between being
	// multiplied and being added up.
	blockEntries = 2048
	// rowGroup rows are read together by the kernels.
	rowGroup = 4
	// maxBlockRows bounds a block of short rows.
	maxBlockRows = 128
)

// operands are the arguments of a pass. Which are used depends on its visit.
type operands struct {
	a          Matrix
	x          []float64 // an entry for each column
	b          float64   // the intercept
	y, z, curv []float64 // an entry for each row
	visit      func(*operands, block) sums
}

// block is a few neighbouring rows of a pass.
type block struct {
	lo, hi   int
	end      int       // of the part
	ahead    int       // from an entry of a dense block to the same entry of the next
	out      []float64 // the part's share of the vector that the pass adds up
	u, spare []float64 // scratch space, an entry for each row
	early    *early
}

// early is Ax for the block that starts at row lo.
type early struct {
	products [maxBlockRows]float64
	lo       int
}

// workspace is what a part keeps between blocks.
type workspace struct {
	u, spare [maxBlockRows]float64
	early    early
}

var workspaces pool[workspace]

// of returns the block's entries of a vector over all rows, or else the fallback.
func (b *block) of(v, fallback []float64) []float64 {
	if v == nil {
		return fallback
	}
	return v[b.lo:b.hi]
}

// pass is one trip over the rows of a matrix, block by block.
type pass struct {
	operands
	parts, blockRows int
	out              partials
	sums             [maxParts]sums
}

var passes pool[pass]

// visitRows makes a pass. It returns the total of what the visits return, and
// copies the total of what they add to block.out into dst and then rest.
func visitRows(o operands, dst, rest []float64) sums {
	p := passes.get()
	defer passes.put(p)
	p.operands = o
	outputs, work := len(dst)+len(rest), o.a.entries()+o.a.Rows
	p.parts = countParts(work, max(passGrain, entriesPerOutput*outputs), maxParts)
	rowLength := 1 + work/max(o.a.Rows, 1)
	p.blockRows = min(roundUp(ceilDiv(blockEntries, rowLength), rowGroup), maxBlockRows)
	if p.blockRows > maxLanes {
		p.blockRows = roundUp(p.blockRows, maxLanes) // whole vectors, for the work on each row
	}
	p.out.reset(p.parts, outputs)
	parallel(p.parts, p)
	p.operands = operands{}
	total := p.out.total()
	copy(rest, total[copy(dst, total):])
	return addUp(p.sums[:p.parts])
}

func (p *pass) run(part int) {
	lo, hi := span(p.a.Rows, p.parts, part)
	w := workspaces.get()
	defer workspaces.put(w)
	w.early.lo = -1
	b := block{end: hi, early: &w.early, out: p.out.start(part), ahead: p.blockRows * p.a.stride}
	var total sums
	for b.lo = lo; b.lo < hi; b.lo = b.hi {
		b.hi = min(b.lo+p.blockRows, hi)
		b.u, b.spare = w.u[:b.hi-b.lo], w.spare[:b.hi-b.lo]
		s := p.visit(&p.operands, b)
		total[0] += s[0]
		total[1] += s[1]
	}
	p.sums[part] = total
}

// ones stands in for a block's missing weights.
var ones = func() (v [maxBlockRows]float64) {
	for i := range v {
		v[i] = 1
	}
	return v
}()

// predict sets dst to the block's entries of Ax + b.
func (o *operands) predict(dst []float64, b *block) {
	products := b.early.products[:len(dst)]
	if b.early.lo != b.lo {
		o.a.mulRows(products, b.lo, b.ahead, o.x)
	}
	active.axpyTo(dst, o.b, ones[:len(dst)], products)
}

// gather adds the block's share of Aᵀu to its output, if it has one, and
// returns Σuᵢ. Where it can, it does the next block's product on the way.
func (o *operands) gather(b *block) float64 {
	switch a := &o.a; {
	case len(b.out) == 0:
	case a.indptr == nil && b.hi+len(b.u) <= b.end:
		active.addMulRows(b.out, b.early.products[:], a.data[b.lo*a.stride:], a.stride, 2*b.ahead, b.u, o.x)
		b.early.lo = b.hi
	default:
		a.addRows(b.out, b.lo, b.ahead, b.u)
	}
	return active.dot(b.u, ones[:len(b.u)])
}
