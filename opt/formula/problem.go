package formula

import (
	"fmt"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/expr"
)

// Problem returns the problem of minimising the formula over its
// [Formula.Variables], with an exact gradient, Hessian, Hessian-vector product
// and Hessian diagonal. Its functions panic on a point of the wrong length.
func (f *Formula) Problem() opt.Problem {
	t, n := f.tape.Clone(), len(f.names)
	unknowns := t.Lookup(f.names)
	gradient := t.Gradient(f.result, unknowns)
	value, both := t.Compile([]int{f.result}, unknowns, nil), t.Compile(append(gradient[:n:n], f.result), unknowns, nil)
	// The product's columns are the entries of v, so that what depends on x
	// alone is computed once for a whole Hessian.
	product := sync.OnceValue(func() *expr.Program {
		v := make([]int, n)
		for j := range v {
			v[j] = t.Input()
		}
		return t.Compile(t.PullBack(gradient, v, unknowns), unknowns, v)
	})
	load := func(p *expr.Program, x []float64) *expr.Machine {
		checkPoint(x, f.names)
		return p.Load(x)
	}
	funcGrad := func(grad, x []float64) float64 {
		m := load(both, x)
		defer m.Release()
		m.Outputs(grad[:n])
		return m.Output(n)
	}
	eachColumn := func(x []float64, visit func(j int, column *expr.Machine)) {
		m, unit := load(product(), x), make([]float64, n)
		defer m.Release()
		for j := range unit {
			unit[j] = 1
			m.Row(unit)
			unit[j] = 0
			visit(j, m)
		}
	}
	return opt.Problem{
		Name: f.src,
		Dim:  n,
		Func: func(x []float64) float64 {
			m := load(value, x)
			defer m.Release()
			return m.Output(0)
		},
		Grad:     func(grad, x []float64) { funcGrad(grad, x) },
		FuncGrad: funcGrad,
		HessVec: func(dst, x, v []float64) {
			m := load(product(), x)
			defer m.Release()
			m.Row(v)
			m.Outputs(dst[:n])
		},
		Hess: func(hess *mat.SymDense, x []float64) {
			eachColumn(x, func(j int, column *expr.Machine) {
				for i := range j + 1 {
					hess.SetSym(i, j, column.Output(i))
				}
			})
		},
		HessDiag: func(diag, x []float64) {
			eachColumn(x, func(j int, column *expr.Machine) { diag[j] = column.Output(j) })
		},
	}
}

func checkPoint(x []float64, unknowns []string) {
	if len(x) != len(unknowns) {
		panic(fmt.Sprintf("formula: the point has %d entries, but the unknowns are %v", len(x), unknowns))
	}
}
