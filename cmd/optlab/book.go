package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/optlab/optlab/internal/book"
	"github.com/optlab/optlab/internal/book/notebook"
	"github.com/optlab/optlab/internal/lab/source"
)

var bookCommand = command{
	name:      "book",
	arguments: "[-o DIR] [-timeout DURATION] [-max-mib N] [NOTEBOOK or FOLDER ...]",
	summary:   "Run the course, or the notebooks named, and write an HTML book",
	setUp: func(flags *flag.FlagSet, stdout, stderr io.Writer) func(context.Context, []string) error {
		o := book.Options{Progress: stderr}
		flags.StringVar(&o.Out, "o", "site", "write the book to this `folder`, keeping its other files")
		flags.DurationVar(&o.Timeout, "timeout", book.DefaultTimeout, "the time limit of each cell")
		flags.IntVar(&o.MaxMiB, "max-mib", notebook.DefaultMaxBytes>>20, "the largest notebook to read, in `MiB`")
		return func(ctx context.Context, args []string) (err error) {
			if o.Timeout <= 0 {
				return usageError("-timeout must be positive, such as 90s or 10m")
			}
			if o.MaxMiB <= 0 {
				return usageError("-max-mib must be positive, such as 1024")
			}
			if o.Out, err = filepath.Abs(o.Out); err != nil {
				return err
			}
			if o.Library, err = source.Dir(); err != nil {
				return err
			}
			o.Notebooks = args
			start := time.Now()
			page, err := book.Build(ctx, o)
			if err != nil {
				return err
			}
			fmt.Fprintf(stdout, "Built in %v. Open %s\n", time.Since(start).Round(100*time.Millisecond), page)
			return nil
		}
	},
}
