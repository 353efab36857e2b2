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
	if c.SkipLines > 0 || c.LastLine > 0 || len(c.IgnoreLines) > 0 || bytes.IndexByte(raw, '\r') >= 0 || bytes.Contains(raw, byteOrderMark) {
		raw, lines, skipped = rewrite(raw, c)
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

// rewrite moves the lines of raw, which ends with "\n", up over what they lose.
func rewrite(raw []byte, c Config) (text []byte, lines, skipped int) {
	text = raw[:0]
	for line := range bytes.Lines(raw) {
		end := len(line) - 1
		for end > 0 && line[end-1] == '\r' {
			end--
		}
		for rest, more := line[:end], true; more; {
			part := rest
			if at := bytes.IndexByte(rest, '\r'); at >= 0 {
				part, rest = rest[:at], rest[at+1:]
			} else {
				more = false
			}
			if lines++; lines <= c.SkipLines || 0 < c.LastLine && c.LastLine < lines || c.IgnoreLines[lines] {
				skipped++
			} else {
				text = append(text, bytes.TrimPrefix(part, byteOrderMark)...)
			}
			text = append(text, '\n')
		}
	}
	return text, lines, skipped
}
