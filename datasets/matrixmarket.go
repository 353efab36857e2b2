package datasets

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
	"github.com/optlab/optlab/opt/sparse"
)

const marketComments = "%#"

// banner returns the lower-case words after %%MatrixMarket, if that line is
// among the comments that open text.
func banner(text string) ([]string, bool) {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "```") {
			continue
		}
		if !strings.Contains(marketComments, line[:1]) {
			break
		}
		if words := strings.Fields(strings.ToLower(strings.TrimLeft(line, "%"))); len(words) > 0 && words[0] == "matrixmarket" {
			return words[1:], true
		}
	}
	return nil, false
}

func isMatrixMarket(text string) bool {
	_, ok := banner(text)
	return ok
}

type marketReader struct {
	*config
	coordinate, pattern, integer bool
	// mirror is aⱼᵢ/aᵢⱼ where one triangle is stored, and 0 for a general matrix.
	mirror float64
	mark   byte

	rows, cols, entries int
	i, j                []int
	v                   []float64
}

func readMatrixMarket(text *source.Text, c *config) (mat.Matrix, error) {
	if text.Workbook != nil {
		return nil, errors.New("this is a workbook or zip archive, not a Matrix Market file; Load and LoadTable read workbooks")
	}
	r := &marketReader{config: c}
	err := r.readBanner(text.Body)
	if err != nil {
		return nil, err
	}
	if r.mark, err = c.decimalMark(text.Body, marketComments, 0); err != nil {
		return nil, err
	}
	for line, words := range wordLines(text.Body, marketComments) {
		if r.rows == 0 {
			err = r.readSize(words, len(text.Body))
		} else {
			err = r.readEntry(words)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
	switch {
	case r.rows == 0:
		return nil, errors.New("the line that gives the matrix's size is missing")
	case len(r.v) < r.entries:
		return nil, fmt.Errorf("the file is cut short: it has %d of the %d entries that it declares", len(r.v), r.entries)
	case r.coordinate:
		return r.sparse()
	}
	return r.dense(), nil
}

func (r *marketReader) readBanner(text string) error {
	words, ok := banner(text)
	if !ok {
		return errors.New("the file does not start with %%MatrixMarket; Load reads delimited text and LIBSVM")
	}
	if len(words) != 4 || words[0] != "matrix" {
		return errors.New(`the first line must read like "%%MatrixMarket matrix coordinate real general"`)
	}
	format, field, symmetry := words[1], words[2], words[3]
	r.coordinate, r.pattern, r.integer = format == "coordinate", field == "pattern", field == "integer" || field == "unsigned-integer"
	r.mirror, ok = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[symmetry]
	switch {
	case !r.coordinate && format != "array":
		return fmt.Errorf("the format is %s, not coordinate or array", source.Quote(format))
	case !r.pattern && !r.integer && field != "real" && field != "double":
		return fmt.Errorf("the field is %s; only real, integer and pattern matrices can be read", source.Quote(field))
	case !ok:
		return fmt.Errorf("the symmetry is %s, not general, symmetric or skew-symmetric", source.Quote(symmetry))
	case r.pattern && !r.coordinate:
		return errors.New("a pattern matrix must be in coordinate format")
	}
	return nil
}

// readSize checks the declared size against the limits, and makes room for no
// more entries than a file of this many bytes can hold.
func (r *marketReader) readSize(words []string, bytes int) error {
	want, form, entryBytes := 2, "rows and columns", len("1\n")
	if r.coordinate {
		want, form, entryBytes = 3, "rows, columns and entries", len("1 1\n")
	}
	var size [3]int64
	for k := range want {
		var ok bool
		if len(words) == want {
			size[k], ok = wholeNumber(words[k])
		}
		if !ok {
			return fmt.Errorf("%s should give the numbers of %s", source.Quote(strings.Join(words, " ")), form)
		}
	}
	rows, cols, entries := size[0], size[1], size[2]
	for k, what := range []string{"rows", "columns"} {
		if err := r.checkDimension(size[k], what); err != nil {
			return err
		}
	}
	switch {
	case rows == 0 || cols == 0:
		return fmt.Errorf("the matrix is %d × %d, which is empty", rows, cols)
	case r.mirror != 0 && rows != cols:
		return fmt.Errorf("the matrix is %d × %d, but a symmetric one must be square", rows, cols)
	}
	stored := entries
	if !r.coordinate {
		stored, entries = rows*cols, rows*cols
		if r.mirror != 0 {
			entries = rows * (rows + int64(r.mirror)) / 2 // a skew matrix stores no diagonal
		}
	}
	if err := r.checkValues(stored); err != nil {
		return err
	}
	if entries > int64(bytes/entryBytes) {
		return fmt.Errorf("the file is cut short: %d bytes cannot hold the %d entries that it declares", bytes, entries)
	}
	r.rows, r.cols, r.entries = int(rows), int(cols), int(entries)
	room := r.entries
	if r.coordinate {
		if r.mirror != 0 {
			room *= 2
		}
		r.i, r.j = make([]int, 0, room), make([]int, 0, room)
	}
	r.v = make([]float64, 0, room)
	return nil
}

// wholeNumber reads a size or an index, which some programs write as 1.0e+02.
// One too large for an int64 comes back as the largest.
func wholeNumber(word string) (int64, bool) {
	if n, err := strconv.ParseInt(word, 10, 64); err == nil {
		return n, n >= 0
	}
	v, ok := number.Parse(word, '.')
	if v >= math.MaxInt64 {
		return math.MaxInt64, ok
	}
	return int64(v), ok && v >= 0 && v == math.Trunc(v)
}

func (r *marketReader) readEntry(words []string) error {
	if !r.coordinate {
		if len(words) != 1 {
			return fmt.Errorf("an array has one value a line, column after column, but this line has %d", len(words))
		}
		return r.readValue(words[0])
	}
	want, form := 3, "a row, a column and a value"
	if r.pattern {
		want, form = 2, "a row and a column"
	}
	if len(words) != want {
		return fmt.Errorf("%s should be %s", source.Quote(strings.Join(words, " ")), form)
	}
	i, okRow := wholeNumber(words[0])
	j, okColumn := wholeNumber(words[1])
	if !okRow || !okColumn || i < 1 || j < 1 || i > int64(r.rows) || j > int64(r.cols) {
		return fmt.Errorf("%s is not a place in a %d × %d matrix, whose indices count from 1", source.Quote(words[0]+" "+words[1]), r.rows, r.cols)
	}
	r.i, r.j = append(r.i, int(i-1)), append(r.j, int(j-1))
	if r.pattern {
		return r.readValue("1")
	}
	return r.readValue(words[2])
}

func (r *marketReader) readValue(word string) error {
	v, ok := number.Parse(word, r.mark)
	switch {
	case len(r.v) == r.entries:
		return fmt.Errorf("there are more entries than the %d that the file declares", r.entries)
	case !ok:
		return notANumber("the value", word, r.mark)
	case r.integer && v != math.Trunc(v):
		return fmt.Errorf("%s is not whole, but the first line says that the matrix is integer", source.Quote(word))
	}
	r.v = append(r.v, v)
	return nil
}

// dense lays out an array, which lists its columns in turn.
func (r *marketReader) dense() *mat.Dense {
	a := mat.NewDense(r.rows, r.cols, nil)
	next := 0
	for j := range r.cols {
		top := 0
		if r.mirror > 0 {
			top = j
		} else if r.mirror < 0 {
			top = j + 1
		}
		for i := top; i < r.rows; i++ {
			a.Set(i, j, r.v[next])
			if r.mirror != 0 {
				a.Set(j, i, r.mirror*r.v[next])
			}
			next++
		}
	}
	return a
}

func (r *marketReader) sparse() (mat.Matrix, error) {
	if r.mirror != 0 {
		if err := r.addMirrorImages(); err != nil {
			return nil, err
		}
	}
	if err := r.checkValues(int64(len(r.v))); err != nil {
		return nil, err
	}
	a, err := sparse.FromTriplets(r.rows, r.cols, r.i, r.j, r.v)
	if err != nil {
		return nil, err
	}
	a.DoNonZero(func(i, j int, v float64) {
		if math.IsInf(v, 0) || math.IsNaN(v) {
			err = fmt.Errorf("the repeated entries at (%d, %d) overflow when summed", i+1, j+1)
		}
	})
	return a, err
}

// addMirrorImages supplies the other triangle. Either may be the stored one, but
// an entry given in both would be doubled.
func (r *marketReader) addMirrorImages() error {
	lower, upper := false, false
	for k := range r.entries {
		lower, upper = lower || r.i[k] > r.j[k], upper || r.i[k] < r.j[k]
	}
	seen := map[[2]int]bool{}
	for k := range r.entries {
		i, j := r.i[k], r.j[k]
		switch {
		case i == j && r.mirror < 0 && r.v[k] != 0:
			return fmt.Errorf("the entry (%d, %d) is not zero, but the matrix is skew-symmetric", i+1, j+1)
		case i == j:
			continue
		case seen[[2]int{j, i}]:
			return fmt.Errorf(`both (%d, %d) and (%d, %d) are given, but a symmetric file stores one triangle; if it has both, write "general" in its first line`, j+1, i+1, i+1, j+1)
		case lower && upper:
			seen[[2]int{i, j}] = true
		}
		r.i, r.j, r.v = append(r.i, j), append(r.j, i), append(r.v, r.mirror*r.v[k])
	}
	return nil
}
