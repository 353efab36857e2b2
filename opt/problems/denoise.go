package problems

import (
	"fmt"
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// Denoise removes the noise from a picture of k × k pixels, stored row by row:
//
//	f(x) = ½‖x − y‖² + Σ √(1 + (xᵢ − xⱼ)²),
//
// summed over neighbours in a row or a column. The picture y, which is also the
// start, shows a disc of brightness 8 and a square of 4 on a ground of 0, with
// standard normal noise. The Hessian is that of [Grid]. The minimiser is not known.
func Denoise(k int, seed uint64) (Objective, error) {
	name := fmt.Sprintf("Denoise, %d × %[1]d", k)
	pairs, hessian, err := gridCoupling(name, k)
	if err != nil {
		return Objective{}, err
	}
	y := normals(newRand(seed), k*k, 1)
	for i := range y {
		down, across := (float64(i/k)+0.5)/float64(k), (float64(i%k)+0.5)/float64(k)
		if math.Hypot(down-0.6, across-0.6) < 0.28 {
			y[i] += 8
		} else if max(math.Abs(down-0.35), math.Abs(across-0.35)) < 0.23 {
			y[i] += 4
		}
	}
	constant := simd.Dot(y, y) / 2
	o := newObjective(name, slices.Clone(y), func(grad, x []float64) float64 {
		f := pairs.eval(grad, x) - simd.Dot(y, x) + constant
		if grad != nil {
			simd.Axpy(-1, y, grad)
		}
		return f
	})
	o.Convex = true
	return pairs.withCurvature(o, gridNeighbours, hessian), nil
}
