package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/internal/fitcmd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
)

var fitCommand = command{
	name:      "fit",
	arguments: `FILE "y ~ a*exp(-b*t) + c" [FLAGS]`,
	summary:   "Fit a model to the columns of a file, with no starting values",
	setUp: func(flags *flag.FlagSet, stdout, stderr io.Writer) func(context.Context, []string) error {
		job := &fitcmd.Job{Stdin: os.Stdin, Stdout: stdout, Stderr: stderr}
		job.Reader.Declare(flags)
		declareParameters(flags, job)
		declareOutputs(flags, job)
		options := declareFitting(flags)
		flags.StringVar(&job.Model, "likelihood", "", "in place of a curve, maximise the sum over the rows of this `log-density`")
		return func(ctx context.Context, args []string) error {
			switch job.Likelihood = job.Model != ""; {
			case job.Likelihood && len(args) != 1:
				return usageError("give one file, and no model besides -likelihood")
			case !job.Likelihood && len(args) != 2:
				return usageError(`give a file and a model in quotes, as in: optlab fit data.csv "y ~ a*x + b"`)
			case !job.Likelihood:
				job.Model = args[1]
			}
			more, err := options()
			if err != nil {
				return err
			}
			job.File, job.Options = args[0], append(job.Options, more...)
			return job.Run(ctx)
		}
	},
}

func declareParameters(flags *flag.FlagSet, job *fitcmd.Job) {
	named := func(name, usage string, option func(name, value string) (fit.Option, error)) {
		flags.Func(name, usage+"; may be a list with commas, or repeated", func(list string) error {
			for item := range strings.SplitSeq(list, ",") {
				name, value, ok := strings.Cut(item, "=")
				if !ok {
					return fmt.Errorf("%q is not name=value", item)
				}
				o, err := option(strings.TrimSpace(name), value)
				if err != nil {
					return err
				}
				job.Options = append(job.Options, o)
			}
			return nil
		})
	}
	valued := func(option func(string, float64) fit.Option) func(name, value string) (fit.Option, error) {
		return func(name, value string) (fit.Option, error) {
			v, err := parseNumber(value)
			return option(name, v), err
		}
	}
	named("start", "start a parameter at a value: `name=value`", valued(fit.Start))
	named("fix", "hold a parameter at a value: `name=value`", valued(fit.Fix))
	named("bounds", "bound a parameter: `name=lo:hi`, where either end may be left out", func(name, value string) (fit.Option, error) {
		ends, limits := strings.Split(value, ":"), []float64{math.Inf(-1), math.Inf(1)}
		if len(ends) != 2 {
			return nil, fmt.Errorf("write the bounds as in %s=0:10 or %[1]s=0: with a colon", name)
		}
		for k, end := range ends {
			if v, err := parseNumber(end); err == nil {
				limits[k] = v
			} else if strings.TrimSpace(end) != "" {
				return nil, err
			}
		}
		return fit.Bounds(name, limits[0], limits[1]), nil
	})
}

func declareOutputs(flags *flag.FlagSet, job *fitcmd.Job) {
	flags.BoolVar(&job.JSON, "json", false, "print the result as JSON")
	flags.BoolVar(&job.Profile, "profile", false, "add profile intervals")
	flags.Func("o", "also write this `file`: an .html report, or an .svg, .png or .pdf figure; may be repeated", func(path string) error {
		if !slices.Contains([]string{".html", ".svg", ".png", ".pdf"}, strings.ToLower(filepath.Ext(path))) {
			return errors.New("the name must end in .html, .svg, .png or .pdf")
		}
		job.Outputs = append(job.Outputs, path)
		return nil
	})
	flags.Func("predict", "add the fit at new points: `column=v1,v2,…`; repeat it for each column", func(item string) error {
		i := strings.LastIndexByte(item, '=')
		if i < 0 {
			return errors.New("write it as in t=1,2.5,10")
		}
		if job.Predict == nil {
			job.Predict = map[string][]float64{}
		}
		for field := range strings.SplitSeq(item[i+1:], ",") {
			v, err := parseNumber(field)
			if err != nil || math.IsInf(v, 0) {
				return fmt.Errorf("%q is not a finite number", field)
			}
			job.Predict[item[:i]] = append(job.Predict[item[:i]], v)
		}
		return nil
	})
}

// declareFitting returns the function that gives the options, once the flags are parsed.
func declareFitting(flags *flag.FlagSet) func() ([]fit.Option, error) {
	var (
		weights = flags.String("weights", "", "weigh the rows by this `column`, or by a formula such as 1/y^2")
		known   = flags.String("errors", "", "take this `column`, number or formula as the known errors of the response")
		loss    = flags.String("loss", "", "resist outliers with this `loss`: huber, soft-l1 or cauchy")
		scale   = flags.Float64("scale", 0, "the `size` of residual at which the loss sets in (default: estimated)")
		level   = flags.Float64("level", 0.95, "the confidence `level` of intervals and bands")
		effort  = flags.Float64("effort", 1, "multiply the length of the search by this `factor`; 0 turns it off")
		seed    = flags.Uint64("seed", 0, "the `seed` of the search")
		steps   = flags.Int("max-iter", -1, "allow the last run of the solver `n` steps; -1 leaves it to the solver")
	)
	return func() ([]fit.Option, error) {
		o := []fit.Option{fit.Level(*level), fit.Effort(*effort), fit.Seed(*seed)}
		if *weights != "" {
			o = append(o, fit.Weights(*weights))
		}
		if *known != "" {
			o = append(o, fit.Errors(*known))
		}
		if *steps != -1 {
			o = append(o, fit.Solver(opt.MaxIter(*steps)))
		}
		losses := map[string]func(float64) fit.Option{"huber": fit.Huber, "soft-l1": fit.SoftL1, "soft_l1": fit.SoftL1, "cauchy": fit.Cauchy}
		if option, ok := losses[strings.ToLower(*loss)]; ok {
			o = append(o, option(*scale))
		} else if *loss != "" || *scale != 0 {
			return nil, usageError("-loss must be huber, soft-l1 or cauchy, and -scale needs one of them")
		}
		return o, nil
	}
}

func parseNumber(s string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil || math.IsNaN(v) {
		return 0, fmt.Errorf("%q is not a number", s)
	}
	return v, nil
}
