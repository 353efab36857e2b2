package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

//go:embed c/*.c
var cSources embed.FS

// cLibraries says how to link each file of the folder c, and which Debian package has
// the peer that it calls.
var cLibraries = map[string]struct{ link, debian string }{
	"minpack": {"-lcminpack", "libcminpack-dev"},
	"lbfgs":   {"-llbfgs", "liblbfgs-dev"},
	"cholmod": {"-lcholmod", "libsuitesparse-dev"},
}

// errNotBuilt marks a C peer that this machine lacks.
var errNotBuilt = errors.New("not built")

// compile makes a shared library in dir for peers.py to load, unless it is there.
func compile(ctx context.Context, dir, name string) error {
	base := filepath.Join(dir, name)
	if _, err := os.Stat(base + ".so"); err == nil {
		return nil
	}
	source, err := cSources.ReadFile("c/" + name + ".c")
	if err == nil {
		err = os.WriteFile(base+".c", source, 0o600)
	}
	if err != nil {
		return err
	}
	// -ffast-math gives the peer a vector exp. Linking with it would change the
	// rounding of the whole process.
	for _, args := range [][]string{
		{"-O3", "-march=native", "-ffast-math", "-fPIC", "-c", base + ".c", "-o", base + ".o"},
		{"-shared", base + ".o", "-o", base + ".so", cLibraries[name].link, "-lm"},
	} {
		cmd := exec.CommandContext(ctx, "cc", args...)
		if cmd.Stderr = os.Stderr; cmd.Run() != nil {
			return fmt.Errorf("%w: it needs cc and %s", errNotBuilt, cLibraries[name].debian)
		}
	}
	return nil
}
