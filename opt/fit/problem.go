package fit

import (
	"math"
	"slices"
)

// problem is a model, its data and all that the options say.
type problem struct {
	settings
	signature
	box
	model    model
	values   evaluator // of the model alone
	response string    // "" for a likelihood
	start    []float64 // NaN where none was given

	data                *rows
	missing, weightless int // the rows that were left out
	suspicions          []string
}

func newProblem(m model, y *derived, data map[string][]float64, o []Option) (*problem, error) {
	set, err := newSettings(o)
	if err != nil {
		return nil, err
	}
	p := &problem{settings: set, signature: m.names(), model: m}
	if len(p.parameters) == 0 {
		return nil, errorf("the model has no parameter to fit: every name in it is a column")
	}
	if err := p.applyNamed(data); err != nil {
		return nil, err
	}
	p.values = m.evaluator(nil, false, p.box)
	used := slices.Clone(p.columns)
	if y != nil {
		p.response, used = y.text, append(used, y.names...)
	} else if p.absolute || p.loss != nil {
		return nil, errorf("known errors and robust losses are for curves; a likelihood states the noise in its formula")
	}
	var weights *derived
	if p.weights != "" {
		if weights, err = parseDerived(map[bool]string{false: "the weight", true: "the error"}[p.absolute], p.weights, data); err != nil {
			return nil, err
		}
		used = append(used, weights.names...)
	}
	if err := p.gather(data, used, y, weights); err != nil {
		return nil, err
	}
	if _, typed := m.(*formulaModel); typed {
		p.suspicions = misspellings(p.signature, data, used)
	}
	if free := len(p.free()); p.data.n < max(free, 1) {
		return nil, errorf("there are %s to fit (%s), but only %s to fit to; %d were left out", count(free, "parameter"),
			list(pick(p.parameters, p.free())), count(p.data.n, "row"), p.missing+p.weightless)
	}
	return p, nil
}

// applyNamed sets the starts and bounds.
func (p *problem) applyNamed(data map[string][]float64) error {
	n := len(p.parameters)
	p.box = box{slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)}
	p.start = p.blank()
	for _, o := range p.named {
		j := slices.Index(p.parameters, o.name)
		if _, isColumn := data[o.name]; j < 0 && isColumn {
			return errorf("%s cannot have %s, since it is a column; the parameters are %s", o.name, o.option, list(p.parameters))
		} else if j < 0 {
			return errorf("%q cannot have %s, since it is not a parameter; they are %s", o.name, o.option, list(p.parameters))
		}
		if !math.IsNaN(o.lo) {
			p.lower[j], p.upper[j] = o.lo, o.hi
		}
		if !math.IsNaN(o.start) {
			p.start[j] = o.start
		}
	}
	for j, v := range p.start {
		switch {
		case p.fixed(j):
			p.start[j] = p.lower[j]
		case v < p.lower[j] || v > p.upper[j]:
			return errorf("the start of %s, %g, is outside its bounds, from %g to %g", p.parameters[j], v, p.lower[j], p.upper[j])
		}
	}
	return nil
}

func (p *problem) likelihood() bool { return p.data.y == nil }

// holding returns the problem with the parameters at the places fixed as in x.
func (p *problem) holding(places []int, x []float64) *problem {
	q := *p
	q.box = box{slices.Clone(p.lower), slices.Clone(p.upper)}
	for _, j := range places {
		q.lower[j], q.upper[j] = x[j], x[j]
	}
	return &q
}

// fitted returns the model's value at each row.
func (p *problem) fitted(r *rows, x []float64) []float64 {
	out := make([]float64, r.n)
	p.values([][]float64{out}, x, r.x)
	return out
}

// residuals returns the weighted residuals, model less data.
func (p *problem) residuals(r *rows, x []float64) []float64 {
	out := p.fitted(r, x)
	r.toResiduals(out)
	return out
}

// box bounds the parameters. Equal bounds fix one.
type box struct{ lower, upper []float64 }

func (b box) fixed(j int) bool { return b.lower[j] == b.upper[j] }

func (b box) onBound(j int, v float64) bool { return v == b.lower[j] || v == b.upper[j] }

func (b box) clamp(j int, v float64) float64 { return max(b.lower[j], min(v, b.upper[j])) }

// free returns the places of the parameters that are not fixed.
func (b box) free() (places []int) {
	for j := range b.lower {
		if !b.fixed(j) {
			places = append(places, j)
		}
	}
	return places
}

// blank returns a point with the fixed values, and NaN for the rest.
func (b box) blank() []float64 {
	x := slices.Clone(b.lower)
	for _, j := range b.free() {
		x[j] = math.NaN()
	}
	return x
}

func (b box) clamped(x []float64) []float64 {
	out := make([]float64, len(x))
	for j, v := range x {
		out[j] = b.clamp(j, v)
	}
	return out
}

func (b box) contains(x []float64) bool { return slices.Equal(x, b.clamped(x)) }

// bounds returns the box for a solver, which needs none if it bounds nothing.
func (b box) bounds() (lower, upper []float64) {
	if slices.ContainsFunc(b.lower, finite) || slices.ContainsFunc(b.upper, finite) {
		return b.lower, b.upper
	}
	return nil, nil
}
