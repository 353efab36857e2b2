package fit

import (
	"context"
	"math"

	"github.com/optlab/optlab/opt"
)

// Option adjusts a fit. Of two that set the same thing, the later wins.
type Option func(*settings)

type settings struct {
	named    []named
	weights  string // a column or a formula
	absolute bool   // the weights are known errors
	loss     *loss
	scale    float64 // of the loss
	adaptive bool    // the scale is to be estimated
	level    float64
	effort   float64
	seed     uint64
	solver   []opt.Option
	ctx      context.Context
	progress func(stage string)
	err      error
}

// named is what an option says of one parameter. NaN means that it says nothing.
type named struct {
	option, name  string
	start, lo, hi float64
}

func newSettings(options []Option) (settings, error) {
	s := settings{level: 0.95, effort: 1, ctx: context.Background(), progress: func(string) {}}
	for _, o := range options {
		if o != nil {
			o(&s)
		}
	}
	return s, s.err
}

// require notes a bad option; the first one is reported.
func (s *settings) require(ok bool, format string, args ...any) {
	if !ok && s.err == nil {
		s.err = errorf(format, args...)
	}
}

// Start says where a parameter starts. The fit is then the minimum that this start
// leads to, and the result warns if the search finds a better one elsewhere. Only
// if the start leads to no proper minimum does the search's take its place.
func Start(name string, value float64) Option {
	return func(s *settings) {
		s.require(finite(value), "the start of %s is %g; it must be finite", name, value)
		s.named = append(s.named, named{"a start", name, value, math.NaN(), math.NaN()})
	}
}

// Bounds keeps a parameter between lo and hi. Either may be infinite.
func Bounds(name string, lo, hi float64) Option {
	return func(s *settings) {
		s.require(lo <= hi && lo < math.Inf(1) && hi > math.Inf(-1), "the bounds of %s, from %g to %g, hold no number", name, lo, hi)
		s.named = append(s.named, named{"bounds", name, math.NaN(), lo, hi})
	}
}

// Fix holds a parameter at a value.
func Fix(name string, value float64) Option {
	return func(s *settings) {
		s.require(finite(value), "the fixed value of %s is %g; it must be finite", name, value)
		s.named = append(s.named, named{"a fixed value", name, value, value, value})
	}
}

// Weights multiplies each row's squared residual, or log-density, by a weight. It
// takes a column's name or a formula in the columns, such as "1/y^2". For a curve
// only their ratios matter, since the noise level is estimated from the residuals;
// for a likelihood a weight counts rows. Rows of weight 0 are left out.
func Weights(column string) Option { return weighting(column, false) }

// Errors gives the known standard deviation of each row's response, as a column's
// name or a formula such as "0.05" or "sqrt(y)". Unlike [Weights], they are taken
// as absolute: doubling them doubles the parameters' standard errors.
func Errors(column string) Option { return weighting(column, true) }

func weighting(column string, absolute bool) Option {
	return func(s *settings) {
		s.require(column != "", "weights and known errors need a column's name or a formula")
		s.require(s.weights == "" || s.absolute == absolute, "give weights or known errors, not both")
		s.weights, s.absolute = column, absolute
	}
}

// Huber resists outliers: a residual beyond the scale counts by its size, not by
// its square. The scale is in the units of the response, or of the errors if there
// are any. A scale of 0 is estimated from the residuals, so that the fit is 95% as
// efficient as least squares when there are no outliers.
func Huber(scale float64) Option { return robust(huber, scale) }

// SoftL1 is like [Huber], with a smooth turn at the scale.
func SoftL1(scale float64) Option { return robust(softL1, scale) }

// Cauchy is like [Huber], but all but ignores residuals far beyond the scale.
func Cauchy(scale float64) Option { return robust(cauchy, scale) }

func robust(l *loss, scale float64) Option {
	return func(s *settings) {
		s.require(scale >= 0 && finite(scale), "the scale of the %s loss is %g; give a positive one, or 0 to estimate it", l.name, scale)
		s.loss, s.scale, s.adaptive = l, scale, scale == 0
	}
}

// Level sets the confidence level of intervals and bands. The default is 0.95.
func Level(level float64) Option {
	return func(s *settings) {
		s.require(0 < level && level < 1, "the level is %g; it must lie between 0 and 1, as 0.95 does", level)
		s.level = level
	}
}

// Effort multiplies the length of the search, whose default of 1 takes under a
// second as a rule. 0 turns the search off, and then each parameter that does not
// enter linearly needs a [Start].
func Effort(factor float64) Option {
	return func(s *settings) {
		s.require(factor >= 0 && finite(factor), "the effort is %g; it must be finite and not negative", factor)
		s.effort = factor
	}
}

// Seed changes the search's random numbers, for a second opinion.
func Seed(seed uint64) Option { return func(s *settings) { s.seed = seed } }

// Solver passes options, such as [opt.MaxIter], to the last run of the solver: the
// one that gives the result its Trace. They do not affect the search.
func Solver(o ...opt.Option) Option {
	return func(s *settings) { s.solver = append(s.solver, o...) }
}

// Context ends the fit, or a later [Result.Profile], with ctx's error when ctx is done.
func Context(ctx context.Context) Option {
	return func(s *settings) {
		s.require(ctx != nil, "the context is nil; pass one, or leave the option out")
		s.ctx = ctx
	}
}

// OnProgress calls fn often, on the caller's goroutine, with a few words on how
// far the work has come.
func OnProgress(fn func(stage string)) Option {
	return func(s *settings) {
		if fn != nil {
			s.progress = fn
		}
	}
}
