// Package sweeps tests that a run's verdict can be believed. It has only tests, and
// they use only the public API.
//
// Each kind of hard problem has an example with a known answer, and a sweep: seeded
// problems of that kind in random units, with random offsets, noise and starts. The
// answers are judged by closed forms and by a scan of one variable, which share no
// code with the solvers.
//
// No run may claim to have converged at a point that is not a local minimiser. With
// a nil method, three quarters of each kind must also be solved.
//
// A failure prints its problem, and its name reruns it alone:
//
//	go test ./opt/internal/sweeps -run 'TestSweep/^decay$/^7$/^nil,Jacobian$'
//
// With -v each sweep logs its counts. OPTLAB_SEEDS sets the number of problems of
// each kind; a seed gives the same problem whatever that number is.
package sweeps
