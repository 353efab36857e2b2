package boxstep_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/lbfgs"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/boxstep"
)

func normal(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func column(v []float64) *mat.VecDense { return mat.NewVecDense(len(v), v) }

func definite(rng *rand.Rand, n int) *mat.SymDense {
	var b mat.SymDense
	b.SymOuterK(1, mat.NewDense(n, n, normal(rng, n*n)))
	for i := range n {
		b.SetSym(i, i, b.At(i, i)+0.05)
	}
	return &b
}

// place is a point of a box, with a gradient.
type place struct {
	box  box.Box
	x, g []float64
	held []bool
}

// drawBox has sides that are open, closed and of no width.
func drawBox(rng *rand.Rand, n int) box.Box {
	b := box.Full(nil, nil, n)
	for i := range n {
		if rng.IntN(4) > 0 {
			b.Lower[i] = -rng.Float64()
		}
		if rng.IntN(4) > 0 {
			b.Upper[i] = rng.Float64()
		}
		if rng.IntN(20) == 0 {
			b.Lower[i], b.Upper[i] = 1, 1
		}
	}
	return b
}

func drawPlace(rng *rand.Rand, b box.Box) place {
	n := len(b.Lower)
	at := place{b, normal(rng, n), normal(rng, n), make([]bool, n)}
	floats.Scale(0.5, at.x)
	b.Project(at.x)
	for i := range n {
		if at.held[i] = b.Holds(i, at.x[i], at.g[i]); at.held[i] {
			at.g[i] = 0
		}
	}
	return at
}

// everyFace minimises the model on each of the 3ⁿ faces, and returns the lowest step
// that stays in the box.
func (at place) everyFace(t *testing.T, b mat.Matrix) (best []float64) {
	n, lowest := len(at.x), math.Inf(1)
faces:
	for face := range int(math.Pow(3, float64(n))) {
		system, rhs := mat.DenseCopyOf(b), make([]float64, n)
		for i := range n {
			side := face % 3
			face /= 3
			rhs[i] = []float64{-at.g[i], at.box.Lower[i] - at.x[i], at.box.Upper[i] - at.x[i]}[side]
			if math.IsInf(rhs[i], 0) || at.held[i] && (side == 0 || rhs[i] != 0) {
				continue faces
			}
			if side > 0 {
				system.SetRow(i, make([]float64, n))
				system.Set(i, i, 1)
			}
		}
		p := make([]float64, n)
		if err := column(p).SolveVec(system, column(rhs)); err != nil {
			t.Fatal(err)
		}
		for i, pi := range p {
			if math.Abs(at.box.Clamp(i, at.x[i]+pi)-at.x[i]-pi) > 1e-10 {
				continue faces
			}
		}
		if q := floats.Dot(at.g, p) + mat.Inner(column(p), b, column(p))/2; q < lowest {
			best, lowest = p, q
		}
	}
	return best
}

// check compares a model's step with the best of all, and reports whether the box bent it.
func (at place) check(t *testing.T, m boxstep.Model, b mat.Matrix) bool {
	t.Helper()
	n := len(at.x)
	got, want := make([]float64, n), at.everyFace(t, b)
	s := boxstep.New(at.box, n, 100)
	if downhill := s.Step(got, m, at.x, at.g, at.held); downhill != (floats.Norm(at.g, 2) > 0) || !floats.EqualApprox(got, want, 1e-7) {
		t.Fatalf("at %+v the step is %v (downhill: %t), want %v", at, got, downhill, want)
	}
	boxstep.New(at.box, n, 1).Step(got, m, at.x, at.g, at.held)
	if wall := at.box.Wall(at.x, got); wall < 1 {
		t.Fatalf("at %+v the step from one face leaves the box at t = %g", at, wall)
	}
	return s.Bent
}

func TestDenseFindsTheLeastPointOfTheBox(t *testing.T) {
	rng, bent := rand.New(rand.NewPCG(1, 1)), 0
	for range 400 {
		n := 1 + rng.IntN(6)
		b, at := definite(rng, n), drawPlace(rng, drawBox(rng, n))
		var h mat.Dense
		if err := h.Inverse(b); err != nil {
			t.Fatal(err)
		}
		hg := make([]float64, n)
		column(hg).MulVec(&h, column(at.g))
		if at.check(t, &boxstep.Dense{H: h.RawMatrix().Data, HG: hg}, b) {
			bent++
		}
	}
	if bent < 100 {
		t.Errorf("the box bent only %d steps", bent)
	}
}

// hessian is I/γ after the updates B − Bs(Bs)ᵀ/sᵀBs + yyᵀ/sᵀy.
func hessian(past *lbfgs.History, gamma float64, n int) *mat.Dense {
	b := mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1 / gamma}, n)))
	for k, s := range past.S {
		var bs mat.VecDense
		bs.MulVec(b, column(s))
		b.RankOne(b, -1/mat.Dot(&bs, column(s)), &bs, &bs)
		b.RankOne(b, past.Rho[k], column(past.Y[k]), column(past.Y[k]))
	}
	return b
}

// One model serves a whole run, in which pairs are added, skipped and forgotten.
func TestLimitedFindsTheLeastPointOfTheBox(t *testing.T) {
	rng, bent := rand.New(rand.NewPCG(2, 2)), 0
	for range 40 {
		n := 1 + rng.IntN(6)
		past, b := &lbfgs.History{Limit: 1 + rng.IntN(5)}, drawBox(rng, n)
		m := boxstep.NewLimited(past, n)
		for range 15 {
			if rng.IntN(12) == 0 {
				past.Clear()
			}
			s, y := past.Next(n)
			added, gamma := rng.IntN(6) > 0, 0.1+rng.Float64()
			if added {
				copy(s, normal(rng, n))
				column(y).MulVec(definite(rng, n), column(s))
				past.Keep(floats.Dot(s, y))
			}
			m.Follow(gamma, added)
			if len(past.S) > 0 && drawPlace(rng, b).check(t, m, hessian(past, gamma, n)) {
				bent++
			}
		}
	}
	if bent < 100 {
		t.Errorf("the box bent only %d steps", bent)
	}
}

// Pinning a variable takes its part out of yᵀy, which may be nearly all of it.
func TestLimitedSurvivesCancellation(t *testing.T) {
	past := &lbfgs.History{Limit: 1}
	s, y := past.Next(2)
	copy(s, []float64{0, 1})
	copy(y, []float64{1e12, 4})
	past.Keep(4)
	m := boxstep.NewLimited(past, 2)
	m.Follow(1, true)
	p := make([]float64, 2)
	if !m.Solve(p, make([]float64, 2), []float64{0, 1}, []bool{true, false}) || math.Abs(p[1]+0.25) > 1e-12 {
		t.Errorf("the step is %v, want [0 -0.25]", p)
	}
}
