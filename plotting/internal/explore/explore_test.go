package explore

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
	"github.com/optlab/optlab/opt/linesearch"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// ask requests everything but the contours, through JSON as the page does.
func ask(t *testing.T, solver *Solver, s Settings) Reply {
	t.Helper()
	request := opt.Must(json.Marshal(Request{Settings: s, Search: true, Convergence: true, Cell: true, Checks: []string{AllChecks}}))
	var reply Reply
	if err := json.Unmarshal([]byte(solver.Serve(string(request))), &reply); err != nil {
		t.Fatal(err)
	}
	if reply.Fault != nil && reply.Fault.Key == "" {
		t.Fatalf("%v: %s", s, reply.Fault.Message)
	}
	return reply
}

func TestAnswersAreTheLibrarys(t *testing.T) {
	const source = "(x^2 + y - 11)^2 + (x + y^2 - 7)^2"
	reply := ask(t, new(Solver), Settings{"f": source, "start": "-1,1", "methods": "fr,lbfgs,trust", "search": "wolfe", "c2": "0.3", "memory": "2"})
	search := linesearch.Wolfe{C2: 0.3}
	for i, m := range []opt.Method{opt.NonlinearCG{Beta: opt.FletcherReeves, Search: search}, opt.LBFGS{Memory: 2, Search: search}, opt.TrustRegion{}} {
		want := opt.Must(opt.Minimize(opt.Must(formula.Parse(source)).Problem(), []float64{-1, 1}, m))
		got := reply.Runs[i]
		if !strings.HasPrefix(got.Answer, "x = -2.8051, y = 3.1313, f = ") || got.Status != want.Status.String() ||
			got.Cost != fmt.Sprintf("%d steps, %d evaluations", want.Iterations(), want.Evals.Func) {
			t.Errorf("%v gave %+v, want %d steps and %q", m, got, want.Iterations(), want.Status)
		}
	}
}

func TestTheCatalogueIsTheCourses(t *testing.T) {
	course := map[string]problems.Objective{
		"Rosenbrock": problems.Rosenbrock(), "Zigzag": opt.Must(problems.Zigzag(10)), "Problem (a)": problems.A(), "Problem (b)": problems.B(),
		"Problem (d)": problems.D(), "R² example": problems.R2(), "Quartic saddle": problems.QuarticSaddle(),
	}
	for _, entry := range NewMenu().Functions {
		set, fault := entry.Settings.read()
		if fault != nil {
			t.Fatalf("%s: %s", entry.Name, fault.Message)
		}
		want, ok := course[entry.Name]
		delete(course, entry.Name)
		for _, x := range theory.Sample([]float64{-3, -3}, []float64{3, 3}, 10) {
			if ok && (!theory.Near(set.problem.Value(x), want.Value(x), 1e-12) || !reflect.DeepEqual(set.start, want.Start)) {
				t.Fatalf("%s differs from package problems at %v, or in its start", entry.Name, x)
			}
		}
	}
	if len(course) > 0 {
		t.Errorf("the catalogue lacks %v", course)
	}
}

// TestTheoremsDoNotFailByOurFault sweeps the catalogue. A theorem whose hypotheses
// are met must hold, so a failure means that it was given the wrong constant or
// the wrong kind of run. Descent may fail, since it tests a run and assumes nothing.
func TestTheoremsDoNotFailByOurFault(t *testing.T) {
	rng, functions, seen := rand.New(rand.NewPCG(1, 2)), NewMenu().Functions, map[string]bool{}
	for range 1500 {
		s := maps.Clone(functions[rng.IntN(len(functions))].Settings)
		view, _ := s.numbers("view", 4, "")
		s["start"] = Number(view[0]+rng.Float64()*(view[1]-view[0]), view[2]+rng.Float64()*(view[3]-view[2]))
		s["methods"], s["search"], s["maxiter"] = methods[max(0, rng.IntN(len(methods)+3)-3)].key, searches[rng.IntN(len(searches))].key, "60"
		s["c1"], s["c2"], s["step"] = Number(0.2*rng.Float64()), Number(0.2+0.7*rng.Float64()), Number(0.3*rng.Float64())
		set, _ := s.read()
		r := set.race(set.methods[0], []string{AllChecks})
		for _, v := range r.result.Verdicts {
			seen[v.Check] = seen[v.Check] || v.Outcome == "holds"
			if v.Outcome == "fails" && v.Check != "Descent" {
				t.Errorf("%v: %s: %s (%s)", s, v.Name, v.Evidence, r.result.Status)
			}
		}
	}
	for name, held := range seen {
		if !held {
			t.Errorf("%s never held", name)
		}
	}
	if len(seen) != 17 {
		t.Errorf("the sweep met %d checks: %v", len(seen), seen)
	}
}

func TestAStepTooLongIsCaught(t *testing.T) {
	reply := ask(t, new(Solver), Settings{"f": "x^2 + 5*y^2", "methods": "gd", "search": "constant", "step": "0.21"})
	outcomes := map[string]string{}
	for _, v := range reply.Runs[0].Verdicts {
		outcomes[v.Check] = v.Outcome
	}
	if outcomes["Descent"] != "fails" || outcomes["LinearRate"] != "hypothesis not met" || reply.Runs[0].Converged {
		t.Errorf("past 2/L the verdicts are %v", outcomes)
	}
}

// TestHardRunsAreDrawn wants a reply, which JSON refuses if it holds a NaN, for
// runs that overflow, leave the domain or never move, at every scale.
func TestHardRunsAreDrawn(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	formulas := []string{"x + y", "0*x*y", "exp(x^2 + y^2)", "-exp(x*y)", "log(x) + log(y)", "sqrt(x*y)", "1/x + 1/y", "abs(x) + abs(y)",
		"1e300*(x^2 + y^2)", "1e-300*(x^2 + y^2)", "sin(1e9*x) + y^2", "(x - 1e12)^2 + (y + 1e12)^2", "x^y", "tan(x*y)", "-x^2 - y^4"}
	coordinate := func() float64 {
		return float64(rng.IntN(3)-1) * math.Pow10([]int{0, 0, 0, 1, -8, 8, -200, 100}[rng.IntN(8)])
	}
	for range 400 {
		s := Settings{"f": formulas[rng.IntN(len(formulas))], "start": Number(coordinate(), coordinate()), "maxiter": "40", "k": fmt.Sprint(rng.IntN(50)),
			"methods": methods[rng.IntN(len(methods))].key, "search": searches[rng.IntN(len(searches))].key}
		var solver Solver
		reply := ask(t, &solver, s)
		if reply.Fault != nil || reply.Runs[0].Status == "" {
			t.Fatalf("%v: %+v", s, reply.Fault)
		}
		if s["view"] = Number(reply.View...); ask(t, &solver, s).Fault != nil {
			t.Errorf("%v: the window that was fitted is refused", s)
		}
	}
}

func TestFaultsNameTheirSetting(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{"f", "γ + * y", "column 5"},
		{"f", "", "column 1"},
		{"f", "x + y + z", "has 3: x, y, z"},
		{"f", "2", "has none"},
		{"f", strings.Repeat("x+", 2000) + "y", "too long"},
		{"start", "1", "two numbers"},
		{"start", "NaN,1", "two numbers"},
		{"start", "Inf,1", "within"},
		{"view", "1,1,0,1", "smaller number"},
		{"methods", "bfgs,simplex", `"simplex"`},
		{"methods", "", "at least one"},
		{"search", "golden", `"golden"`},
		{"c1", "0", "positive"},
		{"memory", "2.5", "whole number"},
		{"maxiter", "1000000", "from 1 to 10000"},
		{"k", "-3", "whole number"},
		{"let.a", "big", "a number"},
	} {
		s := Settings{"f": "a*x^2 + y^2", "let.a": "2", "methods": "lbfgs", "search": "wolfe"}
		s[c.key] = c.value
		if fault := ask(t, new(Solver), s).Fault; fault == nil || fault.Key != c.key || !strings.Contains(fault.Message, c.want) {
			t.Errorf("%s=%.20s gave %+v, want %q", c.key, c.value, fault, c.want)
		}
	}
}

func TestAFixedNameIsReplacedOnlyWhole(t *testing.T) {
	set, fault := Settings{"f": "e^2*1e1 + exp(e1) + ye", "let.e": "-3"}.read()
	if fault != nil || set.problem.Value([]float64{0, 4}) != 95 {
		t.Errorf("got %+v and %v", set, fault)
	}
}

func TestStepsRevealThePathsAndKeepTheRuns(t *testing.T) {
	var solver Solver
	s := maps.Clone(NewMenu().Functions[0].Settings)
	s["methods"] = "bfgs,trust"
	ask(t, &solver, s)
	first := solver.runs[0].trace
	s["k"] = "3"
	reply := ask(t, &solver, s)
	for _, l := range reply.Plane.Layers {
		if n := strings.Count(string(l.XY), ",") + 1; l.Kind == "line" && n != 8 {
			t.Errorf("at step 3 the path of %s has %d coordinates", l.Name, n)
		}
	}
	if solver.runs[0].trace != first || reply.Search.Title != "Step 3 of Trust region: the model" {
		t.Errorf("stepping solved again, or shows %q", reply.Search.Title)
	}
	if s["start"] = "0,0"; ask(t, &solver, s).Runs[0].Cost == reply.Runs[0].Cost {
		t.Error("a new start did not solve again")
	}
}

func TestDescribeInvertsTheSettings(t *testing.T) {
	for _, m := range methods {
		for _, search := range searches {
			set, fault := Settings{"f": "x*y", "methods": m.key, "search": search.key, "c1": "0.1", "step": "0.5", "memory": "3", "radius": "2"}.read()
			if fault != nil {
				t.Fatal(fault.Message)
			}
			s, err := Describe([]opt.Method{set.methods[0].value})
			if err != nil || s["methods"] != m.key {
				t.Errorf("%#v: got %v, %v", set.methods[0].value, s, err)
			}
		}
	}
}

func TestTheSolverLinksNoRenderer(t *testing.T) {
	deps, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, heavy := range []string{"gonum.org/v1/plot", "font", "echarts", "template", "net/http"} {
		if strings.Contains(string(deps), heavy) {
			t.Errorf("the solver imports %s", heavy)
		}
	}
}

// BenchmarkDrag is the work behind one move of the start in the playground as it opens.
func BenchmarkDrag(b *testing.B) {
	var solver Solver
	r := Request{Settings: maps.Clone(NewMenu().Functions[0].Settings), Search: true, Convergence: true, Cell: true, Checks: []string{AllChecks}}
	for i := 0; b.Loop(); i++ {
		r.Settings["start"] = Number(-1.2+0.05*float64(i%40), 1.3)
		solver.Serve(string(opt.Must(json.Marshal(r))))
	}
}

func TestEachMethodHasAColorToItself(t *testing.T) {
	owners := map[chart.Color]string{"": "nothing"}
	for _, m := range methods {
		color := chart.MethodColor(m.name())
		if owner, taken := owners[color]; taken {
			t.Errorf("%s has the colour of %s", m.name(), owner)
		}
		owners[color] = m.name()
	}
}

func TestARunThatClimbsIsJudgedWhereItStopped(t *testing.T) {
	got := ask(t, new(Solver), Settings{"f": "x^2/2 - y^2/2 + y^4/4", "start": "1.2,0.3", "methods": "pure-newton"}).Runs[0]
	if last := got.Verdicts[len(got.Verdicts)-1]; last.Finding != "saddle" || got.Converged {
		t.Errorf("pure Newton at a saddle gave %+v", got)
	}
}
