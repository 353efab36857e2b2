package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"

	"github.com/optlab/optlab/internal/lab/source"
)

var dirCommand = command{
	name:    "dir",
	summary: "Print the folder of the library's source, for a notebook's set-up cell",
	setUp: func(_ *flag.FlagSet, stdout, _ io.Writer) func(context.Context, []string) error {
		return func(context.Context, []string) error {
			dir, err := source.Dir()
			if err == nil {
				fmt.Fprintln(stdout, dir)
			}
			return err
		}
	},
}

var versionCommand = command{
	name:    "version",
	summary: "Print the version",
	setUp: func(_ *flag.FlagSet, stdout, _ io.Writer) func(context.Context, []string) error {
		return func(context.Context, []string) error {
			version := "(devel)"
			if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
				version = info.Main.Version
			}
			fmt.Fprintf(stdout, "optlab %s %s %s/%s\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return nil
		}
	},
}
