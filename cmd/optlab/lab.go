package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/optlab/optlab/internal/lab"
	"github.com/optlab/optlab/internal/lab/relay"
)

var labCommand = command{
	name:      "lab",
	arguments: "[FLAGS] [FOLDER] [-- JUPYTER'S FLAGS]",
	summary:   "Copy the course to a folder (~/" + lab.DefaultFolder + ") and open it in JupyterLab",
	setUp: func(flags *flag.FlagSet, stdout, stderr io.Writer) func(context.Context, []string) error {
		o := lab.Options{Stdout: stdout, Stderr: stderr}
		check := flags.Bool("check", false, "report what would be used, installed and copied, and change nothing")
		prepare := flags.Bool("prepare", false, "install and copy all that offline use needs, and do not start")
		flags.BoolVar(&o.NoCourse, "no-course", false, "open the folder as it is, without copying the course")
		flags.BoolVar(&o.NoBrowser, "no-browser", false, "print the address, and open no browser")
		flags.IntVar(&o.Port, "port", 0, "listen on this `port` (default 8888, or the next that is free)")
		flags.StringVar(&o.IP, "ip", "127.0.0.1", "listen on this `address`")
		flags.BoolVar(&o.Hub, "hub", false, "serve one user of the JupyterHub that runs this command")
		return func(ctx context.Context, args []string) error {
			if gopls, err := strconv.Atoi(os.Getenv(lab.EnvRelay)); err == nil && len(args) == 1 {
				return relay.Serve(ctx, args[0], gopls) // a kernel of a running lab has started this process
			}
			if len(args) > 0 && !strings.HasPrefix(args[0], "-") {
				o.Folder, args = args[0], args[1:]
			}
			switch o.Jupyter = args; {
			case len(args) > 0 && !strings.HasPrefix(args[0], "-"):
				return usageError(fmt.Sprintf("unexpected argument %q: name one folder, in quotes if it has spaces", args[0]))
			case o.Port < 0 || o.Port > math.MaxUint16:
				return usageError("-port must be from 1 to 65535")
			case *check:
				return lab.Check(ctx, o)
			case *prepare:
				return lab.Prepare(ctx, o)
			}
			return lab.Run(ctx, o)
		}
	},
}
