package datasets

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"
)

// The styles of a test's workbook, by their indices.
const (
	dateStyle = iota + 1
	customDateStyle
	clockStyle
	percentStyle
	unitStyle
)

const workbookStyles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-407]d\.\ mmm\ yy\ hh:mm"/>
<numFmt numFmtId="165" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"><alignment/></xf><xf numFmtId="46"/><xf numFmtId="9"/><xf numFmtId="165"/></cellXfs></styleSheet>`

// A styled is a number in one of the styles, and a rawCell the XML after a cell's reference.
type (
	styled struct {
		value float64
		style int
	}
	rawCell string
)

// A book builds the parts of a workbook.
type book struct {
	sheets, relations, strings string
	count                      int
	parts                      map[string]string
}

func (b *book) sheet(name, attributes string, rows ...[]any) *book {
	if b.parts == nil {
		b.parts = map[string]string{}
	}
	var data strings.Builder
	for i, row := range rows {
		if row == nil {
			continue
		}
		fmt.Fprintf(&data, `<row r="%d">`, i+1)
		for j, cell := range row {
			if cell != nil {
				fmt.Fprintf(&data, `<c r="%c%d" %s</c>`, 'A'+j, i+1, b.cell(cell))
			}
		}
		data.WriteString("</row>")
	}
	id := len(b.parts) + 1
	b.parts[fmt.Sprintf("xl/worksheets/s%d.xml", id)] = "<worksheet><sheetData>" + data.String() + "</sheetData></worksheet>"
	b.sheets += fmt.Sprintf(`<sheet name=%q %s r:id="s%d"/>`, name, attributes, id)
	b.relations += fmt.Sprintf(`<Relationship Id="s%d" Type="x/worksheet" Target="worksheets/s%[1]d.xml"/>`, id)
	return b
}

func (b *book) cell(value any) string {
	switch v := value.(type) {
	case string:
		b.strings, b.count = b.strings+"<si><t>"+v+"</t></si>", b.count+1
		return fmt.Sprintf(`t="s"><v>%d</v>`, b.count-1)
	case styled:
		return fmt.Sprintf(`s="%d"><v>%.17g</v>`, v.style, v.value)
	case rawCell:
		return string(v)
	}
	return fmt.Sprintf("><v>%v</v>", value)
}

func (b *book) file(properties string) string {
	parts := map[string]string{
		"xl/workbook.xml": "<workbook><workbookPr " + properties + "/><sheets>" + b.sheets + "</sheets></workbook>",
		"xl/_rels/workbook.xml.rels": "<Relationships>" + b.relations + `<Relationship Id="a" Type="x/styles" Target="/xl/styles.xml"/>` +
			`<Relationship Id="b" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>`,
		"xl/styles.xml":        workbookStyles,
		"xl/sharedStrings.xml": "<sst>" + b.strings + "</sst>",
	}
	maps.Copy(parts, b.parts)
	return zipped(parts)
}

func zipped(parts map[string]string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		must(io.WriteString(must(w.Create(name)), parts[name]))
	}
	must(0, w.Close())
	return out.String()
}

func cells(values ...any) []any { return values }

func oneSheet(rows ...[]any) string { return new(book).sheet("Data", "", rows...).file("") }

func rawSheet(data string) string {
	b := new(book).sheet("Data", "", cells(strings.Repeat("x", 1000)))
	b.parts["xl/worksheets/s1.xml"] = "<worksheet><sheetData>" + data + "</sheetData></worksheet>"
	return b.file("")
}

func TestWorkbooks(t *testing.T) {
	ty := cells("t", "y")
	several := new(book).sheet("Notes", "", cells("Measured in 2024")).sheet("Run 1", "", ty, cells(1, 2), cells(3, 4)).
		sheet("Lookup", `state="hidden"`, ty, cells(5, 6), cells(7, 8)).file("")
	checkTables(t, []readCase{
		{"plain", oneSheet(ty, cells(1, 1.234), cells(2, styled{0.1, 0})), "t=1 2|y=1.234 0.1", nil},
		{"gzipped", gzipped(oneSheet(ty, cells(1, 2))), "t=1|y=2", nil},
		{"title, margin and footer", oneSheet(cells("Decay of sample 5"), nil, cells(nil, "t", "y"), cells(nil, "s", "mV"), cells(nil, 1, 2), cells(nil, 3, 4), nil,
			cells("Source: the lab")), "t=1 3|y=2 4", nil},
		{"gaps", oneSheet(ty, cells(1), cells(2, "NA"), cells(3, rawCell(`t="e"><v>#SPILL!</v>`)), cells(nil, 5)), "t=1 2 3 NaN|y=NaN NaN NaN 5", nil},
		{"dates", oneSheet(cells("d", "when", "t"), cells(styled{45296, dateStyle}, styled{45296.25, customDateStyle}, styled{0.5, clockStyle}),
			cells(styled{45300, dateStyle}, styled{45297, customDateStyle}, styled{1.75, clockStyle})), "d=0 4|when=0 0.75|t=0 1.25", nil},
		{"dates as text", oneSheet(ty, cells("13/01/2024", 1), cells(styled{45306, dateStyle}, 2)), "t=0 2|y=1 2", nil},
		{"formats hide no digits", oneSheet(ty, cells(styled{0.12345, percentStyle}, styled{2.71828, unitStyle})), "t=0.12345|y=2.71828", nil},
		{"numbers as text", oneSheet(ty, cells("1,5", 1.25), cells("2", "3.5")), "t=1.5 2|y=1.25 3.5", nil},
		{"formulas", oneSheet(ty, cells(1, rawCell("><f>A2*2</f><v>2</v>")), cells(2, rawCell("><f>A3*2</f>"))), "t=1 2|y=2 NaN", nil},
		{"rich and inline text", oneSheet(cells(rawCell(`t="inlineStr"><is><r><t>CO</t></r><r><t>2</t></r><rPh><t>x</t></rPh></is>`), "fall_x000D_\ntime", `"q"`),
			cells(1, 2, rawCell(`t="b"><v>1</v>`))), `CO2=1|fall time=2|"q"=1`, nil},
		{"no references", rawSheet("<row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c><c><v>5</v></c></row>"), "x1=1 3|x2=2 5", nil},
		{"the only visible table", several, "t=1 3|y=2 4", nil},
		{"a sheet by name", several, "t=5 7|y=6 8", options(Sheet("lookup"))},
		{"a sheet by number", several, "t=1 3|y=2 4", options(Sheet("2"))},
	})
	checkReads(t, []readCase{{"as a data set", oneSheet(cells("a", "kind"), cells(1, "u"), cells(2, "v")), "a|1;2|0 1|u,v", nil}})
	checkAdvice(t, []doubtCase{
		{"two sheets", new(book).sheet("A", "", ty, cells(1, 2)).sheet("B, C", "", ty, cells(3, 4)).file(""), []string{"t=1|y=2", "t=3|y=4"}, nil},
		{"two blocks", oneSheet(ty, cells(1, 2), cells(3, 4), nil, cells("a", "b", "c"), cells(5, 6, 7), cells(8, 9, 1)), []string{"t=1 3|y=2 4", "a=5 8|b=6 9|c=7 1"}, nil},
	}, tableText)
}

func TestWorkbookEpochs(t *testing.T) {
	for _, c := range []struct {
		properties string
		serial     float64
		want       string
	}{{"", 45296, "2024-01-05"}, {"", 59, "1900-02-28"}, {"", 61, "1900-03-01"}, {`date1904="1"`, 43834, "2024-01-05"}} {
		file := new(book).sheet("Data", "", cells("d", "y"), cells(styled{c.serial, dateStyle}, 1)).file(c.properties)
		if got := must(readTableOf(file)).Origins["d"].Format(time.DateOnly); got != c.want {
			t.Errorf("%v %s is %s, want %s", c.serial, c.properties, got, c.want)
		}
	}
}

func TestWorkbookRefusals(t *testing.T) {
	sound := oneSheet(cells("t", "y"), cells(1, 2))
	const row = `<row><c><v>1</v></c></row>`
	cut := new(book).sheet("Data", "", cells(1))
	cut.parts["xl/worksheets/s1.xml"] = "<worksheet><sheetData>" + row + row
	for _, c := range []readCase{
		{"no such sheet", sound, `the sheets are "Data"`, options(Sheet("Other"))},
		{"cut short", sound[:len(sound)-30], "cut short", nil},
		{"a sheet cut short", cut.file(""), "damaged", nil},
		{"an absent string", rawSheet(`<row><c t="s"><v>7</v></c></row>`), "damaged", nil},
		{"a row past the grid", rawSheet(`<row r="2000000000"/>`), "damaged", nil},
		{"another archive", zipped(map[string]string{"a.csv": plainCSV}), "unpack it", nil},
		{"empty", oneSheet(), "empty", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := readTableOf(c.text, c.options...)
			wantError(t, err, c.want)
		})
	}
}

func TestLimitsHoldForWhatAWorkbookUnpacksTo(t *testing.T) {
	const megabyte = 1 << 20
	small := options(MaxBytes(megabyte))
	for _, c := range []readCase{
		{"a large sheet", rawSheet(strings.Repeat(" ", 2*megabyte)), "MaxBytes", small},
		{"a string used again and again", rawSheet(strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 20_000)), "MaxBytes", small},
		{"a cell far to the right", rawSheet(`<row><c r="XFD1"><v>1</v></c></row>` + strings.Repeat(`<row><c><v>1</v></c></row>`, 2000)), "MaxBytes", small},
		{"a long cell", rawSheet("<row><c><v>" + strings.Repeat("1", 30*megabyte) + "</v></c></row>"), "MaxLineBytes", options(MaxLineBytes(1000))},
		{"columns", oneSheet(cells(1, 2, 3)), "MaxColumns", options(MaxColumns(2))},
	} {
		var err error
		bytes := allocated(func() { _, err = readTableOf(c.text, c.options...) })
		if !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), c.want) || bytes > 10*megabyte {
			t.Errorf("%s: allocated %d bytes and returned %v", c.name, bytes, err)
		}
	}
}

func TestEditedSheetsNeverPanic(t *testing.T) {
	const sheet = `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>y</t></is></c></row>` +
		`<row r="2"><c r="A2" s="1"><v>45296</v></c><c r="B2"><f>1</f><v>1.5</v></c></row><row r="4"><c s="3"><v>0.5</v></c><c t="b"><v>1</v></c></row>`
	rng, accepted := newRand(1), 0
	for range 400 {
		from := rng.IntN(len(sheet))
		edited := sheet[:from] + pick(rng, "", "0", "9", "-", "Z", "1e308", "<c>", "<row/>", "</c>", `"`) + sheet[min(from+rng.IntN(3), len(sheet)):]
		if _, err := readTableOf(rawSheet(edited)); err == nil {
			accepted++
		}
	}
	if accepted == 0 {
		t.Error("no edit was read, so only the errors were tried")
	}
}
