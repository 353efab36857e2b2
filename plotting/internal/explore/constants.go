package explore

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/optlab/optlab/opt"
)

// Constant is a number of the run that the page can offer as a slider.
type Constant struct {
	Key   string  `json:"key"`
	Label string  `json:"label"`
	Value float64 `json:"value"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Log   bool    `json:"log,omitempty"`
	Whole bool    `json:"whole,omitempty"`
}

// The library's defaults, which the conditions are drawn and checked with.
const (
	defaultC1        = 1e-4
	defaultC2        = 0.9
	defaultGoldstein = 0.25
)

// constants lists the fields of methods and searches that can be set. Each
// one's key is its name in lower case, and its value is the default.
var constants = []Constant{
	{Key: "Step", Label: "step t", Value: 1, Min: 1e-4, Max: 2, Log: true},
	{Key: "C", Label: "c", Value: defaultGoldstein, Min: 0.01, Max: 0.49},
	{Key: "C1", Label: "c₁", Value: defaultC1, Min: 1e-4, Max: 0.99, Log: true},
	{Key: "C2", Label: "c₂", Value: defaultC2, Min: 0.01, Max: 0.99},
	{Key: "Shrink", Label: "ρ", Value: 0.5, Min: 0.05, Max: 0.95},
	{Key: "Initial", Label: "first trial", Value: 1, Min: 0.01, Max: 100, Log: true},
	{Key: "Momentum", Label: "momentum β", Value: 0.9, Min: 0.01, Max: 0.99},
	{Key: "Memory", Label: "memory", Value: 10, Min: 1, Max: 20, Whole: true},
	{Key: "Radius", Label: "first radius", Value: 1, Min: 0.01, Max: 100, Log: true},
}

// KeyOf returns the key of the setting for a field of a method or search, or
// else for a name in the formula.
func KeyOf(name string) string {
	if slices.ContainsFunc(constants, func(c Constant) bool { return c.Key == name }) {
		return strings.ToLower(name)
	}
	return LetPrefix + name
}

// tuned returns v, a method or a search, with the constants that s gives, and
// lists in set all that v has.
func tuned[T any](v T, s Settings, set *setup) (T, *Fault) {
	for _, c := range constants {
		name := c.Key
		if !field(v, name).IsValid() {
			continue
		}
		if c.Key = KeyOf(name); s[c.Key] != "" {
			values, fault := s.numbers(c.Key, 1, "a number")
			if fault != nil {
				return v, fault
			}
			if c.Value = values[0]; c.Value <= 0 {
				return v, faultf(c.Key, "The setting %q must be positive, not %g.", c.Key, c.Value)
			}
			if c.Whole {
				if _, fault := s.whole(c.Key, 0, 1, mostIter); fault != nil {
					return v, fault
				}
			}
			v = with(v, name, c.Value)
		} else if _, isMethod := any(v).(opt.Method); isMethod && name == "Step" {
			c.Label += " (the method's own until moved)"
		}
		if !slices.ContainsFunc(set.constants, func(listed Constant) bool { return listed.Key == c.Key }) {
			set.constants = append(set.constants, c)
		}
	}
	return v, nil
}

// noteConstants moves the constants of v, a method or a search, into s, and
// returns v without them.
func (s Settings) noteConstants(v any) any {
	for _, c := range constants {
		if f := field(v, c.Key); f.IsValid() && f.CanConvert(reflect.TypeFor[float64]()) && !f.IsZero() {
			s[KeyOf(c.Key)] = Number(f.Convert(reflect.TypeFor[float64]()).Float())
			v = with(v, c.Key, nil)
		}
	}
	return v
}

// letConstant offers a name of the formula over two decades each way if it is
// positive, and else on both sides of zero.
func letConstant(name string, v float64) Constant {
	size := math.Pow(10, math.Round(math.Log10(cmp.Or(math.Abs(v), 1))))
	if v > 0 {
		return Constant{Key: LetPrefix + name, Label: name, Value: v, Min: size / 100, Max: size * 100, Log: true}
	}
	return Constant{Key: LetPrefix + name, Label: name, Value: v, Min: -10 * size, Max: 10 * size}
}
