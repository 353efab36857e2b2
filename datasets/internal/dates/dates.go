// Package dates reads dates and times in ISO and the usual regional spellings.
// It does not try layouts with time.Parse, which would need hundreds of them and
// cannot say that a cell has two readings.
package dates

import (
	"time"
)

// An Order is a set of ways to arrange a date's three numbers.
type Order uint8

// The orders.
const (
	DMY Order = 1 << iota
	MDY
	YMD
	Any = DMY | MDY | YMD
)

// A Stamp is a date, a time of day, or both.
type Stamp struct {
	// Orders holds those under which the date exists. It is Any if the spelling
	// leaves no doubt, or there is no date.
	Orders           Order
	HasDate, HasTime bool
	Regional         bool // it has three numbers, and none of four digits comes first
	Dotted           bool // as in 1.2.2024, which puts the day first wherever it is usual

	fields  [3]field
	settled bool          // the fields are year, month and day under any order
	clock   time.Duration // since midnight, in UTC if a zone is given
}

// A field is a run of digits.
type field struct{ value, digits int }

// Is reports whether s is a date or a time.
func Is(s string) bool {
	_, ok := Parse(s)
	return ok
}

// Parse reads s, and reports whether all of it is a date or a time.
func Parse(s string) (Stamp, bool) {
	const shortest, longest = len("1:00"), 64
	if len(s) < shortest || len(s) > longest || !hasDigit(s) {
		return Stamp{}, false
	}
	stamp := Stamp{Orders: Any}
	before, after := s, ""
	if start := clockStart(s); start >= 0 {
		before = s[:start]
		if stamp.clock, after, stamp.HasTime = readClock(s[start:]); !stamp.HasTime {
			return Stamp{}, false
		}
		if before == "" && after == "" {
			return stamp, true
		}
		if stamp.clock >= 39*time.Hour { // 24:00 in the zone furthest behind
			return Stamp{}, false
		}
	}
	if after == "" && stamp.readISO(before) {
		return stamp, true
	}
	var p pieces
	stamp.HasDate = p.add(before) && p.add(after) && stamp.readDate(&p)
	return stamp, stamp.HasDate
}

// readISO is a short cut for the commonest spelling, 2024-01-05, and a T or a space after it.
func (s *Stamp) readISO(text string) bool {
	const size = len("2024-01-05")
	if len(text) != size && (len(text) != size+1 || text[size] != 'T' && text[size] != ' ') || text[4] != '-' || text[7] != '-' {
		return false
	}
	year, _ := digitsAt(text)
	month, _ := digitsAt(text[5:])
	day, _ := digitsAt(text[8:])
	s.HasDate = year.digits+month.digits+day.digits == 8 && s.settle(year, month, day)
	return s.HasDate
}

func hasDigit(s string) bool {
	for i := range len(s) {
		if isDigit(s[i]) {
			return true
		}
	}
	return false
}

// Time returns the moment under one of s.Orders. A time without a date falls on
// the zero Time's day.
func (s Stamp) Time(order Order) time.Time {
	if !s.HasDate {
		return time.Time{}.Add(s.clock)
	}
	year, month, day := s.arrange(order)
	return time.Date(fullYear(year), time.Month(month.value), day.value, 0, 0, 0, 0, time.UTC).Add(s.clock)
}

func (s Stamp) arrange(order Order) (year, month, day field) {
	switch f := s.fields; {
	case s.settled || order == YMD:
		return f[0], f[1], f[2]
	case order == DMY:
		return f[2], f[1], f[0]
	default:
		return f[2], f[0], f[1]
	}
}

// fullYear puts two-digit years in 1969 to 2068, as POSIX does.
func fullYear(year field) int {
	switch {
	case year.digits > 2:
		return year.value
	case year.value >= 69:
		return 1900 + year.value
	}
	return 2000 + year.value
}

func exists(year, month, day field) bool {
	if year.digits != 2 && year.digits != 4 || month.digits > 2 || day.digits > 2 || month.value < 1 || month.value > 12 || day.value < 1 {
		return false
	}
	return day.value <= 28 || day.value <= time.Date(fullYear(year), time.Month(month.value+1), 0, 0, 0, 0, 0, time.UTC).Day()
}

// digitsAt reads the digits that s starts with, up to as many as an int32 holds.
func digitsAt(s string) (f field, rest string) {
	for f.digits < min(len(s), 9) && isDigit(s[f.digits]) {
		f = field{10*f.value + int(s[f.digits]-'0'), f.digits + 1}
	}
	return f, s[f.digits:]
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
