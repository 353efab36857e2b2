package simd

const (
	// tilePanels is the width of the widest tile, in panels.
	tilePanels = 3
	// maxLanes is the widest panel of any kernel set.
	maxLanes = 8
	// depth is the number of rows packed at a time. A panel of them stays in
	// the first-level cache, and a tile's sums are long enough to repay
	// loading and storing it.
	depth = 128
	// stripWidth columns of packed rows stay in the second-level cache while
	// the panels to their left pass by. Every tile width divides it.
	stripWidth = 96
)

// panels holds up to depth rows of a matrix, cut into panels of lanes columns
// that are each contiguous, which is the order in which a tile reads them.
type panels struct {
	data   []float64
	stride int // from one panel to the next
}

func (p *panels) reset(cols int) {
	p.stride = (depth + 1) * active.lanes // the odd row spreads the panels over the cache's sets
	p.data = resize(p.data, ceilDiv(cols, active.lanes)*p.stride)
}

// from returns the storage from the panel that starts at column j.
func (p *panels) from(j int) []float64 { return p.data[j/active.lanes*p.stride:] }

// set stores w·(row − shift) in row k, from the panel that starts at column j.
func (p *panels) set(k, j int, row, shift []float64, w float64, ahead int) {
	active.packRow(p.from(j)[k*active.lanes:], p.stride, row, shift, w, ahead)
}

// copyShort stores the rows from lo to hi of a dense matrix as they are, from row k on.
// It moves four entries at a time, which divides every width of a panel.
func (p *panels) copyShort(k int, a *Matrix, lo, hi int) {
	type four = [4]float64
	lanes := active.lanes
	for j := 0; j < roundUp(a.Cols, lanes); j += len(four{}) {
		dst, to, from := p.from(j), k*lanes+j%lanes, lo*a.stride+j
		if width := a.Cols - j; width < len(four{}) {
			for ; to < (k+hi-lo)*lanes; to, from = to+lanes, from+a.stride {
				*(*four)(dst[to:]) = four{}
				for c := range width {
					dst[to+c] = a.data[from+c]
				}
			}
			continue
		}
		for src := a.data; to < (k+hi-lo)*lanes; to, from = to+lanes, from+a.stride {
			d, s := (*four)(dst[to:to+4]), (*four)(src[from:from+4])
			d[0], d[1], d[2], d[3] = s[0], s[1], s[2], s[3]
		}
	}
}

// update adds sign·PᵀQ to the upper triangle of an n × n matrix c.
type update struct {
	c      []float64
	n      int
	sign   float64
	p, q   *panels
	rows   int  // how many of P and Q
	padded bool // n is a multiple of lanes and the lower triangle is free, so any tile fits
}

// edgeTile is room for a tile that reaches outside the upper triangle.
type edgeTile [maxLanes * edgeStride]float64

const edgeStride = tilePanels * maxLanes

var edgeTiles pool[edgeTile]

// strip updates the columns from lo to hi, in the rows from top on.
func (u *update) strip(top, lo, hi int) {
	for i := top; i < hi; i += active.lanes {
		u.tileRow(i, lo, hi)
	}
}

// tileRow updates the columns from lo to hi, in the lanes rows from i on. i and
// lo are multiples of lanes, and so is hi unless it is n.
func (u *update) tileRow(i, lo, hi int) {
	lanes := active.lanes
	p := u.p.from(i)[:u.rows*lanes]
	for j := max(lo, i); j < hi; j += tilePanels * lanes {
		width := min(tilePanels*lanes, hi-j)
		kernel := active.tile[ceilDiv(width, lanes)-1]
		if u.padded || j > i && width%lanes == 0 {
			kernel(u.c[i*u.n+j:], u.n, u.sign, p, u.q.from(j), u.q.stride)
			continue
		}
		edge := edgeTiles.get()
		clear(edge[:])
		kernel(edge[:], edgeStride, u.sign, p, u.q.from(j), u.q.stride)
		for r := range min(lanes, u.n-i) {
			skip := max(0, i+r-j)
			row := u.c[(i+r)*u.n+j:][skip:width]
			active.axpyTo(row, 1, edge[r*edgeStride:][skip:width], row)
		}
		edgeTiles.put(edge)
	}
}

// strips returns how many strips cover the columns from first to n.
func strips(first, n int) int { return ceilDiv(n-first, stripWidth) }

// stripAt returns the columns of one of those strips. The tallest are at the
// two ends of the list, where the cores start, and the shortest in the middle,
// where they meet, so that no core is left waiting for long.
func stripAt(first, n, part int) (lo, hi int) {
	last := strips(first, n) - 1
	index := last - 2*part
	if index < 0 {
		index = -index - 1
	}
	lo = first + index*stripWidth
	return lo, min(lo+stripWidth, n)
}
