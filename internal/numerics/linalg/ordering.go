package linalg

import (
	"cmp"
	"math"
	"slices"
)

// none ends a linked list and stands for a root's parent.
const none = -1

// minimumDegree returns an order of elimination that keeps the Cholesky factor
// sparse, by the approximate minimum degree rule of Amestoy, Davis and Duff.
// graph lists each variable's neighbours in increasing order, and is consumed.
func minimumDegree(graph [][]int32) []int32 {
	n := len(graph)
	q := &quotient{nodes: make([]node, n), bucket: filled(n+1, none), order: make([]int32, 0, n)}
	// A variable joined to very many others would be visited at every step,
	// and would come last anyway.
	crowded := max(16, int(10*math.Sqrt(float64(n))))
	var last []int32
	for i, neighbours := range graph {
		if len(neighbours) > crowded {
			last = append(last, int32(i))
			continue
		}
		q.nodes[i] = node{vars: neighbours, weight: 1, degree: int32(len(neighbours)), twin: none, lastTwin: int32(i)}
		q.enqueue(int32(i))
		q.remaining++
	}
	for q.remaining > 0 {
		for q.bucket[q.lowest] == none {
			q.lowest++
		}
		q.eliminate(q.bucket[q.lowest])
	}
	return append(q.order, last...)
}

// quotient is the graph of a partly eliminated matrix. The clique that an
// elimination creates is stored as one node, an element, so it never grows.
type quotient struct {
	nodes     []node
	bucket    []int32 // the first variable of each degree
	lowest    int32   // no lower bucket has a variable
	remaining int32   // variables not yet in order
	order     []int32
	stamp     int32 // marks what the current elimination has visited
}

// node is a variable until it is eliminated, and then an element.
type node struct {
	vars  []int32 // a variable's neighbours, or an element's members
	elems []int32 // the elements that a variable belongs to, oldest first

	weight         int32 // variables merged into this one; 0 once it is gone
	twin, lastTwin int32 // the list of those variables
	degree         int32 // an upper bound on the weight of all neighbours
	prev, next     int32 // in the bucket of that degree
	hash           int32 // the sum of vars and elems

	size    int32 // the weight of an element's members; 0 once it is absorbed
	outside int32 // the weight of its members that are not in the new clique
	seen    int32
}

func (q *quotient) enqueue(i int32) {
	v := &q.nodes[i]
	v.prev, v.next = none, q.bucket[v.degree]
	if v.next != none {
		q.nodes[v.next].prev = i
	}
	q.bucket[v.degree], q.lowest = i, min(q.lowest, v.degree)
}

func (q *quotient) dequeue(i int32) {
	v := &q.nodes[i]
	if v.prev == none {
		q.bucket[v.degree] = v.next
	} else {
		q.nodes[v.prev].next = v.next
	}
	if v.next != none {
		q.nodes[v.next].prev = v.prev
	}
}

// emit moves i and its twins to the order.
func (q *quotient) emit(i int32) {
	q.remaining -= q.nodes[i].weight
	q.nodes[i].weight = 0
	for ; i != none; i = q.nodes[i].twin {
		q.order = append(q.order, i)
	}
}

// eliminate turns the variable p into an element and updates its neighbours.
func (q *quotient) eliminate(p int32) {
	q.stamp++
	q.dequeue(p)
	q.emit(p)
	clique := q.gather(p)
	q.measureOutside(clique)
	for _, i := range clique {
		q.prune(i, p)
	}
	q.mergeTwins(clique)
	clique = slices.DeleteFunc(clique, func(i int32) bool { return q.nodes[i].weight == 0 })
	var size int32
	for _, i := range clique {
		size += q.nodes[i].weight
	}
	for _, i := range clique {
		v := &q.nodes[i]
		v.degree = min(v.degree+size, q.remaining) - v.weight
		q.enqueue(i)
	}
	q.nodes[p] = node{vars: clique, size: size}
}

// gather returns all neighbours of p, and absorbs the elements that held them.
func (q *quotient) gather(p int32) []int32 {
	var clique []int32
	add := func(vars []int32) {
		for _, i := range vars {
			if v := &q.nodes[i]; v.weight > 0 && v.seen != q.stamp {
				v.seen = q.stamp
				q.dequeue(i)
				clique = append(clique, i)
			}
		}
	}
	add(q.nodes[p].vars)
	for _, e := range q.nodes[p].elems {
		add(q.nodes[e].vars)
		q.nodes[e] = node{}
	}
	return clique
}

func (q *quotient) measureOutside(clique []int32) {
	for _, i := range clique {
		for _, e := range q.nodes[i].elems {
			elem := &q.nodes[e]
			if elem.seen != q.stamp {
				elem.seen, elem.outside = q.stamp, elem.size
			}
			elem.outside -= q.nodes[i].weight
		}
	}
}

// prune drops the links of i that the new element p makes redundant, and lowers
// its degree to a bound on the weight of its neighbours outside p.
func (q *quotient) prune(i, p int32) {
	v := &q.nodes[i]
	var outside int
	v.hash = 0
	v.elems = slices.DeleteFunc(v.elems, func(e int32) bool { return q.nodes[e].outside <= 0 })
	for _, e := range v.elems {
		outside, v.hash = outside+int(q.nodes[e].outside), v.hash+e
	}
	v.vars = slices.DeleteFunc(v.vars, func(j int32) bool { return q.nodes[j].weight == 0 || q.nodes[j].seen == q.stamp })
	for _, j := range v.vars {
		outside, v.hash = outside+int(q.nodes[j].weight), v.hash+j
	}
	v.elems, v.degree = append(v.elems, p), int32(min(int(v.degree), outside))
	if outside == 0 {
		q.emit(i) // eliminating it next makes no fill
	}
}

// mergeTwins merges variables that have the same neighbours.
func (q *quotient) mergeTwins(clique []int32) {
	slices.SortFunc(clique, func(i, j int32) int {
		return cmp.Or(cmp.Compare(q.nodes[i].hash, q.nodes[j].hash), cmp.Compare(i, j))
	})
	for k, i := range clique {
		v := &q.nodes[i]
		for _, j := range clique[k+1:] {
			w := &q.nodes[j]
			if v.weight == 0 || w.hash != v.hash {
				break
			}
			if w.weight > 0 && slices.Equal(v.elems, w.elems) && slices.Equal(v.vars, w.vars) {
				q.nodes[v.lastTwin].twin, v.lastTwin = j, w.lastTwin
				v.weight, w.weight = v.weight+w.weight, 0
			}
		}
	}
}

func filled(n int, v int32) []int32 { return slices.Repeat([]int32{v}, n) }
