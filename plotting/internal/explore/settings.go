package explore

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// Settings holds the pairs of a playground's address, which docs/book.md lists.
// People keep such links, so a key never changes its meaning. Unknown keys are ignored.
type Settings map[string]string

// LetPrefix starts the key that fixes a name of the formula, as in let.gamma=10.
const LetPrefix = "let."

// The limits keep a reply to a few seconds at the very worst.
const (
	maxFormula     = 2000 // bytes
	defaultMaxIter = 300
	mostIter       = 10_000
	// farthest bounds the start and the window, so that areas do not overflow.
	farthest = 1e100
)

// Fault says what is wrong with a setting.
type Fault struct {
	Key     string `json:"key"`
	Message string `json:"message"`
	// Column is the place in the formula, in characters from 1, or else 0.
	Column int `json:"column,omitempty"`
}

func faultf(key, format string, args ...any) *Fault {
	return &Fault{Key: key, Message: fmt.Sprintf(format, args...)}
}

// setup is the settings, read and checked.
type setup struct {
	source    string // the formula, with numbers in place of the names that are fixed
	problem   opt.Problem
	variables []string
	start     []float64
	view      []float64 // x from, x to, y from, y to; nil until it is known
	methods   []method
	constants []Constant
	maxIter   int
	follow    int // index into methods
	step      int // or chart.LastStep
}

// maxEvals leaves room for an exact search at every step.
func (set *setup) maxEvals() int { return 1000 + 100*set.maxIter }

func (s Settings) read() (*setup, *Fault) {
	set := &setup{}
	for _, part := range []func(*setup) *Fault{s.readFormula, s.readPlace, s.readMethods, s.readSteps} {
		if fault := part(set); fault != nil {
			return nil, fault
		}
	}
	return set, nil
}

// word matches a name, or a number so that its exponent is not taken for one.
var word = regexp.MustCompile(`[0-9.]+(?:[eE][-+]?[0-9]+)?|[\pL_][\pL_0-9₀-₉]*`)

func (s Settings) readFormula(set *setup) *Fault {
	if len(s["f"]) > maxFormula {
		return faultf("f", "The formula is too long for this page, which takes %d characters.", maxFormula)
	}
	set.source = strings.NewReplacer("\n", " ", "\r", " ").Replace(s["f"])
	f, err := formula.Parse(set.source)
	if syntax, ok := errors.AsType[*formula.SyntaxError](err); ok {
		return &Fault{Key: "f", Message: fmt.Sprintf("Syntax error at column %d: %s", syntax.Column, syntax.Message), Column: syntax.Column}
	}
	for _, key := range slices.Sorted(maps.Keys(s)) {
		name, ok := strings.CutPrefix(key, LetPrefix)
		if !ok || err != nil || !slices.Contains(f.Variables(), name) {
			continue
		}
		v, fault := s.numbers(key, 1, "a number")
		if fault != nil {
			return fault
		}
		set.constants = append(set.constants, letConstant(name, v[0]))
		set.source = word.ReplaceAllStringFunc(set.source, func(w string) string {
			if w != name {
				return w
			}
			return "(" + Number(v[0]) + ")"
		})
		f, err = formula.Parse(set.source)
	}
	if err != nil {
		return faultf("f", "%v", err)
	}
	set.problem, set.variables = f.Problem(), f.Variables()
	switch n := len(set.variables); {
	case n == 0:
		return faultf("f", "The formula needs two variables, such as x and y, and has none.")
	case n != 2:
		return faultf("f", "The formula needs two variables, and has %d: %s.", n, strings.Join(set.variables, ", "))
	}
	return nil
}

func (s Settings) readPlace(set *setup) (fault *Fault) {
	set.start = []float64{1, 1}
	if _, ok := s["start"]; ok {
		if set.start, fault = s.numbers("start", 2, "two numbers, such as -1.2,1"); fault != nil {
			return fault
		}
	}
	if s["view"] == "" {
		return nil
	}
	if set.view, fault = s.numbers("view", 4, "four numbers, such as -2,2,-1,3"); fault != nil {
		return fault
	}
	for side := range slices.Chunk(set.view, 2) {
		if !(side[1]-side[0] > max(1e-13*math.Abs(side[0]), 1/farthest)) {
			return faultf("view", "Each range of the view must run from a smaller number to a larger one.")
		}
	}
	return nil
}

func (s Settings) readSteps(set *setup) (fault *Fault) {
	if set.maxIter, fault = s.whole("maxiter", defaultMaxIter, 1, mostIter); fault != nil {
		return fault
	}
	set.constants = append(set.constants, Constant{Key: "maxiter", Label: "MaxIter", Value: float64(set.maxIter), Min: 1, Max: mostIter, Log: true, Whole: true})
	if set.follow = slices.IndexFunc(set.methods, func(m method) bool { return m.key == s["follow"] }); set.follow < 0 {
		set.follow = len(set.methods) - 1
	}
	set.step, fault = s.whole("k", chart.LastStep, 0, mostIter)
	return fault
}

// numbers reads n numbers parted by commas. want describes them.
func (s Settings) numbers(key string, n int, want string) ([]float64, *Fault) {
	fields := strings.Split(strings.ReplaceAll(s[key], "−", "-"), ",")
	values := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		if values[i], err = strconv.ParseFloat(strings.TrimSpace(field), 64); err != nil || len(fields) != n || math.IsNaN(values[i]) {
			return nil, faultf(key, "The setting %q must be %s, not %.40q.", key, want, s[key])
		}
		if math.Abs(values[i]) > farthest {
			return nil, faultf(key, "The setting %q must lie within ±%g.", key, farthest)
		}
	}
	return values, nil
}

func (s Settings) whole(key string, fallback, lo, hi int) (int, *Fault) {
	n, err := strconv.Atoi(cmp.Or(s[key], strconv.Itoa(fallback)))
	if s[key] != "" && (err != nil || n < lo || n > hi) {
		return 0, faultf(key, "The setting %q must be a whole number from %d to %d, not %.40q.", key, lo, hi, s[key])
	}
	return n, nil
}

// Number writes values as a setting holds them, with all their digits.
func Number(values ...float64) string {
	fields := make([]string, len(values))
	for i, v := range values {
		fields[i] = strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strings.Join(fields, ",")
}
