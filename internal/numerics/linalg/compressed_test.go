package linalg

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/sparse"
)

// laplacian returns I plus the Laplacian of the graph that joins each i to its neighbours.
func laplacian(n int, neighbours func(i int) []int) *sparse.CSR {
	var is, js []int
	var vs []float64
	for i := range n {
		is, js, vs = append(is, i), append(js, i), append(vs, 1)
		for _, j := range neighbours(i) {
			is, js, vs = append(is, i, j, i, j), append(js, i, j, j, i), append(vs, 1, 1, -1, -1)
		}
	}
	return must(sparse.FromTriplets(n, n, is, js, vs))
}

func grid(k int) *sparse.CSR {
	return laplacian(k*k, func(i int) []int { return []int{i - min(i%k, 1), i - k*min(i/k, 1)} })
}

func arrow(n int) *sparse.CSR { return laplacian(n, func(int) []int { return []int{0} }) }

func TestOrderingKeepsFactorsSparse(t *testing.T) {
	for name, c := range map[string]struct {
		a      *sparse.CSR
		perRow int // the natural order needs n/2 for the arrow and 120 for the grid
	}{"arrow": {arrow(50_000), 3}, "grid": {grid(120), 30}} {
		n, _ := c.a.Dims()
		h := must(Wrap(c.a, nil))
		if size := h.(*compressed).shape.size; size > c.perRow*n {
			t.Errorf("%s: the factor has %d entries a row", name, size/n)
		}
		want, x := normals(rand.New(rand.NewPCG(5, 6)), n), make([]float64, n)
		h.MulVec(x, want)
		if !h.Factor(nil, nil) {
			t.Fatalf("%s: not positive definite", name)
		}
		if h.Solve(x); !floats.EqualApprox(x, want, 1e-8) {
			t.Errorf("%s: the solution is off by %g", name, floats.Distance(x, want, 2))
		}
	}
}

func TestAnalysisIsReusedForTheSamePattern(t *testing.T) {
	h := must(Wrap(grid(6), nil))
	shape := h.(*compressed).shape
	if h = must(Wrap(grid(6), h)); h.(*compressed).shape != shape {
		t.Error("the same pattern was analysed again")
	}
	if h = must(Wrap(arrow(36), h)); h.(*compressed).shape == shape {
		t.Error("another pattern was not analysed")
	}
}

func TestHeavyFillIsRefused(t *testing.T) {
	const n = 2000
	rng := rand.New(rand.NewPCG(7, 8))
	indptr, indices, _ := laplacian(n, func(int) []int { return []int{rng.IntN(n), rng.IntN(n), rng.IntN(n)} }).Raw()
	if _, err := analyse(indptr, indices, 50*n); !errors.Is(err, ErrTooLarge) {
		t.Errorf("error %v, want ErrTooLarge", err)
	}
}

func BenchmarkStructured(b *testing.B) {
	const n, p = 100_000, 50
	rng := rand.New(rand.NewPCG(9, 10))
	for name, m := range map[string]mat.Matrix{
		"grid":     grid(500),
		"arrow":    arrow(n),
		"low rank": &sparse.DiagPlusLowRank{D: slices.Repeat([]float64{1}, n), A: mat.NewDense(p, n, normals(rng, p*n))},
	} {
		var h Symmetric
		b.Run(name+"/analyse", func(b *testing.B) {
			for b.Loop() {
				h = must(Wrap(m, nil))
			}
		})
		b.Run(name+"/factor", func(b *testing.B) {
			h = must(Wrap(m, h))
			for b.Loop() {
				h.Factor(nil, nil)
			}
		})
	}
}
