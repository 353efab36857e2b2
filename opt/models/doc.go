// Package models turns a table of data into an objective, and fits it.
//
// [Ridge], [Logistic], [Softmax] and [Poisson] each take a matrix X of m rows and
// n columns, a target for each row, and the weight λ of a penalty (λ/2)‖w‖².
// The variables are the weights w, then an intercept b that is not penalised.
//
// [Model.Problem] is the objective exactly as documented, for any method of
// package opt. [Model.Fit] minimises it, and with a nil method picks the
// fastest for the shape of X. The columns need not be centred, scaled or
// independent. Rows may have [SampleWeights], and a fit with λ = 0 has
// [Fit.StdErrors].
package models
