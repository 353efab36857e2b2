package datasets

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// An Option tells a reader something that it cannot, or should not, work out
// from the file. Column names match in any letter case and with any padding. A
// column without a name is called x1, x2, … by its place.
type Option func(*config) error

type config struct {
	source.Config
	maxColumns, maxDimension, maxValues, maxCategories int64

	separator, decimal   byte
	header               *bool
	missing              map[string]bool // nil: the usual markers
	missingValues        []float64       // those of the markers that are numbers
	dropMissing, dropBad bool
	sheet                *string
	dates                bool
	dateOrder            dates.Order

	target                   *string
	targetColumn             *int
	columns, exclude, oneHot []string
	oneHotAll, textLabels    bool

	indexBase    *int
	featureCount int

	loose   bool   // the result is a Table
	nominal []bool // the columns that the file declares to hold labels
}

func newConfig(options []Option) (*config, error) {
	c := &config{
		Config:        source.Config{MaxBytes: defaultMaxBytes, MaxLineBytes: defaultMaxLineBytes, IgnoreLines: map[int]bool{}},
		maxColumns:    defaultMaxColumns,
		maxDimension:  defaultMaxDimension,
		maxValues:     defaultMaxValues,
		maxCategories: defaultMaxCategories,
	}
	for _, option := range options {
		if option == nil {
			continue
		}
		if err := option(c); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// isMissing reports whether a cell is missing in any column.
func (c *config) isMissing(cell string) bool {
	if c.missing == nil {
		return number.Missing(cell)
	}
	if cell == "" || c.missing[cell] {
		return true
	}
	// A number such as 9,999 is matched later, once its decimal mark is known.
	v, kind, ok := number.Plain(cell)
	return ok && kind < number.EitherPoint && slices.Contains(c.missingValues, v)
}

// isPlaceholder reports whether a cell is missing if its column is numeric.
func (c *config) isPlaceholder(cell string) bool {
	return c.missing == nil && number.Placeholder(cell)
}

// option returns an Option that applies set if its argument is valid, and
// otherwise fails with the complaint.
func option(valid bool, complaint string, set func(*config)) Option {
	return func(c *config) error {
		if !valid {
			return errors.New(complaint)
		}
		set(c)
		return nil
	}
}

func always(set func(*config)) Option { return option(true, "", set) }

// Target names the column to predict. The default is the last.
func Target(name string) Option {
	return always(func(c *config) { c.target, c.targetColumn = &name, nil })
}

// TargetColumn gives the place of the column to predict, counting the file's
// columns from 0.
func TargetColumn(i int) Option {
	return option(i >= 0, fmt.Sprintf("TargetColumn(%d) is negative; columns count from 0", i),
		func(c *config) { c.target, c.targetColumn = nil, &i })
}

// Columns keeps only the named features, in the order given.
func Columns(names ...string) Option {
	return option(len(names) > 0, "Columns needs at least one name",
		func(c *config) { c.columns = append(c.columns, names...) })
}

// Exclude leaves the named columns out. Their cells may hold anything.
func Exclude(names ...string) Option {
	return always(func(c *config) { c.exclude = append(c.exclude, names...) })
}

// OneHot turns each named column into one 0/1 feature for each of its values,
// called "name=value", in sorted order. With no names it does so for every
// column of text.
func OneHot(names ...string) Option {
	return always(func(c *config) {
		c.oneHot = append(c.oneHot, names...)
		c.oneHotAll = c.oneHotAll || len(names) == 0
	})
}

// TextLabels reads the target as class labels even if they look like numbers,
// as 1, 2 and 3+ do.
func TextLabels() Option { return always(func(c *config) { c.textLabels = true }) }

// DropMissing leaves out each row that lacks the target or a chosen feature, and
// lists its line in [Dataset.Dropped]. Without it such a row is an error, but a
// [Table] keeps it with NaN.
func DropMissing() Option { return always(func(c *config) { c.dropMissing = true }) }

// DropBadLines leaves out each line among the rows that has the wrong width, or a
// word in a column of numbers, and notes it. So it also joins the parts of a table
// that messages or repeated headers interrupt. Without it such a line is an error.
func DropBadLines() Option { return always(func(c *config) { c.dropBad = true }) }

// MissingValues replaces the usual markers of a missing cell (NA, ?, NaN and so
// on) by the given ones, such as "-999". A number matches by its value, so "-999"
// covers -999.0 too. An empty cell is always missing.
func MissingValues(markers ...string) Option {
	return always(func(c *config) {
		c.missing, c.missingValues = map[string]bool{}, nil
		for _, marker := range markers {
			marker = strings.TrimSpace(marker)
			c.missing[marker] = true
			if v, _, ok := number.Plain(marker); ok {
				c.missingValues = append(c.missingValues, v)
			}
		}
	})
}

// Dates makes [Load] read a column of dates or times as the days since its
// earliest, as [LoadTable] always does.
func Dates() Option { return always(func(c *config) { c.dates = true }) }

// DateOrder says how to read a date such as 01/02/03: "dmy", "mdy" or "ymd". It
// implies [Dates].
func DateOrder(order string) Option {
	o, valid := map[string]dates.Order{"dmy": dates.DMY, "mdy": dates.MDY, "ymd": dates.YMD}[strings.ToLower(order)]
	return option(valid, fmt.Sprintf(`DateOrder(%q) must be "dmy", "mdy" or "ymd"`, order),
		func(c *config) { c.dates, c.dateOrder = true, o })
}

// Header says whether the table's first row holds the names of its columns.
func Header(present bool) Option { return always(func(c *config) { c.header = &present }) }

// Separator gives the ASCII character between cells. A space stands for any run
// of spaces and tabs.
func Separator(r rune) Option {
	valid := r == '\t' || ' ' <= r && r <= '~' && r != '"' && !unicode.IsDigit(r)
	return option(valid, fmt.Sprintf("Separator(%q) must be a tab or a printable ASCII character other than a digit or a quote", r),
		func(c *config) { c.separator = byte(r) })
}

// Decimal gives the decimal mark, '.' or ','. The other one then separates
// thousands.
func Decimal(mark rune) Option {
	return option(mark == '.' || mark == ',', fmt.Sprintf("Decimal(%q) must be '.' or ','", mark),
		func(c *config) { c.decimal = byte(mark) })
}

// Encoding names the file's character set as web pages do: "windows-1251",
// "shift_jis", "utf-16le". A UTF-16 or UTF-32 byte-order mark overrides it.
func Encoding(name string) Option { return always(func(c *config) { c.Encoding = name }) }

// Sheet picks a workbook's sheet by its name or, if none has that name, by its
// number from 1, as in Sheet("2"). The default is the only sheet that has a table.
func Sheet(name string) Option { return always(func(c *config) { c.sheet = &name }) }

// Lines picks one block of a file: the table, with its header if it has one, is
// on the lines from first to last. They count from 1, as in an editor; in a
// workbook they are the sheet's rows.
func Lines(first, last int) Option {
	return option(1 <= first && first <= last, fmt.Sprintf("Lines(%d, %d) must count from 1, and not end before it starts", first, last),
		func(c *config) { c.SkipLines, c.LastLine = max(c.SkipLines, first-1), last })
}

// SkipLines skips the first n lines of the file.
func SkipLines(n int) Option {
	return option(n >= 0, fmt.Sprintf("SkipLines(%d) is negative", n), func(c *config) { c.SkipLines = n })
}

// IgnoreLines skips the given lines, such as a row of totals. Lines count from 1,
// as in an editor and in the readers' errors.
func IgnoreLines(lines ...int) Option {
	valid := !slices.ContainsFunc(lines, func(line int) bool { return line < 1 })
	return option(valid, "IgnoreLines counts lines from 1", func(c *config) {
		for _, line := range lines {
			c.IgnoreLines[line] = true
		}
	})
}

// IndexBase says whether a LIBSVM file counts features from 0 or from 1. By
// default it counts from 0 if that index occurs.
func IndexBase(base int) Option {
	return option(base == 0 || base == 1, fmt.Sprintf("IndexBase(%d) must be 0 or 1", base),
		func(c *config) { c.indexBase = &base })
}

// FeatureCount gives a LIBSVM file n features even if it never uses the last
// ones, so that a test file lines up with its training file.
func FeatureCount(n int) Option {
	return option(n > 0, fmt.Sprintf("FeatureCount(%d) must be positive", n), func(c *config) { c.featureCount = n })
}
