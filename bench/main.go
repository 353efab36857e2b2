// Bench times optlab against gonum, SciPy, scikit-learn and C libraries on the same
// data, checks every answer, and prints the results as Markdown.
//
//	go run ./bench
//	go run ./bench -rows poisson,kernels -size tenth
//
// The first run installs the Python peers in a virtual environment in the
// user's cache folder. docs/performance.md describes the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
)

// kernelsRow names the table of kernels among the rows.
const kernelsRow = "kernels"

type config struct {
	rows       []string
	divisors   []int
	rounds     int
	python     string
	alone      bool
	cpuProfile string
}

func main() {
	log.SetFlags(0)
	c, err := parseFlags(os.Args[1:])
	if err == nil {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		err = run(ctx, c, os.Stdout)
		stop()
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func parseFlags(args []string) (c config, err error) {
	var names []string
	for _, r := range rows {
		names = append(names, r.name)
	}
	names = append(names, kernelsRow)

	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	chosen := flags.String("rows", strings.Join(names, ","), "the rows to run, separated by commas")
	size := flags.String("size", "both", "full, tenth or both")
	flags.IntVar(&c.rounds, "rounds", 5, "timed runs of each side; the fastest counts")
	flags.StringVar(&c.python, "python", "", "a Python that has SciPy and scikit-learn (default: install them in the cache)")
	flags.BoolVar(&c.alone, "alone", false, "time optlab only")
	flags.StringVar(&c.cpuProfile, "cpuprofile", "", "with -alone, one row and one size: write optlab's CPU profile to this `file`")
	if err := flags.Parse(args); err != nil {
		return c, err
	}

	c.rows = strings.Split(*chosen, ",")
	for _, name := range c.rows {
		if !slices.Contains(names, name) {
			return c, fmt.Errorf("no row is named %q; the rows are %s", name, strings.Join(names, ", "))
		}
	}
	c.divisors = map[string][]int{"full": {1}, "tenth": {10}, "both": {1, 10}}[*size]
	switch {
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q; choose rows with -rows", flags.Arg(0))
	case c.divisors == nil:
		err = fmt.Errorf("-size %q: want full, tenth or both", *size)
	case c.rounds < 1:
		err = errors.New("-rounds must be at least 1")
	case c.cpuProfile != "" && (!c.alone || len(c.rows) > 1 || len(c.divisors) > 1):
		err = errors.New("-cpuprofile needs -alone, one row, and -size full or tenth")
	}
	return c, err
}

func run(ctx context.Context, c config, out io.Writer) error {
	py := &python{interpreter: c.python}
	defer py.close()
	var full, tenth []*result
	for _, divisor := range c.divisors {
		for _, r := range rows {
			if !slices.Contains(c.rows, r.name) || divisor > 1 && r.oneSize {
				continue
			}
			res, err := compete(ctx, c, py, r, divisor)
			if err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
			if divisor == 1 {
				full = append(full, res)
			} else {
				tenth = append(tenth, res)
			}
		}
	}
	var shares *kernelShares
	if slices.Contains(c.rows, kernelsRow) {
		log.Print("Kernels")
		shares = measureKernels(c.rounds)
	}
	_, err := io.WriteString(out, report(py.versions, full, tenth, shares))
	return err
}
