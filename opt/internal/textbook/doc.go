// Package textbook checks each method's steps against a plain statement of its
// formula. It has only tests, and they read only a run's trace.
//
// A wrong formula often converges all the same, so a test of the answer misses it.
// Here each of the first steps of seeded runs is worked out again, with dense
// matrices and no regard for speed. How a run ends is not tested.
package textbook
