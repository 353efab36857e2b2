// Package arff reads Weka's ARFF files, dense or sparse, as delimited text.
package arff

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// A File is the attributes and the data of an ARFF file.
type File struct {
	Names []string
	// Nominal marks the attributes whose values are labels, though some may look like numbers.
	Nominal []bool
	// Rows has each row on its own line of the file, as quoted cells between commas.
	Rows string

	zeros []string // what a sparse row leaves out
}

// Is reports whether text starts as an ARFF file does.
func Is(text string) bool {
	for line := range strings.Lines(text) {
		if word, _ := keyword(line); word != "" && word[0] != '%' {
			return word == "@relation" || word == "@attribute"
		}
	}
	return false
}

// keyword returns the first word of a line in lower case, and the rest.
func keyword(line string) (word, rest string) {
	line = strings.TrimSpace(line)
	end := strings.IndexAny(line+" ", " \t")
	return strings.ToLower(line[:end]), line[end:]
}

// Read reads text, unless its rows would take more than maxBytes once written out.
func Read(text string, maxBytes int64) (*File, error) {
	f := &File{}
	var rows strings.Builder
	n, inData := 0, false
	for line := range strings.Lines(text) {
		n++
		var err error
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '%':
		case inData:
			err = f.writeRow(&rows, line)
		default:
			word, rest := keyword(line)
			if inData = word == "@data"; word == "@attribute" {
				err = f.addAttribute(rest)
			}
		}
		if err == nil && int64(rows.Len()) > 3*maxBytes { // the quotes can triple it
			err = fmt.Errorf("%w: the sparse rows stand for more than %d bytes; MaxBytes raises the limit", source.ErrLimit, maxBytes)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", n, err)
		}
		rows.WriteByte('\n')
	}
	if !inData || len(f.Names) == 0 {
		return nil, errors.New("this ARFF file lacks @attribute or @data")
	}
	f.Rows = rows.String()
	return f, nil
}

func (f *File) addAttribute(text string) error {
	name, kind, err := value(text, " \t{")
	if err != nil {
		return err
	}
	nominal, zero := false, "0"
	switch word, _ := keyword(kind); {
	case strings.HasPrefix(word, "{"):
		labels, err := values(strings.TrimSpace(kind)[1:])
		if err != nil {
			return err
		}
		for _, label := range labels {
			nominal = nominal || !number.Is(label)
		}
		zero = labels[0]
	case word == "string":
		nominal = true
	case word == "relational":
		return fmt.Errorf("the attribute %s holds a table of its own, which cannot be a column", source.Quote(name))
	}
	f.Names, f.Nominal, f.zeros = append(f.Names, name), append(f.Nominal, nominal), append(f.zeros, zero)
	return nil
}

func (f *File) writeRow(w *strings.Builder, line string) error {
	read := values
	if line[0] == '{' {
		read = f.sparseValues
	}
	cells, err := read(line)
	if n := len(cells); n == len(f.Names)+1 && strings.HasPrefix(cells[n-1], "{") {
		return errors.New("the row has a weight, which a data set cannot hold")
	}
	for j, cell := range cells {
		if j > 0 {
			w.WriteByte(',')
		}
		w.WriteString(`"` + strings.ReplaceAll(cell, `"`, `""`) + `"`)
	}
	return err
}

// sparseValues reads {index value, …}.
func (f *File) sparseValues(line string) ([]string, error) {
	cells := append([]string(nil), f.zeros...)
	for rest := strings.TrimSpace(line[1:]); !strings.HasPrefix(rest, "}"); rest = strings.TrimLeft(rest, ", \t") {
		index, after, _ := value(rest, " \t")
		j, err := strconv.Atoi(index)
		if err != nil || j < 0 || j >= len(cells) {
			return nil, fmt.Errorf("%s is not the index of an attribute, counting from 0", source.Quote(index))
		}
		if cells[j], rest, err = value(after, ",}"); err != nil {
			return nil, err
		}
	}
	return cells, nil
}

// values reads a list, parted by commas or by spaces alone, up to a brace or a comment.
func values(text string) (cells []string, err error) {
	ends := ",}"
	if !strings.Contains(text, ",") {
		ends = " \t}"
	}
	for {
		var cell string
		if cell, text, err = value(text, ends); err != nil {
			return nil, err
		}
		if cells, text = append(cells, cell), strings.TrimSpace(text); text == "" || text[0] == '}' || text[0] == '%' {
			return cells, nil
		}
		text = strings.TrimPrefix(text, ",")
	}
}

// value reads a value in either kind of quotes, or a bare one up to one of the ends.
func value(text, ends string) (cell, rest string, err error) {
	if text = strings.TrimLeft(text, " \t"); text == "" || text[0] != '\'' && text[0] != '"' {
		end := strings.IndexAny(text, ends)
		if end < 0 {
			end = len(text)
		}
		if remark := strings.Index(text[:end], " %"); remark >= 0 {
			end = remark
		}
		return strings.TrimSpace(text[:end]), text[end:], nil
	}
	var b strings.Builder
	for at := 1; at < len(text); at++ {
		switch c := text[at]; {
		case c == text[0]:
			return b.String(), text[at+1:], nil
		case c == '\\' && at+1 < len(text):
			if at++; strings.Contains("nrt", text[at:at+1]) {
				b.WriteByte(' ')
			} else {
				b.WriteByte(text[at])
			}
		default:
			b.WriteByte(c)
		}
	}
	return "", "", fmt.Errorf("the quote that opens %s is never closed", source.Quote(text))
}
