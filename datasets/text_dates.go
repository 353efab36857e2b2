package datasets

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/source"
)

const secondsPerDay = 24 * 60 * 60

// A calendar is what the dates and times of one column have in common.
type calendar struct {
	cells, dated, timed         int
	orders                      dates.Order // those that explain every cell
	regional, dotted            int         // the cells with three numbers and the year not first; those of them like 1.2.2024
	twoWays                     bool        // a cell names another day if its month comes first
	firstRegional, lastRegional dates.Stamp

	order  dates.Order
	base   time.Time // the first cell's moment
	origin time.Time // the earliest
	begun  bool

	// A log has many rows to a day, so the last day is remembered: its text up to the
	// time, and its start in seconds from base's.
	day      string
	midnight int64
}

// tallyDate counts the cell if it is a date or a time, and returns its seconds if
// they do not depend on the order.
func (f *field) tallyDate(cell string) (seconds float64, ok bool) {
	if c := f.calendar; c != nil && c.day != "" && strings.HasPrefix(cell, c.day) {
		if clock, ok := dates.Clock(cell[len(c.day):]); ok {
			c.cells, c.dated, c.timed = c.cells+1, c.dated+1, c.timed+1
			return float64(c.midnight+int64(clock/time.Second)) + float64(int(clock%time.Second)-c.base.Nanosecond())/1e9, true
		}
	}
	s, ok := dates.Parse(cell)
	if !ok {
		return math.NaN(), false
	}
	if f.calendar == nil {
		f.calendar = &calendar{orders: dates.Any}
	}
	c := f.calendar
	c.cells, c.orders = c.cells+1, c.orders&s.Orders
	if s.HasDate {
		c.dated++
	}
	if s.HasTime {
		c.timed++
	}
	if !s.Regional {
		seconds = c.seconds(s)
		if day, clock, ok := dates.Day(cell); ok && s.HasDate {
			c.day, c.midnight = day, s.Time(c.order).Add(-clock).Unix()-c.base.Unix()
		}
		return seconds, true
	}
	if c.regional++; s.Dotted {
		c.dotted++
	}
	c.twoWays = c.twoWays || s.Orders&dates.DMY != 0 && s.Orders&dates.MDY != 0 && !s.Time(dates.DMY).Equal(s.Time(dates.MDY))
	if c.lastRegional = s; !c.firstRegional.Regional {
		c.firstRegional = s
	}
	return math.NaN(), true
}

// stamps counts f's dates or, if it has more of them, its times without a date.
func (f *field) stamps() int {
	if f.calendar == nil {
		return 0
	}
	return max(f.calendar.dated, f.calendar.cells-f.calendar.dated)
}

// isDates reports whether most of f's cells are dates, or most are times.
func (f *field) isDates() bool { return 2*f.stamps() > f.words()+f.numbers() }

func (c *calendar) isClock() bool { return 2*c.dated < c.cells }

// candidates returns the orders that the column's own cells leave open.
func (c *calendar) candidates() dates.Order {
	orders := c.orders
	if c.regional == 0 {
		return dates.Any
	}
	if orders&dates.DMY != 0 && (!c.twoWays || c.dotted == c.regional) {
		orders &^= dates.MDY
	}
	// A two-digit year comes last, unless the dates lie closer together with it first.
	if others := orders &^ dates.YMD; others != 0 && others != orders {
		span := func(o dates.Order) time.Duration { return c.lastRegional.Time(o).Sub(c.firstRegional.Time(o)).Abs() }
		if span(dates.YMD) >= span(others&-others) || others&dates.MDY != 0 && span(dates.YMD) >= span(dates.MDY) {
			orders = others
		}
	}
	return orders
}

// chooseOrders gives each column of dates its order of day, month and year. A
// column's own cells decide, and failing that the other columns'.
func (t *textReader) chooseOrders() error {
	shared := dates.Any
	for j := range t.fields {
		if f := &t.fields[j]; f.isDates() {
			shared &= f.calendar.orders
		}
	}
	for _, f := range t.used() {
		if f.as != asDate {
			continue
		}
		c := f.calendar
		if c.order = c.candidates(); c.order&shared != 0 {
			c.order &= shared
		}
		if t.dateOrder != 0 {
			c.order = t.dateOrder & c.orders
		}
		switch {
		case c.order == 0:
			return t.noOrder(f)
		case c.regional == 0:
			c.order = dates.YMD
		case c.order&(c.order-1) != 0:
			return t.askOrder(f)
		default:
			t.out.note("In %s, dates are written %s.", f.name, orderNames[c.order].words)
		}
	}
	return nil
}

var orderNames = map[dates.Order]struct{ option, words string }{
	dates.DMY: {"dmy", "day, month, year"},
	dates.MDY: {"mdy", "month, day, year"},
	dates.YMD: {"ymd", "year, month, day"},
}

func (t *textReader) askOrder(f *field) error {
	var s dates.Stamp
	var readings []string
	first := f.calendar.order & -f.calendar.order
	cell := t.cite(f, func(cell string) bool {
		s, _ = dates.Parse(cell)
		return s.Regional && (!f.calendar.twoWays || !s.Time(dates.DMY).Equal(s.Time(dates.MDY)))
	})
	for order := first; order <= dates.YMD; order <<= 1 {
		if f.calendar.order&order != 0 {
			readings = append(readings, fmt.Sprintf("DateOrder(%q) for %s", orderNames[order].option, s.Time(order).Format("2 January 2006")))
		}
	}
	return fmt.Errorf("%w: %s can be read in more than one way, and no other date settles it; pass %s", ErrAmbiguous, cell, strings.Join(readings, " or "))
}

func (t *textReader) noOrder(f *field) error {
	orders, what := dates.Any, "the dates above it"
	if t.dateOrder != 0 {
		orders, what = t.dateOrder, fmt.Sprintf("DateOrder(%q)", orderNames[t.dateOrder].option)
	}
	cell := t.cite(f, func(cell string) bool { s, ok := dates.Parse(cell); orders &= s.Orders; return ok && orders == 0 })
	return fmt.Errorf("%s does not have day, month and year in the order of %s; write the dates alike, or pass Exclude(%s)", cell, what, source.Quote(f.name))
}

// seconds returns a cell's distance from the first, which keeps fractions exact
// where a distance from 1970 would not.
func (c *calendar) seconds(s dates.Stamp) float64 {
	moment := s.Time(c.order)
	if !c.begun {
		c.base, c.begun = moment, true
	}
	return float64(moment.Unix()-c.base.Unix()) + float64(moment.Nanosecond()-c.base.Nanosecond())/1e9
}

// countDays turns the seconds of each column of dates into days since its earliest.
func (t *textReader) countDays() {
	columns := slices.DeleteFunc(slices.Clone(t.used()), func(f *field) bool { return f.as != asDate })
	for _, f := range columns {
		if f.calendar.isClock() {
			t.dateClock(f, columns)
		}
	}
	for _, f := range columns {
		c, least := f.calendar, math.Inf(1)
		for _, v := range f.values {
			if v < least {
				least = v
			}
		}
		for i := range f.values {
			f.values[i] = (f.values[i] - least) / secondsPerDay
		}
		whole, fraction := math.Modf(least)
		c.origin = time.Unix(c.base.Unix()+int64(whole), int64(c.base.Nanosecond())+1000*int64(math.Round(fraction*1e6))).UTC()
		layout := "2006-01-02 15:04:05.999999"
		if c.timed == 0 {
			layout = time.DateOnly
		} else if c.origin.Year() == 1 {
			layout = "15:04:05.999999 (hours, minutes, seconds)"
		}
		t.out.note("%s counts days since %s.", f.name, c.origin.Format(layout))
	}
}

// dateClock lets a log's column of times run on past midnight: by the dates in the
// column before it, if they come several rows to a day, or else by its own drops.
func (t *textReader) dateClock(f *field, columns []*field) {
	k := slices.IndexFunc(columns, func(g *field) bool { return g.index == f.index-1 && g.calendar.timed == 0 })
	if k >= 0 && len(slices.Compact(slices.Clone(columns[k].values))) < t.rows {
		days := columns[k]
		for i, v := range days.values {
			f.values[i] += v
		}
		f.calendar.base = days.calendar.base.Add(f.calendar.base.Sub(time.Time{}))
		f.absent += days.absent + days.placeholders
		t.out.note("The times in %s are on the dates in %s.", f.name, days.name)
		return
	}
	unwrapped, previous, added := slices.Clone(f.values), math.Inf(-1), 0.0
	for i, v := range f.values {
		switch drop := previous - v; {
		case math.IsNaN(v):
			continue
		case drop > secondsPerDay/2 && drop < secondsPerDay:
			added += secondsPerDay
		case drop > 0:
			return // not a log
		}
		unwrapped[i], previous = v+added, v
	}
	if added > 0 {
		f.values = unwrapped
		t.out.note("The times in %s are taken to run on past midnight.", f.name)
	}
}
