package verdict

import (
	"iter"
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// History is what a judge may know of the run so far. It gives the variables their
// scales, and saves measurements. It is never evidence of a minimum by itself.
type History struct {
	start       []float64
	startF      float64
	zeroAtStart []int32   // the entries of the gradient that were exactly zero
	extent      []float64 // the largest that each variable has been, or its stated scale
	iterations  int
	audited     bool    // the gradient has been compared with values of f
	stated      bool    // the user gave the scales
	homeF       float64 // f when the run was last seen near its start

	// The last few points and gradients, in a ring, if they are kept.
	points, gradients [][]float64
	// The directions of the last model, and the point where they were measured.
	measured   []axis
	measuredAt []float64
	count      int // of the points that have been remembered
}

const (
	// FarAway is how many times its size x may grow before f counts as unbounded.
	FarAway = 1e50
	// runaway is the growth of a variable beyond its start at which a valley may be
	// level only because it is followed so far out.
	runaway = 1e3
	// A product that was taken elsewhere is presumed to be off by its relative distance,
	// up to farDoubt. Beyond that, its symmetry with the others tells more.
	// One from further than nearby is not used.
	farDoubt, nearby = 1e-2, 0.1
)

// Sizes returns the size of each variable at x. None is zero: a variable that has
// never been anything else gets 1, from which the tests search either way.
func (h *History) Sizes(x []float64) []float64 {
	sizes := make([]float64, len(x))
	for i, xi := range x {
		sizes[i] = h.Size(i, xi)
	}
	return sizes
}

// Size is one entry of Sizes.
func (h *History) Size(i int, xi float64) float64 {
	size := max(math.Abs(xi), choose(h.stated, 1, sizeShare)*h.extent[i])
	return choose(size > math.Sqrt(vec.Tiny), size, 1)
}

// extend notes a point of the run.
func (h *History) extend(x []float64, f float64) {
	if !h.ranAway(x, nil) {
		h.homeF = f
	}
	for i, xi := range x {
		if size := math.Abs(xi); size > h.extent[i] && !h.stated {
			h.extent[i] = size
		}
	}
}

// growth returns the most that a variable of d has grown since the start, or any
// variable if d is nil. One that started at zero is compared with the largest.
func (h *History) growth(x, d []float64) (most float64) {
	var largest float64
	for i, xi := range x {
		if d != nil && d[i] == 0 {
			continue
		}
		from := max(math.Abs(h.start[i]), choose(h.stated, h.extent[i], 0))
		if from == 0 {
			if largest == 0 {
				largest = max(vec.MaxAbs(h.start), 1)
			}
			from = largest
		}
		most = max(most, math.Abs(xi)/from)
	}
	return most
}

func (h *History) ranAway(x, d []float64) bool { return h.growth(x, d) > runaway }

// RanAway reports whether any variable has grown far beyond its start.
func (h *History) RanAway(x []float64) bool { return h.ranAway(x, nil) }

// Long reports whether the run has made more steps than a sound method needs on a
// sound problem of its size.
func (h *History) Long() bool { return h.iterations >= max(512, 40*len(h.start)) }

// Strayed reports whether a variable has grown or shrunk by so many powers of ten
// that the run is likely to be in a valley with no end.
func (h *History) Strayed(x []float64) bool {
	for i, xi := range x {
		if xi != 0 && math.Abs(xi)*runaway*runaway*runaway < math.Abs(h.start[i]) {
			return true
		}
	}
	return h.growth(x, nil) > choose(h.Long(), runaway/10, runaway*runaway)
}

// Start returns the first point of the run.
func (h *History) Start() []float64 { return h.start }

// plunged reports whether f has gone on falling in proportion as x ran away. That
// names the failure of a run that has gone beyond where float64 can follow a valley.
func (h *History) plunged(x []float64, f float64) bool {
	return h.growth(x, nil) > runaway*runaway && f < -runaway*math.Abs(h.homeF)
}

// drift returns the move since the start, in the variables that have made most of it.
func (h *History) drift(x []float64) []float64 {
	const lagging = 30
	d := make([]float64, len(x))
	simd.AxpyTo(d, -1, h.start, x)
	largest := vec.MaxAbs(d)
	for i, di := range d {
		if lagging*math.Abs(di) < largest {
			d[i] = 0
		}
	}
	return d
}

// remember keeps a point with its gradient.
func (h *History) remember(x, grad []float64) {
	k := h.count % (2*len(x) + 4)
	if k == len(h.points) {
		var point, gradient []float64
		vec.Make(len(x), &point, &gradient)
		h.points, h.gradients = append(h.points, point), append(h.gradients, gradient)
	}
	copy(h.points[k], x)
	copy(h.gradients[k], grad)
	h.count++
}

// steps yields the recent steps that were near the point and in its free variables,
// newest first, each with the change in the gradient over it.
func (h *History) steps(q *inquiry) iter.Seq[axis] {
	return func(yield func(axis) bool) {
		offer := func(a axis, distance float64) (goOn bool) {
			for i, held := range q.held {
				if held && a.d[i] != 0 {
					return true
				}
			}
			vec.ZeroWhere(a.hd, q.held)
			a.doubt += min(distance, farDoubt)
			return !(distance < nearby) || yield(a)
		}
		if h.measuredAt != nil {
			simd.AxpyTo(q.scratch, -1, q.X, h.measuredAt)
			distance := q.relative(q.scratch)
			for _, a := range h.measured {
				a.d, a.hd = slices.Clone(a.d), slices.Clone(a.hd)
				if !offer(a, distance) {
					return
				}
			}
		}
		for back := 1; back < len(h.points); back++ {
			to, from := (h.count-back)%len(h.points), (h.count-back-1)%len(h.points)
			var a axis
			vec.Make(len(q.X), &a.d, &a.hd)
			simd.AxpyTo(a.d, -1, q.X, h.points[from])
			distance := q.relative(a.d)
			simd.AxpyTo(a.d, -1, h.points[from], h.points[to])
			simd.AxpyTo(a.hd, -1, h.gradients[from], h.gradients[to])
			if a.doubt = placing / q.relative(a.d); !offer(a, distance) {
				return
			}
		}
	}
}
