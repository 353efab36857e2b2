package datasets

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/source"
)

// The readers' errors wrap these where they apply; test with [errors.Is].
var (
	// ErrAmbiguous means that a file can be read in two ways. The message names
	// the option that chooses.
	ErrAmbiguous = delimited.ErrAmbiguous
	// ErrLimit means that a file is past a limit. The message names the option
	// that raises it.
	ErrLimit = source.ErrLimit
	// ErrMissing means that a cell has no value; see [DropMissing].
	ErrMissing = errors.New("missing value")
)

// Load reads a data set from delimited text (CSV, TSV, columns of spaces), an
// Excel workbook, or an ARFF or LIBSVM file, gzipped or not. The content decides
// which, not the name. LIBSVM gives a sparse X, and the others a dense one with the
// last column as the target. Whatever surrounds the table is skipped.
//
// What Load decided is in the result's Notes. Where it cannot decide, it returns
// an error that names the line and the option to pass.
func Load(path string, o ...Option) (*Dataset, error) {
	d, err := fromFile(path, o, readDataset)
	if err != nil {
		return nil, err
	}
	d.Name = filepath.Base(path)
	return d, nil
}

// Read is [Load] for the content of r.
func Read(r io.Reader, o ...Option) (*Dataset, error) {
	return fromReader(r, "", o, readDataset)
}

// LoadMatrix reads a Matrix Market file, gzipped or not. The coordinate format
// gives a *sparse.CSR, and the array format a *mat.Dense. A symmetric or
// skew-symmetric matrix comes back with both triangles, a pattern has ones, and
// repeated entries are summed. To change a limit, use [ReadMatrix].
func LoadMatrix(path string) (mat.Matrix, error) {
	m, err := fromFile(path, nil, readMatrixMarket)
	if errors.Is(err, ErrLimit) || errors.Is(err, ErrAmbiguous) {
		err = fmt.Errorf("%w (ReadMatrix takes options)", err)
	}
	return m, err
}

// ReadMatrix is [LoadMatrix] for the content of r. The limits, [Encoding],
// [Decimal], [SkipLines] and [IgnoreLines] apply to it.
func ReadMatrix(r io.Reader, o ...Option) (mat.Matrix, error) {
	return fromReader(r, "", o, readMatrixMarket)
}

type parser[T any] func(*source.Text, *config) (T, error)

func fromFile[T any](path string, options []Option, parse parser[T]) (result T, err error) {
	f, err := os.Open(path)
	if err != nil {
		return result, fmt.Errorf("datasets: %w", err)
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return result, fmt.Errorf("datasets: %s is a folder, not a file", path)
	}
	return fromReader(f, path+": ", options, parse)
}

func fromReader[T any](r io.Reader, prefix string, options []Option, parse parser[T]) (T, error) {
	var none T
	if r == nil {
		return none, errors.New("datasets: the reader is nil")
	}
	c, err := newConfig(options)
	if err != nil {
		return none, fmt.Errorf("datasets: %w", err)
	}
	text, err := source.Read(r, c.Config)
	if err != nil {
		return none, fmt.Errorf("datasets: %s%w", prefix, err)
	}
	result, err := parse(text, c)
	if err != nil {
		return none, fmt.Errorf("datasets: %s%w", prefix, err)
	}
	return result, nil
}

func readDataset(text *source.Text, c *config) (*Dataset, error) {
	switch {
	case isMatrixMarket(text.Body):
		return nil, errors.New("this is a Matrix Market file, which has no target; use LoadMatrix or ReadMatrix")
	case c.separator == 0 && c.sheet == nil:
		if is, err := c.isLIBSVM(text.Body); err != nil {
			return nil, err
		} else if is {
			return readLIBSVM(text, c)
		}
	}
	return readDelimited(text, c)
}

func (d *Dataset) note(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

// checkDropped notes the rows that DropMissing left out, given how many it kept.
func (d *Dataset) checkDropped(kept int) error {
	if len(d.Dropped) == 0 {
		return nil
	}
	if kept == 0 {
		return fmt.Errorf("%w: every row has one, so DropMissing leaves nothing; Exclude the emptiest columns", ErrMissing)
	}
	d.note("Dropped for missing values: %s, at %s.", count(len(d.Dropped), "row"), lineList(d.Dropped))
	return nil
}
