package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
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
		kept, from = moveShortLines(raw, kept, from)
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

// moveShortLines moves lines that end in "\r\n" from raw[from:] down to raw[kept:],
// without the return, and stops within a long line or before any other return. It
// takes eight bytes at a time, since two calls would cost more than a short line.
func moveShortLines(raw []byte, kept, from int) (int, int) {
	const word, short, ones = 8, 5, 0x0101010101010101
	for words := 0; words < short && kept+word <= from && from+word < len(raw); words++ {
		w := binary.LittleEndian.Uint64(raw[from:])
		binary.LittleEndian.PutUint64(raw[kept:], w)
		w ^= '\r' * ones
		size := bits.TrailingZeros64((w-ones)&^w&(0x80*ones)) >> 3
		if kept, from = kept+size, from+size; size < word {
			if raw[from+1] != '\n' {
				break
			}
			from, words = from+1, 0
		}
	}
	return kept, from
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
