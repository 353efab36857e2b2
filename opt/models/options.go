package models

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt/internal/vec"
)

// Option adjusts a model.
type Option func(*config)

// config holds a pointer so as to stay comparable, which apidiff sees through Option.
type config struct{ *choices }

// choices is what the options have set.
type choices struct {
	noIntercept                     bool
	sampleWeights, offset, exposure []float64 // nil unless given
}

// NoIntercept fixes b = 0, which leaves the weights as the only variables.
func NoIntercept() Option { return func(c *config) { c.noIntercept = true } }

// SampleWeights gives row i the weight vᵢ ≥ 0. The mean loss becomes
// Σvᵢ·lossᵢ / Σvᵢ, so a weight of 2 fits as the row given twice would, and a
// weight of 0 as the row left out. If some weight is 0, the other rows are copied.
//
// Use counts for rows that stand for several observations, 1/σᵢ² for targets of
// unequal precision, or larger weights for a rare class. A nil v means ones.
func SampleWeights(v []float64) Option { return func(c *config) { c.sampleWeights = v } }

// Exposure gives the time, area or population tᵢ > 0 over which the count of
// row i was taken. A [Poisson] model then expects tᵢ·exp(xᵢᵀw + b), and so
// describes a rate.
func Exposure(t []float64) Option { return func(c *config) { c.exposure = t } }

// Offset adds the known term oᵢ to the score of row i of a [Poisson] model.
// [Exposure] is the offset log tᵢ; if both are given they add up.
func Offset(o []float64) Option { return func(c *config) { c.offset = o } }

func choicesOf(options []Option) (c choices) {
	for _, o := range options {
		if o != nil {
			o(&config{&c})
		}
	}
	return c
}

// rowWeights checks the sample weights, and returns a copy, or nil if there are none.
func (c choices) rowWeights(rows int) ([]float64, error) {
	v := c.sampleWeights
	if err := checkEach("SampleWeights", v, rows, "finite and not negative", func(v float64) bool { return v >= 0 }); err != nil || v == nil {
		return nil, err
	}
	switch total := floats.Sum(v); {
	case total == 0:
		return nil, invalid("every entry of SampleWeights is 0, which leaves no row")
	case !vec.Finite(total):
		return nil, invalid("the sum of SampleWeights overflows; divide them all by one number")
	}
	return slices.Clone(v), nil
}

// rowOffsets checks the offset and the exposure, and returns what they add to
// the score of each row, or nil if there is neither.
func (c choices) rowOffsets(k kind, rows int) ([]float64, error) {
	if c.offset == nil && c.exposure == nil {
		return nil, nil
	}
	if k != poisson {
		return nil, invalid("Offset and Exposure are for Poisson models, and this one is %v", k)
	}
	if err := checkEach("Offset", c.offset, rows, "finite", vec.Finite); err != nil {
		return nil, err
	}
	if err := checkEach("Exposure", c.exposure, rows, "finite and positive", func(t float64) bool { return t > 0 }); err != nil {
		return nil, err
	}
	offsets := make([]float64, rows)
	copy(offsets, c.offset)
	for i, t := range c.exposure {
		offsets[i] += math.Log(t)
	}
	return offsets, nil
}

// checkEach wants v to be nil, or to have a finite and valid entry for each row.
func checkEach(name string, v []float64, rows int, rule string, valid func(float64) bool) error {
	if v != nil && len(v) != rows {
		return invalid("X has %d rows but %s has length %d; give one entry for each row", rows, name, len(v))
	}
	for i, vi := range v {
		if !vec.Finite(vi) || !valid(vi) {
			return invalid("entry %d of %s is %g; each must be %s", i, name, vi, rule)
		}
	}
	return nil
}
