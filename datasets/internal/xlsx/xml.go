package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/optlab/optlab/datasets/internal/source"
)

// newDecoder reads UTF-8 or UTF-16, with no token of more than about so many bytes.
func newDecoder(r io.Reader, longest int64) *xml.Decoder {
	const longestTag = 1 << 16
	d := xml.NewDecoder(&tokenMeter{r: transform.NewReader(r, unicode.BOMOverride(transform.Nop)), longest: max(longest, longestTag)})
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return d
}

// A tokenMeter fails on a long stretch without a tag, which a decoder would hold whole.
type tokenMeter struct {
	r              io.Reader
	longest, since int64
}

func (m *tokenMeter) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if m.since += int64(n); bytes.IndexByte(p[:n], '<') >= 0 {
		m.since = 0
	}
	if m.since > m.longest {
		return 0, tooLong(m.longest)
	}
	return n, err
}

func tooLong(limit int64) error {
	return fmt.Errorf("%w: a row of the workbook is longer than %d bytes; MaxLineBytes raises the limit", source.ErrLimit, limit)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// inside calls visit with each token up to the end of the element just opened, and
// the name of the element that was opened last and is still open.
func inside(d *xml.Decoder, visit func(token xml.Token, element string) error) error {
	element := ""
	for depth := 0; ; {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth, element = depth+1, token.Name.Local
		case xml.EndElement:
			if depth, element = depth-1, ""; depth < 0 {
				return nil
			}
		}
		if err := visit(token, element); err != nil {
			return err
		}
	}
}

// richText returns the text of a string that has just been opened, without its
// fonts and its guide to pronunciation.
func richText(d *xml.Decoder) (string, error) {
	var b strings.Builder
	phonetic := false
	err := inside(d, func(token xml.Token, element string) error {
		if text, ok := token.(xml.CharData); ok && element == "t" && !phonetic {
			b.Write(text)
		}
		phonetic = phonetic || element == "rPh" // it comes last
		return nil
	})
	return unescape(b.String()), err
}

var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that Excel writes as _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseInt(code[2:6], 16, 32)
		return string(rune(r))
	})
}
