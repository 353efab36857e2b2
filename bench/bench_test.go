package main

import (
	"bytes"
	"errors"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

// tiny divides each row's size down to what a test can afford.
const tiny = 100

func TestChecksPassOurAnswersAndFailSpoiltOnes(t *testing.T) {
	for _, r := range rows {
		t.Run(r.name, func(t *testing.T) {
			w, err := r.build(tiny)
			if err != nil {
				t.Fatal(err)
			}
			if w.before != nil {
				w.before()
			}
			a, err := w.ours()
			if err != nil || !w.passes(a) {
				t.Fatalf("error %v, and the answer is %v", err, a.x)
			}
			a.x[len(a.x)-1] += 1e-3
			if w.passes(a) {
				t.Error("an answer that is off by 1e-3 passes")
			}
		})
	}
}

// fakePeer's error is errorPerTol times its tolerance.
func fakePeer(name string, errorPerTol float64, err error) peer {
	return peer{name: name, loosest: 1, solve: func(tol float64, _ time.Duration) (answer, error) {
		return answer{x: []float64{errorPerTol * tol}}, err
	}}
}

func TestTunerFindsTheLoosestToleranceThatPasses(t *testing.T) {
	tuner := tuner{ctx: t.Context(), work: &work{
		peers:     []peer{fakePeer("wrong", 1e9, nil), fakePeer("slow", 1, errTooSlow), fakePeer("good", 100, nil)},
		errorOf:   func(x []float64) float64 { return x[0] },
		tolerance: 1,
	}}
	entries, err := tuner.tuneAll()
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(entries[0].failure, "off by") || !strings.Contains(entries[1].failure, "stopped") {
		t.Errorf("the failures are %q and %q", entries[0].failure, entries[1].failure)
	}
	if best := tuner.best; best.name != "good" || best.tol > 0.01 || best.tol < 0.007 {
		t.Errorf("chose %s at %g, want good at just under 0.01", best.name, best.tol)
	}
}

func TestMissedTargetsAreShown(t *testing.T) {
	for _, c := range []struct {
		peer      time.Duration
		allocated uint64
		want      string
	}{{20, 100, "2× in 100 B: met"}, {19, 100, "**missed**"}, {30, 101, "**missed**"}} {
		r := result{
			row: row{target: 2}, memory: 100,
			ours: answer{elapsed: 10, allocated: c.allocated}, best: &entry{answer: answer{elapsed: c.peer}},
		}
		if got := r.verdict(); !strings.HasSuffix(got, c.want) {
			t.Errorf("%+v: the verdict is %q", c, got)
		}
	}
}

func TestBadFlagsAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"-rows gram,grma": `"grma"`, "-size half": `"half"`, "-rounds 0": "-rounds", "-cpuprofile p": "-alone", "gram": "-rows",
	} {
		if _, err := parseFlags(strings.Fields(args)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want one with %s", args, err, want)
		}
	}
}

func needPython(t *testing.T) {
	t.Helper()
	if exec.CommandContext(t.Context(), "python3", "-c", "import scipy, sklearn").Run() != nil {
		t.Skip("the python3 on the PATH lacks SciPy or scikit-learn")
	}
}

// A peer that solved some other problem would be listed as failing, and flatter optlab.
func TestPeersSolveTheSameProblems(t *testing.T) {
	needPython(t)
	py := &python{interpreter: "python3"}
	defer py.close()
	for _, r := range rows {
		if !slices.Contains([]string{"fit-tall", "fit-wide", "fit-sparse", "obstacle", "newton-3d", "softmax", "lbfgs"}, r.name) {
			continue
		}
		w, err := r.build(tiny)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range w.peers {
			if p.solve != nil {
				continue
			}
			e := &entry{peer: p, setting: setting{p.loosest, "all"}}
			if _, err := (&tuner{ctx: t.Context(), python: py, work: w}).tighten(e); errors.Is(err, errNotBuilt) {
				t.Logf("%s: %v", p.name, err)
			} else if err != nil || e.failure != "" {
				t.Errorf("%s, %s: error %v; %s", r.name, p.name, err, e.failure)
			}
		}
	}
}

func TestPythonPeersRun(t *testing.T) {
	needPython(t)
	var out bytes.Buffer
	c := config{rows: []string{"poisson", "cholesky", "gram"}, divisors: []int{tiny}, rounds: 1, python: "python3"}
	if err := run(t.Context(), c, &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| SciPy cg", "| OpenBLAS dpotrf", "scikit-learn 1."} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the report lacks %q:\n%s", want, &out)
		}
	}
}
