// Package jsonfile keeps the memory that a JSON file takes to load in proportion
// to a stated limit: on the file's size, and on how much each byte may stand for.
package jsonfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// ErrTooLarge is wrapped by the error of [Read] for a file past its limit.
var ErrTooLarge = errors.New("over a limit")

// Read returns the content of the file at path. It refuses a regular file of more
// than maxBytes without reading it, and stops reading any other kind there.
func Read(path string, maxBytes int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	tooLarge := fmt.Errorf("%w: %s is larger than %d bytes", ErrTooLarge, path, maxBytes)
	if info.Size() > maxBytes {
		return nil, tooLarge
	}
	// A pipe has no size, and comes in pieces so that no buffer is grown by copying.
	const piece = 1 << 20
	var pieces [][]byte
	for size, total := info.Size()+1, int64(0); ; size = piece {
		p := make([]byte, size)
		n, err := io.ReadFull(f, p)
		pieces, total = append(pieces, p[:n]), total+int64(n)
		switch {
		case total > maxBytes:
			return nil, tooLarge
		case err == nil:
		case !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
			return nil, err
		case len(pieces) == 1:
			return pieces[0], nil
		default:
			return bytes.Join(pieces, nil), nil
		}
	}
}

// What decoding is taken to cost, in bytes, and what it may. A real step or cell
// is written in 45 bytes or more, and a real line of text or trial in 4.
const (
	recordCost  = 1024
	itemCost    = 96
	costPerByte = 24
	freeCost    = 16 << 20
)

// CheckRecords refuses data whose entries are so many and so empty that they would
// take far more memory than the text. The large ones are those of the array under
// the given key of the outermost object. It allocates nothing, and leaves faults
// of syntax to the decoder.
func CheckRecords(data []byte, key string) error {
	var records, items int64
	var name []byte // the last string in the outermost object
	depth, inRecords, opens := 0, false, false
	for at := 0; at < len(data); at++ {
		b := data[at]
		if b <= ' ' {
			continue
		}
		if opens && inRecords && depth == 2 {
			records++
		}
		opens = b == '[' || b == ','
		switch b {
		case '{', '[':
			if depth++; depth == 2 {
				inRecords = bytes.EqualFold(name, []byte(key)) || bytes.IndexByte(name, '\\') >= 0
			}
			items++
		case '}', ']':
			depth--
		case '"':
			end := stringEnd(data, at)
			if depth == 1 {
				name = data[at+1 : end]
			}
			if at = end; at+1 < len(data) && data[at+1] != ':' {
				items++
			}
		}
	}
	if max(records*recordCost, items*itemCost) > costPerByte*int64(len(data))+freeCost {
		return fmt.Errorf("its %d bytes hold %d entries, too many for them to have any content", len(data), max(records, items))
	}
	return nil
}

// stringEnd returns where the string that opens at data[start] closes.
func stringEnd(data []byte, start int) int {
	for at := start + 1; at < len(data); at++ {
		switch data[at] {
		case '\\':
			at++
		case '"':
			return at
		}
	}
	return len(data)
}
