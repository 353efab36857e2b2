//go:build !unix

package gonb

import (
	"errors"
	"os"
)

func openPipe(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func watchPipe(string) (func() (int, error), error) { return nil, errors.ErrUnsupported }
