package fault

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/vec"
)

// NewBox checks bounds on n variables.
func NewBox(lower, upper []float64, n int) (box.Box, error) {
	var b box.Box
	if len(lower) > 0 {
		b.Lower = lower
	}
	if len(upper) > 0 {
		b.Upper = upper
	}
	if b.Lower != nil && len(lower) != n || b.Upper != nil && len(upper) != n {
		return b, Errorf(ErrArgument, "Lower has %d entries and Upper %d, but there are %d variables; give one bound a variable, infinite where there is none", len(lower), len(upper), n)
	}
	for i := 0; b.Present() && i < n; i++ {
		if lo, hi := b.Bounds(i); !(lo <= hi) || math.IsInf(lo, 1) || math.IsInf(hi, -1) {
			return b, Errorf(ErrArgument, "no value lies between Lower[%d] = %g and Upper[%d] = %g", i, lo, i, hi)
		}
	}
	if !slices.ContainsFunc(lower, vec.Finite) && !slices.ContainsFunc(upper, vec.Finite) {
		return box.Box{}, nil // so that the run is that of no bounds, to the last bit
	}
	return b, nil
}

// CheckPoint checks a point against the size and the bounds of a problem, and
// returns the box. Errors call the point noun, and its entries symbol[i].
func CheckPoint(noun, symbol string, x []float64, dim int, lower, upper []float64) (box.Box, error) {
	switch bad := vec.FirstNonFinite(x); {
	case len(x) == 0:
		return box.Box{}, Errorf(ErrArgument, "%s is empty; give one number a variable", noun)
	case dim != 0 && len(x) != dim:
		return box.Box{}, Errorf(ErrArgument, "%s has %d entries, but the problem has %d variables", noun, len(x), dim)
	case bad >= 0:
		return box.Box{}, Errorf(ErrStart, "the start has %s[%d] = %g; give finite numbers", symbol, bad, x[bad])
	}
	return NewBox(lower, upper, len(x))
}

// CheckSquare checks that a matrix of the user's is n × n.
func CheckSquare(name string, a mat.Matrix, n int) error {
	if IsNilPointer(a) {
		return Errorf(ErrArgument, "%s is a nil %T", name, a)
	}
	if r, c := a.Dims(); r != n || c != n {
		return Errorf(ErrArgument, "%s is %d × %d, but there are %d variables", name, r, c, n)
	}
	return nil
}

// PositiveDefinite checks and factors an n × n matrix of the user's.
func PositiveDefinite(name string, a mat.Matrix, n int) (linalg.Symmetric, error) {
	if err := CheckSquare(name, a, n); err != nil {
		return nil, err
	}
	op, err := linalg.Wrap(a, nil)
	if err != nil {
		return nil, Matrix(name, err)
	}
	if !op.Factor(nil, nil) {
		return nil, Errorf(ErrNotPositiveDefinite, "%s must have only positive eigenvalues", name)
	}
	return op, nil
}

// maxDenseDim is the most variables for which a method makes an n × n matrix,
// here 3.2 GB. Past it an error is kinder than running out of memory.
const maxDenseDim = 20000

// CheckDense refuses a problem that is too large for an n × n matrix.
func CheckDense(method string, n int) error {
	if n > maxDenseDim {
		return Errorf(ErrArgument, "%s needs a dense %d × %d matrix; use LBFGS or NewtonCG, or give Newton a StructuredHess", method, n, n)
	}
	return nil
}
