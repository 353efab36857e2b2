package datasets

import (
	"errors"
	"slices"

	"github.com/optlab/optlab/datasets/internal/arff"
	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/source"
)

// findTable returns the table of a workbook, an ARFF file or delimited text. The
// first two are made delimited text with the same line numbers, so that one set of
// rules reads the cells of all three.
func findTable(text *source.Text, c *config) (*delimited.Table, error) {
	switch {
	case c.indexBase != nil || c.featureCount != 0:
		return nil, errors.New("IndexBase and FeatureCount are for LIBSVM files, and this is delimited text")
	case text.Workbook != nil:
		return findInWorkbook(text, c)
	case c.sheet != nil:
		return nil, errors.New("Sheet is for workbooks, and this is a text file")
	case arff.Is(text.Body):
		file, err := arff.Read(text.Body, c.MaxBytes)
		if err != nil {
			return nil, err
		}
		c.decimal, c.nominal = '.', file.Nominal
		text.Notes = append(text.Notes, "The format is ARFF.")
		return delimited.Declared(file.Rows, file.Names, c.maxColumns), nil
	}
	table, err := delimited.Find(text.Body, c.delimited())
	if err == nil {
		noteSeparator(text, table)
	}
	return table, err
}

// isDelimited reports whether neither the content nor an option speaks of another format.
func isDelimited(text *source.Text, c *config) bool {
	return text.Workbook == nil && c.sheet == nil && c.indexBase == nil && c.featureCount == 0 && !arff.Is(text.Body)
}

func noteSeparator(text *source.Text, table *delimited.Table) {
	if table.Width > 1 {
		text.Notes = append(text.Notes, "The cells are separated by "+delimited.SeparatorName(table.Separator)+".")
	}
}

// delimited returns the choices that bear on finding the table.
func (c *config) delimited() delimited.Config {
	asked := map[string]bool{}
	for _, name := range slices.Concat(c.columns, c.exclude, c.oneHot) {
		asked[fold(name)] = true
	}
	if c.target != nil {
		asked[fold(*c.target)] = true
	}
	delete(asked, "")
	return delimited.Config{
		MaxColumns: c.maxColumns,
		Separator:  c.separator,
		Decimal:    c.decimal,
		Header:     c.header,
		Names:      func(cell string) bool { return len(asked) > 0 && asked[fold(cell)] },
		Missing:    func(cell string) bool { return c.missing[cell] },
		Loose:      c.loose,
		Categories: c.oneHot != nil || c.textLabels,
		Join:       c.dropBad,
	}
}
