// Package xlsx reads the values on the sheets of an Excel workbook (.xlsx, .xlsm)
// as tab-separated text, with archive/zip and encoding/xml.
//
// A spreadsheet library is not used, because every notebook cell that imports
// datasets would link it: docs/data.md has the measurement.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/source"
)

// Limits bound what a workbook unpacks to.
type Limits struct {
	Bytes     int64 // all the parts that are read together, and the text of a sheet
	LineBytes int64 // the text of a row
}

// A Book is an open workbook.
type Book struct {
	Sheets []Sheet

	limits   Limits
	unpacked uint64
	parts    map[string]*zip.File // by their names in lower case
	from1904 bool
	strings  []string
	formats  []format // of each style
}

// A Sheet is a worksheet. Sheets that hold only a chart are not listed.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

const remedy = "open it and save it as CSV, or as a new .xlsx"

// Open reads all of a workbook but its sheets.
func Open(data []byte, limits Limits) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to disk
		return nil, fmt.Errorf("this is a workbook or zip archive that is damaged or cut short (%w); %s", err, remedy)
	}
	b := &Book{limits: limits, parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		b.parts[partName(f.Name)] = f
	}
	main := "xl/workbook.xml"
	if root, err := b.relations(""); err == nil && root.ofKind("officeDocument") != "" {
		main = root.ofKind("officeDocument")
	}
	switch {
	case path.Ext(main) == ".bin":
		return nil, errors.New("this is a binary workbook (.xlsb); " + remedy)
	case b.parts[main] == nil || strings.HasPrefix(main, "word/") || strings.HasPrefix(main, "ppt/"):
		return nil, errors.New("this is a zip archive, but no Excel workbook; unpack it and load the file inside, or save the table as CSV")
	}
	related, err := b.relations(main)
	if err == nil {
		err = b.listSheets(main, related)
	}
	if part := related.ofKind("styles"); err == nil && b.parts[part] != nil {
		err = b.readStyles(part)
	}
	if part := related.ofKind("sharedStrings"); err == nil && b.parts[part] != nil {
		err = b.walk(part, func(d *xml.Decoder, e xml.StartElement) error {
			if e.Name.Local != "si" {
				return nil
			}
			text, err := richText(d)
			b.strings = append(b.strings, text)
			return err
		})
	}
	return b, err
}

func partName(name string) string {
	return strings.ToLower(strings.TrimPrefix(path.Clean(strings.ReplaceAll(name, `\`, "/")), "/"))
}

type (
	relation  struct{ id, kind, part string }
	relations []relation
)

func (rs relations) ofKind(kind string) string {
	if k := slices.IndexFunc(rs, func(r relation) bool { return r.kind == kind }); k >= 0 {
		return rs[k].part
	}
	return ""
}

// relations returns the parts that a part refers to.
func (b *Book) relations(of string) (rs relations, err error) {
	folder, name := path.Split(of)
	err = b.walk(folder+"_rels/"+name+".rels", func(_ *xml.Decoder, e xml.StartElement) error {
		if target := attribute(e, "Target"); target != "" {
			if !strings.HasPrefix(target, "/") {
				target = folder + target
			}
			rs = append(rs, relation{attribute(e, "Id"), path.Base(attribute(e, "Type")), partName(target)})
		}
		return nil
	})
	return rs, err
}

func (b *Book) listSheets(main string, related relations) error {
	worksheets := map[string]string{}
	for _, r := range related {
		if r.kind == "worksheet" {
			worksheets[r.id] = r.part
		}
	}
	return b.walk(main, func(_ *xml.Decoder, e xml.StartElement) error {
		switch e.Name.Local {
		case "workbookPr":
			b.from1904 = b.from1904 || slices.Contains([]string{"1", "true"}, attribute(e, "date1904"))
		case "sheet":
			if part, ok := worksheets[attribute(e, "id")]; ok {
				hidden := strings.HasSuffix(strings.ToLower(attribute(e, "state")), "hidden")
				b.Sheets = append(b.Sheets, Sheet{attribute(e, "name"), hidden, part})
			}
		}
		return nil
	})
}

// walk calls visit with each element of a part that an earlier call has not read.
// archive/zip holds the part to its declared size, so that is what is limited.
func (b *Book) walk(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	f := b.parts[part]
	if f == nil {
		return damaged(part, errors.New("it is absent"))
	}
	if f.UncompressedSize64 > uint64(b.limits.Bytes)-b.unpacked {
		return b.tooLarge()
	}
	b.unpacked += f.UncompressedSize64
	r, err := f.Open()
	if err != nil {
		return damaged(part, err)
	}
	defer r.Close()
	d := newDecoder(r, b.limits.LineBytes)
	for err == nil {
		var token xml.Token
		if token, err = d.RawToken(); errors.Is(err, io.EOF) {
			return nil
		} else if e, ok := token.(xml.StartElement); ok {
			err = visit(d, e)
		}
	}
	if errors.Is(err, source.ErrLimit) {
		return err
	}
	return damaged(part, err)
}

func (b *Book) tooLarge() error {
	return fmt.Errorf("%w: the workbook unpacks to more than %d bytes; MaxBytes raises the limit", source.ErrLimit, b.limits.Bytes)
}

func damaged(part string, err error) error {
	return fmt.Errorf("the workbook is damaged at %s (%w); %s", source.Quote(part), err, remedy)
}
