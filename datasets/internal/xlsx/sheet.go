package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// The size of Excel's grid.
const (
	lastRow    = 1 << 20
	lastColumn = 1 << 14
)

// Content is what a sheet holds.
type Content struct {
	Name string
	// Text has row n on line n, as a spreadsheet would save it with tabs, but with
	// numbers in full and dates in ISO form.
	Text []byte
	// Uncalculated counts the formulas that were saved without a result.
	Uncalculated int
}

// A sheetReader writes out the cells of a sheet as they come.
type sheetReader struct {
	*Book
	Content
	row, column int // of the last cell met, from 1
	filled      int // the column of the row's last value
	rowStart    int
	widths      []int // of each finished row
	widest      int
}

// Read returns the content of a sheet.
func (b *Book) Read(s Sheet) (*Content, error) {
	r := &sheetReader{Book: b, Content: Content{Name: s.Name}}
	err := b.walk(s.part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "sheetData" {
			return nil
		}
		return r.readRows(d)
	})
	if err == nil {
		err = r.pad()
	}
	return &r.Content, err
}

func (r *sheetReader) readRows(d *xml.Decoder) error {
	for {
		token, err := d.RawToken()
		switch e := token.(type) {
		case xml.StartElement:
			switch e.Name.Local {
			case "row":
				err = r.startRow(attribute(e, "r"))
			case "c":
				err = r.readCell(d, e)
			}
		case xml.EndElement:
			if e.Name.Local == "sheetData" {
				return r.startRow("")
			}
		}
		if err != nil {
			return fmt.Errorf("row %d: %w", r.row, err)
		}
	}
}

// startRow ends the rows before the one with the given number, or else the next.
func (r *sheetReader) startRow(number string) error {
	row := r.row + 1
	if number != "" {
		row, _ = strconv.Atoi(number)
	}
	if row <= r.row || row > lastRow+1 {
		return errors.New("the next row is out of order")
	}
	for len(r.widths) < row-1 {
		r.Text, r.widths = append(r.Text, '\n'), append(r.widths, r.filled)
		r.widest, r.filled = max(r.widest, r.filled), 0
	}
	r.row, r.column, r.rowStart = row, 0, len(r.Text)
	return nil
}

func (r *sheetReader) readCell(d *xml.Decoder, e xml.StartElement) error {
	column := r.column + 1
	if letters := strings.TrimRight(attribute(e, "r"), "0123456789"); letters != "" {
		column = 0
		for _, letter := range strings.ToUpper(letters) {
			column = min(26*column+int(letter-'A')+1, lastColumn+1)
		}
	}
	if column <= r.column || column > lastColumn || r.row == 0 {
		return errors.New("a cell is out of order")
	}
	r.column = column
	text, err := r.cellText(d, e)
	if text = quote(text); err != nil || text == "" {
		return err
	}
	for range column - max(r.filled, 1) {
		r.Text = append(r.Text, '\t')
	}
	r.Text, r.filled = append(r.Text, text...), column
	switch {
	case int64(len(r.Text)) > r.limits.Bytes: // a shared string counts each time that it is used
		return r.tooLarge()
	case int64(len(r.Text)-r.rowStart) > r.limits.LineBytes:
		return tooLong(r.limits.LineBytes)
	}
	return nil
}

func (r *sheetReader) cellText(d *xml.Decoder, e xml.StartElement) (string, error) {
	kind := attribute(e, "t")
	if kind == "inlineStr" {
		return richText(d)
	}
	var value []byte
	formula := false
	err := inside(d, func(token xml.Token, element string) error {
		if text, ok := token.(xml.CharData); ok && element == "v" {
			value = append(value, text...)
		}
		formula = formula || element == "f"
		return nil
	})
	stored := string(bytes.TrimSpace(value))
	switch {
	case err != nil:
		return "", err
	case stored == "":
		if formula && kind != "str" {
			r.Uncalculated++
		}
		return "", nil
	case kind == "s":
		k, err := strconv.Atoi(stored)
		if err != nil || k < 0 || k >= len(r.strings) {
			return "", errors.New("a cell's text is absent")
		}
		return r.strings[k], nil
	case kind == "b":
		return strconv.FormatBool(stored != "0" && stored != "false"), nil
	case kind == "e":
		return "#N/A", nil
	case kind != "" && kind != "n":
		return unescape(stored), nil
	}
	f := plainNumber
	if style, _ := strconv.Atoi(attribute(e, "s")); 0 <= style && style < len(r.formats) {
		f = r.formats[style]
	}
	return r.spell(stored, f), nil
}

// quote keeps a text in one cell and on one line.
func quote(text string) string {
	text = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text))
	if strings.HasPrefix(text, `"`) || strings.Contains(text, " #") || strings.Contains(text, " %") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// pad gives each row that has a value the same number of cells, since a sheet
// does not store the empty ones, and drops the empty rows at the end.
func (r *sheetReader) pad() error {
	size := int64(len(r.Text))
	for _, width := range r.widths {
		if width > 0 {
			size += int64(r.widest - width)
		}
	}
	if size > r.limits.Bytes {
		return r.tooLarge()
	}
	padded, row := make([]byte, 0, size), 0
	for line := range bytes.Lines(bytes.TrimRight(r.Text, "\n")) {
		if padded = append(padded, bytes.TrimSuffix(line, []byte("\n"))...); r.widths[row] > 0 {
			padded = append(padded, bytes.Repeat([]byte("\t"), r.widest-r.widths[row])...)
		}
		padded, row = append(padded, '\n'), row+1
	}
	r.Text = padded
	return nil
}
