package plotting

import (
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/internal/atomicfile"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/explore"
	"github.com/optlab/optlab/plotting/internal/live"
)

// Explorer is a figure whose runs are made again in the browser, by this library
// compiled to WebAssembly, as the reader drags the start or moves a slider. It
// needs no kernel. Where the solver cannot run it is a picture.
//
// Its methods change it and return it. The first mistake is kept, and reported
// by [Show], [Explorer.Save] and [Explorer.HTML].
type Explorer struct {
	title, note string
	settings    explore.Settings
	request     explore.Request // without its settings
	sliders     []explore.Constant
	menu        *explore.Menu
	err         error
}

// drawing is a [*Figure] or an [*Explorer]. Since [Show] knows only this, a
// program that makes no Explorer does not link every method and theorem.
type drawing interface {
	output(live.Options) (output, error)
}

// Explore races methods on a formula in two variables, from a start that the
// reader can drag. The formula is written as for package formula. With no
// methods, gradient descent, Newton's method and BFGS race.
//
// The browser cannot call your Go code, so the methods and the line search must
// be the library's own, and all the methods share one search. docs/figures.md
// lists those that can run.
func Explore(formula string, start []float64, methods ...opt.Method) *Explorer {
	settings, err := explore.Describe(methods)
	e := &Explorer{settings: settings}
	if err != nil {
		e.fail("%v", err)
	}
	return e.set("f", formula).set("start", explore.Number(start...))
}

// Playground is an [Explorer] with every control: the reader types the formula
// and chooses the methods, the line search and the constants.
func Playground() *Explorer {
	menu := explore.NewMenu()
	return &Explorer{menu: menu, settings: maps.Clone(menu.Functions[0].Settings),
		request: explore.Request{Search: true, Convergence: true, Cell: true, Checks: []string{explore.AllChecks}}}
}

func (e *Explorer) fail(format string, args ...any) *Explorer {
	if e.err == nil {
		e.err = exploreError(format, args...)
	}
	return e
}

func exploreError(format string, args ...any) error {
	return argumentError{"Explore: " + fmt.Sprintf(format, args...)}
}

func (e *Explorer) set(key, value string) *Explorer {
	if e.settings == nil {
		e.settings = explore.Settings{}
	}
	e.settings[key] = value
	return e
}

// Title sets the line above the figure.
func (e *Explorer) Title(title string) *Explorer {
	e.title = title
	return e
}

// Note sets the small print under the figure.
func (e *Explorer) Note(note string) *Explorer {
	e.note = note
	return e
}

// Window fixes the part of the plane that shows, which otherwise fits the first paths.
func (e *Explorer) Window(xlo, xhi, ylo, yhi float64) *Explorer {
	return e.set("view", explore.Number(xlo, xhi, ylo, yhi))
}

// MaxIter limits each run to n steps, in place of 300. n is at most 10,000.
func (e *Explorer) MaxIter(n int) *Explorer { return e.set("maxiter", strconv.Itoa(n)) }

// Slider lets the reader move a constant from lo to hi, and starts it at at.
// The name is a field of the line search or of a method (Step, C, C1, C2,
// Shrink, Initial, Momentum, Memory or Radius), or else a name in the formula, which is
// then no variable. A positive range of two decades or more is logarithmic.
func (e *Explorer) Slider(name string, lo, hi, at float64) *Explorer {
	if !(lo < hi && lo <= at && at <= hi) || !finite(hi-lo) {
		return e.fail("Slider(%q) needs a finite, increasing range that holds its start, not %g to %g and %g", name, lo, hi, at)
	}
	key := explore.KeyOf(name)
	e.sliders = slices.DeleteFunc(e.sliders, func(c explore.Constant) bool { return c.Key == key })
	e.sliders = append(e.sliders, explore.Constant{Key: key, Label: name, Min: lo, Max: hi, Log: lo > 0 && hi >= 100*lo})
	return e.set(key, explore.Number(at))
}

// WithSearch adds a panel that shows how the current step was chosen: the line
// search's trials, or the trust region. It follows the last method, until the
// reader picks another.
func (e *Explorer) WithSearch() *Explorer {
	e.request.Search = true
	return e
}

// WithConvergence adds a panel of the gradient norm against the step.
func (e *Explorer) WithConvergence() *Explorer {
	e.request.Convergence = true
	return e
}

// WithChecks adds the verdicts of theorems, named as in package theory, such as
// "Zoutendijk". Each must apply to one of the first runs. With no names, it adds
// all that apply.
func (e *Explorer) WithChecks(names ...string) *Explorer {
	if len(names) == 0 {
		names = []string{explore.AllChecks}
	}
	e.request.Checks = append(e.request.Checks, names...)
	return e
}

// HTML returns the figure as an HTML fragment, for a page of your own.
func (e *Explorer) HTML() (string, error) {
	out, err := e.output(live.Options{NameCache: inJupyter()})
	return out.html, err
}

// Save is like [Figure.Save]. A saved page finds the solver that optlab book or
// optlab lab has built on this machine, and is otherwise a picture.
func (e *Explorer) Save(path string) error {
	if !strings.EqualFold(filepath.Ext(path), ".html") {
		_, picture, err := e.solve()
		if err != nil {
			return err
		}
		return picture.Save(path)
	}
	out, err := e.output(live.Options{NameCache: true})
	if err != nil {
		return err
	}
	return savePage(path, out)
}

func savePage(path string, out output) error {
	title, _, _ := strings.Cut(out.text, "\n")
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, live.Page(title, out.html))
		return err
	})
	if err != nil {
		return fmt.Errorf("plotting: saving a figure: %w", err)
	}
	return nil
}

func (e *Explorer) output(o live.Options) (output, error) {
	first, picture, err := e.solve()
	if err != nil {
		return output{}, err
	}
	scene, err := picture.scene()
	if err != nil {
		return output{}, err
	}
	fragment, svg, err := first.HTML(scene, o)
	return output{html: fragment, svg: svg, text: live.Describe(scene), drawn: true}, err
}

// solve makes the first runs, natively.
func (e *Explorer) solve() (*live.Exploration, *Figure, error) {
	if e.err != nil {
		return nil, nil, e.err
	}
	var solver explore.Solver
	request := e.request
	request.Settings, request.Ground = e.settings, true
	reply := solver.Answer(request)
	if reply.Fault != nil {
		return nil, nil, exploreError("%s", reply.Fault.Message)
	}
	for _, run := range reply.Runs {
		if run.Answer == "" {
			return nil, nil, exploreError("%s could not run: %s", run.Name, run.Status)
		}
	}
	for _, name := range request.Checks {
		if name != explore.AllChecks && !slices.Contains(reply.Applying(), name) {
			request.Checks = []string{explore.AllChecks}
			return nil, nil, exploreError("the check %q applies to none of these runs; %q do", name, solver.Answer(request).Applying())
		}
	}
	sliders, err := e.offered(reply.Constants)
	if err != nil {
		return nil, nil, err
	}
	picture, _ := solver.Picture(request) // the settings have just been read without a fault
	var settings []string
	for _, c := range sliders {
		settings = append(settings, c.Label+" = "+number(c.Value)+".")
	}
	note := strings.TrimSpace(strings.Join(append(settings, e.note), " "))
	first := &live.Exploration{Title: e.title, Note: e.note, Request: request, Reply: reply, Sliders: sliders, Menu: e.menu}
	return first, (&Figure{chart: picture}).Title(e.title).Note(note), nil
}

// offered completes the sliders from the constants that the runs have.
func (e *Explorer) offered(constants []explore.Constant) ([]explore.Constant, error) {
	sliders := []explore.Constant{}
	for _, s := range e.sliders {
		i := slices.IndexFunc(constants, func(c explore.Constant) bool { return c.Key == s.Key })
		if i < 0 {
			return nil, exploreError("Slider(%q): neither the formula nor a method nor the Search given to it has such a constant", s.Label)
		}
		if s.Label, s.Value, s.Whole = constants[i].Label, constants[i].Value, constants[i].Whole; s.Whole {
			s.Min, s.Max = math.Ceil(s.Min), math.Floor(s.Max)
		}
		sliders = append(sliders, s)
	}
	return sliders, nil
}
