package models

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
)

// Fit is a fitted model.
type Fit struct {
	// Weights has one entry for each column of X. For softmax it has one for
	// each class and column: class k has Weights[k·n : (k+1)·n].
	Weights []float64
	// Intercept is b. Softmax has one for each class in Intercepts instead.
	Intercept  float64
	Intercepts []float64
	// Trace is the run that minimised [Model.Problem]. Check Trace.Converged.
	Trace *opt.Trace

	// Lambda is the weight λ of the penalty.
	Lambda float64
	// Classes lists a classifier's labels in increasing order.
	Classes []float64
	// Rank is the number of independent columns of X, not counting what the
	// intercept already explains: a constant column adds nothing. If it is less
	// than the number of columns, many weights fit equally well, and Weights are
	// those of least norm. Rank is −1 if λ > 0, where the weights are unique
	// anyway, or if X is too large to factor.
	Rank int
	// Separable is set if λ = 0 and a plane separates the classes, wholly or
	// apart from rows that lie on it. f then has no minimum, the run does not
	// count as converged, and the size of the weights means nothing. Use λ > 0.
	// For Poisson it means that a plane has only counts of 0 on one side and all
	// the other rows on it, as when every count in some category is 0.
	Separable bool

	kind  kind
	model *Model  // what was fitted
	rows  choices // see With
}

// Fit minimises [Model.Problem] from [Model.Start]. The trace and the options
// refer to that problem: with opt.GradTol(ε), ‖∇f‖₂ ≤ ε in the units of the data.
//
// A nil method picks the fastest for the shape of X, and Trace.Choice says
// why: Newton's method if the Hessian is cheap, and otherwise L-BFGS from its
// diagonal or from the Hessian of a sample of rows. That choice copes with
// columns of any offset and scale. Least squares is solved by Cholesky, or by
// pivoted QR if it is badly conditioned, and refined in doubled precision.
//
// A method that is named runs on the problem as it stands, so gradient descent
// is as slow on unscaled columns as the theory says.
//
// Every option applies, or is refused by name. opt.StartAt replaces the start.
// opt.DecrementTol needs a nil method, which then takes Newton steps whatever they
// cost, or opt.Newton. opt.ResidualTol and opt.Precondition are errors. opt.Context
// also interrupts the factorisations, and the tests of rank and separation.
//
// If a run that has begun ends with an error, as when its context is
// cancelled, the fit so far comes back too.
func (m *Model) Fit(method opt.Method, o ...opt.Option) (*Fit, error) {
	asked, err := m.readOptions(method, o)
	if err != nil {
		return nil, err
	}
	s := &solver{Model: m.watching(asked.Context), asked: asked}
	return s.fit(method, o)
}

// Path fits the model for each of lambdas in place of its own λ, and returns
// the fits in the same order. It works from the largest λ to the smallest and
// starts each fit from the one before, which saves iterations. The method and
// options are those of [Model.Fit], and apply to each fit. After an error, the
// fits that were not reached are nil.
func (m *Model) Path(lambdas []float64, method opt.Method, o ...opt.Option) ([]*Fit, error) {
	order := make([]int, len(lambdas))
	for i, lambda := range lambdas {
		if err := checkLambda(lambda); err != nil {
			return nil, err
		}
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(lambdas[j], lambdas[i]) })

	asked, err := m.readOptions(method, o)
	if err != nil {
		return nil, err
	}
	fits := make([]*Fit, len(lambdas))
	var moments *gram
	for _, i := range order {
		s := &solver{Model: m.watching(asked.Context), asked: asked, dataMoments: moments}
		s.lambda = lambdas[i]
		if fits[i], err = s.fit(method, o); err != nil {
			return fits, fmt.Errorf("models: at λ = %g: %w", lambdas[i], err)
		}
		asked.Start, moments = fits[i].Trace.X, s.dataMoments
	}
	return fits, nil
}

func (s *solver) fit(method opt.Method, options []opt.Option) (*Fit, error) {
	trace, err := s.minimize(method, options)
	if trace == nil {
		return nil, err
	}
	fit := &Fit{Trace: trace, Lambda: s.lambda, Classes: slices.Clone(s.classes), Rank: -1, kind: s.kind, model: s.unwatched()}
	x := slices.Clone(trace.X)
	s.centerClasses(x)
	if err == nil && s.lambda == 0 {
		if err = s.interruptibly(func() { s.diagnose(fit, x) }); err != nil {
			trace.Status = opt.Unfinished
		}
	}

	fit.Weights, fit.Intercept, fit.Intercepts = s.split(x)
	return fit, err
}

// split returns the entries of v as a Fit holds them.
func (m *Model) split(v []float64) (weights []float64, intercept float64, intercepts []float64) {
	n := m.numWeights()
	if m.kind != softmax {
		return v[:n:n], m.bias(v, 0), nil
	}
	intercepts = make([]float64, m.outputs)
	copy(intercepts, v[n:])
	return v[:n:n], 0, intercepts
}

// diagnose finds what can go wrong without a penalty: that many points are the
// minimum, in which case it moves x to the one of least norm, or that none is.
func (s *solver) diagnose(fit *Fit, x []float64) {
	if s.canFactor() {
		fit.Rank = s.moveToLeastNorm(x)
	}
	if !s.mayHaveNoMinimum() {
		return
	}
	// The test takes evaluations of its own, which a spent budget does not have.
	affordable := s.canFactor() && fit.Trace.Status != opt.EvaluationLimit
	if s.existence == absent || s.separates(fit.Trace.F) || affordable && s.findMinimum() == absent {
		fit.Separable, fit.Trace.Status = true, opt.NoMinimum
	}
}

// moveToLeastNorm moves x to the point with the same scores whose weights have the
// least norm, and returns the rank of the data.
func (s *solver) moveToLeastNorm(x []float64) int {
	h := s.dataMetric()
	for k := 0; k < s.outputs && h.factor.rank < s.x.Cols; k++ {
		w := s.weights(x, k)
		removed := slices.Clone(w)
		h.factor.project(w)
		floats.Sub(removed, w)
		s.setBias(x, k, s.bias(x, k)+floats.Dot(h.mean, removed))
	}
	return h.factor.rank
}

const (
	// shownWeights is as many as a reader takes in at a glance.
	shownWeights = 12
	// weightsPerLine keeps the summary within the width of a page.
	weightsPerLine = 4
)

// String summarises the fit: how the run ended, the coefficients, and any
// warning about rank.
func (f *Fit) String() string {
	var b strings.Builder
	if t := f.Trace; t != nil {
		fmt.Fprintf(&b, "%s\n%s, iterations: %d, f = %.6g\n%v\n", t.Problem.Name, t.Method, t.Iterations(), t.F, t.Status)
	}
	n := f.features()
	for k := range f.outputs() {
		if f.kind == softmax {
			fmt.Fprintf(&b, "class %g: ", f.Classes[k])
		}
		w, intercept := f.output(k)
		fmt.Fprintf(&b, "intercept %.6g, weights [", intercept)
		for j, weight := range w[:min(n, shownWeights)] {
			if j > 0 && j%weightsPerLine == 0 {
				b.WriteString("\n    ")
			} else if j > 0 {
				b.WriteByte(' ')
			}
			fmt.Fprintf(&b, "%.6g", weight)
		}
		b.WriteByte(']')
		if n > shownWeights {
			fmt.Fprintf(&b, " and %d more", n-shownWeights)
		}
		b.WriteByte('\n')
	}
	if f.Separable && f.kind == poisson {
		b.WriteString("Some rows with counts of 0 can be given a rate of 0 without changing the others.\n")
	}
	if f.Trace != nil && 0 <= f.Rank && f.Rank < n {
		fmt.Fprintf(&b, "X has rank %d of %d; these are the weights of least norm.\n", f.Rank, n)
	}
	return strings.TrimSuffix(b.String(), "\n")
}
