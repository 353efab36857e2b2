// Package theory checks the theorems of unconstrained optimization on real
// runs and problems. There is one function a theorem, and each returns a
// [Report]:
//
//	t := opt.Must(opt.Minimize(p, x0, opt.BFGS{}))
//	fmt.Println(theory.Wolfe(t, 1e-4, 0.9))
//
// A check first tests the theorem's hypotheses, as far as a finite sample can,
// and then its conclusions. It ends in one of three outcomes: [Holds], [Fails]
// or [NotMet]. A check on nothing, such as a nil trace or a run with no steps,
// never holds.
//
// # Notation
//
// Step k moves from xₖ to xₖ₊₁ = xₖ + tₖdₖ, so it is recorded in Steps[k+1].
// fₖ and gₖ are f and ∇f at xₖ, and φ(t) = f(xₖ + tdₖ). L is a Lipschitz
// constant of the gradient, m a constant of strong convexity, and p* = f(x*)
// the least value. Norms are Euclidean unless marked.
//
// # Rounding
//
// Each comparison has its own allowance for rounding, in proportion to the
// numbers that went into it. None is an absolute constant, so a check can fail
// whether f is of size 1e-15 or 1e15. A check on a trace also evaluates f and
// ∇f at eight points by the end of the run, to measure any error that
// cancellation hides inside them.
//
// # Notebooks
//
// [Report.Expect], [Stated] and [Assert] panic when a result is not what the
// text around them says, which stops a program or the build of a book. Under
// the GoNB kernel, where readers change numbers to see what happens, they print
// what they found and go on, unless OPTLAB_STRICT is set. [Check] and
// [CheckSteps] make a report of an inequality of your own. [Exercise] and
// [Near] make self-checks.
package theory
