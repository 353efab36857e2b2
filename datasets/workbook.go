package datasets

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/source"
	"github.com/optlab/optlab/datasets/internal/xlsx"
)

// findInWorkbook returns the table of the sheet that Sheet names, or else of the
// only one that has a table. Its lines are the sheet's rows.
func findInWorkbook(text *source.Text, c *config) (*delimited.Table, error) {
	book, err := xlsx.Open(text.Workbook, xlsx.Limits{Bytes: c.MaxBytes, LineBytes: c.MaxLineBytes})
	if err != nil {
		return nil, err
	}
	c.separator = '\t'
	sheet, err := c.chooseSheet(book)
	if err != nil {
		return nil, err
	}
	text.Workbook, text.Notes = nil, append(text.Notes, "This is the sheet "+source.Quote(sheet.Name)+", whose rows are called lines here.")
	if sheet.Uncalculated > 0 {
		text.Notes = append(text.Notes, fmt.Sprintf("The file has no result for %s; open and save it in a spreadsheet program to get them.", count(sheet.Uncalculated, "formula")))
	}
	if len(sheet.Text) == 0 {
		return nil, fmt.Errorf("the sheet %s is empty", source.Quote(sheet.Name))
	}
	var table *delimited.Table
	if err = text.SetBody(sheet.Text, c.Config); err == nil {
		table, err = delimited.Find(text.Body, c.delimited())
	}
	if err != nil {
		return nil, fmt.Errorf("sheet %s: %w", source.Quote(sheet.Name), err)
	}
	return table, nil
}

func (c *config) chooseSheet(book *xlsx.Book) (*xlsx.Content, error) {
	if c.sheet != nil {
		var names []string
		for _, s := range book.Sheets {
			names = append(names, s.Name)
		}
		k := slices.IndexFunc(names, func(name string) bool { return fold(name) == fold(*c.sheet) })
		if n, err := strconv.Atoi(*c.sheet); k < 0 && err == nil && 1 <= n && n <= len(names) {
			k = n - 1
		}
		if k < 0 {
			return nil, fmt.Errorf("Sheet(%q) names no sheet; the sheets are %s", *c.sheet, quotedList(names))
		}
		return book.Read(book.Sheets[k])
	}
	var chosen *xlsx.Content
	var tables []string
	for _, s := range book.Sheets {
		if s.Hidden {
			continue
		}
		sheet, err := book.Read(s)
		if err != nil {
			return nil, err
		}
		rows, err := delimited.Measure(string(sheet.Text), c.delimited())
		switch {
		case err != nil:
			return nil, err
		case rows > 0:
			chosen, tables = sheet, append(tables, fmt.Sprintf("Sheet(%q) picks %s", s.Name, count(rows, "row")))
		case tables == nil && len(sheet.Text) > 0 && (chosen == nil || len(sheet.Text) > len(chosen.Text)):
			chosen = sheet
		}
	}
	switch {
	case len(tables) > 1:
		return nil, fmt.Errorf("%w: the workbook has a table on each of %d sheets: %s", ErrAmbiguous, len(tables), strings.ReplaceAll(list(tables), ", Sheet(", "; Sheet("))
	case chosen == nil:
		return nil, errors.New("the workbook's sheets are empty or hidden; Sheet can name a hidden one")
	}
	return chosen, nil
}
