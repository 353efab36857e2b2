package guess

import (
	"cmp"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat"
)

const (
	// maxCycles bounds the memory of a spectrum to some 10 MB.
	maxCycles = 1 << 15
	// binsPerCycle places each point to within a few degrees at low frequencies,
	// and 45° at the highest.
	binsPerCycle = 4
	// keptPeaks leaves room for a few tones and their neighbours.
	keptPeaks = 6
)

// Frequencies returns, for each column, the angular frequencies at which y
// oscillates most strongly along it, the strongest first. None is above the
// limit that the spacing of the column can show.
func Frequencies(x [][]float64, y []float64) [][]float64 {
	peaks := make([][]float64, len(x))
	for c, column := range x {
		peaks[c] = strongest(column, y)
	}
	return peaks
}

func strongest(x, y []float64) (frequencies []float64) {
	gaps := slices.Clone(x)
	slices.Sort(gaps)
	if gaps = slices.Compact(gaps); len(gaps) < 4 {
		return nil
	}
	first, span := gaps[0], gaps[len(gaps)-1]-gaps[0]
	for i := range len(gaps) - 1 {
		gaps[i] = gaps[i+1] - gaps[i]
	}
	gaps = gaps[:len(gaps)-1]
	slices.Sort(gaps)
	cycles := min(span/gaps[len(gaps)/2]/2, 16*float64(len(gaps)), maxCycles)
	if !(cycles >= 1) {
		return nil
	}
	// The data fill at most half of the grid, or an eighth of a small one. The
	// padding makes the spectrum finer than one cycle over the span.
	bins, padding := math.Ceil(binsPerCycle*cycles), 2
	if cycles < maxCycles/4 {
		padding = 8
	}
	grid := make([]float64, padding<<bits.Len(uint(bins)-1))
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	for i := range x {
		grid[int((x[i]-first)/span*bins+0.5)] += y[i] - intercept - slope*x[i]
	}
	spectrum := fourier.NewFFT(len(grid)).Coefficients(nil, grid)
	cyclesPerLine := bins / float64(len(grid))
	power := func(k int) float64 { return cmplx.Abs(spectrum[k]) }
	var peaks []int
	for k := 1; float64(k)*cyclesPerLine <= cycles; k++ {
		if power(k) > power(k-1) && power(k) >= power(k+1) {
			peaks = append(peaks, k)
		}
	}
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(power(b), power(a)) })
	for _, k := range peaks[:min(len(peaks), keptPeaks)] {
		frequencies = append(frequencies, 2*math.Pi*float64(k)*cyclesPerLine/span)
	}
	return frequencies
}
