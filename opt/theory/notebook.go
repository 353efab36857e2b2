package theory

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Exercise prints the one-line verdict of a self-check: "name: passed." or
// "name: not yet. hint".
func Exercise(name string, ok bool, hint string) {
	verdict := "passed."
	if !ok {
		verdict = "not yet. " + hint
	}
	fmt.Println(strings.Join(strings.Fields(name+": "+verdict), " "))
}

// Near reports whether ‖got − want‖ ≤ tol·‖want‖, or ‖got‖ ≤ tol if want is
// zero. It is false for NaN, for empty vectors and for unequal lengths, so a
// starter cell may return any of them.
func Near[T int | float64 | []float64](got, want T, tol float64) bool {
	g, w := entries(got), entries(want)
	if len(g) != len(w) || len(w) == 0 || !finite(g...) || !finite(w...) {
		return false
	}
	if size := floats.Norm(w, 2); size > 0 {
		tol *= size
	}
	return floats.Distance(g, w, 2) <= tol
}

// experimenting reports whether this process is a cell under an interactive
// kernel, where a result that differs from the text means that the reader has
// changed something. "optlab book" speaks GoNB's protocol too, and sets OPTLAB_STRICT.
func experimenting() bool {
	return os.Getenv("GONB_PIPE") != "" && os.Getenv("OPTLAB_STRICT") == ""
}

// differs deals with a result that is not the text's. It tells a reader who is
// experimenting what was found, and otherwise panics with the fault.
func differs(found, text, fault string) {
	if !experimenting() {
		panic("theory: " + fault)
	}
	fmt.Printf("%s\n  ↳ This differs from the text, which %s. That is fine if you changed something.\n", found, text)
}

// Assert prints a claim with a tick. If the claim is not true it panics, or in
// an interactive notebook says so and returns. The claim is a format, so that
// it can show the numbers that it is about:
//
//	theory.Assert(a < b, "BFGS took fewer steps: %d against %d", a, b)
func Assert(ok bool, format string, args ...any) {
	claim := fmt.Sprintf(format, args...)
	if !ok {
		differs(mark(false)+" Not so in this run: "+claim, "says that it is so", "this claim is false: "+claim)
		return
	}
	fmt.Println(mark(true), claim)
}

// Stated ties a number in the text to the computation behind it. It prints
// "name = text" if got rounds to the digits written. Otherwise it panics, or in
// an interactive notebook prints both and returns.
//
//	theory.Stated("rate", rate, "0.669")      // 0.6685 to 0.6695
//	theory.Stated("error", e, "2.4e-7")       // 2.35e-7 to 2.45e-7
//	theory.Stated("x", t.X, "(3.000, 2.000)") // entry by entry
//	theory.Stated("x", t.X, "(1/11, 7/11)")   // a fraction: to 9 digits
func Stated[T int | float64 | []float64](name string, got T, text string) {
	switch ok, err := roundsTo(entries(got), text); {
	case err != nil:
		differs(name+" = "+written(got, text), fmt.Sprintf("gives %q, not a number", text),
			fmt.Sprintf("the text for %s, %q, is not a number or a list of numbers", name, text))
	case !ok:
		differs(name+" = "+written(got, text), "says "+text, fmt.Sprintf("the text says %s = %s, but it is %v", name, text, got))
	default:
		fmt.Println(name, "=", text)
	}
}

// roundsTo reports whether the values round to the numbers written in text.
func roundsTo(values []float64, text string) (bool, error) {
	fields := strings.FieldsFunc(strings.ReplaceAll(text, "−", "-"), func(r rune) bool {
		return strings.ContainsRune("()[], ", r)
	})
	ok := len(fields) == len(values) && len(values) > 0
	for i := 0; ok && i < len(fields); i++ {
		want, slack, err := parseStated(fields[i])
		if err != nil {
			return false, err
		}
		ok = finite(want) && math.Abs(values[i]-want) <= slack
	}
	return ok, nil
}

// written formats got as the text would, with six digits or as many more as it
// takes to show that the two differ.
func written(got any, text string) string {
	values, isList := got.([]float64)
	if v, ok := got.(float64); ok {
		values = []float64{v}
	} else if !isList {
		return fmt.Sprint(got)
	}
	const enough = 17 // to tell any two float64 apart
	fields, rounded := make([]string, len(values)), make([]float64, len(values))
	for digits := 6; digits <= enough; digits++ {
		for i, v := range values {
			fields[i] = strconv.FormatFloat(v, 'g', digits, 64)
			rounded[i], _ = strconv.ParseFloat(fields[i], 64)
		}
		if same, _ := roundsTo(rounded, text); !same {
			break
		}
	}
	if isList {
		return "(" + strings.Join(fields, ", ") + ")"
	}
	return fields[0]
}

// Expect returns r. If its outcome is not want it panics with the report, or in
// an interactive notebook prints the report and returns it all the same. A check
// that could not be made is never what was expected, so that a missing trace is
// not mistaken for a hypothesis broken on purpose.
func (r *Report) Expect(want Outcome) *Report {
	if r == nil || r.Outcome != want || r.Err != nil {
		text := fmt.Sprintf("expects the outcome %q", want)
		if r == nil || r.Err != nil {
			text = "expects a check that can be made"
		}
		differs(r.String(), text, fmt.Sprintf("expected the outcome %q, but got:\n%v", want, r))
	}
	return r
}

// parseStated returns a written number and half a unit of its last digit.
func parseStated(text string) (value, slack float64, err error) {
	const fractionTol = 1e-9 // exact but for the rounding of a well-posed computation
	if top, bottom, isFraction := strings.Cut(text, "/"); isFraction {
		var divisor float64
		if value, err = strconv.ParseFloat(top, 64); err == nil {
			divisor, err = strconv.ParseFloat(bottom, 64)
		}
		return value / divisor, fractionTol * math.Abs(value/divisor), err
	}
	if value, err = strconv.ParseFloat(text, 64); err != nil {
		return 0, 0, err
	}
	digits, exponent, hasExponent := strings.Cut(strings.ToLower(text), "e")
	place := 0
	if hasExponent {
		place, err = strconv.Atoi(exponent)
	}
	_, decimals, _ := strings.Cut(digits, ".")
	// A tie may be rounded either way, though neither is exact in binary.
	return value, (0.5 + fractionTol) * math.Pow10(place-len(decimals)), err
}

func entries[T int | float64 | []float64](v T) []float64 {
	switch v := any(v).(type) {
	case int:
		return []float64{float64(v)}
	case float64:
		return []float64{v}
	case []float64:
		return v
	}
	return nil
}
