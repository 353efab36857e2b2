// Command optlab runs the course's notebooks and yours, and fits models to files.
//
// Run "optlab help" for its commands.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	_ "github.com/optlab/optlab" // carries the library and the course
)

// A command is one verb of the program.
type command struct {
	name, arguments, summary string
	// setUp declares the command's flags and returns its work, which gets the
	// remaining arguments. The context ends on Ctrl-C.
	setUp func(flags *flag.FlagSet, stdout, stderr io.Writer) func(ctx context.Context, args []string) error
}

var commands = []command{
	labCommand,
	bookCommand,
	fitCommand,
	dirCommand,
	versionCommand,
}

// Exit statuses, as shells and the go command use them.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// usageError is a mistake in the command line.
type usageError string

func (e usageError) Error() string { return string(e) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		usage(stderr)
		return exitUsage
	}
	name, args := args[0], args[1:]
	switch name {
	case "help", "-h", "-help", "--help":
		if len(args) == 0 || args[0] == "help" {
			usage(stdout)
			return 0
		}
		name, args = args[0], []string{"-h"}
	case "-version", "--version":
		name = "version"
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == name })
	if i < 0 {
		fmt.Fprintf(stderr, "optlab: there is no command %q\n\n", name)
		usage(stderr)
		return exitUsage
	}
	err := commands[i].run(ctx, args, stdout, stderr)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		fmt.Fprintf(stderr, "optlab %s: interrupted\n", name)
		return exitInterrupted
	}
	fmt.Fprintf(stderr, "optlab %s: %v\n", name, err)
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(stderr, "Run \"optlab help %s\" for its usage.\n", name)
		return exitUsage
	}
	return exitFailed
}

func (c command) run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	work := c.setUp(flags, stdout, stderr)
	operands, err := parse(flags, args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(stdout, "optlab %s %s\n\n%s.\n\n", c.name, c.arguments, c.summary)
		flags.SetOutput(stdout)
		flags.PrintDefaults()
		return nil
	case err != nil:
		return usageError(err.Error())
	case len(operands) > 0 && c.arguments == "":
		return usageError(fmt.Sprintf("unexpected argument %q", operands[0]))
	}
	return work(ctx, operands)
}

// parse accepts flags after operands too, up to a "--".
func parse(flags *flag.FlagSet, args []string) (operands []string, err error) {
	var literal []string
	if i := slices.Index(args, "--"); i >= 0 {
		args, literal = args[:i], args[i+1:]
	}
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			return append(operands, literal...), nil
		}
		operands, args = append(operands, flags.Arg(0)), flags.Args()[1:]
	}
}

func usage(w io.Writer) {
	fmt.Fprint(w, "optlab is a toolkit and a course for unconstrained optimization, in Go notebooks.\n\nUsage: optlab COMMAND [ARGUMENTS]\n\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-9s%s\n", c.name, c.summary)
	}
	fmt.Fprintf(w, "  %-9s%s\n", "help", "Describe a command: optlab help book")
}
