package source

import (
	"bytes"
	"errors"
	"fmt"
	"unsafe"
)

var byteOrderMark = []byte("\ufeff")

// SetBody makes raw, which is in UTF-8, the text. It ends every line with "\n" and
// empties those that the caller skips. It works in place and keeps raw, so that a
// large file is in memory once: the caller must not touch raw again.
func (t *Text) SetBody(raw []byte, c Config) error {
	raw = bytes.TrimRight(raw, "\x00\x1a") // padding, and the DOS end-of-file mark
	if !bytes.HasSuffix(raw, []byte("\n")) {
		raw = append(raw, '\n')
	}
	lines, skipped := 0, 0
	raw = endLinesAlike(bytes.TrimPrefix(raw, byteOrderMark))
	if c.SkipLines > 0 || c.LastLine > 0 || len(c.IgnoreLines) > 0 || bytes.Contains(raw, byteOrderMark) {
		raw, lines, skipped = skipLines(raw, c)
	}
	for line := range c.IgnoreLines {
		if line > lines {
			return fmt.Errorf("IgnoreLines names a line past the last, which is line %d", lines)
		}
	}
	if skipped > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Lines skipped as asked: %d.", skipped))
	}
	switch {
	case len(bytes.TrimSpace(raw)) > 0:
		t.Body = unsafe.String(&raw[0], len(raw))
		return nil
	case skipped > 0:
		return fmt.Errorf("nothing is left once %d of the %d lines are skipped", skipped, lines)
	}
	return errors.New("the file is empty")
}

// endLinesAlike drops the returns before each "\n" of raw, which ends with one, and
// makes any other return a "\n".
func endLinesAlike(raw []byte) []byte {
	kept := 0
	for from := 0; ; {
		size := bytes.IndexByte(raw[from:], '\r')
		if size < 0 {
			if kept == from {
				return raw
			}
			return raw[:kept+copy(raw[kept:], raw[from:])]
		}
		kept += copy(raw[kept:], raw[from:from+size])
		returns := 0
		for from += size; raw[from] == '\r'; from++ {
			returns++
		}
		for ; raw[from] != '\n' && returns > 0; returns-- {
			raw[kept] = '\n'
			kept++
		}
	}
}

// skipLines empties the lines that the caller skips, and drops the byte-order marks
// of files that were joined.
func skipLines(raw []byte, c Config) (text []byte, lines, skipped int) {
	text = raw[:0]
	for line := range bytes.Lines(raw) {
		if lines++; lines <= c.SkipLines || 0 < c.LastLine && c.LastLine < lines || c.IgnoreLines[lines] {
			line, skipped = line[len(line)-1:], skipped+1
		}
		text = append(text, bytes.TrimPrefix(line, byteOrderMark)...)
	}
	return text, lines, skipped
}
