package datasets

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/delimited"
)

var (
	yearCell    = regexp.MustCompile(`^(1[5-9]|2[01])\d\d$`)
	quarterCell = regexp.MustCompile(`^\d{4}\W?[Qq]\d$|^[Qq]\d\W?\d{4}$`)
)

// periodOf names what a cell's row stands for, or returns "" if the cell is no date.
func periodOf(cell string) string {
	switch {
	case yearCell.MatchString(cell):
		return "years"
	case quarterCell.MatchString(cell):
		return "quarters"
	case dates.Is(cell):
		return "months or days"
	}
	return ""
}

// checkPeriods asks which series is meant where the first column has years, then
// quarters, then months, as a statistics office writes one below the other.
func (t *textReader) checkPeriods() error {
	if f := t.used()[0]; f.index != 0 || f.calendar == nil || f.calendar.timed > 0 || f.as == asCategory {
		return nil
	}
	type stretch struct {
		period            string
		first, last, rows int
	}
	const most = 3
	var all []stretch
	regular := true
	t.eachRow(func(i int, r delimited.Record) bool {
		period := periodOf(r.Cells[0])
		if i == 0 {
			all = append(all, stretch{period: period, first: t.table.FirstLine})
		} else if period != all[len(all)-1].period {
			all = append(all, stretch{period: period, first: r.Line})
		}
		s := &all[len(all)-1]
		s.last, s.rows = r.Line, s.rows+1
		regular = period != "" && len(all) <= most && (all[0].period == "years" || all[0].period == "quarters")
		return regular
	})
	if !regular || len(all) < 2 {
		return nil
	}
	var choices []string
	for _, s := range all {
		choices = append(choices, fmt.Sprintf("Lines(%d, %d) picks the %s of %s", s.first, s.last, count(s.rows, "row"), s.period))
	}
	return fmt.Errorf("%w: the table has %d series, one below the other: %s", ErrAmbiguous, len(all), strings.Join(choices, "; "))
}
