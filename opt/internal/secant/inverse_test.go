package secant_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/secant"
)

// A measured matrix has zero rows for the variables that a bound held.
func TestAdoptedMatrixWithAZeroRow(t *testing.T) {
	at := &cursor.Cursor{X: make([]float64, 3), Grad: []float64{0, 1, 0}, Held: []bool{true, false, false}}
	at.Eval.Box = box.Box{Lower: []float64{0, -1, -9}}
	h, err := secant.NewInverse(at, "BFGS", nil, secant.Definite)
	if err != nil {
		t.Fatal(err)
	}
	h.Adopt([]float64{0, 0, 0, 0, 2, 1, 0, 1, 2})
	if got, want := h.Direction(), []float64{0, -1, -0.5}; !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("the step is %v, want %v", got, want)
	}
	at.Grad[0], at.Held[0] = -1, false
	if d := h.Direction(); !(d[0] > 0) {
		t.Errorf("the step %v does not let the first variable leave its bound", d)
	}
}
