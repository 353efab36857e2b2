package verdict

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// A straight step soon leaves a curved valley, and then shows only its walls. So a
// survey brings each sample back to the floor: it minimises f across the
// directions that it has already found firm.

// wall is a firm direction. f rises by curvature·c²/2 over the step c·d, and
// clearly so at c = 1.
type wall struct {
	d         []float64
	curvature float64
	// pivot is the variable that d moves most, for its size.
	pivot int
	// tilt is the slope along d that is left at the centre. Samples keep it, so
	// that they differ from the centre by the walk alone.
	tilt float64
	// grain is the change in f that merely failing to place a point on the floor can make.
	grain float64
}

// misplaced returns the rise in f from the rounding of x alone.
func (w *wall) misplaced(x []float64) float64 {
	c := placing * x[w.pivot] / w.d[w.pivot]
	return w.curvature * c * c / 2
}

const (
	// settledShare is the share of a sample's rise that may be left to gain.
	settledShare = 2e-3
	// A descent to the floor may take settleSteps and settleStepsPerWall for each
	// wall. Most take one or two; a wall that is no parabola takes tens.
	settleSteps, settleStepsPerWall = 40, 3
	// settleTrials bounds the trials of one step.
	settleTrials = 25
)

// descent takes one point to the floor, by BFGS in the coordinates of the walls.
type descent struct {
	*survey
	x, trial []float64
	f        float64
	inverse  []float64 // the inverse Hessian, row by row; nil while it is diagonal
	scales   []float64 // that diagonal
	lengths  []float64 // the steps that give slopes from values
}

// settle moves x to the floor, in place, and returns f there. It reports whether
// it has evidence of having arrived.
func (s *survey) settle(x []float64, steps int) (f float64, settled bool) {
	f = s.value(x)
	k := len(s.walls)
	if k == 0 || math.IsInf(f, -1) {
		return f, true
	}
	if !vec.Finite(f) {
		return f, false
	}
	fl := &descent{survey: s, x: x, f: f, trial: make([]float64, len(x))}
	var slopes, next, p []float64
	vec.Make(k, &slopes, &next, &p, &fl.scales, &fl.lengths)
	for j, w := range s.walls {
		fl.scales[j], fl.lengths[j] = 1/w.curvature, 1
	}
	fl.slopes(slopes)
	trusted := !s.flat && s.besideCentre(x) // the walls are the parabolas that were measured
	for ; steps > 0 && s.budget > 0; steps-- {
		fl.direction(p, slopes)
		promise, rise := -simd.Dot(p, slopes)/2, fl.f-s.f
		visible := s.noiseAt(x, fl.f)
		switch {
		case promise > max(visible/2, settledShare*math.Abs(rise)):
			before := fl.f
			if !fl.search(p, promise, settleTrials) {
				return fl.f, promise <= max(visibleRise*visible, math.Abs(rise)/10)
			}
			trusted = trusted && math.Abs(before-fl.f-promise) < promise/10
		case trusted || rise <= visibleRise*visible || !fl.lunge(p, slopes, rise):
			return fl.f, true
		}
		fl.slopes(next)
		simd.AxpyTo(slopes, -1, slopes, next)
		fl.update(p, slopes)
		slopes, next = next, slopes
	}
	return fl.f, false
}

// lunge tests the promise that little is left to gain, which is worthless if the
// walls are less steep here than where they were measured. It takes the step that
// would gain a fifth of the rise on a straight slope, and reports whether that helped.
func (fl *descent) lunge(p, slopes []float64, rise float64) bool {
	for {
		if slope := -simd.Dot(p, slopes); slope > 0 {
			simd.ScaleTo(p, rise/5/slope, p)
			if before := fl.f; fl.search(p, rise/10, 1) && before-fl.f > rise/50 {
				fl.inverse = nil
				return true
			}
		}
		if fl.inverse == nil {
			return false
		}
		fl.inverse = nil
		fl.direction(p, slopes)
	}
}

// besideCentre reports whether x is so near the centre that a smooth f is a parabola.
func (s *survey) besideCentre(x []float64) bool {
	for i, xi := range x {
		if math.Abs(xi-s.centre[i]) > longestCheck*s.sizes[i] {
			return false
		}
	}
	return true
}

// slopes writes the slope along each wall, less its tilt.
func (fl *descent) slopes(dst []float64) {
	if fl.ExactGradient {
		fl.Gradient(fl.trial, fl.x)
	}
	for j, w := range fl.walls {
		if fl.ExactGradient {
			dst[j] = slopeOf(fl.trial, w.d) - w.tilt
		} else {
			dst[j] = fl.difference(j) - w.tilt
		}
	}
}

// difference returns the slope along wall j from two values, and notes the
// curvature that they show. It lengthens a step that has become too short here.
func (fl *descent) difference(j int) (slope float64) {
	const tries, stride = 12, 4
	for range tries {
		t := fl.lengths[j]
		ahead, back := fl.along(fl.walls[j].d, t)-fl.f, fl.along(fl.walls[j].d, -t)-fl.f
		if slope = (ahead - back) / (2 * t); !(math.Abs(ahead+back) < visibleRise*fl.noiseAt(fl.x, fl.f)) {
			fl.scales[j] = t * t / math.Abs(ahead+back)
			break
		}
		fl.lengths[j] *= stride
	}
	return slope
}

// along returns f at x + td, projected on the box, and leaves that point in trial.
func (fl *descent) along(d []float64, t float64) float64 {
	simd.AxpyTo(fl.trial, t, d, fl.x)
	if fl.Box.Project(fl.trial); vec.FirstNonFinite(fl.trial) >= 0 {
		return math.NaN()
	}
	return fl.value(fl.trial)
}

func (fl *descent) direction(p, slopes []float64) {
	for j, k := 0, len(p); j < k; j++ {
		if p[j] = -fl.scales[j] * slopes[j]; fl.inverse != nil {
			p[j] = -simd.Dot(fl.inverse[j*k:(j+1)*k], slopes)
		}
	}
}

// search moves along p by a step that lowers f, and scales p to that step.
func (fl *descent) search(p []float64, promise float64, trials int) bool {
	d, tilt := make([]float64, len(fl.x)), 0.0
	for j, w := range fl.walls {
		simd.Axpy(p[j], w.d, d)
		tilt += p[j] * w.tilt
	}
	var best []float64
	t, taken, lowest, f := 1.0, 0.0, 0.0, fl.f
	for range trials {
		value := fl.along(d, t)
		change := value - fl.f - t*tilt
		if change < lowest {
			best, taken, lowest, f = slices.Clone(fl.trial), t, change, value
			if t < 1 || -change < 1.1*promise*t { // a parabola gains what it promises
				break
			}
			t *= 3
			continue
		}
		if best != nil || t*promise < fl.noiseAt(fl.x, fl.f)/4 {
			break
		}
		share := promise * t / (change + 2*promise*t) // to the vertex of a parabola
		t *= choose(share > 0.02, min(share, 0.5), 0.02)
	}
	if best == nil {
		return false
	}
	copy(fl.x, best)
	fl.f = f
	simd.ScaleTo(p, taken, p)
	return true
}

// update is that of BFGS, for the step s and the change y of the slopes.
func (fl *descent) update(s, y []float64) {
	k, sy := len(s), simd.Dot(s, y)
	if !(sy > 0) || !vec.Finite(1/sy) {
		return
	}
	v := make([]float64, k)
	fl.direction(v, y) // −Hy
	if fl.inverse == nil {
		fl.inverse = make([]float64, k*k)
		for j, scale := range fl.scales {
			fl.inverse[j*k+j] = scale
		}
	}
	simd.Axpy((1-simd.Dot(v, y)/sy)/2, s, v)
	for j := range k {
		simd.Axpy(s[j]/sy, v, fl.inverse[j*k:(j+1)*k])
		simd.Axpy(v[j]/sy, s, fl.inverse[j*k:(j+1)*k])
	}
}

// noiseAt returns the least change in f that means anything at the sample x.
func (s *survey) noiseAt(x []float64, f float64) float64 {
	noise := max(Resolution(max(math.Abs(f), math.Abs(s.f)), s.noise), s.negligible, vec.Tiny)
	for _, w := range s.walls {
		if x[w.pivot] != s.centre[w.pivot] {
			noise += w.grain
		}
	}
	return noise
}

// addWall adds the firm direction d, along which f has the given curvature.
func (s *survey) addWall(d []float64, curvature float64) {
	t := max(math.Sqrt(2*clearRise/10*max(Resolution(s.f, s.noise), s.negligible)/curvature), s.shortest(s.centre, d))
	w := wall{d: make([]float64, len(d)), curvature: curvature * t * t, pivot: s.pivot(d)}
	simd.ScaleTo(w.d, t, d)
	if w.curvature > 0 && vec.Finite(1/w.curvature) {
		s.walls = append(s.walls, w)
	}
}

// recentre brings the centre to the floor, as far as a few steps do, and notes how
// far from it that leaves it.
func (s *survey) recentre() {
	steps := 3
	if s.flat { // which would take tens of steps, for nothing that matters
		steps = 0
	}
	if len(s.walls) == 0 {
		return
	}
	for j := range s.walls {
		s.walls[j].tilt, s.walls[j].grain = 0, 0
	}
	if steps > 0 {
		x := slices.Clone(s.centre)
		if f, _ := s.settle(x, steps); f < s.f {
			s.centre, s.f = x, f
		}
	}
	fl := &descent{survey: s, x: s.centre, f: s.f, trial: make([]float64, len(s.X))}
	var tilts []float64
	vec.Make(len(s.walls), &tilts, &fl.scales, &fl.lengths)
	for j := range fl.lengths {
		fl.lengths[j] = 1
	}
	fl.slopes(tilts)
	for j, tilt := range tilts {
		w := &s.walls[j]
		if w.grain = w.misplaced(s.centre) + vec.Tiny; vec.Finite(tilt) {
			w.tilt, w.grain = tilt, w.grain+tilt*(tilt/w.curvature)/2
		}
	}
}
