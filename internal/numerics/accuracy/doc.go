// Package accuracy holds the tests that measure the solvers on published
// benchmarks. Run verbosely, they print the tables of docs/accuracy.md:
//
//	go test -v ./internal/numerics/accuracy
package accuracy
