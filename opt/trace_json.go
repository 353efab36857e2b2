package opt

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/optlab/optlab/internal/jsonfile"
	"github.com/optlab/optlab/opt/linesearch"
)

// The errors of reading a saved trace wrap one of these.
var (
	// ErrTraceFormat: the data are damaged, or are not a trace.
	ErrTraceFormat = errors.New("not a valid trace")
	// ErrTraceVersion: the trace is in a newer format than this package reads.
	ErrTraceVersion = errors.New("trace is too new")
)

const (
	traceFormat = "optlab-trace"
	// traceVersion rises when an older reader would misread a file. A new field
	// is no such change: readers skip the fields that they do not know.
	traceVersion = 1
)

// The json types spell out the saved form, so that renaming a Go field cannot
// change it. docs/traces.md describes it.
type (
	jsonHeader struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
	}
	jsonTrace struct {
		jsonHeader
		Method   string        `json:"method,omitzero"`
		Choice   string        `json:"choice,omitzero"`
		Problem  jsonProblem   `json:"problem,omitzero"`
		Status   string        `json:"status"`
		X        jsonVector    `json:"x,omitzero"`
		F        *jsonFloat    `json:"f"`
		Evals    jsonEvals     `json:"evals"`
		InvHess  jsonMatrix    `json:"invHess,omitzero"`
		Fit      *jsonFit      `json:"fit,omitzero"`
		Evidence *jsonEvidence `json:"evidence,omitzero"`
		Steps    []jsonStep    `json:"steps"`
	}
	jsonProblem struct {
		Name  string     `json:"name,omitzero"`
		Lower jsonVector `json:"lower,omitzero"`
		Upper jsonVector `json:"upper,omitzero"`
	}
	jsonEvals struct {
		Func int `json:"func"`
		Grad int `json:"grad"`
		Hess int `json:"hess"`
	}
	jsonFit struct {
		Residuals  jsonVector `json:"residuals,omitzero"`
		Rank       int        `json:"rank"`
		DOF        int        `json:"dof"`
		Sigma      jsonFloat  `json:"sigma"`
		Covariance jsonMatrix `json:"covariance,omitzero"`
		StdErr     jsonVector `json:"stdErr,omitzero"`
	}
	jsonEvidence struct {
		Distance      jsonFloat `json:"distance"`
		Gain          jsonFloat `json:"gain"`
		Noise         jsonFloat `json:"noise"`
		Rank          int       `json:"rank"`
		Free          int       `json:"free"`
		NoEffect      []int     `json:"noEffect,omitzero"`
		WrongGradient bool      `json:"wrongGradient,omitzero"`
		Rescues       []string  `json:"rescues,omitzero"`
	}
	jsonStep struct {
		X         jsonVector    `json:"x,omitzero"`
		F         jsonFloat     `json:"f"`
		GradNorm  jsonFloat     `json:"gradNorm"`
		Size      jsonFloat     `json:"size"`
		Grad      jsonVector    `json:"grad,omitzero"`
		Dir       jsonVector    `json:"dir,omitzero"`
		Slope     jsonFloat     `json:"slope,omitzero"`
		DirNorm   jsonFloat     `json:"dirNorm,omitzero"`
		Trials    []jsonTrial   `json:"trials,omitzero"`
		Evals     jsonEvals     `json:"evals"`
		Time      time.Duration `json:"nanoseconds"`
		Decrement jsonFloat     `json:"decrement,omitzero"`
		InvHess   jsonMatrix    `json:"invHess,omitzero"`
		Beta      jsonFloat     `json:"beta,omitzero"`
		Damping   jsonFloat     `json:"damping,omitzero"`
		Radius    jsonFloat     `json:"radius,omitzero"`
		Simplex   jsonRows      `json:"simplex,omitzero"`
		GainRatio jsonFloat     `json:"gainRatio,omitzero"`
		Inner     int           `json:"inner,omitzero"`
		Events    jsonEvent     `json:"events,omitzero"`
	}
	jsonTrial struct {
		T     jsonFloat `json:"t"`
		Phi   jsonFloat `json:"phi"`
		Slope jsonFloat `json:"slope"`
	}
)

// MarshalJSON encodes all of the trace but the problem's functions, in a
// versioned form that keeps every number exactly, NaN and ±Inf included.
func (t Trace) MarshalJSON() ([]byte, error) {
	if t.Status < 0 || int(t.Status) >= len(statuses) {
		return nil, errorf(ErrArgument, "the trace has the unknown status %d", int(t.Status))
	}
	j := jsonTrace{
		jsonHeader: jsonHeader{traceFormat, traceVersion},
		Method:     t.Method, Choice: t.Choice, Status: statuses[t.Status].key,
		Problem: jsonProblem{Name: t.Problem.Name, Lower: t.Problem.Lower, Upper: t.Problem.Upper},
		X:       t.X, F: (*jsonFloat)(&t.F), Evals: jsonEvals(t.Evals), InvHess: jsonMatrix{t.InvHess},
		Steps: make([]jsonStep, len(t.Steps)),
	}
	if f := t.Fit; f != nil {
		j.Fit = &jsonFit{f.Residuals, f.Rank, f.DOF, jsonFloat(f.Sigma), symmetricToJSON(f.Covariance), f.StdErr}
	}
	if e := t.Evidence; e != nil {
		j.Evidence = &jsonEvidence{jsonFloat(e.Distance), jsonFloat(e.Gain), jsonFloat(e.Noise), e.Rank, e.Free, e.NoEffect, e.WrongGradient, e.Rescues}
	}
	for k := range t.Steps {
		j.Steps[k] = stepToJSON(&t.Steps[k])
	}
	if err := j.checkShapes(); err != nil {
		return nil, errorf(ErrArgument, "the trace is inconsistent: %v", err)
	}
	return json.Marshal(j)
}

// UnmarshalJSON decodes what [Trace.MarshalJSON] wrote, in this or any earlier
// version. After an error the trace is unchanged.
func (t *Trace) UnmarshalJSON(data []byte) error {
	if string(data) == "null" { // as encoding/json expects
		return nil
	}
	j, err := decodeTrace(data)
	if err == nil {
		*t = *j
	}
	return err
}

func decodeTrace(data []byte) (*Trace, error) {
	// The header is read first, since a newer file may differ in all else.
	var j jsonTrace
	if err := json.Unmarshal(data, &j.jsonHeader); err != nil {
		return nil, errorf(ErrTraceFormat, "the JSON is cut short, damaged or of another kind (%v)", err)
	}
	if j.Format != traceFormat || j.Version < 1 {
		return nil, errorf(ErrTraceFormat, `it lacks "format": %q and a version`, traceFormat)
	}
	if j.Version > traceVersion {
		return nil, errorf(ErrTraceVersion, "it has version %d, and this optlab reads up to %d; upgrade optlab", j.Version, traceVersion)
	}
	if err := jsonfile.CheckRecords(data, "steps"); err != nil {
		return nil, errorf(ErrTraceFormat, "%v", err)
	}
	if err := json.Unmarshal(data, &j); err != nil {
		return nil, errorf(ErrTraceFormat, "%v", err)
	}
	if j.F == nil || j.Steps == nil {
		return nil, errorf(ErrTraceFormat, `it lacks "f" or "steps"`)
	}
	if err := j.checkShapes(); err != nil {
		return nil, errorf(ErrTraceFormat, "%v", err)
	}
	for s := range statuses {
		if statuses[s].key == j.Status {
			return j.trace(Status(s)), nil
		}
	}
	return nil, errorf(ErrTraceFormat, "unknown status %.40q; if a newer optlab wrote it, upgrade", j.Status)
}

// checkShapes makes sure that figures and checks can index the trace safely.
func (j *jsonTrace) checkShapes() error {
	n := len(j.X)
	fits := func(m jsonMatrix, vectors ...jsonVector) bool {
		for _, v := range vectors {
			if n == 0 {
				n = len(v)
			}
			if len(v) != 0 && len(v) != n {
				return false
			}
		}
		return m.Dense == nil || n == 0 || m.RawMatrix().Rows == n
	}
	if !fits(j.InvHess, j.Problem.Lower, j.Problem.Upper) || j.Fit != nil && !fits(j.Fit.Covariance, j.Fit.StdErr) {
		return fmt.Errorf("the box, inverse Hessian or fit is not that of %d variables", n)
	}
	for k := range j.Steps {
		if s := &j.Steps[k]; !fits(s.InvHess, s.X, s.Grad, s.Dir, s.Simplex.first()) {
			return fmt.Errorf("step %d is not that of %d variables", k, n)
		}
	}
	return nil
}

func (j *jsonTrace) trace(status Status) *Trace {
	t := &Trace{
		X: j.X, F: float64(*j.F), Status: status, Evals: Evals(j.Evals),
		Method: j.Method, Choice: j.Choice, InvHess: j.InvHess.Dense,
		Problem: Problem{Name: j.Problem.Name, Lower: j.Problem.Lower, Upper: j.Problem.Upper},
	}
	if f := j.Fit; f != nil {
		t.Fit = &FitStats{f.Residuals, f.Rank, f.DOF, float64(f.Sigma), f.Covariance.symmetric(), f.StdErr}
	}
	if e := j.Evidence; e != nil {
		t.Evidence = &Evidence{float64(e.Distance), float64(e.Gain), float64(e.Noise), e.Rank, e.Free, e.NoEffect, e.WrongGradient, e.Rescues}
	}
	for k := range j.Steps {
		t.Steps = append(t.Steps, j.Steps[k].step())
	}
	return t
}

func stepToJSON(s *Step) jsonStep {
	j := jsonStep{
		X: s.X, F: jsonFloat(s.F), GradNorm: jsonFloat(s.GradNorm), Size: jsonFloat(s.Size),
		Grad: s.Grad, Dir: s.Dir, Slope: jsonFloat(s.Slope), DirNorm: jsonFloat(s.DirNorm),
		Evals: jsonEvals(s.Evals), Time: s.Time, Decrement: jsonFloat(s.Decrement), InvHess: jsonMatrix{s.InvHess},
		Beta: jsonFloat(s.Beta), Damping: jsonFloat(s.Damping), Radius: jsonFloat(s.Radius),
		GainRatio: jsonFloat(s.GainRatio), Inner: s.Inner, Events: jsonEvent(s.Event), Simplex: jsonRows{s.Simplex},
	}
	for _, t := range s.Trials {
		j.Trials = append(j.Trials, jsonTrial{jsonFloat(t.T), jsonFloat(t.Phi), jsonFloat(t.Slope)})
	}
	return j
}

func (j *jsonStep) step() Step {
	s := Step{
		X: j.X, F: float64(j.F), GradNorm: float64(j.GradNorm), Size: float64(j.Size),
		Grad: j.Grad, Dir: j.Dir, Slope: float64(j.Slope), DirNorm: float64(j.DirNorm),
		Evals: Evals(j.Evals), Time: j.Time, Decrement: float64(j.Decrement), InvHess: j.InvHess.Dense,
		Details: Details{
			Beta: float64(j.Beta), Damping: float64(j.Damping), Radius: float64(j.Radius),
			GainRatio: float64(j.GainRatio), Inner: j.Inner, Event: Event(j.Events), Simplex: j.Simplex.Dense,
		},
	}
	for _, t := range j.Trials {
		s.Trials = append(s.Trials, linesearch.Trial{T: float64(t.T), Phi: float64(t.Phi), Slope: float64(t.Slope)})
	}
	return s
}
