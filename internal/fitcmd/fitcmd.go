// Package fitcmd does the work of "optlab fit": it reads a file, fits a model, and
// writes the report.
package fitcmd

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt/fit"
	"github.com/optlab/optlab/plotting"
)

// Job is one command line.
type Job struct {
	// File is the data's path, or "-" for Stdin.
	File string
	// Model is a curve or, if Likelihood, a log-density.
	Model      string
	Likelihood bool

	Reader  Reader
	Options []fit.Option
	// Profile asks for profile intervals, and Predict for the curve at new points.
	Profile bool
	Predict map[string][]float64
	// Outputs lists files to write: an .html report, or an .svg, .png or .pdf figure.
	Outputs []string
	JSON    bool

	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// ErrNotConverged is returned after the report of a fit that has not converged.
var ErrNotConverged = errors.New("the fit has not converged")

// Run does the job.
func (j *Job) Run(ctx context.Context) error {
	watch := startProgress(j.Stderr, "reading "+j.File)
	r, err := j.compute(ctx, watch.set)
	watch.stop()
	if r == nil {
		return err
	}
	// From here on a failure loses nothing else: the fit is printed, and each file tried.
	errs := []error{err, r.print(j.Stdout, j.JSON)}
	for _, path := range j.Outputs {
		if strings.EqualFold(filepath.Ext(path), ".html") {
			errs = append(errs, plotting.SavePage(path, j.Model, r.items()...))
		} else {
			errs = append(errs, plotting.Fitted(r.fit).Save(path))
		}
	}
	if !r.fit.Converged() {
		errs = append(errs, ErrNotConverged)
	}
	return errors.Join(errs...)
}

// compute returns a report if there is a fit, even beside an error.
func (j *Job) compute(ctx context.Context, progress func(string)) (*report, error) {
	table, err := j.read(ctx)
	if err != nil {
		return nil, err
	}
	reading := asFlags(strings.Join(table.Notes, " "))
	form := fit.Curve
	if j.Likelihood {
		form = fit.Likelihood
	}
	result, err := form(j.Model, table.Columns, append(j.Options, fit.Context(ctx), fit.OnProgress(progress))...)
	if err != nil {
		// The reader's notes may say why a column is missing.
		return nil, errors.New(strings.TrimSpace(plain(err) + "\n" + reading))
	}
	if reading != "" {
		result.Notes = append(result.Notes, reading)
	}
	for i, w := range result.Warnings {
		result.Warnings[i] = strings.ReplaceAll(w, "opt.MaxIter", "-max-iter")
	}
	r := &report{fit: result}
	if j.Profile && result.Converged() {
		err = r.profile()
	}
	if j.Predict != nil {
		err = errors.Join(err, r.predict(j.Predict, j.Likelihood))
	}
	return r, err
}

// plain drops the prefix that serves a Go programmer.
func plain(err error) string {
	return strings.TrimPrefix(strings.TrimPrefix(err.Error(), "fit: "), "invalid argument: ")
}

// read leaves the reader behind if the context ends, since it may be waiting for input.
func (j *Job) read(ctx context.Context) (*datasets.Table, error) {
	var table *datasets.Table
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		if j.File == "-" {
			table, err = datasets.ReadTable(j.Stdin, j.Reader.options()...)
		} else {
			table, err = datasets.LoadTable(j.File, j.Reader.options()...)
		}
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-done:
	}
	if err != nil {
		return nil, errors.New(asFlags(err.Error()))
	}
	return table, nil
}
