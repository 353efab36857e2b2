package verdict

import (
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/box"
)

// Subject is how a judge evaluates the function.
type Subject struct {
	Value func(x []float64) float64
	// Gradient may be made of differences, unless ExactGradient is set. Then
	// DifferenceStep gives the step that noise has called for in a variable, or 0.
	Gradient       func(dst, x []float64)
	ExactGradient  bool
	DifferenceStep func(i int) float64
	// Hessian, unless it is nil, returns the Hessian at the point under
	// examination, or nil. UsesHessian says that the method has paid for it.
	Hessian     func(held []bool) *Curvature
	UsesHessian bool
	// MeasureNoise returns the noise in f at that point, given the variables' sizes.
	MeasureNoise func(sizes []float64) float64

	Box box.Box
	// Convex is the user's promise that f has no saddle and no false plateau.
	Convex bool
	// Squares says that f is a sum of squares, and so bounded below.
	Squares bool
}

// Curvature is a Hessian.
type Curvature struct {
	// Multiply sets dst = Hv.
	Multiply func(dst, v []float64)
	// Diagonal may be nil.
	Diagonal []float64
	// Factor may be nil. It factors H + diag(shift) in the free variables, and
	// returns the function that solves with it in place, or nil if the sum is not
	// positive definite.
	Factor func(shift []float64) (solve func(b []float64))
}

// Point is what a run knows of the point where it is. The judge only reads it.
type Point struct {
	X, Grad []float64
	// F is what Subject.Value gives at X. That is f(X) − Offset, for a solver that
	// can take the difference more accurately than the two values.
	F, Offset float64
	// Noise is the noise that the run believes f to have. Stale says that it was
	// measured at an earlier point, where it may have been larger.
	Noise float64
	Stale bool
	// MayRetry says that the method has not yet been told to try again from here.
	MayRetry bool
	// Work is the number of gradients and Hessians that the run has taken.
	Work int
	// Fit is set by least squares, if its own criterion is met.
	Fit *Fit
}

// Fit is what the Jacobian J says of a point where r is orthogonal to its range.
type Fit struct {
	// Step is the Gauss–Newton step, and Gain the decrease that it promises.
	Step []float64
	Gain float64
	// J takes the Axes to orthonormal vectors. They span the free variables, or for
	// a sparse J are a sample of directions.
	Axes [][]float64
	// Length returns ‖Jv‖, and Probe is a length that stands clear of rounding.
	Length func(v []float64) float64
	Probe  float64
	// Exact says that r is orthogonal to the tolerance, and not merely to its noise.
	Exact bool
}

// Occasion is the reason for an examination.
type Occasion int

const (
	// NoOccasion means that the run should simply go on.
	NoOccasion Occasion = iota
	// Claimed means that the caller's own tolerance is met.
	Claimed
	// Near means that the steps have become as short as the tolerance.
	Near
	// Unmoved means that some entries of the gradient have been zero all along.
	Unmoved
	// Falling means that x keeps growing while f falls.
	Falling
	// Checkpoint means that the run has been long, and may be heading nowhere.
	Checkpoint
	// Spent means that the run still moves, but slowly, and for gains that are lost in
	// the rounding of all that it has gained.
	Spent
	// Idle means that the last steps have not visibly lowered f.
	Idle
	// Stuck means that the method can find no step.
	Stuck
	// Escaped means that x or f has all but left the range of float64.
	Escaped
)

// Finding is a verdict, or something for the loop to do.
type Finding int

const (
	// GoOn means that the point is not a minimiser yet.
	GoOn Finding = iota
	// TryAgain means that the method should start afresh, knowing Ruling.Noise.
	TryAgain
	// Minimum means that the point is a minimiser to the tolerance.
	Minimum
	// MinimumToNoise means that it is one as nearly as the noise in f allows.
	MinimumToNoise
	// Lower means that f is lower at Ruling.Better.
	Lower
	// Saddle means that it is lower there, though the gradient vanishes here.
	Saddle
	// Unbounded means that f falls ever further along a valley.
	Unbounded
	// NoMinimum means that f falls towards a limit, or has rounded to one.
	NoMinimum
	// Plateau means that some variables have no effect on f.
	Plateau
	// Kink means that f rises in proportion to the step, jumps, or ends.
	Kink
	// WrongGradient means that values of f contradict the gradient.
	WrongGradient
	// Unproven means that there is evidence for nothing.
	Unproven

	unconfirmed // values of f do not bear out a model
)

// Ruling is the outcome of an examination.
type Ruling struct {
	Finding Finding
	// Better is a point at which f is lower by Drop, if one was found.
	Better []float64
	Drop   float64

	// AtLastDigits says that even slopes can place the minimiser no better.
	AtLastDigits bool
	// Examined says that the rest is filled in.
	Examined bool
	// Distance to the minimiser and the Gain in f on the way are estimates, or NaN.
	Distance, Gain float64
	// Noise is that of f. Measured says that it was found by experiment here.
	Noise    float64
	Measured bool
	// f curves up in Rank independent directions, of the Free that the box leaves.
	Rank, Free int
	// NoEffect lists the variables on which f does not depend here.
	NoEffect []int

	model *model
}

// InverseHessian returns the measured inverse Hessian, row by row, or nil unless
// f curves up in every direction.
func (r *Ruling) InverseHessian() []float64 {
	m := r.model
	if m == nil || len(m.firm) == 0 || len(m.firm) < r.Free || m.unfinished {
		return nil
	}
	n := len(m.step)
	h := make([]float64, n*n)
	for _, a := range m.firm {
		for i, di := range a.d {
			simd.Axpy(di/a.curvature, a.d, h[i*n:(i+1)*n])
		}
	}
	return h
}

// IsMinimum reports whether the point is a minimiser, to the tolerance or to the noise.
func (r *Ruling) IsMinimum() bool { return r.Finding == Minimum || r.Finding == MinimumToNoise }

// Final reports whether a ruling that is no minimum ends the run. While the method
// can still move, a lower point is only a reason to go on.
func (r *Ruling) Final(why Occasion) bool {
	switch {
	case why == Stuck, why == Claimed, why == Escaped, r.Finding == Unbounded, r.Finding == Saddle, r.Finding == WrongGradient:
		return true
	case why == Falling && r.Finding == NoMinimum:
		return true
	}
	return r.Better == nil && r.Finding != GoOn && r.Finding != Unproven
}
