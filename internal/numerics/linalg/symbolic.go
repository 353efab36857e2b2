package linalg

import (
	"fmt"
	"slices"
)

// maxPanelRows keeps the row-by-row work inside a panel small beside the
// matrix product that follows it.
const maxPanelRows = 64

// symbolic is the shape of the factor U in PAPᵀ = UᵀU. It depends on where the
// entries of A are and not on their values, so it serves many factorisations.
type symbolic struct {
	indptr  []int // the pattern that was analysed
	indices []int32

	position []int32 // of each variable in the order of elimination
	panels   []panel
	panelOf  []int32 // for each row of U
	slot     []int32 // where each entry of A's upper triangle goes in U's values
	size     int     // the number of those values
	widest   int     // the most columns that a panel has beyond its own rows
}

// panel is a run of rows of U with the same pattern (a supernode), stored as a
// dense block.
type panel struct {
	first, rows int
	cols        []int32 // increasing, and starting with the panel's own rows
	offset      int     // of the block in U's values
}

// analyse orders the variables and lays out the factor of a matrix whose upper
// triangle has the given pattern. It refuses to need more than limit numbers.
func analyse(indptr []int, indices []int32, limit int) (*symbolic, error) {
	n := len(indptr) - 1
	s := &symbolic{indptr: slices.Clone(indptr), indices: slices.Clone(indices)}
	order := minimumDegree(s.graph())
	graph := s.graph()
	// A postorder makes the same fill, and brings rows of one pattern together.
	order = newTree(graph, order).postorder()
	t := newTree(graph, order)
	s.position = t.position

	counts, total := filled(n, 1), n
	for j := int32(0); int(j) < n && total <= limit; j++ {
		t.column(j, func(i int32) { counts[i]++; total++ })
	}
	if total <= limit {
		s.cutPanels(t.parent, counts)
	}
	if total > limit || s.size+s.widest*s.widest > limit {
		return nil, tooLarge(fmt.Sprintf("the Cholesky factor of this sparse matrix of order %d fills in, and", n))
	}
	s.listColumns(t)
	s.slot = make([]int32, len(indices))
	s.eachUpper(func(k int, i, j int32) { s.slot[k] = int32(s.locate(i, j)) })
	return s, nil
}

// eachUpper calls fn with each entry above the diagonal, and its index k.
func (s *symbolic) eachUpper(fn func(k int, i, j int32)) {
	for i := range len(s.indptr) - 1 {
		for k := s.indptr[i]; k < s.indptr[i+1]; k++ {
			if j := s.indices[k]; int(j) > i {
				fn(k, int32(i), j)
			}
		}
	}
}

// graph returns the neighbours of each variable, in increasing order.
func (s *symbolic) graph() [][]int32 {
	graph := make([][]int32, len(s.indptr)-1)
	degrees, total := make([]int, len(graph)), 0
	s.eachUpper(func(_ int, i, j int32) { degrees[i]++; degrees[j]++; total += 2 })
	store := make([]int32, total)
	for i, d := range degrees {
		graph[i], store = store[:0:d], store[d:]
	}
	s.eachUpper(func(_ int, i, j int32) { graph[i], graph[j] = append(graph[i], j), append(graph[j], i) })
	return graph
}

// cutPanels groups the rows of U, given the number of entries in each.
func (s *symbolic) cutPanels(parent, counts []int32) {
	s.panelOf = make([]int32, len(counts))
	for first := 0; first < len(counts); {
		end := first + 1
		for end-first < maxPanelRows && int(parent[end-1]) == end && counts[end] == counts[end-1]-1 {
			end++
		}
		for i := first; i < end; i++ {
			s.panelOf[i] = int32(len(s.panels))
		}
		rows, width := end-first, int(counts[first])
		s.panels = append(s.panels, panel{first: first, rows: rows, cols: make([]int32, 0, width), offset: s.size})
		s.size, s.widest = s.size+rows*width, max(s.widest, width-rows)
		first = end
	}
}

// listColumns gives each panel the pattern of its first row.
func (s *symbolic) listColumns(t *tree) {
	for j := range int32(len(s.panelOf)) {
		add := func(i int32) {
			if p := &s.panels[s.panelOf[i]]; p.first == int(i) {
				p.cols = append(p.cols, j)
			}
		}
		add(j)
		t.column(j, add)
	}
}

// locate returns the index in U's values that the entry (i, j) of A goes to.
func (s *symbolic) locate(i, j int32) int {
	row, col := min(s.position[i], s.position[j]), max(s.position[i], s.position[j])
	p := &s.panels[s.panelOf[row]]
	at, _ := slices.BinarySearch(p.cols, col)
	return p.offset + (int(row)-p.first)*len(p.cols) + at
}

// tree is the elimination tree: the parent of i is the column of the first entry
// to the right of the diagonal in row i of U.
type tree struct {
	graph                   [][]int32
	order, position, parent []int32
	seen                    []int32
}

func newTree(graph [][]int32, order []int32) *tree {
	n := len(order)
	t := &tree{graph: graph, order: order, position: make([]int32, n), parent: filled(n, none), seen: make([]int32, n)}
	for i, v := range order {
		t.position[v] = int32(i)
	}
	ancestor := filled(n, none) // a short cut towards the root
	for j := range int32(n) {
		for _, v := range graph[order[j]] {
			for i := t.position[v]; i != none && i < j; {
				if ancestor[i] == none {
					t.parent[i] = j
				}
				i, ancestor[i] = ancestor[i], j
			}
		}
	}
	return t
}

// column calls visit with each i < j for which U has an entry (i, j). These lie
// on the paths from the entries of A up to j. Calls must come in the order j = 0, 1, ….
func (t *tree) column(j int32, visit func(i int32)) {
	t.seen[j] = j
	for _, v := range t.graph[t.order[j]] {
		for i := t.position[v]; i < j && t.seen[i] != j; i = t.parent[i] {
			t.seen[i] = j
			visit(i)
		}
	}
}

// postorder returns the variables in an order that keeps each subtree together.
func (t *tree) postorder() []int32 {
	n := len(t.order)
	size := filled(n, 1)
	for i, p := range t.parent {
		if p != none {
			size[p] += size[i]
		}
	}
	// Each node takes the end of the room that its parent has left.
	order, room, roots := make([]int32, n), make([]int32, n), int32(n)
	for i := n - 1; i >= 0; i-- {
		end := &roots
		if p := t.parent[i]; p != none {
			end = &room[p]
		}
		room[i] = *end - 1
		order[room[i]] = t.order[i]
		*end -= size[i]
	}
	return order
}
