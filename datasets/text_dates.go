package datasets

import (
	"fmt"
	"time"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/delimited"
)

// A calendar turns the dates of one column into days.
type calendar struct {
	order  dates.Order
	origin time.Time
}

func (f *field) isDates() bool { return f.stamps > 0 && f.stamps == f.words() && f.numbers() == 0 }

// chooseCalendars gives each column of dates its order and its origin.
func (t *textReader) chooseCalendars() error {
	for _, f := range t.used() {
		if f.as != asDate {
			continue
		}
		orders := dates.Any
		if t.dateOrder != 0 {
			orders = t.dateOrder
		}
		doubt := ""
		t.eachStamp(f, func(s dates.Stamp, r delimited.Record) {
			if orders &= s.Orders; doubt == "" && s.Orders&dates.DMY != 0 && s.Orders&dates.MDY != 0 && !s.Time(dates.DMY).Equal(s.Time(dates.MDY)) {
				doubt = fmt.Sprintf("%s: %q", f.at(r.Line), r.Cells[f.index])
			}
		})
		switch {
		case orders == 0:
			return fmt.Errorf("column %q has dates that no one order of day, month and year explains; see DateOrder", f.name)
		case orders&dates.DMY != 0 && orders&dates.MDY != 0 && doubt != "":
			return fmt.Errorf(`%w: %s could have the day or the month first; pass DateOrder("dmy") or DateOrder("mdy")`, ErrAmbiguous, doubt)
		}
		c := &calendar{order: orders & -orders}
		seen := false
		t.eachStamp(f, func(s dates.Stamp, _ delimited.Record) {
			if moment := s.Time(c.order); !seen || moment.Before(c.origin) {
				c.origin, seen = moment, true
			}
		})
		f.calendar = c
		t.out.note("%s counts days since %s.", f.name, c.origin.Format(time.DateTime))
	}
	return nil
}

func (t *textReader) eachStamp(f *field, visit func(dates.Stamp, delimited.Record)) {
	_ = t.table.Rows(func(r delimited.Record) error { // the survey has met any error
		if s, ok := dates.Parse(r.Cells[f.index]); ok {
			visit(s, r)
		}
		return nil
	})
}
