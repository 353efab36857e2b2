package fit

import (
	"slices"

	"github.com/optlab/optlab/opt/fit/internal/guess"
	"github.com/optlab/optlab/opt/internal/expr"
)

// model is a formula or a Go function of some columns and parameters. Lists of
// ints hold places in the list of parameters.
type model interface {
	names() signature
	// evaluator returns the function that computes the model and its derivatives
	// by some parameters. If linear, the model is affine in those.
	evaluator(by []int, linear bool, b box) evaluator
	// affine returns a test of whether the model is affine in a set of parameters,
	// all at once. It may try the model on the sample, at draws of the source.
	affine(sample *rows, source *guess.Source, b box) func(set []int) bool
	// guesser returns the function that fills the NaN entries of a point.
	guesser(source *guess.Source, linear []int) func(x []float64)
	// periodic reports whether the model may oscillate.
	periodic() bool
	// accuracy is the relative error of a derivative, with a margin.
	accuracy() float64
}

// evaluator writes the model's value at each row of the columns into out[0], and
// its derivatives into the rest of out.
type evaluator func(out [][]float64, x []float64, columns [][]float64)

type signature struct{ parameters, columns []string }

func (s signature) names() signature { return s }

// formulaModel is a model on a tape.
type formulaModel struct {
	signature
	tape *expr.Tape
	root int
}

// newFormulaModel sorts the names that root uses into columns and parameters.
func newFormulaModel(tape *expr.Tape, root int, data map[string][]float64) (*formulaModel, error) {
	m := &formulaModel{tape: tape, root: root}
	for _, name := range namesUsed(tape, root) {
		switch _, isColumn := data[name]; {
		case isColumn:
			m.columns = append(m.columns, name)
		case tape.Quoted[name]:
			return nil, noColumn("the model", name, data)
		default:
			m.parameters = append(m.parameters, name)
		}
	}
	return m, nil
}

func namesUsed(tape *expr.Tape, root int) []string {
	needed := tape.Needs(root)
	return slices.DeleteFunc(slices.Clone(tape.Names), func(name string) bool { return !needed[tape.Variables[name]] })
}

func (m *formulaModel) nodes(places []int) []int { return m.tape.Lookup(pick(m.parameters, places)) }

func (m *formulaModel) compile(t *expr.Tape, outputs []int) *expr.Program {
	return t.Compile(outputs, t.Lookup(m.parameters), t.Lookup(m.columns))
}

func (m *formulaModel) evaluator(by []int, _ bool, _ box) evaluator {
	t := m.tape.Clone()
	program := m.compile(t, append([]int{m.root}, t.Gradient(m.root, m.nodes(by))...))
	return func(out [][]float64, x []float64, columns [][]float64) {
		program.Blocks(x, columns, len(out[0]), func(first int, block [][]float64) {
			for k := range out {
				copy(out[k][first:], block[k])
			}
		})
	}
}

func (m *formulaModel) affine(*rows, *guess.Source, box) func(set []int) bool {
	return func(set []int) bool { return m.tape.Affine(m.root, m.nodes(set)) }
}

func (m *formulaModel) guesser(source *guess.Source, linear []int) func(x []float64) {
	return source.Reading(m.tape, m.root, m.tape.Lookup(m.parameters), m.tape.Lookup(m.columns), m.nodes(linear)).Draw
}

func (m *formulaModel) periodic() bool {
	return slices.ContainsFunc(m.tape.Nodes, func(n expr.Node) bool { return n.Op == expr.Call && n.Fn.Shape == expr.Periodic })
}

func (m *formulaModel) accuracy() float64 { return 1e-13 }
