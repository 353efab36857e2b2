package xlsx

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/optlab/optlab/datasets/internal/number"
)

// A format says what a cell's number means. A workbook has no other mark of a date.
type format uint8

const (
	plainNumber format = iota
	date               // with or without a time
	clock              // a time of day, or a duration
)

func (b *Book) readStyles(part string) error {
	custom := map[string]format{}
	return b.walk(part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "numFmts" && e.Name.Local != "cellXfs" {
			return nil
		}
		return inside(d, func(token xml.Token, element string) error {
			e, ok := token.(xml.StartElement)
			switch id := attribute(e, "numFmtId"); {
			case ok && element == "numFmt":
				custom[id] = formatOf(attribute(e, "formatCode"))
			case ok && element == "xf":
				f, defined := custom[id]
				if !defined {
					f = builtIn(id)
				}
				b.formats = append(b.formats, f)
			}
			return nil
		})
	})
}

// builtIn knows the formats that have only a number, with those of East Asia and Thailand.
func builtIn(id string) format {
	switch n, _ := strconv.Atoi(id); {
	case 18 <= n && n <= 21, 32 <= n && n <= 35, 45 <= n && n <= 47, 75 <= n && n <= 76, 78 <= n && n <= 80:
		return clock
	case 14 <= n && n <= 22, 27 <= n && n <= 36, 50 <= n && n <= 58, 71 <= n && n <= 81:
		return date
	}
	return plainNumber
}

// decoration matches the literal text, padding, colours and conditions of a format's code.
var decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[(?:[^hms\]][^\]]*|[hms][^hms\]][^\]]*)\]|general|am/pm|a/p`)

func formatOf(code string) format {
	switch code = decoration.ReplaceAllString(strings.ToLower(code), ""); {
	case strings.ContainsAny(code, "#?") || strings.HasPrefix(code, "0"):
		return plainNumber
	case strings.ContainsAny(code, "yd") || strings.Contains(code, "m") && !strings.ContainsAny(code, "hs["):
		return date
	case strings.ContainsAny(code, "hms"):
		return clock
	}
	return plainNumber
}

// spell writes a stored number so that it has one reading as text.
func (b *Book) spell(stored string, f format) string {
	v, kind, ok := number.Plain(stored)
	const lastDay, longestDuration = 2958465, 4000 // the end of the year 9999; 96,000 hours
	switch {
	case !ok:
		return stored
	case f == plainNumber || v < 0 || v > lastDay:
		if len(stored) > 15 { // 0.30000000000000004 stays, and 0.10000000000000001 is 0.1
			stored = strconv.FormatFloat(v, 'g', -1, 64)
			kind, _ = number.Classify(stored)
		}
		if kind == number.EitherPoint {
			return stored + "0"
		}
		return stored
	}
	const millisecondsPerDay = 24 * 60 * 60 * 1000 // the finest that a spreadsheet shows
	ms := int64(math.Round(v * millisecondsPerDay))
	if f == clock && v < longestDuration || v < 1 && !b.from1904 {
		return fmt.Sprintf("%d:%s", ms/3_600_000, time.UnixMilli(ms).UTC().Format("04:05.999"))
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if v < 60 { // Excel counts a 29 February 1900
		epoch = epoch.AddDate(0, 0, 1)
	}
	return strings.TrimSuffix(time.UnixMilli(epoch.UnixMilli()+ms).UTC().Format("2006-01-02T15:04:05.999"), "T00:00:00")
}
