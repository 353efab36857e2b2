//go:build !unix

package gonb

import (
	"errors"
	"os"
)

func openPipe(string) (*os.File, error) { return nil, errors.ErrUnsupported }
