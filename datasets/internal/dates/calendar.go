package dates

import (
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"
)

// pieces are the numbers and words of a date.
type pieces struct {
	numbers [6]field
	count   int
	marks   [6]rune // the first mark after each number
	month   int     // if it is given by name
	before  int     // how many numbers come before that name
	period  byte    // 'm', 'q' or 'w', as in 2024M01, 2024-Q1 and 2024-W05
}

// add takes in the pieces of s, and reports whether a date can have them all.
func (p *pieces) add(s string) bool {
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case isDigit(s[0]):
			if p.count == len(p.numbers) {
				return false
			}
			p.numbers[p.count], s = digitsAt(s)
			p.count++
		case strings.ContainsRune("-/.,_'年月日년월일"+gaps, r):
			if p.count > 0 && p.marks[p.count-1] == 0 {
				p.marks[p.count-1] = r
			}
			s = s[size:]
		default:
			rest := strings.TrimLeftFunc(s, unicode.IsLetter)
			if !p.addWord(strings.ToLower(s[:len(s)-len(rest)])) {
				return false
			}
			s = rest
		}
	}
	return true
}

func (p *pieces) addWord(word string) bool {
	if word == "m" || word == "q" || word == "w" {
		p.period = word[0]
		return true
	}
	month, known := words()[word]
	if month > 0 {
		known = p.month == 0
		p.month, p.before = month, p.count
	}
	return known
}

// words maps the names of months, whole or cut to three letters or more, to their
// numbers, and the other words that dates have to 0.
var words = sync.OnceValue(func() map[string]int {
	known := map[string]int{}
	for _, word := range strings.Fields(`t st nd rd th er de of at mon tue tues wed thu thur thurs fri sat sun
		monday tuesday wednesday thursday friday saturday sunday`) {
		known[word] = 0
	}
	for k, names := range []string{ // English, German, French, Spanish, Italian, Portuguese, Dutch and Swedish
		"january januar jänner janvier enero gennaio janeiro januari",
		"february februar février fevrier febrero febbraio fevereiro februari",
		"march märz maerz mrz mars marzo março maart mrt",
		"april avril abril aprile",
		"may mai mayo maggio maio mei maj",
		"june juni juin junio giugno junho",
		"july juli juillet julio luglio julho",
		"august août aout agosto augustus augusti",
		"september septembre septiembre settembre setembro",
		"october oktober octobre octubre ottobre outubro",
		"november novembre noviembre novembro",
		"december dezember décembre diciembre dicembre dezembro",
	} {
		for name := range strings.FieldsSeq(names) {
			for letters := []rune(name); len(letters) >= 3; letters = letters[:len(letters)-1] {
				known[string(letters)] = k + 1
			}
		}
	}
	delete(known, "jui") // June or July
	return known
})

var first = field{1, 1}

// readDate sets the date of s from its pieces, and reports whether they make one.
func (s *Stamp) readDate(p *pieces) bool {
	if !s.HasTime && p.month == 0 && p.period == 0 {
		s.takeClock(p)
	}
	a, b, c := p.numbers[0], p.numbers[1], p.numbers[2]
	switch {
	case p.period != 0:
		return p.month == 0 && s.readPeriod(p)
	case p.month != 0:
		return s.readNamedMonth(p)
	case p.count == 1 && a.digits == 8 && s.HasTime:
		return s.settle(field{a.value / 10000, 4}, field{a.value / 100 % 100, 2}, field{a.value % 100, 2})
	case p.count == 2 && a.digits == 4 && strings.ContainsRune("-/年년", p.marks[0]):
		return (b.digits == 2 || p.marks[0] > unicode.MaxASCII) && s.settle(a, b, first)
	case p.count == 2 && b.digits == 4 && strings.ContainsRune("-/", p.marks[0]):
		return b.value >= 1800 && b.value < 2200 && s.settle(b, a, first)
	case p.count != 3 || p.marks[0] < unicode.MaxASCII && (p.marks[0] != p.marks[1] || !strings.ContainsRune("-/.", p.marks[0])):
		return false
	case a.digits == 4:
		return s.settle(a, b, c)
	}
	s.fields, s.Orders, s.Dotted, s.Regional = [3]field{a, b, c}, 0, p.marks[0] == '.', true
	for _, order := range []Order{DMY, MDY, YMD} {
		if exists(s.arrange(order)) {
			s.Orders |= order
		}
	}
	return s.Orders != 0
}

// takeClock moves a time without colons from p to s: 2024-01-05 12.30.15, or
// 20240105T123015.
func (s *Stamp) takeClock(p *pieces) {
	var hour, minute, second int
	switch n := p.numbers; {
	case p.count == 2 && n[0].digits == 8 && n[1].digits == 6 && p.marks[0] != '.' && p.marks[0] != ',':
		p.count, hour, minute, second = 1, n[1].value/10000, n[1].value/100%100, n[1].value%100
	case p.count >= 5 && n[4].digits == 2 && p.marks[2] != p.marks[0] && p.marks[2] != ',' && p.marks[3] != ',':
		p.count, hour, minute, second = 3, n[3].value, n[4].value, n[5].value
	default:
		return
	}
	if hour > 23 || minute > 59 || second > 59 {
		p.count = 0
	}
	s.HasTime, s.clock = true, time.Duration(3600*hour+60*minute+second)*time.Second
}

func (s *Stamp) settle(year, month, day field) bool {
	s.fields, s.settled = [3]field{year, month, day}, true
	return exists(year, month, day)
}

// readNamedMonth reads Jan 2024, 2024 Jan 5, 5 Jan 24 and the like. Jan-24 is a
// month, as spreadsheets write it.
func (s *Stamp) readNamedMonth(p *pieces) bool {
	a, b, month := p.numbers[0], p.numbers[1], field{p.month, 2}
	switch {
	case p.count == 1:
		return (a.digits == 4 || p.before == 0) && s.settle(a, month, first)
	case p.count != 2:
		return false
	case a.digits == 4:
		return s.settle(a, month, b)
	}
	return s.settle(b, month, a)
}

// readPeriod reads a month, quarter or ISO week as its first day.
func (s *Stamp) readPeriod(p *pieces) bool {
	year, n := p.numbers[0], p.numbers[1]
	if n.digits == 4 {
		year, n = n, year
	}
	day := 1
	if p.period == 'w' && p.count == 3 {
		p.count, day = 2, p.numbers[2].value
	}
	switch {
	case p.count != 2 || year.digits != 4 || n.value < 1:
		return false
	case p.period == 'm':
		return s.settle(year, n, first)
	case p.period == 'q':
		return s.settle(year, field{3*n.value - 2, n.digits}, first)
	}
	// 4 January is always in the first week.
	fourth := time.Date(year.value, time.January, 4, 0, 0, 0, 0, time.UTC)
	t := fourth.AddDate(0, 0, 7*(n.value-1)+day-1-(int(fourth.Weekday())+6)%7)
	return n.value <= 53 && 1 <= day && day <= 7 && s.settle(field{t.Year(), 4}, field{int(t.Month()), 2}, field{t.Day(), 2})
}
