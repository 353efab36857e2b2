package datasets

import (
	"fmt"
	"iter"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// wordLines yields the number and words of each line of text that has any
// before its comment. The slice is reused. The sparse formats are read this way.
func wordLines(text, commentMarks string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		var words []string
		n := 0
		for line := range strings.Lines(text) {
			n++
			for _, mark := range []byte(commentMarks) {
				line = cutComment(line, mark)
			}
			words = words[:0]
			for word := range strings.FieldsSeq(line) {
				words = append(words, word)
			}
			if len(words) > 0 && !strings.HasPrefix(words[0], "```") && !yield(n, words) {
				return
			}
		}
	}
}

// cutComment returns line up to the mark. A % that ends a word is a per cent sign.
func cutComment(line string, mark byte) string {
	for from := 0; ; {
		at := strings.IndexByte(line[from:], mark)
		if at < 0 {
			return line
		}
		if at += from; mark != '%' || at == 0 || line[at-1] <= ' ' || line[at-1] == '%' {
			return line[:at]
		}
		from = at + 1
	}
}

// decimalMark returns the mark of a sparse file's values: a point, as the formats
// prescribe, unless a program wrote the file under a locale with commas. It
// passes over the first skip words of each line.
func (c *config) decimalMark(text, commentMarks string, skip int) (byte, error) {
	if c.decimal != 0 {
		return c.decimal, nil
	}
	if !strings.Contains(text, ",") {
		return '.', nil
	}
	var unsettled error
	for line, words := range wordLines(text, commentMarks) {
		for _, word := range words[skip:] {
			value := word[strings.IndexByte(word, ':')+1:]
			switch kind, _ := number.Classify(value); {
			case kind == number.Point:
				return '.', nil
			case kind == number.Comma:
				return ',', nil
			case kind == number.EitherComma && unsettled == nil:
				unsettled = fmt.Errorf("%w: line %d: %s could have a decimal comma or a thousands separator; pass Decimal(',') or Decimal('.')",
					ErrAmbiguous, line, source.Quote(value))
			}
		}
	}
	return '.', unsettled
}
