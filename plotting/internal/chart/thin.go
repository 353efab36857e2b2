package chart

import "math"

const (
	// few is the number of points up to which data is drawn as it is.
	few = 300
	// most bounds the points of any layer, and so the size of a page.
	most = 3000
	// unseen is a distance, as a fraction of the window, well under a pixel.
	unseen = 3e-4
	// columns is about the width of a panel in pixels.
	columns = 600
	// markerLimit is the most points on a line that markers do not smother.
	markerLimit = 80
)

// thin drops the points of l that would not change the picture, and brings in
// those so far outside w that renderers would choke on them.
func thin(l Layer, w Window) Layer {
	switch l.Kind {
	case Points, Text:
		l = l.Filter(func(i int) bool { return w.shows(l.X[i], l.Y[i]) })
		for cells := float64(columns); len(l.X) > most || len(l.X) > few && cells == columns; cells /= 1.5 {
			l = onePerCell(l, w, cells)
		}
		return l
	case Line:
		if len(l.X) > markerLimit {
			l.Marker = ""
		}
		if len(l.X) > few && !l.Smooth {
			l = thinData(l, w)
		}
	}
	if l.Smooth {
		l = simplify(l, w, len(l.X))
	}
	return confine(l, w)
}

func (w Window) shows(x, y float64) bool {
	const edge = 1e-9
	u, v := w.X.Fraction(x), w.Y.Fraction(y)
	return u >= -edge && u <= 1+edge && v >= -edge && v <= 1+edge
}

// onePerCell keeps the first point in each cell of a grid, so outliers survive.
func onePerCell(l Layer, w Window, cells float64) Layer {
	n := int(cells) + 1
	seen := make([]bool, n*n)
	return l.Filter(func(i int) bool {
		cell := int(w.X.Fraction(l.X[i])*cells)*n + int(w.Y.Fraction(l.Y[i])*cells)
		cell = max(0, min(cell, len(seen)-1))
		first := !seen[cell]
		seen[cell] = true
		return first
	})
}

func thinData(l Layer, w Window) Layer {
	if l.rising() {
		l = envelope(l, w)
	} else {
		l = spaced(l, w)
	}
	// Keeping a point in every hundredth leaves tooltips something to find.
	return simplify(l, w, max(len(l.X)/100, 1))
}

func (l Layer) rising() bool {
	last := math.Inf(-1)
	for _, x := range l.X {
		if x < last {
			return false
		}
		if !math.IsNaN(x) {
			last = x
		}
	}
	return true
}

// envelope keeps, in each pixel column, the first, lowest, highest and last
// points and one gap. The drawn line, spikes included, stays the same.
func envelope(l Layer, w Window) Layer {
	keep := make([]bool, len(l.X))
	column, lo, hi, last, gapped := math.NaN(), 0, 0, 0, false
	for i, x := range l.X {
		if math.IsNaN(x) {
			keep[i], gapped = !gapped, true
			continue
		}
		if c := math.Floor(max(-1, min(w.X.Fraction(x)*columns, columns+1))); c != column {
			keep[lo], keep[hi], keep[last], keep[i] = true, true, true, true
			column, lo, hi, gapped = c, i, i, false
		}
		if last = i; l.Y[i] < l.Y[lo] {
			lo = i
		} else if l.Y[i] > l.Y[hi] {
			hi = i
		}
	}
	keep[lo], keep[hi], keep[last] = true, true, true
	return l.Filter(func(i int) bool { return keep[i] })
}

// spaced thins a wandering path. It keeps the early steps, which a reader
// follows one by one, and after them only points that have visibly moved.
func spaced(l Layer, w Window) Layer {
	const early = 100
	kept, end := 0, len(l.X)-1
	l = l.Filter(func(i int) bool {
		moved := math.Abs(l.X[i]-l.X[kept])/(w.X.Max-w.X.Min) + math.Abs(l.Y[i]-l.Y[kept])/(w.Y.Max-w.Y.Min)
		if i > early && i < end && (moved < 4*unseen || l.gap(i) && l.gap(kept)) {
			return false
		}
		kept = i
		return true
	})
	if len(l.X) <= most {
		return l
	}
	stride := (len(l.X)/(most-early-2) + 1) | 1 // odd, so that a zigzag keeps both sides
	return l.Filter(func(i int) bool { return i <= early || i%stride == 0 || i == len(l.X)-1 })
}

// simplify applies Douglas and Peucker's rule to stretches of at most run
// points between gaps.
func simplify(l Layer, w Window, run int) Layer {
	keep := make([]bool, len(l.X))
	var split func(a, b int)
	split = func(a, b int) {
		keep[a], keep[b] = true, true
		worst, at := unseen, -1
		for i := a + 1; i < b; i++ {
			if d := l.offChord(w, a, b, i); !(d <= worst) {
				worst, at = d, i
			}
		}
		if at >= 0 {
			split(a, at)
			split(at, b)
		}
	}
	for a := 0; a < len(l.X); {
		if l.gap(a) {
			keep[a] = !l.gap(a - 1)
			a++
			continue
		}
		b := a
		for b-a < run && !l.gap(b+1) {
			b++
		}
		split(a, b)
		a = b + 1
	}
	return l.Filter(func(i int) bool { return keep[i] })
}

// offChord returns the distance from point i to the segment from a to b, as a
// fraction of the window.
func (l Layer) offChord(w Window, a, b, i int) float64 {
	sx, sy := w.X.Max-w.X.Min, w.Y.Max-w.Y.Min
	dx, dy := (l.X[b]-l.X[a])/sx, (l.Y[b]-l.Y[a])/sy
	px, py := (l.X[i]-l.X[a])/sx, (l.Y[i]-l.Y[a])/sy
	t := 0.0
	if length := dx*dx + dy*dy; length > 0 {
		t = max(0, min((px*dx+py*dy)/length, 1))
	}
	px, py = px-t*dx, py-t*dy
	return math.Sqrt(px*px + py*py) // if it overflows, the point is far enough
}
