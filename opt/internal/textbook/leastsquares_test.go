package textbook_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// The residuals are those of a curved valley in three variables. They do not vanish
// at the minimum, and their Jacobian always has full rank.
const variables = 3

func residuals(x vector) vector {
	return vector{5 * (x[1] - x[0]*x[0]), 1 - x[0], 3 * (x[2] - math.Sin(2*x[1])), x[1] - 0.5, x[0]*x[2] - 0.2, x[2] / 4}
}

func jacobian(x vector) *mat.Dense {
	return mat.NewDense(6, variables, vector{
		-10 * x[0], 5, 0,
		-1, 0, 0,
		0, -6 * math.Cos(2*x[1]), 3,
		0, 1, 0,
		x[2], 0, x[0],
		0, 0, 0.25,
	})
}

func halfSquare(r vector) float64 { return dot(r, r) / 2 }

func eachFitMove(t *testing.T, method opt.LeastSquaresMethod, check func(m move, r vector, j *mat.Dense)) {
	problem := opt.Residuals{
		M:    6,
		Func: func(r, x vector) { copy(r, residuals(x)) },
		Jac:  func(jac *mat.Dense, x vector) { jac.Copy(jacobian(x)) },
	}
	eachMove(t, variables,
		func(x vector) vector { return apply(jacobian(x).T(), residuals(x)) },
		func(x0 vector) (*opt.Trace, error) { return opt.LeastSquares(problem, x0, method, recording...) },
		func(m move) {
			r := residuals(m.before.X)
			m.sameNumber("f", m.before.F, halfSquare(r))
			check(m, r, jacobian(m.before.X))
		})
}

// dampedStep solves (JᵀJ + λD²)p = −Jᵀr.
func dampedStep(r vector, j *mat.Dense, lambda float64, d vector) vector {
	return times(-1, solve(sum(product(j.T(), j), product(diagonal(times(lambda, d)), diagonal(d))), apply(j.T(), r)))
}

func TestGaussNewton(t *testing.T) {
	eachFitMove(t, opt.GaussNewton{}, func(m move, r vector, j *mat.Dense) {
		m.sameVector("p", m.after.Dir, times(-1, solve(product(j.T(), j), apply(j.T(), r))))
		m.sameNumber("the first trial", m.after.Trials[0].T, 1)
	})
}

func TestLevenbergMarquardt(t *testing.T) {
	for _, method := range []opt.LevenbergMarquardt{{}, {Identity: true}} {
		t.Run(method.String(), func(t *testing.T) {
			seen := expect(t, "undamped", "damped", "rejected", "shrink", "keep", "grow", "grow tenfold")
			d := make(vector, variables)
			eachFitMove(t, method, func(m move, r vector, j *mat.Dense) {
				// Marquardt's D holds the greatest length that each column of J has had.
				if m.k == 1 {
					clear(d)
				}
				for i := range d {
					if d[i] = max(d[i], norm(mat.Col(nil, i, j))); method.Identity {
						d[i] = 1
					}
				}
				m.sameVector("p", m.after.Dir, dampedStep(r, j, m.after.Damping, d))
				length := norm(apply(diagonal(d), m.after.Dir))
				checkDamping(m, length, norm(apply(diagonal(d), dampedStep(r, j, 0, d))), seen)
				checkGain(m, r, j, length, seen)
			})
		})
	}
}

// checkDamping checks Moré's rule: λ is 0 if the Gauss–Newton step is within the
// radius, give or take a tenth, and otherwise brings ‖Dp‖ within a tenth of it.
func checkDamping(m move, length, undampedLength float64, seen cases) {
	lambda, radius := m.after.Damping, m.after.Radius
	if undampedLength <= 1.1*radius {
		seen["undamped"] = true
		m.sameNumber("λ", lambda, 0)
		return
	}
	seen["damped"] = true
	m.require(lambda > 0 && math.Abs(length/radius-1) <= 0.1, "λ = %v gives ‖Dp‖ = %v for the radius %v", lambda, length, radius)
}

// checkGain checks the gain ratio, whether the step was taken, and the next radius.
func checkGain(m move, r vector, j *mat.Dense, length float64, seen cases) {
	p, radius := m.after.Dir, m.after.Radius
	predicted := halfSquare(r) - halfSquare(plus(r, apply(j, p)))
	rho := (halfSquare(r) - halfSquare(residuals(plus(m.before.X, p)))) / predicted
	if predicted < 1e-6*m.before.F {
		return // rounding hides the last digits of ρ
	}
	m.sameNumber("ρ", m.after.GainRatio, rho)
	checkTaken(m, rho, seen)
	switch {
	case rho <= 1e-4:
		radius = min(radius, length) / 4
	case rho < 0.25:
		radius, seen["shrink"] = min(radius, length)/2, true
	case math.Abs(rho-1) < 1e-3:
		radius, seen["grow tenfold"] = max(radius, 10*length), true
	case rho > 0.75:
		radius, seen["grow"] = max(radius, 2*length), true
	default:
		seen["keep"] = true
	}
	checkNextRadius(m, radius)
}
