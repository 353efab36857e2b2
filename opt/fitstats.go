package opt

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// FitStats says how well the data determine the parameters of a least-squares
// fit. It rests on the linear model of r at the answer, and on errors that are
// independent and of equal variance: divide each residual by its error's
// standard deviation if they differ.
//
// A parameter fixed by equal bounds is left out, and has a variance of 0. Other
// bounds are ignored, so read the error of a parameter on a bound with care. If
// [MaxEvals] left no Jacobian at X, the rank is 0 and the errors are NaN.
//
// A large sparse Jacobian has a rank only if its Cholesky factor shows that to be full;
// else it too is 0, with errors of NaN. Above 1,000 variables its Covariance and
// StdErr are nil.
type FitStats struct {
	// Residuals is r(X).
	Residuals []float64
	// Rank is the numerical rank of the Jacobian J, whatever the units of the
	// parameters. If it is less than their number, other points fit as well as X.
	Rank int
	// DOF is the number of degrees of freedom, M − Rank.
	DOF int
	// Sigma is the residual standard deviation σ = ‖r‖₂/√DOF. It is NaN if DOF
	// is 0, and so are the errors.
	Sigma float64
	// Covariance is σ²(JᵀJ)⁻¹. A parameter that the data do not determine has
	// the variance +Inf and the covariances NaN.
	Covariance *mat.SymDense
	// StdErr holds the standard errors: the square roots of the variances.
	StdErr []float64
}

// String gives the rank, σ and the standard errors.
func (s *FitStats) String() string {
	var b strings.Builder
	if s.StdErr == nil {
		return fmt.Sprintf("rank %d, %d degrees of freedom, σ = %.6g", s.Rank, s.DOF, s.Sigma)
	}
	fmt.Fprintf(&b, "rank %d of %d, %d degrees of freedom, σ = %.6g\nstandard errors:", s.Rank, len(s.StdErr), s.DOF, s.Sigma)
	for _, e := range s.StdErr {
		fmt.Fprintf(&b, " %.6g", e)
	}
	return b.String()
}
