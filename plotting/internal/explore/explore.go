// Package explore is the solver behind the book's playground and the figures of
// plotting.Explore. It answers a [Request], whose settings are those of the
// page's address, with all that the page shows: the runs, their panels and the
// verdicts of the theorems.
//
// The same code runs natively, for a figure's picture and its first reply, and
// in the browser as WebAssembly. It must link no renderer and no fonts.
package explore

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Request says what to run and what to show of it.
type Request struct {
	Settings Settings `json:"settings"`
	// Ground asks for the contours, which cost more than all the rest. The page
	// keeps them until the function or the window changes.
	Ground bool `json:"ground,omitempty"`
	// Search and Convergence ask for those panels, and Cell for the Go code.
	Search      bool `json:"search,omitempty"`
	Convergence bool `json:"convergence,omitempty"`
	Cell        bool `json:"cell,omitempty"`
	// Checks names the theorems to report on, by their functions in package
	// theory. [AllChecks] stands for every one that applies.
	Checks []string `json:"checks,omitempty"`
}

// Reply is a [Fault], or else everything else.
type Reply struct {
	Fault *Fault `json:"fault,omitempty"`

	Variables []string   `json:"variables"`
	Start     []float64  `json:"start"`
	View      []float64  `json:"view"`
	Constants []Constant `json:"constants"`
	// Steps is the length of the longest run, and Follow the method whose step is shown.
	Steps  int      `json:"steps"`
	Follow string   `json:"follow"`
	Runs   []Result `json:"runs"`
	Cell   string   `json:"cell,omitempty"`

	Ground      *panel `json:"ground,omitempty"`
	Plane       *panel `json:"plane"`
	Search      *panel `json:"search,omitempty"`
	Convergence *panel `json:"convergence,omitempty"`
}

// Result is how one run ended, in words.
type Result struct {
	Key       string      `json:"key"`
	Name      string      `json:"name"`
	Color     chart.Color `json:"color"`
	Converged bool        `json:"converged"`
	// Answer and Cost are empty if the run could not be made. Status then says why.
	Answer   string    `json:"answer"`
	Cost     string    `json:"cost"`
	Status   string    `json:"status"`
	Verdicts []Verdict `json:"verdicts"`
}

// A run is one method's attempt. Its trace is nil if it could not start.
type run struct {
	method
	trace  *opt.Trace
	result Result
}

// Solver answers requests. It keeps the last runs, so that stepping through
// them, panning and zooming solve nothing again.
type Solver struct {
	key  string
	runs []run
}

// Serve is [Solver.Answer] in JSON. A panic becomes a fault, since it would
// otherwise end the program for every figure of the page.
func (s *Solver) Serve(request string) (reply string) {
	refuse := func(cause any) string {
		data, _ := json.Marshal(Reply{Fault: &Fault{Message: fmt.Sprint("The solver failed: ", cause)}}) // text alone
		return string(data)
	}
	defer func() {
		if cause := recover(); cause != nil {
			reply = refuse(cause)
		}
	}()
	var r Request
	if err := json.Unmarshal([]byte(request), &r); err != nil {
		return refuse(err)
	}
	data, err := json.Marshal(s.Answer(r))
	if err != nil {
		return refuse(err)
	}
	return string(data)
}

// Answer makes the runs and draws them.
func (s *Solver) Answer(r Request) Reply {
	set, fault := r.Settings.read()
	if fault != nil {
		return Reply{Fault: fault}
	}
	runs := s.solve(r, set)
	reply := Reply{Variables: set.variables, Start: set.start, View: set.view, Constants: set.constants, Follow: runs[set.follow].key}
	if r.Ground {
		reply.Ground = encode(set.plane(sketch.Contours(set.problem)), chart.LastStep)
	}
	reply.Plane = encode(set.paths(runs), set.step)
	for _, run := range runs {
		if run.result.Color = chart.MethodColor(run.result.Name); run.trace != nil {
			reply.Steps = max(reply.Steps, run.trace.Iterations())
			run.result.Color = reply.Plane.colorOf(run.result.Name)
		}
		reply.Runs = append(reply.Runs, run.result)
	}
	if r.Search {
		reply.Search = encode(set.search(runs[set.follow]), chart.LastStep)
	}
	if r.Convergence {
		reply.Convergence = encode(set.convergence(runs), set.step)
	}
	if r.Cell {
		reply.Cell = set.cell()
	}
	return reply
}

// Picture returns the panels that r asks for as one chart.
func (s *Solver) Picture(r Request) (chart.Chart, *Fault) {
	set, fault := r.Settings.read()
	if fault != nil {
		return chart.Chart{}, fault
	}
	runs := s.solve(r, set)
	frame := set.paths(runs)
	x, y := set.start[0], set.start[1]
	frame.Panels[0].Layers = slices.Concat(frame.Panels[0].Layers, sketch.Label("start", x, y, chart.Ink), []chart.Layer{
		sketch.Contours(set.problem),
		{Kind: chart.Points, X: []float64{x}, Y: []float64{y}, Color: chart.Ink, Marker: chart.Ring, Size: 11},
	})
	if r.Search {
		frame.Panels = append(frame.Panels, set.search(runs[set.follow]).Panels...)
	}
	if r.Convergence {
		frame.Panels = append(frame.Panels, set.convergence(runs).Panels...)
	}
	return chart.Chart{Frames: []chart.Frame{frame}, Step: chart.LastStep}, nil
}

// solve returns the runs, and gives set a window for them if it has none.
func (s *Solver) solve(r Request, set *setup) []run {
	inputs := maps.Clone(r.Settings)
	for _, key := range []string{"view", "k", "follow"} {
		delete(inputs, key)
	}
	if key := fmt.Sprintf("%q %q", inputs, r.Checks); key != s.key {
		var runs []run
		for _, m := range set.methods {
			runs = append(runs, set.race(m, r.Checks))
		}
		s.key, s.runs = key, runs
	}
	if set.view == nil {
		set.view = fitView(set.start, s.runs)
	}
	return s.runs
}

func (set *setup) race(m method, checks []string) run {
	r := run{method: m, result: Result{Key: m.key, Name: m.name(), Verdicts: []Verdict{}}}
	t, err := opt.Minimize(set.problem, set.start, m.value, opt.MaxIter(set.maxIter), opt.MaxEvals(set.maxEvals()))
	if err != nil {
		r.result.Status = err.Error()
		return r
	}
	r.trace, r.result.Converged, r.result.Status = t, t.Converged(), t.Status.String()
	r.result.Answer = fmt.Sprintf("%s = %s, %s = %s, f = %s", set.variables[0], fiveDigits(t.X[0]), set.variables[1], fiveDigits(t.X[1]), fiveDigits(t.F))
	if fiveDigits(t.Last().F) != fiveDigits(t.F) && !t.Converged() {
		r.result.Answer += " (the lowest point, not the last)"
	}
	r.result.Cost = count(t.Iterations(), "step") + ", " + count(t.Evals.Func, "evaluation")
	r.result.Verdicts = verdicts(r, checks)
	return r
}

// fiveDigits writes v so that it can be pasted into a program.
func fiveDigits(v float64) string {
	if v == 0 {
		return "0"
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.5g", v), ".")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
