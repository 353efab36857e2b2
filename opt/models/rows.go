package models

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/vec"
)

// describeRows checks the sample weights and offsets of c, and gives them to the
// rows. The weights are left as they were given.
func (d *design) describeRows(k kind, c choices) (err error) {
	if d.rowWeights, err = c.rowWeights(d.Rows); err != nil {
		return err
	}
	d.offsets, err = c.rowOffsets(k, d.Rows)
	return err
}

// withoutWeightlessRows returns the design and the targets without the rows of
// weight 0, and with the other weights divided by their mean. So those rows have
// no say in the classes, the rank or whether there is a minimum.
func (d *design) withoutWeightlessRows(y []float64) (*design, []float64, error) {
	if weights := d.rowWeights; slices.Contains(weights, 0) {
		kept := func(i int) bool { return weights[i] > 0 }
		rest, err := d.copyRows(kept)
		if err != nil {
			return nil, nil, err
		}
		rest.rowWeights, rest.offsets = pick(weights, kept), pick(d.offsets, kept)
		d, y = rest, pick(y, kept)
	}
	d.totalWeight, d.leastWeight = float64(d.Rows), 1
	if d.rowWeights != nil {
		d.totalWeight = floats.Sum(d.rowWeights)
		for i, v := range d.rowWeights {
			d.rowWeights[i] = v / d.totalWeight * float64(d.Rows)
		}
		d.leastWeight = floats.Min(d.rowWeights)
	}
	return d, y, nil
}

// copyRows returns a copy of the rows that are kept. It checks their entries
// here, while they have the numbers that the caller knows them by.
func (d *design) copyRows(kept func(i int) bool) (*design, error) {
	var rows int
	var is, js []int
	var values []float64
	if d.csr == nil {
		values = make([]float64, 0, d.entries())
	}
	for i := range d.Rows {
		if !kept(i) {
			continue
		}
		first := len(values)
		d.row(i, func(_, j int, v float64) {
			if values = append(values, v); d.csr != nil {
				is, js = append(is, rows), append(js, j)
			}
		})
		if rows++; vec.FirstNonFinite(values[first:]) >= 0 {
			return nil, d.badRow(i)
		}
	}
	if d.csr == nil {
		return newDesign(mat.NewDense(rows, d.Cols, values))
	}
	return tripletDesign(rows, d.Cols, is, js, values)
}

// pick returns the entries of v that are kept, or nil if v is nil.
func pick(v []float64, kept func(i int) bool) (picked []float64) {
	for i, vi := range v {
		if kept(i) {
			picked = append(picked, vi)
		}
	}
	return picked
}

// weigh multiplies each z[k][i] by the weight of row first + i.
func (d *design) weigh(first int, z [][]float64) {
	if d.rowWeights == nil {
		return
	}
	for _, zk := range z {
		floats.Mul(zk, d.rowWeights[first:][:len(zk)])
	}
}
