package dates

import (
	"math"
	"strings"
	"time"
)

// clockStart returns where the hours of h:mm begin in s, or −1.
func clockStart(s string) int {
	at := strings.IndexByte(s, ':')
	for at > 0 && isDigit(s[at-1]) {
		at--
	}
	return at
}

// Day returns what comes before the time in s, if s ends with one that Clock reads.
func Day(s string) (day string, clock time.Duration, ok bool) {
	start := clockStart(s)
	if start <= 0 {
		return "", 0, false
	}
	clock, ok = Clock(s[start:])
	return s[:start], clock, ok
}

// Clock reads just the times that loggers write, 15:04:05 with any fraction and Z,
// and much faster than Parse.
func Clock(s string) (clock time.Duration, ok bool) {
	const size = len("15:04:05")
	if s = strings.TrimSuffix(s, "Z"); len(s) < size || s[2] != ':' || s[5] != ':' {
		return 0, false
	}
	for at := 0; at < size; at += 3 {
		tens, units := s[at]-'0', s[at+1]-'0'
		if tens > 5 || units > 9 {
			return 0, false
		}
		clock = 60*clock + time.Duration(10*tens+units)
	}
	if clock *= time.Second; len(s) == size {
		return clock, clock < 24*time.Hour
	}
	fraction, rest := digitsAt(s[size+1:])
	clock += time.Duration(fraction.value) * time.Duration(math.Pow10(9-fraction.digits))
	return clock, clock < 24*time.Hour && s[size] == '.' && fraction.digits > 0 && rest == ""
}

// readClock reads h:mm, h:mm:ss or m:ss.f, with any fraction, AM or PM and zone.
// The hours may pass 24, as those of an elapsed time do.
func readClock(s string) (clock time.Duration, rest string, ok bool) {
	hours, rest := digitsAt(s)
	minutes, rest := digitsAt(rest[1:])
	if hours.digits == 0 || hours.digits > 5 || minutes.digits != 2 || minutes.value > 59 {
		return 0, "", false
	}
	clock = time.Duration(hours.value)*time.Hour + time.Duration(minutes.value)*time.Minute
	if strings.HasPrefix(rest, ":") {
		var seconds field
		if seconds, rest = digitsAt(rest[1:]); seconds.digits != 2 || seconds.value > 60 {
			return 0, "", false
		}
		clock += time.Duration(seconds.value) * time.Second
	} else if len(rest) > 1 && rest[0] != ' ' && strings.Contains(".,", rest[:1]) && isDigit(rest[1]) {
		clock /= 60 // only seconds have a fraction
	}
	if len(rest) > 1 && strings.Contains(".,:", rest[:1]) && isDigit(rest[1]) {
		fraction, after := digitsAt(rest[1:])
		if rest[0] == ':' && fraction.digits != 3 {
			return 0, "", false
		}
		clock += time.Duration(fraction.value) * time.Duration(math.Pow10(9-fraction.digits))
		rest = strings.TrimLeft(after, "0123456789")
	}
	if rest == "" {
		return clock, "", true
	}
	if afternoon, after, found := cutHalfDay(rest); found {
		if rest = after; hours.value > 12 {
			return 0, "", false
		}
		if clock %= 12 * time.Hour; afternoon {
			clock += 12 * time.Hour
		}
	}
	offset, rest := cutZone(rest)
	return clock - offset, rest, true
}

const gaps = " \u00a0\u202f"

func cutHalfDay(s string) (afternoon bool, rest string, found bool) {
	s = strings.TrimLeft(s, gaps)
	for _, mark := range []string{"am", "pm", "a.m.", "p.m.", "a. m.", "p. m."} {
		if len(s) >= len(mark) && strings.EqualFold(s[:len(mark)], mark) {
			return mark[0] == 'p', s[len(mark):], true
		}
	}
	return false, "", false
}

// zones gives the hours east of Greenwich of the names that have one usual meaning.
var zones = map[string]time.Duration{
	"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3,
	"JST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
}

// cutZone takes Z, CET, +01:00 or GMT+1 off the start of s.
func cutZone(s string) (offset time.Duration, rest string) {
	s = strings.TrimLeft(s, gaps)
	rest = strings.TrimLeft(s, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	hours, named := zones[s[:len(s)-len(rest)]]
	if offset = hours * time.Hour; !named {
		rest = s
	}
	if len(rest) < 2 || rest[0] != '+' && rest[0] != '-' {
		return offset, rest
	}
	f, after := digitsAt(rest[1:])
	if f.digits <= 2 {
		f.value *= 100
		if len(after) == len(":00") && after[0] == ':' {
			minutes, _ := digitsAt(after[1:])
			f.value, after = f.value+minutes.value, after[1+minutes.digits:]
		}
	}
	if f.digits == 0 || f.value > 1400 {
		return offset, rest
	}
	if offset = time.Duration(f.value/100)*time.Hour + time.Duration(f.value%100)*time.Minute; rest[0] == '-' {
		offset = -offset
	}
	return offset, strings.TrimSuffix(after, " UTC")
}
