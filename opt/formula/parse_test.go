package formula_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

func TestValues(t *testing.T) {
	for src, want := range map[string]float64{ // at x = 3
		"-x^2": -9, "2^-x": 0.125, "2^x^2": 512, "2**x**2": 512, "(-x)^2": 9, "-x**-1*6": -2,
		"12/x/2": 2, "10-x-2": 5, "1+2*x^2": 19, "2*-x": -6, "--x": 3, "+x": 3, "2^-x^2": 1.0 / 512,
		"x*1e2+.5+2.+1E-1*0": 302.5, "exp[x-3]*[1+x]": 4, "x*pi": 3 * math.Pi, "x×2−6÷x·π": 6 - 2*math.Pi,
		" x\t+\r\n1 ": 4, "x+010": 13, "1/(x-3)": math.Inf(1),
		"min(x, 2)": 2, "max(1, x, 2)": 3, "min(1/(x-3), 7)": 7, "pow(x, 2)": 9, "sign(-x)+sign(x-3)": -1, "lgamma(x)": math.Ln2,
		"if(x > 3, log(-x), 5)": 5, "where(x >= 3, 1, 2)": 1, "ifelse(x, 4, 5)": 4, "(x == 3) + 2*(x != 3) + 4*(x ≤ 3)": 5,
		"1 < x < 2": 0, "5 > x > 2": 1, "1+1 < x": 1, "`a (s)` + 'a (s)' + \"a (s)\" + “a (s)”": 12, "`pi`": 3, "'exp'^2": 9,
		"max + max(max, 1)": 6, "sign*2": 6,
	} {
		f, err := formula.Parse(src)
		if err != nil {
			t.Errorf("%q: %v", src, err)
		} else if got := f.Problem().Func([]float64{3}); got != want && !(math.Abs(got-want) < 1e-14) {
			t.Errorf("%q = %v, want %v", src, got, want)
		}
	}
}

func TestNaturalOrder(t *testing.T) {
	want := []string{"a", "B", "c", "e", "x", "x01", "x1", "x2", "x2a9", "x2a10", "x₃", "x10", "x99999999999999999999", "θ"}
	backwards := slices.Clone(want)
	slices.Reverse(backwards)
	if got := opt.Must(formula.Parse(strings.Join(backwards, "^2+"))).Variables(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSyntaxErrors(t *testing.T) {
	for _, c := range []struct {
		src          string
		line, column int
		says         string
	}{
		{"", 1, 1, "end of the formula"},
		{"x + ", 1, 4, "end of the formula"},
		{"x + * y", 1, 5, `found "*"`},
		{"2x", 1, 2, "operator is missing"},
		{"(a)(b)", 1, 4, "operator is missing"},
		{"1.2.3", 1, 4, "operator is missing"},
		{"3*(x+(1)", 1, 3, "never closed"},
		{"x)", 1, 2, "no opening"},
		{"(x]", 1, 3, "no opening"},
		{"1+foo(x)", 1, 3, "unknown function"},
		{"x[0]", 1, 1, "no index"},
		{"sin x", 1, 1, "is a function"},
		{"θ×θ + $", 1, 7, "unexpected character"},
		{"y = x", 1, 3, "right-hand side"},
		{"exp(1,5)", 1, 1, "decimals"},
		{"2*min(x)", 1, 3, "min(a, b"},
		{"if(x = 1, 2, 3)", 1, 6, "=="},
		{"digamma(x)", 1, 1, "unknown function"},
		{"2*`time", 1, 3, "closing"},
		{"1,5*x", 1, 2, "decimals"},
		{"x\x00", 1, 2, "unexpected character"},
		{"x+\xff", 1, 3, "unexpected character"},
		{"1e999", 1, 1, "too large"},
		{"2*e^x", 1, 3, "exp("},
		{"x +\n  y ?", 2, 5, "unexpected character"},
		{strings.Repeat("(", 5000), 1, formula.MaxDepth + 2, "nested"},
		{strings.Repeat("-", 5000), 1, formula.MaxDepth + 2, "nested"},
		{strings.Repeat("x^", 5000), 1, 2*formula.MaxDepth + 3, "nested"},
		{strings.Repeat("x+", formula.MaxLength), 1, formula.MaxLength + 1, "limit"},
	} {
		_, err := formula.Parse(c.src)
		var e *formula.SyntaxError
		if !errors.As(err, &e) || !errors.Is(err, opt.ErrArgument) {
			t.Errorf("%.20q: got %v, want a syntax error", c.src, err)
		} else if e.Line != c.line || e.Column != c.column || !strings.Contains(e.Message, c.says) || len(e.Error()) > 400 {
			t.Errorf("%.20q: got %v, want %q at %d:%d", c.src, e, c.says, c.line, c.column)
		}
	}
}

func TestLimitsAreReachable(t *testing.T) {
	const terms = formula.MaxLength / 2
	for src, want := range map[string]float64{
		strings.Repeat("(", formula.MaxDepth) + "x" + strings.Repeat(")", formula.MaxDepth): 1,
		strings.Repeat("+x", terms): terms,
	} {
		grad := []float64{0}
		if got := opt.Must(formula.Parse(src)).Problem().FuncGrad(grad, []float64{1}); got != want || grad[0] != want {
			t.Errorf("%.10s…: value %v and slope %v, want %v", src, got, grad[0], want)
		}
	}
}

func TestRandomTextParsesOrPointsInside(t *testing.T) {
	pieces := strings.Split("x y 2 . e + - * / ^ ** ( ) [ ] sin pi min if < ` ~ , \t é \xff", " ")
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		src := ""
		for range rng.IntN(8) {
			src += pieces[rng.IntN(len(pieces))]
		}
		f, err := formula.Parse(src)
		var e *formula.SyntaxError
		if err == nil {
			n := len(f.Variables())
			f.Problem().FuncGrad(make([]float64, n), make([]float64, n))
		} else if !errors.As(err, &e) || e.Column < 1 || e.Column > len(src)+1 {
			t.Fatalf("%q: %v", src, err)
		}
	}
}
