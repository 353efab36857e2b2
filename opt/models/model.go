package models

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/vec"
)

// kind is the loss of a model.
type kind int

const (
	ridge kind = iota
	logistic
	softmax
	poisson
)

func (k kind) String() string { return [...]string{"ridge", "logistic", "softmax", "poisson"}[k] }

func (k kind) classifies() bool { return k == logistic || k == softmax }

// Model is a loss and a penalty over a set of data. It is safe for concurrent
// use. It shares a *mat.Dense or a *sparse.CSR with its caller, who must not
// change the matrix while the model is in use.
type Model struct {
	kind      kind
	x         *design
	y         []float64 // the targets; ±1 for logistic; indices into classes for softmax
	classes   []float64 // the labels in increasing order; nil for ridge and Poisson
	outputs   int       // scores a row: the number of classes for softmax, else 1
	lambda    float64
	intercept bool

	// meanCount is the weighted mean of a Poisson model's y. targetSize is the
	// typical size of what a row's score is compared with, and so rounded with.
	meanCount, targetSize float64

	// These are set only on the copy that a fit works with.
	precise bool // gradients are in doubled precision
	ctx     context.Context
}

// Ridge returns the penalised least-squares model
//
//	f(w, b) = (1/2m)‖Xw + b − y‖² + (λ/2)‖w‖².
//
// λ = 0 is ordinary least squares. scikit-learn's alpha is mλ.
//
// Its errors, like all those of this package about input, wrap
// [opt.ErrArgument].
func Ridge(x mat.Matrix, y []float64, lambda float64, o ...Option) (*Model, error) {
	return newModel(ridge, x, y, lambda, o)
}

// Logistic returns the two-class model
//
//	f(w, b) = (1/m) Σᵢ log(1 + exp(−sᵢ(xᵢᵀw + b))) + (λ/2)‖w‖².
//
// y holds any two labels: sᵢ is +1 for the larger and −1 for the smaller.
// scikit-learn's C is 1/(mλ).
func Logistic(x mat.Matrix, y []float64, lambda float64, o ...Option) (*Model, error) {
	m, err := newClassifier(logistic, x, y, lambda, o)
	if err != nil {
		return nil, err
	}
	if len(m.classes) > 2 {
		return nil, invalid("y has %d different labels (%g, %g, %g, …) and Logistic takes two; use Softmax for more classes, or Ridge for a quantity",
			len(m.classes), m.classes[0], m.classes[1], m.classes[2])
	}
	for i, class := range m.y {
		m.y[i] = 2*class - 1
	}
	return m, nil
}

// maxClasses keeps a quantity, passed as labels by mistake, from asking for a
// weight vector and a column of scores for each of its values.
const maxClasses = 1000

// Softmax returns the multinomial logistic, or maximum-entropy, model of K classes,
//
//	f(W, b) = (1/m) Σᵢ [log Σₖ exp(zᵢₖ) − zᵢ,ᵧᵢ] + (λ/2) Σₖ ‖wₖ‖²,  zᵢₖ = xᵢᵀwₖ + bₖ.
//
// y holds from 2 to 1,000 different labels, and the classes are those labels in
// increasing order. The variables are w₁, …, w_K, then b₁, …, b_K. Adding one
// number to every bₖ changes nothing, so the Hessian is singular; a fit returns
// the intercepts that sum to zero.
func Softmax(x mat.Matrix, y []float64, lambda float64, o ...Option) (*Model, error) {
	m, err := newClassifier(softmax, x, y, lambda, o)
	if err != nil {
		return nil, err
	}
	if m.outputs = len(m.classes); m.outputs > maxClasses {
		return nil, invalid("y has %d different labels and Softmax takes up to %d; use Ridge for a quantity", m.outputs, maxClasses)
	}
	return m, nil
}

func newModel(k kind, x mat.Matrix, y []float64, lambda float64, options []Option) (*Model, error) {
	c := choicesOf(options)
	d, err := newDesign(x)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(checkLambda(lambda), checkTargets(k, y, d.Rows), d.describeRows(k, c)); err != nil {
		return nil, err
	}
	m := &Model{kind: k, x: d, y: slices.Clone(y), outputs: 1, lambda: lambda, intercept: !c.noIntercept}
	if m.x, m.y, err = d.withoutWeightlessRows(m.y); err != nil {
		return nil, err
	}
	if err := m.x.measure(m.intercept); err != nil {
		return nil, err
	}
	m.measureTargets()
	return m, nil
}

// measureTargets sets meanCount and targetSize.
func (m *Model) measureTargets() {
	switch m.targetSize = 1; m.kind {
	case ridge:
		m.targetSize = simd.Norm2(m.y) / math.Sqrt(float64(len(m.y)))
	case poisson:
		m.meanCount = stat.Mean(m.y, m.x.rowWeights)
		m.targetSize += vec.MaxAbs(m.x.offsets) + math.Abs(math.Log(max(m.meanCount, 1)))
	}
}

// newClassifier returns a model whose y holds indices into its classes.
func newClassifier(k kind, x mat.Matrix, y []float64, lambda float64, options []Option) (*Model, error) {
	m, err := newModel(k, x, y, lambda, options)
	if err != nil {
		return nil, err
	}
	if m.classes = distinct(m.y); len(m.classes) < 2 {
		return nil, invalid("y has one class only (every label is %g); a classifier needs rows of at least two, with weights that are not 0", m.y[0])
	}
	for i, label := range m.y {
		if label == m.classes[0] || label == m.classes[1] {
			m.y[i] = indicator(label == m.classes[1])
			continue
		}
		class, _ := slices.BinarySearch(m.classes, label)
		m.y[i] = float64(class)
	}
	return m, nil
}

// distinct returns the values of y in increasing order, each once.
func distinct(y []float64) []float64 {
	low, high := y[0], y[0]
	for _, v := range y {
		low, high = min(low, v), max(high, v)
	}
	values := []float64{low, high} // with two classes nothing more is left to sort
	for _, v := range y {
		if v != low && v != high {
			values = append(values, v)
		}
	}
	slices.Sort(values)
	return slices.Clone(slices.Compact(values))
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func checkLambda(lambda float64) error {
	if !(lambda >= 0) || math.IsInf(lambda, 1) {
		return invalid("lambda is %g; the penalty λ must be finite and not negative", lambda)
	}
	return nil
}

func checkTargets(k kind, y []float64, rows int) error {
	if len(y) != rows {
		return invalid("X has %d rows but y has length %d; give one target for each row", rows, len(y))
	}
	for i, v := range y {
		if !vec.Finite(v) {
			return invalid("y[%d] is %g; drop that row or fill in its target", i, v)
		}
	}
	if k == poisson {
		return checkCounts(y)
	}
	return nil
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("models: %w: %s", opt.ErrArgument, fmt.Sprintf(format, args...))
}

// Start returns the point where a fit starts, with one entry for each variable.
// It is zero, but for the intercept of a Poisson model: that is the one that fits
// the total count.
func (m *Model) Start() []float64 {
	x := m.vector()
	if m.kind == poisson {
		m.setBias(x, 0, commonLogRate(m.y, m.x.rowWeights, m.x.offsets))
	}
	return x
}

// vector returns a zero for each variable.
func (m *Model) vector() []float64 { return make([]float64, m.dim()) }

// numWeights returns the number of penalised variables, which come first.
func (m *Model) numWeights() int { return m.outputs * m.x.Cols }

func (m *Model) dim() int {
	if m.intercept {
		return m.numWeights() + m.outputs
	}
	return m.numWeights()
}

// weights returns the part of v that belongs to the weights of output k, or
// nil if v is nil.
func (m *Model) weights(v []float64, k int) []float64 {
	if v == nil {
		return nil
	}
	return v[k*m.x.Cols:][:m.x.Cols]
}

// bias returns the entry of v that belongs to the intercept of output k, or 0
// if there is none.
func (m *Model) bias(v []float64, k int) float64 {
	if !m.intercept {
		return 0
	}
	return v[m.numWeights()+k]
}

// setBias sets that entry, if there is one.
func (m *Model) setBias(v []float64, k int, b float64) {
	if m.intercept && v != nil {
		v[m.numWeights()+k] = b
	}
}
