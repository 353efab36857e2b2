// Package datasets supplies data to fit: classic data sets built into the
// package, seeded generators, and readers for the files that people have.
//
// [Load] reads features and a target, [LoadTable] reads columns by name for
// fitting curves, and [LoadMatrix] reads Matrix Market.
// They tell the format, encoding, separator and number style from the content,
// record each decision in [Dataset.Notes], and return an error that names an
// option wherever a file could mean two things.
package datasets

import (
	"errors"
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/mat"
)

// A Dataset is a matrix of features, one row an observation, and the values to
// predict from them.
type Dataset struct {
	// X is a *mat.Dense, or a *sparse.CSR for sparse data.
	X mat.Matrix
	// Y holds the target of each row. Numeric targets keep their values; text
	// labels become indices into Classes.
	Y []float64
	// Features names the columns of X. It is nil for sparse data with more than
	// 100,000 columns, which have only their numbers.
	Features []string

	// Name is the data set's title or its file's name.
	Name string
	// Target names Y.
	Target string
	// Classes[k] is the label of the rows whose Y is k. It is nil if the target
	// is numeric.
	Classes []string
	// Weights are the coefficients from which a generator made Y, if it used any.
	Weights []float64

	// Notes says, a sentence each, what the reader decided and what has been
	// done to the data since.
	Notes []string
	// Dropped lists the lines of the file, from 1, that DropMissing left out.
	Dropped []int
	// Credit and License say who published a bundled data set, and on what terms.
	Credit, License string
}

// Label returns the name of the target value y: its class, or else the number.
func (d *Dataset) Label(y float64) string {
	if k := int(y); float64(k) == y && 0 <= k && k < len(d.Classes) {
		return d.Classes[k]
	}
	return strconv.FormatFloat(y, 'g', -1, 64)
}

// dims returns the size of X, after checking that Y goes with it.
func (d *Dataset) dims() (rows, cols int, err error) {
	if d == nil || d.X == nil {
		return 0, 0, errors.New("datasets: the data set has no X")
	}
	rows, cols = d.X.Dims()
	if rows == 0 || cols == 0 {
		return 0, 0, errors.New("datasets: the data set is empty")
	}
	if d.Y != nil && len(d.Y) != rows {
		return 0, 0, fmt.Errorf("datasets: X has %d rows but Y has %d values", rows, len(d.Y))
	}
	return rows, cols, nil
}

// derive returns d's description around new values, with one more note.
func (d *Dataset) derive(x mat.Matrix, y []float64, note string) *Dataset {
	out := *d
	out.X, out.Y = x, y
	out.Notes = append(d.Notes[:len(d.Notes):len(d.Notes)], note)
	return &out
}

// maxNamedFeatures keeps the names of a wide sparse matrix from outweighing its
// entries.
const maxNamedFeatures = 100_000

// numberedFeatures returns n names x<first>, x<first+1>, …
func numberedFeatures(n, first int) []string {
	if n > maxNamedFeatures {
		return nil
	}
	names := make([]string, n)
	for j := range names {
		names[j] = "x" + strconv.Itoa(first+j)
	}
	return names
}
