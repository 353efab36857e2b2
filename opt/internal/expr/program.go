package expr

import "sync"

// Program computes some nodes of a tape from inputs of two kinds: parameters,
// which are set once, and columns, which change from row to row. It is safe to
// share between goroutines.
type Program struct {
	nodes                        []Node
	outputs, parameters, columns []int
	// The operations that the outputs need: those that depend on no column,
	// and the others.
	once, perRow []int
	layout
	machines sync.Pool
}

// Compile returns the program for the outputs. Every variable that they need
// must be a parameter or a column.
func (t *Tape) Compile(outputs, parameters, columns []int) *Program {
	p := &Program{nodes: t.Nodes, outputs: outputs, parameters: parameters, columns: columns}
	needed, varies := t.Needs(outputs...), t.Depends(columns)
	for i, n := range t.Nodes {
		switch {
		case !needed[i] || n.Op <= Variable:
		case varies[i]:
			p.perRow = append(p.perRow, i)
		default:
			p.once = append(p.once, i)
		}
	}
	p.layOut(varies)
	p.machines.New = func() any {
		m := &Machine{program: p, value: make([]float64, len(p.nodes))}
		for i, n := range p.nodes {
			if n.Op == Constant {
				m.value[i] = n.Value(0, 0)
			}
		}
		return m
	}
	return p
}

// Machine is the working storage of one evaluation of a program.
type Machine struct {
	program *Program
	value   []float64 // of each node
	blocks
}

// Load returns a machine, for the caller alone, with its parameters set to x.
func (p *Program) Load(x []float64) *Machine {
	m, _ := p.machines.Get().(*Machine)
	m.run(p.parameters, x, p.once)
	return m
}

// Release gives the machine back for reuse.
func (m *Machine) Release() { m.program.machines.Put(m) }

// Row sets the columns to one row, and computes the outputs there.
func (m *Machine) Row(row []float64) { m.run(m.program.columns, row, m.program.perRow) }

// Output returns output k. It follows Row, if there are columns.
func (m *Machine) Output(k int) float64 { return m.value[m.program.outputs[k]] }

// Outputs writes the first outputs into dst.
func (m *Machine) Outputs(dst []float64) {
	for k := range dst {
		dst[k] = m.Output(k)
	}
}

func (m *Machine) run(inputs []int, values []float64, operations []int) {
	for j, i := range inputs {
		m.value[i] = values[j]
	}
	for _, i := range operations {
		n := &m.program.nodes[i]
		m.value[i] = n.Value(m.value[n.A], m.value[n.B])
	}
}
