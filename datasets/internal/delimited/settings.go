package delimited

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// Above two columns, a setting such as "Operator,Kim" has the form of a header.
// Only its words and its neighbours tell them apart.
var (
	// These name what an export records once, and nothing that it measures.
	settingWords = strings.Fields(`operator user username analyst author owner technician instrument device spectrometer model manufacturer
		serial firmware software version detector lamp source mode method technique comment comments description title file filename
		project status bediener benutzer gerät kommentar methode opérateur utilisateur commentaire operador usuario`)
	// These name what is measured, or what it is measured against.
	quantityWords = strings.Fields(`time date year month day hour age wavelength wavenumber frequency freq energy angle theta position distance
		depth height length size mass weight volume dose conc concentration temperature temp pressure potential voltage current
		resistance power force load stress strain speed velocity rate flow abs absorbance transmittance reflectance intensity signal
		amplitude response value values level index pixel channel point cycle step price score zeit datum jahr wert wellenlänge temps`)
)

func hasWordOf(cell string, words []string) bool {
	return slices.ContainsFunc(strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) }),
		func(word string) bool { return slices.Contains(words, word) })
}

// namesQuantity reports whether a cell is a measure or a unit, or has a unit after it.
func namesQuantity(cell string) bool {
	return hasWordOf(cell, quantityWords) || hasWordOf(cell, plainUnits) || strings.ContainsAny(cell, "([/%°")
}

// endsSettings reports whether record i, the nearest above the rows that could be
// their header, is a setting instead. If it may be either, a Loose reader asks.
func (l *layout) endsSettings(i int) (bool, error) {
	r := l.records[i]
	if l.width != 2 || l.Header != nil || l.holds[0] == holdsText || l.named(r) || isUnits(r) {
		return false, nil
	}
	key, value := r.Cells[0], r.Cells[1]
	const symbol = 2 // letters, as in x, t or Vd
	if len(key) <= symbol || namesQuantity(key) {
		return false, nil
	}
	known, measured := hasWordOf(key, settingWords), namesQuantity(value)
	listed := i > 0 && l.touching(i) && l.records[i-1].filled() == 2 && isLabel(l.records[i-1].Cells[0]) && !l.named(l.records[i-1])
	switch whole, repeats := l.codes(i + 1); {
	case known && repeats && whole:
		return false, nil // operators 1, 1, 2, 2
	case known && !measured && (listed || !whole):
		return true, nil
	case l.Loose && !measured && (known || listed):
		return false, settingOrHeader(r)
	}
	return false, nil
}

// codes says whether the first column, from a record on, has only whole numbers,
// and whether any comes twice.
func (l *layout) codes(from int) (whole, repeats bool) {
	seen := map[string]bool{}
	whole = l.holds[0] == holdsNumbers
	for _, r := range l.records[from:] {
		if v, _, ok := number.Plain(r.Cells[0]); ok {
			whole, repeats = whole && v == math.Trunc(v), repeats || seen[r.Cells[0]]
			seen[r.Cells[0]] = true
		}
	}
	return whole, repeats
}

func settingOrHeader(r Record) error {
	return fmt.Errorf("%w: line %d, %s, could be a setting or the header; pass SkipLines(%d) or Header(true)",
		ErrAmbiguous, r.Line, source.Quote(r.Text), r.Line)
}
