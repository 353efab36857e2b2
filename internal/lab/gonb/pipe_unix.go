//go:build unix

package gonb

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// openPipe creates a named pipe and opens both its ends, so that neither this
// open nor the program's waits for the other side. It fails where a read of the
// pipe could not be interrupted, as on macOS.
func openPipe(path string) (*os.File, error) {
	if err := unix.Mkfifo(path, 0o600); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	if err := f.SetDeadline(time.Time{}); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// watchPipe returns a function that counts the bytes waiting in a named pipe. It
// opens the end for reading, as only Linux counts them at the other, and never reads.
func watchPipe(path string) (unread func() (int, error), err error) {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, &os.PathError{Op: "open", Path: path, Err: err}
	}
	return func() (int, error) { return unix.IoctlGetInt(fd, countUnread) }, nil
}
