// Package source turns the bytes of a data file into clean text: decompressed,
// in UTF-8, with "\n" ending each line. It enforces the limits on size.
package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"
)

// ErrLimit is wrapped by every refusal of a file for its size.
var ErrLimit = errors.New("over a limit")

// Config holds the caller's choices.
type Config struct {
	MaxBytes, MaxLineBytes int64
	Encoding               string // empty: detect
	SkipLines              int
	LastLine               int // 0: the file's
	IgnoreLines            map[int]bool
}

// Text is a file's content. Skipped lines are left empty, so that the others
// keep their numbers.
type Text struct {
	Body  string
	Notes []string
	// Garbled says that the file is in a code page that could not be told. Its
	// numbers are right, but its letters outside ASCII are probably not.
	Garbled bool
	// Workbook holds the file, and Body is empty, if it is a zip archive.
	Workbook []byte
}

// Read returns the text of r. It measures the content before it makes room for
// it, so a file that decompresses past a limit costs no memory.
func Read(r io.Reader, c Config) (*Text, error) {
	open, err := rewindable(r, c)
	if err != nil {
		return nil, err
	}
	content, zipped, err := decompressed(open)
	if err != nil {
		return nil, err
	}
	m := meter{Config: c}
	archive := startsWith(content, zipMagic)
	if archive {
		m.MaxLineBytes = c.MaxBytes
	}
	if _, err := io.Copy(&m, content); err != nil {
		return nil, readError(err, zipped)
	}
	if content, _, err = decompressed(open); err != nil {
		return nil, err
	}
	raw := make([]byte, m.size, m.size+1) // with room for a last line end
	if _, err := io.ReadFull(content, raw); err != nil {
		return nil, readError(err, zipped)
	}

	t := &Text{}
	if zipped {
		t.Notes = append(t.Notes, "The file is compressed with gzip.")
	}
	if archive {
		t.Workbook = raw
		return t, nil
	}
	if raw, err = t.decode(raw, c.Encoding); err != nil {
		return nil, err
	}
	if err = t.SetBody(raw, c); err != nil {
		return nil, err
	}
	return t, checkText(t.Body)
}

// rewindable returns a function that gives r's bytes from the start, any number
// of times. A stream that cannot seek has to be held in memory for that.
func rewindable(r io.Reader, c Config) (func() (io.Reader, error), error) {
	if s, ok := r.(io.Seeker); ok {
		if start, err := s.Seek(0, io.SeekCurrent); err == nil {
			if end, err := s.Seek(0, io.SeekEnd); err == nil && end-start > c.MaxBytes {
				return nil, tooLarge(c.MaxBytes)
			}
			return func() (io.Reader, error) {
				_, err := s.Seek(start, io.SeekStart)
				return r, err
			}, nil
		}
	}
	stream := bufio.NewReader(r)
	if startsWith(stream, gzipMagic) || startsWith(stream, zipMagic) {
		c.MaxLineBytes = c.MaxBytes // compressed bytes have no lines
	}
	var held chunks
	if _, err := io.Copy(io.MultiWriter(&meter{Config: c}, &held), stream); err != nil {
		return nil, err
	}
	return held.open, nil
}

// chunks holds a stream without the copying of one growing buffer.
type chunks [][]byte

func (c *chunks) Write(p []byte) (int, error) {
	*c = append(*c, bytes.Clone(p))
	return len(p), nil
}

func (c chunks) open() (io.Reader, error) {
	readers := make([]io.Reader, len(c))
	for i, p := range c {
		readers[i] = bytes.NewReader(p)
	}
	return io.MultiReader(readers...), nil
}

const (
	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
)

func startsWith(r *bufio.Reader, magic string) bool {
	head, err := r.Peek(len(magic))
	return err == nil && string(head) == magic
}

// decompressed opens the content, and refuses the formats that are not text.
func decompressed(open func() (io.Reader, error)) (content *bufio.Reader, zipped bool, err error) {
	r, err := open()
	if err != nil {
		return nil, false, err
	}
	buffered := bufio.NewReader(r)
	if zipped = startsWith(buffered, gzipMagic); zipped {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, true, readError(err, true)
		}
		buffered = bufio.NewReader(unzipped)
	}
	head, err := buffered.Peek(buffered.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, zipped, readError(err, zipped)
	}
	return buffered, zipped, checkSignature(string(head))
}

func readError(err error, zipped bool) error {
	if zipped && !errors.Is(err, ErrLimit) {
		return fmt.Errorf("the gzip data is damaged or cut short: %w", err)
	}
	return err
}

// A meter counts what is written to it, and fails at the first limit passed.
type meter struct {
	Config
	size, lineBytes int64
}

func (m *meter) Write(p []byte) (int, error) {
	if m.size += int64(len(p)); m.size > m.MaxBytes {
		return 0, tooLarge(m.MaxBytes)
	}
	if m.lineBytes+int64(len(p)) <= m.MaxLineBytes { // only the last line can matter
		if at := bytes.LastIndexAny(p, "\r\n"); at >= 0 {
			m.lineBytes = -int64(at) - 1
		}
		m.lineBytes += int64(len(p))
		return len(p), nil
	}
	for i, b := range p {
		if b == '\n' || b == '\r' {
			m.lineBytes = 0
		} else if m.lineBytes++; m.lineBytes > m.MaxLineBytes {
			return 0, fmt.Errorf("%w: the line that starts at byte %d is longer than %d bytes; MaxLineBytes raises the limit",
				ErrLimit, m.size-int64(len(p)-i)-m.MaxLineBytes, m.MaxLineBytes)
		}
	}
	return len(p), nil
}

func tooLarge(limit int64) error {
	return fmt.Errorf("%w: the content is larger than %d bytes; MaxBytes raises the limit", ErrLimit, limit)
}

// Quote returns a piece of a file in quotes, cut to a length fit for a message.
func Quote(s string) string {
	end := 60
	if len(s) <= end {
		return strconv.Quote(s)
	}
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return strconv.Quote(s[:end] + "…")
}
