package datasets

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
	"github.com/optlab/optlab/opt/sparse"
)

const libsvmComments = "#%"

// isLIBSVM reports whether at least half of the first lines that have several
// words look like "label index:value …", and not like "5.5 12:30".
func (c *config) isLIBSVM(text string) (bool, error) {
	const enough = 100
	like, unlike := 0, 0
	var clocks clockEvidence
	for line, words := range wordLines(text, libsvmComments) {
		switch {
		case len(words) == 1 && number.Is(words[0]): // a row of zeros
			clocks.denied = true
		case len(words) > 1 && startsLIBSVM(words[0], words[1]):
			like++
			clocks.add(line, words)
		default:
			unlike++
		}
		if like+unlike >= enough && (unlike > 0 || clocks.denied || clocks.shown || c.loose || c.dates) {
			break
		}
	}
	switch {
	case like == 0 || like < unlike:
		return false, nil
	case clocks.denied || c.indexBase != nil || c.featureCount > 0:
		return true, nil
	case clocks.shown || unlike > 0 || c.loose || c.dates:
		return false, nil
	case !clocks.isLikely():
		return true, nil
	}
	return false, fmt.Errorf("%w: %s could be a time of day or a LIBSVM index and value; pass Dates() for times, or IndexBase(1) for LIBSVM", ErrAmbiguous, clocks.first)
}

// clockEvidence weighs whether entries such as 12:30 are times of day.
type clockEvidence struct {
	denied   bool // one cannot be, or the lines differ in length
	shown    bool // one has a leading zero, or a word after it is no entry
	measured bool // a label is not −1, 0 or 1
	words    int
	first    string

	firstFeature bool   // an index is 0 or 1
	previous     [2]int // the index and value of the last line's first entry
	falls, moves bool   // from one line to the next that entry drops; its index changes
}

// isLikely reports whether entries that could all be times should raise the question.
// LIBSVM files use their first feature, as only a log that runs through the night does.
func (e *clockEvidence) isLikely() bool {
	return e.measured && (!e.firstFeature || e.words == 2 && e.moves && !e.falls)
}

var clockTime = regexp.MustCompile(`^([01]?\d|2[0-4]):[0-5]\d$`)

func (e *clockEvidence) add(line int, words []string) {
	var entry [2]int
	index, value, _ := strings.Cut(words[1], ":")
	entry[0], _ = strconv.Atoi(index) // anything else is no time, as the loop below finds
	entry[1], _ = strconv.Atoi(value)
	if e.words == 0 {
		e.words, e.first, e.previous = len(words), fmt.Sprintf("line %d: %s", line, source.Quote(words[1])), entry
	}
	e.falls = e.falls || slices.Compare(entry[:], e.previous[:]) < 0
	e.moves, e.previous = e.moves || entry[0] != e.previous[0], entry
	e.denied = e.denied || len(words) != e.words && !e.shown
	e.measured = e.measured || !slices.Contains([]string{"-1", "0", "1", "+1"}, words[0])
	for _, word := range words[1:] {
		if e.denied {
			return
		}
		index, value, isEntry := strings.Cut(word, ":")
		e.denied = isEntry && !strings.Contains(value, ":") && !clockTime.MatchString(word)
		e.firstFeature = e.firstFeature || index == "0" || index == "1"
		e.shown = e.shown || !isEntry || len(index) == 2 && index[0] == '0' || strings.HasPrefix(value, "0")
	}
}

// startsLIBSVM tells "1 3:0.5" from the "2024-01-31 12:30,7" of a timestamp.
func startsLIBSVM(label, entry string) bool {
	index, value, ok := strings.Cut(entry, ":")
	if !ok || index != "qid" && !number.Is(index) || strings.ContainsAny(value, ":;|") {
		return false
	}
	if strings.Trim(label, "0123456789,") == "" || number.Is(label) || strings.Count(label, ":") == 1 {
		return true
	}
	return !number.Resembles(label) && !strings.ContainsAny(label, ",;|") && !strings.Contains(value, ",")
}

type libsvmReader struct {
	*config
	out  *Dataset
	mark byte

	indptr, indices []int
	data            []float64
	labels          []string
	lines           []int
	lowest, highest int
	hasQueries      bool
	sorted          []int // scratch for finding a repeated index
}

func readLIBSVM(text *source.Text, c *config) (*Dataset, error) {
	if c.target != nil && fold(*c.target) != "label" || c.targetColumn != nil && *c.targetColumn != 0 || c.oneHot != nil {
		return nil, errors.New("this is a LIBSVM file, whose target is the label that starts each line; Target, TargetColumn and OneHot do not apply")
	}
	if c.dropBad {
		return nil, errors.New("this is a LIBSVM file, and DropBadLines is for tables; IgnoreLines leaves out a line")
	}
	mark, err := c.decimalMark(text.Body, libsvmComments, 1)
	if err != nil {
		return nil, err
	}
	entries := strings.Count(text.Body, ":")
	if err := c.checkValues(int64(entries)); err != nil {
		return nil, err
	}
	r := &libsvmReader{
		config: c, mark: mark, lowest: 1, highest: -1,
		out:    &Dataset{Target: "label", Notes: append(text.Notes, "The format is LIBSVM.")},
		indptr: []int{0}, indices: make([]int, 0, entries), data: make([]float64, 0, entries),
	}
	for line, words := range wordLines(text.Body, libsvmComments) {
		err := r.row(line, words)
		if errors.Is(err, ErrMissing) && c.dropMissing {
			kept := r.indptr[len(r.indptr)-1]
			r.indices, r.data, r.out.Dropped = r.indices[:kept], r.data[:kept], append(r.out.Dropped, line)
		} else if err != nil {
			return nil, err
		}
	}
	if mark == ',' {
		r.out.note("The decimal mark is a comma.")
	}
	if r.hasQueries {
		r.out.note("The query numbers (qid) are left out.")
	}
	if err := r.out.checkDropped(len(r.labels)); err != nil {
		return nil, err
	}
	if err := r.setLabels(text.Garbled); err != nil {
		return nil, err
	}
	return r.out, r.setFeatures()
}

// row reads one line. It reports a missing value last, so that a dropped row
// still counts towards the number of features.
func (r *libsvmReader) row(line int, words []string) error {
	label, gap := words[0], ""
	if strings.Contains(label, ":") {
		return fmt.Errorf("line %d starts with %s, not with a label", line, source.Quote(label))
	}
	if r.isMissing(label) {
		gap = describeGap(fmt.Sprintf("line %d, the label", line), label)
	}
	start := len(r.indices)
	for _, word := range words[1:] {
		if strings.HasPrefix(word, "qid:") {
			r.hasQueries = true
			continue
		}
		j, value, err := r.index(line, word)
		if err != nil {
			return err
		}
		v, ok := number.Parse(value, r.mark)
		if r.isMissing(value) || ok && slices.Contains(r.missingValues, v) || !ok && r.isPlaceholder(value) {
			gap = describeGap(fmt.Sprintf("line %d, feature %d", line, j), value)
		} else if !ok {
			return notANumber(fmt.Sprintf("line %d, feature %d", line, j), value, r.mark)
		}
		r.indices, r.data = append(r.indices, j), append(r.data, v)
	}
	r.sorted = append(r.sorted[:0], r.indices[start:]...)
	slices.Sort(r.sorted)
	for k := 1; k < len(r.sorted); k++ {
		if r.sorted[k] == r.sorted[k-1] {
			return fmt.Errorf("line %d gives feature %d twice", line, r.sorted[k])
		}
	}
	if gap != "" {
		return fmt.Errorf("%w: %s; DropMissing() leaves out such rows", ErrMissing, gap)
	}
	r.indptr, r.labels, r.lines = append(r.indptr, len(r.data)), append(r.labels, label), append(r.lines, line)
	return nil
}

// index splits "index:value", and checks the index.
func (r *libsvmReader) index(line int, word string) (j int, value string, err error) {
	name, value, ok := strings.Cut(word, ":")
	n, err := strconv.ParseInt(name, 10, 64)
	switch {
	case !ok || n < 0 || errors.Is(err, strconv.ErrSyntax):
		return 0, "", fmt.Errorf("line %d: %s is not index:value with a whole index from 0; IgnoreLines(%d) leaves the line out", line, source.Quote(word), line)
	case n > r.maxDimension:
		return 0, "", fmt.Errorf("%w: line %d has the index %s, past %d; MaxDimension raises the limit", ErrLimit, line, source.Quote(name), r.maxDimension)
	case n == 0 && r.indexBase != nil && *r.indexBase == 1:
		return 0, "", fmt.Errorf("line %d has the index 0, but IndexBase(1) says they count from 1", line)
	}
	j = int(n)
	r.lowest, r.highest = min(r.lowest, j), max(r.highest, j)
	return j, value, nil
}

func (r *libsvmReader) setLabels(garbled bool) error {
	d := r.out
	d.Y = make([]float64, len(r.labels))
	if !r.textLabels && slices.ContainsFunc(r.labels, number.Resembles) {
		for i, label := range r.labels {
			var ok bool
			if d.Y[i], ok = number.Parse(label, r.mark); !ok || r.mark == '.' && strings.Contains(label, ",") {
				return fmt.Errorf("line %d: the label %s is not one finite number; TextLabels() reads all labels as classes, and IgnoreLines(%d) leaves the line out",
					r.lines[i], source.Quote(label), r.lines[i])
			}
		}
		return nil
	}
	var classes categories
	for _, label := range r.labels {
		if err := classes.add(label, d.Target, r.config); err != nil {
			return err
		}
	}
	if err := classes.finish(d, d.Target, garbled); err != nil {
		return err
	}
	d.Classes = classes.sorted
	for i, label := range r.labels {
		d.Y[i] = float64(classes.of(label))
	}
	return nil
}

func (r *libsvmReader) setFeatures() (err error) {
	base := r.lowest
	switch {
	case r.indexBase != nil:
		base = *r.indexBase
		r.out.note("Indices count from %d.", base)
	case base == 0:
		r.out.note("Indices count from 0, since that index occurs.")
	default:
		r.out.note("Indices count from 1, since 0 never occurs; IndexBase(0) says otherwise.")
	}
	cols := r.highest + 1 - base
	if r.featureCount > 0 && r.featureCount < cols {
		return fmt.Errorf("the file has %d features, more than FeatureCount(%d)", cols, r.featureCount)
	}
	if cols = max(cols, r.featureCount); cols < 1 || len(r.labels) == 0 {
		return errors.New("no line has a feature")
	}
	if err := r.checkDimension(int64(cols), "features"); err != nil {
		return err
	}
	for k := range r.indices {
		r.indices[k] -= base
	}
	r.out.Features = numberedFeatures(cols, base)
	if r.columns != nil || r.exclude != nil {
		if cols, err = r.keepChosen(); err != nil {
			return err
		}
	}
	r.out.X, err = sparse.NewCSR(len(r.labels), cols, r.indptr, r.indices, r.data)
	return err
}

// keepChosen applies Columns and Exclude, and returns how many features remain.
func (r *libsvmReader) keepChosen() (int, error) {
	names := r.out.Features
	if names == nil {
		return 0, fmt.Errorf("a file with more than %d features has no names for Columns or Exclude to use", maxNamedFeatures)
	}
	chosen, err := (&directory{names: names}).choose(r.config)
	if err != nil {
		return 0, err
	}
	if len(chosen) == 0 {
		return 0, errors.New("no feature is left after Columns and Exclude")
	}
	place := slices.Repeat([]int{-1}, len(names))
	r.out.Features = make([]string, len(chosen))
	for to, from := range chosen {
		place[from], r.out.Features[to] = to, names[from]
	}
	kept, k := 0, 0
	for i := 1; i < len(r.indptr); i++ {
		for ; k < r.indptr[i]; k++ {
			if to := place[r.indices[k]]; to >= 0 {
				r.indices[kept], r.data[kept] = to, r.data[k]
				kept++
			}
		}
		r.indptr[i] = kept
	}
	r.indices, r.data = r.indices[:kept], r.data[:kept]
	return len(chosen), nil
}
