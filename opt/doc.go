// Package opt minimises smooth functions and records how it went.
//
// [Minimize] takes a [Problem], a start and a [Method], [LeastSquares] takes
// [Residuals], and [SolveCG] takes a positive definite system. Each returns a
// [Trace]: the answer, why the run ended, and every step on the way. Package
// plotting draws traces and package theory checks theorems on them.
//
// Zero values are good defaults, and a nil method is chosen for the problem.
// Methods are plain values, safe to share between goroutines.
//
// Every solver keeps these promises:
//
//   - An error means that the run could not be made. If it had begun, the trace
//     so far comes back too. A spent budget or a stall is a [Status].
//   - By default [Trace.Converged] is true only at a point that was examined and
//     found to be a local minimiser; [Trace.Evidence] gives the grounds. That does
//     not depend on the units of x or f. A tolerance of yours replaces the test.
//   - Every run ends, inputs are never modified, your functions run on your
//     goroutine, and the same input gives the same trace.
package opt
