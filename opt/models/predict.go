package models

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// With returns the same fit, for rows that have the given [SampleWeights],
// [Exposure] or [Offset]. Those that the model was made with belong to its own
// rows, so a fit does not carry them over to others:
//
//	counts, err := fit.With(models.Exposure(years)).Predict(x)
//
// Sample weights count in Score and Loss.
func (f *Fit) With(o ...Option) *Fit {
	with := *f
	with.rows = choicesOf(o)
	return &with
}

// Predict returns a prediction for each row of x: Xw + b for ridge, the most
// probable label for a classifier, and the expected count for Poisson. That is
// for an exposure of 1, unless [Fit.With] gives another.
func (f *Fit) Predict(x mat.Matrix) ([]float64, error) {
	z, err := f.scores(x)
	if err != nil {
		return nil, err
	}
	switch f.kind {
	case ridge:
		return z[0], nil
	case poisson:
		simd.Exp(z[0], z[0])
		if i := vec.FirstNonFinite(z[0]); i >= 0 {
			return nil, overflows(i)
		}
		return z[0], nil
	}
	labels := make([]float64, len(z[0]))
	for i := range labels {
		labels[i] = f.Classes[argmax(z, i)]
	}
	return labels, nil
}

// Probabilities returns the probability that a classifier gives each class,
// with a row for each row of x and a column for each of Classes.
func (f *Fit) Probabilities(x mat.Matrix) (*mat.Dense, error) {
	if !f.kind.classifies() {
		return nil, invalid("a %v fit has no classes, and so no probabilities; use Predict", f.kind)
	}
	z, err := f.scores(x)
	if err != nil {
		return nil, err
	}
	p := mat.NewDense(len(z[0]), len(z), nil)
	for i := range z[0] {
		normalise(z, i)
	}
	for k := range z {
		p.SetCol(k, z[k])
	}
	return p, nil
}

// Score returns the share of rows that a classifier labels correctly; for ridge,
// R² = 1 − Σ(y − ŷ)²/Σ(y − ȳ)²; and for Poisson, likewise, the share of the
// deviance about one common rate that the fit explains. The best score is 1. A
// y with nothing to explain has no such share, and is an error.
func (f *Fit) Score(x mat.Matrix, y []float64) (float64, error) {
	z, weights, err := f.scoresAgainst(x, y)
	if err != nil {
		return 0, err
	}
	if f.kind.classifies() {
		correct := make([]float64, len(y))
		for i, label := range y {
			correct[i] = indicator(f.Classes[argmax(z, i)] == label)
		}
		return stat.Mean(correct, weights), nil
	}
	offsets, _ := f.rows.rowOffsets(f.kind, len(y)) // checked with the scores
	counted := pick(y, func(i int) bool { return weightAt(weights, i) > 0 })
	if most := slices.Max(counted); slices.Min(counted) == most && (offsets == nil || most == 0) {
		return 0, invalid("every target is %g, so R² is undefined; use Loss", most)
	}
	common, level := vectors(1, len(y)), stat.Mean(y, weights)
	if f.kind == poisson {
		level = commonLogRate(y, weights, offsets)
	}
	for i := range y {
		common[0][i] = level + offsetAt(offsets, i)
	}
	return 1 - f.meanLoss(z, y, weights)/f.meanLoss(common, y, weights), nil
}

// Loss returns the objective on the given data without its penalty: the mean
// log-loss of a classifier, half the mean squared error of ridge, or half the
// mean deviance of Poisson. Its value on held-out rows is the usual guide to λ.
func (f *Fit) Loss(x mat.Matrix, y []float64) (float64, error) {
	z, weights, err := f.scoresAgainst(x, y)
	if err != nil {
		return 0, err
	}
	return f.meanLoss(z, y, weights), nil
}

// meanLoss returns the weighted mean loss of the scores z, and overwrites them.
func (f *Fit) meanLoss(z [][]float64, y, weights []float64) float64 {
	losses := make([]float64, len(y))
	for i, target := range y {
		switch {
		case weightAt(weights, i) == 0:
		case f.kind.classifies():
			class, _ := slices.BinarySearch(f.Classes, target)
			losses[i] = crossEntropy(z, i, class)
		default:
			losses[i] = f.kind.rowLoss(z, i, target)
		}
	}
	return stat.Mean(losses, weights)
}

// scoresAgainst returns the scores and the sample weights of rows that are to be
// compared with the targets y.
func (f *Fit) scoresAgainst(x mat.Matrix, y []float64) (z [][]float64, weights []float64, err error) {
	if z, err = f.scores(x); err != nil {
		return nil, nil, err
	}
	if err := checkTargets(f.kind, y, len(z[0])); err != nil {
		return nil, nil, err
	}
	if weights, err = f.rows.rowWeights(len(y)); err != nil {
		return nil, nil, err
	}
	if f.model != nil && f.model.x.offsets != nil && f.rows.offset == nil && f.rows.exposure == nil {
		return nil, nil, invalid("the model has an Exposure or an Offset, so these counts need theirs; give it by fit.With(models.Exposure(t))")
	}
	for i, label := range y {
		if _, known := slices.BinarySearch(f.Classes, label); f.kind.classifies() && !known && weightAt(weights, i) > 0 {
			return nil, nil, invalid("y[%d] is %g, which is none of the fitted labels %g", i, label, f.Classes)
		}
	}
	return z, weights, nil
}

func (f *Fit) outputs() int { return max(len(f.Intercepts), 1) }

func (f *Fit) features() int { return len(f.Weights) / f.outputs() }

func (f *Fit) output(k int) (weights []float64, intercept float64) {
	if f.kind != softmax {
		return f.Weights, f.Intercept
	}
	return f.Weights[k*f.features():][:f.features()], f.Intercepts[k]
}

// scores returns Xw + b plus any offset, or for a classifier the score of each
// class. Logistic is softmax with the smaller label's score fixed at 0.
func (f *Fit) scores(x mat.Matrix) ([][]float64, error) {
	d, err := newDesign(x)
	if err != nil {
		return nil, err
	}
	if d.Cols != f.features() {
		return nil, invalid("X has %d columns but the fit has %d; give the same features in the same order", d.Cols, f.features())
	}
	z := vectors(max(len(f.Classes), 1), d.Rows)
	for k, scores := range z[len(z)-f.outputs():] {
		w, b := f.output(k)
		d.MulVec(scores, w)
		floats.AddConst(b, scores)
		if i := slices.IndexFunc(scores, func(v float64) bool { return !vec.Finite(v) }); i >= 0 {
			return nil, d.badRow(i)
		}
	}
	if f.rows.noIntercept {
		return nil, invalid("NoIntercept is an option of a model; Fit.With takes SampleWeights, Exposure and Offset")
	}
	offsets, err := f.rows.rowOffsets(f.kind, d.Rows)
	if offsets != nil {
		floats.Add(z[0], offsets)
	}
	return z, err
}

// badRow names the reason why row i has no finite score.
func (d *design) badRow(i int) error {
	for j := range d.Cols {
		if v := d.at(i, j); !vec.Finite(v) {
			return badEntry(i, j, v)
		}
	}
	return overflows(i)
}

func overflows(i int) error {
	return invalid("row %d of X is so large that its prediction overflows", i)
}
