package models

import "fmt"

// level is how much of the Hessian the default method computes.
type level int

const (
	diagonal level = iota // the diagonal, as the initial matrix of L-BFGS
	sampled               // that of some rows, likewise
	exact                 // all of it: Newton's method
)

// Costs are in units of the time that a gradient spends on one entry of a
// dense X, about half a nanosecond. They only need to be right within a factor
// of two or so, and being fixed, they give the same choice on every machine.
const (
	sparseEntryCost = 3        // an index, a gather and a scatter
	sparsePairCost  = 4        // one product in a sparse XᵀDX, on one core
	flopCost        = 1.0 / 30 // in a blocked dense kernel
	// negligibleCost is a few milliseconds: below it, robustness wins.
	negligibleCost = 1e7
	// fewPasses is about the least that L-BFGS needs on an easy problem.
	fewPasses = 12
)

const (
	// maxFactorDim bounds an n × n matrix to 128 MB.
	maxFactorDim = 4000
	// maxWideEntries bounds the QR factorisation of a wide X likewise.
	maxWideEntries = maxFactorDim * maxFactorDim
	// sampleRows for each column put the eigenvalues of a sampled Hessian
	// within about 2/√100 of the true ones, so a step gains nearly a digit.
	sampleRows = 100
	// minStride is the least saving for which sampling is worth its extra steps.
	minStride = 4
)

// passCost is the cost of one gradient.
func (m *Model) passCost() float64 {
	cost := float64(m.x.entries())
	if m.x.csr != nil {
		cost *= sparseEntryCost
	}
	return float64(m.outputs) * (cost + float64(m.x.Rows+m.x.Cols))
}

// factorCost is the cost of forming and factoring the metrics from a share of
// the rows.
func (m *Model) factorCost(share float64) float64 {
	n, entries := float64(m.x.Cols), float64(m.x.entries())
	form := entries * (2 + n*flopCost)
	if m.x.csr != nil {
		form = entries * (entries/float64(m.x.Rows) + 1) / 2 * sparsePairCost
	}
	return float64(m.outputs) * (share*form + n*n*(5+n/3*flopCost))
}

// canFactor reports whether the exact metrics fit in memory, and in the time
// that is allowed for QR where there is no alternative to it.
func (m *Model) canFactor() bool {
	n := float64(m.x.Cols)
	if m.lambda == 0 && m.x.Cols > m.x.Rows {
		return float64(m.outputs)*float64(m.x.Rows)*n <= maxWideEntries && qrFlops(m.x) <= maxQRFlops
	}
	return float64(m.outputs)*n*n <= maxFactorDim*maxFactorDim
}

// stride returns the spacing of the rows in a sample. It is odd, so that data
// whose rows alternate between two kinds are seen whole.
func (m *Model) stride() int { return m.x.Rows/(sampleRows*m.x.Cols) | 1 }

// plan returns the level at which to begin, and the reason as a sentence.
func (s *solver) plan() (level, string) {
	m := s.Model
	cost, pass := s.exactCost(), m.passCost()
	// Ridge factors once; the others do so at each of about six Newton steps.
	affordable := cost <= negligibleCost || cost <= pass || m.kind == ridge && cost <= fewPasses*pass
	size := fmt.Sprintf("%d × %d", m.x.Rows, m.x.Cols)
	switch {
	case s.asked.DecrementTol >= 0 && !m.canFactor():
		return diagonal, fmt.Sprintf("Newton-CG, because DecrementTol needs Newton's step and the Hessian of %s data is too large to factor.", size)
	case !m.canFactor():
		return diagonal, fmt.Sprintf("L-BFGS on implicitly centred columns, because the Hessian of %s data is too large to factor.", size)
	case m.lambda == 0:
		return exact, "Newton, because with λ = 0 only a factorisation finds the rank and the answer of least norm."
	case affordable:
		return exact, fmt.Sprintf("Newton, because the Hessian of %s data is cheap to factor.", size)
	case s.asked.DecrementTol >= 0:
		return exact, "Newton, because DecrementTol needs Newton's step."
	case m.x.csr == nil && m.stride() >= minStride:
		return sampled, fmt.Sprintf("L-BFGS from the Hessian of one row in %d, because with %s data that is nearly the whole Hessian at a fraction of its cost.", m.stride(), size)
	}
	return diagonal, fmt.Sprintf("L-BFGS on implicitly centred and scaled columns, because the Hessian of %s data costs as much as %.0f gradients.", size, cost/pass)
}
