package secant

import (
	"errors"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/boxstep"
	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// Form is what a method's matrix can be, and so what it accepts as a start: a run
// can always be resumed.
type Form int

// The forms, from the narrowest.
const (
	Definite Form = iota
	Symmetric
	General
)

// Inverse is a dense estimate H of the inverse Hessian at a cursor, with the pair
// of the last step.
type Inverse struct {
	Pair
	// U and V are for an update's own vectors.
	U, V []float64
	// Replaced, if set, is told when H is replaced by γI, which is a guess, or by a measurement.
	Replaced func(guessed bool)

	at       *cursor.Cursor
	n        int
	h        []float64 // row by row; the upper triangle alone, unless General
	form     Form
	unscaled bool // H is the identity, and awaits a scale from the first step
	longer   Stretch
	d, hy    []float64
	hg       []float64 // H∇f, if hasHG
	hasHG    bool
	inBox    *boxstep.Solver // if there are bounds and H is definite
	model    boxstep.Dense
}

// denseFaces is the most faces of the box that a step may try. Two or three are
// usual; the limit only ends a cycle that rounding has caused.
const denseFaces = 30

// NewInverse starts from the method's matrix start, or from the identity if that is nil.
func NewInverse(at *cursor.Cursor, method string, start mat.Matrix, form Form) (*Inverse, error) {
	n := len(at.X)
	if err := fault.CheckDense(method, n); err != nil {
		return nil, err
	}
	h := &Inverse{at: at, n: n, h: make([]float64, n*n), form: form, unscaled: start == nil}
	vec.Make(n, &h.S, &h.Y, &h.U, &h.V, &h.d, &h.hy, &h.hg)
	if at.Bounded() && form == Definite {
		h.inBox, h.model = boxstep.New(at.Eval.Box, n, denseFaces), boxstep.Dense{H: h.h, HG: h.hg}
	}
	if start == nil {
		h.setIdentity(1)
		return h, nil
	}
	name := method + ".InvHess"
	if err := fault.CheckSquare(name, start, n); err != nil {
		return nil, err
	}
	h.Matrix().Copy(start)
	if vec.FirstNonFinite(h.h) >= 0 {
		return nil, fault.Errorf(fault.ErrArgument, "%s has an entry that is not finite", name)
	}
	if form == General {
		return h, nil
	}
	_, err := fault.PositiveDefinite(name, start, n)
	if form == Symmetric && errors.Is(err, fault.ErrNotPositiveDefinite) {
		err = nil
	}
	return h, err
}

// Adopt replaces H by a measured matrix, given row by row. A variable whose row is
// zero was not measured, and keeps its diagonal entry, so that it can move again.
func (h *Inverse) Adopt(measured []float64) {
	for i := range h.n {
		own := h.h[i*h.n+i]
		copy(h.h[i*h.n:(i+1)*h.n], measured[i*h.n:])
		if h.h[i*h.n+i] == 0 {
			h.h[i*h.n+i] = own
		}
	}
	h.unscaled, h.hasHG, h.longer = false, false, 1
	if h.Replaced != nil {
		h.Replaced(false)
	}
}

// Matrix returns a view of H, which is whole only after Complete.
func (h *Inverse) Matrix() *mat.Dense { return mat.NewDense(h.n, h.n, h.h) }

// Complete fills in the lower triangle. That is left until a trace reads it, which
// for a large problem is once, at the end.
func (h *Inverse) Complete() {
	for i := 0; i < h.n && h.form != General; i++ {
		for j := range i {
			h.h[i*h.n+j] = h.h[j*h.n+i]
		}
	}
}

func (h *Inverse) setIdentity(gamma float64) {
	clear(h.h)
	for i := range h.n {
		h.h[i*h.n+i] = gamma
	}
	if h.Replaced != nil {
		h.Replaced(true)
	}
}

func (h *Inverse) multiply(dst, x []float64) {
	if h.form == General {
		simd.MulVec(dst, h.general(), x)
	} else {
		simd.SymMulVec(dst, h.h, x)
	}
}

func (h *Inverse) general() blas64.General {
	return blas64.General{Rows: h.n, Cols: h.n, Stride: h.n, Data: h.h}
}

// Direction returns d = −H∇f. In a box, a definite H gives the step to the least
// point there of the quadratic model that it stands for.
func (h *Inverse) Direction() []float64 {
	if !h.hasHG {
		h.multiply(h.hg, h.at.Grad)
	}
	h.hasHG = false
	if at := h.at; h.inBox != nil && !h.unscaled && h.inBox.Step(h.d, &h.model, at.X, at.Grad, at.Held) {
		at.Move.Projected = h.inBox.Bent
		return h.d
	}
	simd.ScaleTo(h.d, -1, h.hg)
	return h.d
}

// Search moves along d, and returns the step s = x − x₋ and the change
// y = ∇f(x) − ∇f(x₋). After a restart, H is the identity again.
func (h *Inverse) Search(d []float64, rule linesearch.Search) (s, y []float64, err error) {
	h.longer.Apply(d)
	guess := 1.0
	if h.unscaled {
		guess = h.at.Chord(d)
	}
	if err := h.at.Search(guess, d, rule); err != nil {
		return nil, nil, err
	}
	h.Read(h.at, h.inBox != nil)
	h.longer.Note(h.at, &h.Pair)
	if h.at.Move.Restarted {
		h.setIdentity(1)
		h.unscaled = true
	}
	return h.S, h.Y, nil
}

// Unscaled reports whether H is the identity, and awaits a scale.
func (h *Inverse) Unscaled() bool { return h.unscaled }

// ScaleFirst sets H = γI if H still awaits a scale and this step can give one. It
// reports whether H now has a scale.
func (h *Inverse) ScaleFirst(gamma float64) bool {
	if h.unscaled && h.Curved() {
		h.setIdentity(gamma)
		h.unscaled = false
	}
	return !h.unscaled
}

// Times returns Hy, which is good until the next call.
func (h *Inverse) Times(y []float64) []float64 {
	h.multiply(h.hy, y)
	return h.hy
}

// AddSymmetric sets H += uvᵀ + vuᵀ, unless that overflows. The next direction is
// made in the same pass.
func (h *Inverse) AddSymmetric(u, v []float64) bool {
	if h.hasHG = vec.Finite(simd.Norm2(u) * simd.Norm2(v)); h.hasHG {
		simd.SymUpdateMulVec(h.hg, h.h, u, v, h.at.Grad)
	}
	return h.hasHG
}

// AddLeft sets H += u·sᵀH, for the General form.
func (h *Inverse) AddLeft(u, s []float64) {
	simd.MulTransVec(h.V, h.general(), s)
	for i, ui := range u {
		simd.Axpy(ui, h.V, h.h[i*h.n:(i+1)*h.n])
	}
}
