package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/optlab/optlab/opt"
)

// estimate is the answer to a problem.
type estimate struct {
	trace *opt.Trace
	// others are different minima that fit about as well, or better.
	others []minimum
	twin   []float64
	// abandoned says that the given start led to no proper minimum.
	abandoned bool
}

// estimate fits from the start, if there is one, and searches the whole space.
func (p *problem) estimate() (*estimate, error) {
	e := &estimate{}
	start, err := p.completeStart()
	if start != nil {
		e.trace, err = p.finish(start)
	}
	started := start != nil || err != nil
	if err != nil && (p.effort == 0 || !errors.Is(err, opt.ErrStart)) {
		return nil, err
	}
	if p.effort == 0 || len(p.free()) == 0 && err == nil {
		return e, nil
	}
	q := *p // whose robust scale may differ
	minima, err := q.explore(start)
	if err != nil {
		return nil, err
	}
	if len(minima) == 0 && e.trace == nil {
		return nil, p.nowhereFinite()
	}
	if e.trace == nil || len(minima) > 0 && p.replaces(minima[0], e.trace) {
		if e.trace, err = q.finish(minima[0].x); err != nil {
			return nil, err
		}
		p.scale, e.twin, e.abandoned, minima = q.scale, minima[0].twin, started, minima[1:]
	}
	e.others = p.rivals(e.trace, minima)
	return e, nil
}

func (p *problem) random() *rand.Rand { return rand.New(rand.NewPCG(p.seed, 1)) }

// rivals returns the minima that differ from the fit, and are about as good or better.
func (p *problem) rivals(t *opt.Trace, minima []minimum) (others []minimum) {
	if len(minima) == 0 {
		return nil
	}
	same, limit := p.sameFit(p.data, minimum{x: t.X, cost: 2 * t.F}), 2*t.F+p.margin(p.data, 2*t.F)
	for _, m := range minima {
		if m.cost = p.cost(p.data, m.x); m.cost <= limit && !same(m) && (m.proper || m.cost < 2*t.F-p.margin(p.data, m.cost)) {
			others = append(others, m)
		}
	}
	return others
}

// sortingRows is the size of the sample on which the search's minima are compared.
const sortingRows = 20_000

// explore returns the best minima, the one to prefer first. If the first search saw
// only a sample, or had to guess at the outliers, a second one learns from its residuals.
func (p *problem) explore(start []float64) ([]minimum, error) {
	rng := p.random()
	var from [][]float64
	if start != nil {
		from = append(from, start)
	}
	sample := p.data.sample(searchRows, rng, nil)
	if p.loss != nil {
		sample = sample.discounting(sample.roughResiduals())
	}
	minima, err := p.round(sample, rng, p.data.y, nil, from)
	if err != nil || len(minima) == 0 || p.likelihood() || p.loss == nil && sample == p.data {
		return minima, err
	}
	best := minima[0].x
	residuals := p.residuals(p.data, best)
	if p.loss != nil {
		sample = p.data.sample(searchRows, rng, nil)
		sample = sample.discounting(p.residuals(sample, best))
	} else if p.pattern(p.data, residuals).score > patterned || !p.explains(p.data, residuals) {
		sample = p.data.sample(4*searchRows, rng, residuals)
	} else {
		return minima, nil
	}
	return p.round(sample, rng, residuals, minima, [][]float64{best})
}

// round makes one search, and ranks its minima together with the earlier ones.
func (p *problem) round(sample *rows, rng *rand.Rand, signal []float64, earlier []minimum, from [][]float64) ([]minimum, error) {
	s := p.newSearch(sample, rng, signal)
	if err := s.run(from...); err != nil {
		return nil, err
	}
	slack := 1.0
	if sample != p.data {
		slack = 10 // the sample may rank them wrongly
	}
	minima := append(earlier, s.shortlist(slack)...)
	if len(minima) == 0 {
		return nil, nil
	}
	p.progress("comparing minima")
	var emphasis []float64
	if earlier != nil && p.loss == nil {
		emphasis = signal
	}
	r := p.data.sample(sortingRows, rng, emphasis)
	if p.adaptive {
		noise := func(m minimum) float64 { return r.noise(p.residuals(r, m.x)) }
		p.scale = p.loss.tuning * noise(slices.MinFunc(minima, func(a, b minimum) int { return cmp.Compare(noise(a), noise(b)) }))
	}
	if minima = p.rank(r, minima, r != p.data); r != p.data && len(minima) > 1 {
		const mostOnAllRows = 3
		minima = p.rank(p.data, minima[:min(len(minima), mostOnAllRows)], false)
	}
	return minima, p.ctx.Err()
}

// rank polishes the minima on the rows, and keeps the distinct ones that are about
// as good as the best. It puts first the one to prefer: of those as good, one that
// converged with its parameters determined, and then one whose curve is far less
// steep, as a lower alias is.
func (p *problem) rank(r *rows, minima []minimum, sampled bool) (kept []minimum) {
	if len(minima) == 1 && !sampled && p.loss == nil {
		return minima // whose last run then has some steps to show
	}
	onRows := *p
	onRows.data = r
	for k := range minima {
		m := &minima[k]
		m.cost, m.proper = p.cost(r, m.x), false
		if t, _ := p.polish(r, m.x); t != nil { // a start that is refused stays where it is
			m.x, m.cost, m.proper = t.X, 2*t.F, t.Converged() && (p.likelihood() || onRows.isolated(t))
		}
	}
	slices.SortStableFunc(minima, before)
	least := minima[0].cost
	if !p.likelihood() { // whose improper minima may be at −∞
		for _, m := range minima {
			least = min(least, m.cost)
		}
	}
	for _, m := range minima {
		if m.cost <= least+p.margin(r, least) && !slices.ContainsFunc(kept, p.sameFit(r, m)) {
			kept = append(kept, m)
		}
	}
	const farLess = 0.25 // half the frequency
	for k := 1; k < len(kept) && p.model.periodic(); k++ {
		if kept[k].proper == kept[0].proper && p.steepness(r, kept[k].x) < farLess*p.steepness(r, kept[0].x) {
			kept[0], kept[k] = kept[k], kept[0]
		}
	}
	return kept
}

// finish makes the last run, on all the data and with the user's options.
func (p *problem) finish(x []float64) (*opt.Trace, error) {
	if !finite(p.costAtAnyScale(x)) {
		return nil, p.notFinite(x)
	}
	if sample := p.data.sample(sortingRows, p.random(), nil); p.adaptive {
		x = p.settleScale(p.data, p.settleScale(sample, x))
	} else if p.data.n > condenseAbove {
		if t, err := p.polish(sample, x); err == nil && t.Converged() {
			x = t.X
		}
	}
	step := 0
	o := append([]opt.Option{opt.Context(p.ctx), opt.OnStep(func(opt.Step) bool {
		p.progress(fmt.Sprintf("fitting %s: step %d", count(p.data.n, "row"), step))
		step++
		return true
	})}, p.solver...)
	if p.likelihood() {
		return opt.Minimize(p.negativeLogLikelihood(p.data), x, nil, o...)
	}
	return opt.LeastSquares(p.leastSquares(p.data, x), x, nil, o...)
}

func (p *problem) costAtAnyScale(x []float64) float64 {
	plain := *p
	plain.loss = nil
	return plain.cost(p.data, x)
}

// settleScale alternates between estimating the loss's scale and fitting, until
// the scale stands still, and returns the last fit.
func (p *problem) settleScale(r *rows, x []float64) []float64 {
	const mostRounds = 100
	tolerance := 1e-9
	if r.n >= sortingRows {
		tolerance = 1 / math.Sqrt(float64(r.n)) // the estimate is no better than that
	}
	for round := range mostRounds {
		p.progress("estimating the scale of the noise")
		last := p.scale
		if p.scale = p.loss.tuning * r.noise(p.residuals(r, x)); round > 0 && math.Abs(p.scale-last) <= tolerance*last {
			break
		}
		t, err := p.polish(r, x)
		if err != nil {
			break // the last run will report it
		}
		x = t.X
	}
	return x
}

func (p *problem) nowhereFinite() error {
	x := slices.Clone(p.start)
	for j, v := range x {
		if math.IsNaN(v) {
			x[j] = p.clamp(j, 1)
		}
	}
	return fmt.Errorf("%w, and at all other values that were tried", p.notFinite(x))
}

// notFinite names a row at which the model fails.
func (p *problem) notFinite(x []float64) error {
	fitted := p.fitted(p.data, x)
	i := slices.IndexFunc(fitted, func(v float64) bool { return !finite(v) })
	if i < 0 {
		return fmt.Errorf("fit: %w: the sum over the rows overflows with %s", opt.ErrStart, assignments(p.parameters, x))
	}
	row, where := make([]float64, len(p.columns)), ""
	for c := range row {
		row[c] = p.data.x[c][i]
		where = " in the row where " + assignments(p.columns, row)
	}
	return fmt.Errorf("fit: %w: the model is %g%s, with %s", opt.ErrStart, fitted[i], where, assignments(p.parameters, x))
}
