package datasets

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/refdata"
	"github.com/optlab/optlab/opt/sparse"
)

func TestPublishedDatasets(t *testing.T) {
	for _, c := range []struct {
		file                         string
		options                      []Option
		rows, cols, classes, dropped int
	}{
		{"csv/winequality-red.csv", nil, 1599, 11, 0, 0},
		{"csv/penguins.csv", options(Target("species"), OneHot(), DropMissing()), 333, 10, 3, 11},
		{"csv/penguins.csv", options(Columns("island"), OneHot()), 344, 3, 0, 0},
		{"csv/wdbc.data", options(TargetColumn(1)), 569, 31, 2, 0},
		{"libsvm/heart_scale", nil, 270, 13, 0, 0},
		{"libsvm/agaricus.txt.train", nil, 6513, 126, 0, 0},
		{"libsvm/housing_scale", nil, 506, 13, 0, 0},
	} {
		d, err := Load(refdata.Path(t, c.file), c.options...)
		if err != nil {
			t.Error(err)
			continue
		}
		rows, cols := d.X.Dims()
		_, isSparse := d.X.(*sparse.CSR)
		if rows != c.rows || cols != c.cols || len(d.Classes) != c.classes || len(d.Dropped) != c.dropped || isSparse != strings.HasPrefix(c.file, "libsvm") {
			t.Errorf("%s gave\n%v", c.file, d)
		}
	}
}

func TestPublishedBreastCancerIsTheBundledOne(t *testing.T) {
	path := refdata.Path(t, "csv/wdbc.data")
	if d := must(Load(path, TargetColumn(1))); !strings.Contains(d.String(), "identify the rows") {
		t.Errorf("no warning of the identifiers in\n%v", d)
	}
	d := must(Load(path, TargetColumn(1), Exclude("x1")))
	if !mat.Equal(d.X, BreastCancer().X) || d.Label(1) != "M" || floats.Sum(d.Y) != 212 {
		t.Errorf("got\n%v", d)
	}
}

func TestPublishedMatrices(t *testing.T) {
	// Rows, columns and nonzeros with both triangles.
	for name, want := range map[string][3]int{
		"LFAT5": {14, 14, 46}, "bcsstk03": {112, 112, 640}, "494_bus": {494, 494, 1666}, "gr_30_30": {900, 900, 7744},
		"west0067": {67, 67, 294}, "ash219": {219, 85, 438}, "bcspwr01": {39, 39, 131}, "full": {3, 3, 9}, "full_symmetric": {4, 4, 16},
	} {
		a := must(LoadMatrix(refdata.Path(t, "mtx/"+name+".mtx")))
		var got [3]int
		got[0], got[1] = a.Dims()
		eachEntry(a, func(int, int, float64) { got[2]++ })
		if got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestPublishedNISTFilesNeedNoHelpPastTheirPreamble(t *testing.T) {
	var paths []string
	for _, folder := range []string{"nist", "nist-linear"} {
		paths = append(paths, must(filepath.Glob(filepath.Join(refdata.Path(t, folder), "*.dat")))...)
	}
	if len(paths) != 36 {
		t.Errorf("found %d files, want 36", len(paths))
	}
	for _, path := range paths {
		told := must(Load(path, TargetColumn(0), SkipLines(60)))
		lines := strings.Split(string(must(os.ReadFile(path))), "\n")
		rows, cols := told.X.Dims()
		if numbers := len(strings.Fields(strings.Join(lines[60:], " "))); rows*(cols+1) != numbers {
			t.Errorf("%s is %d × %d but has %d numbers", path, rows, cols+1, numbers)
		}
		if found, err := Load(path, TargetColumn(0)); err != nil || !mat.Equal(found.X, told.X) || !slices.Equal(found.Y, told.Y) {
			t.Errorf("%s reads otherwise without SkipLines: %v", path, err)
		}
	}
}
