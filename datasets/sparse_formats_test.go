package datasets

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var libsvmCases = []readCase{
	{"a per cent sign", "1 1:1 2:5% 3:7 % remark", "x1,x2,x3|1 0.05 7|1", nil},
	{"entries like times", "1 1:10\n-1 2:25", "x1,x2|10 0;0 25|1 -1", nil},
	{"a marker by value", "1 1:-999.0\n0 1:2", "x1|2|0", options(MissingValues("-999"), DropMissing())},
	{"from 1", "+1 1:0.5 3:2 \n-1 2:1\n", "x1,x2,x3|0.5 0 2;0 1 0|1 -1", nil},
	{"from 0", "1 0:0.5 2:2\r\n0 1:1", "x0,x1,x2|0.5 0 2;0 1 0|1 0", nil},
	{"told from 0", "1 1:5", "x0,x1|0 5|1", options(IndexBase(0))},
	{"wider", "1 1:5", "x1,x2|5 0|1", options(FeatureCount(2))},
	{"comments, queries and disorder", "# made: today\n2\n3 qid:7\t2:1 1:4 # doc", "x1,x2|0 0;4 1|2 3", nil},
	{"text labels", "spam 1:1\nham 2:1", "x1,x2|1 0;0 1|1 0|ham,spam", nil},
	{"decimal commas", "1,5 1:0,5\n2 1:1,234", "x1|0.5;1.234|1.5 2", nil},
	{"chosen columns", "1 1:1 2:2 3:3\n0 2:4", "x3,x1|3 1;0 0|1 0", options(Columns("x3", "X1"))},
	{"gzip", gzipped("1 1:5"), "x1|5|1", nil},
}

func TestLIBSVM(t *testing.T) { checkReads(t, libsvmCases) }

const market = "%%MatrixMarket matrix "

var marketCases = []struct {
	text string
	rows int
	want []float64
}{
	{"coordinate real general\n% remark\n\n2 3 2\n1 3 1.5\n2 1 -2.0D0", 2, []float64{0, 0, 1.5, -2, 0, 0}},
	{"Coordinate Integer Symmetric\r\n2 2 2\r\n1 1 4\r\n2 1 1\r\n", 2, []float64{4, 1, 1, 0}},
	{"coordinate real symmetric\n2 2 1\n1 2 0,5", 2, []float64{0, 0.5, 0.5, 0}},
	{"coordinate real skew-symmetric\n2 2 1\n2 1 3", 2, []float64{0, -3, 3, 0}},
	{"coordinate pattern symmetric\n2 2 2\n2 1\n2 2", 2, []float64{0, 1, 1, 1}},
	{"coordinate real general\n1 1 2\n1 1 2\n1.0e0 1 3", 1, []float64{5}},
	{"coordinate unsigned-integer general\n1 1 1\n1 1 7", 1, []float64{7}},
	{"coordinate real general\n1 2 0", 1, []float64{0, 0}},
	{"array real general\n2 3\n1\n2\n3\n4\n5\n6", 2, []float64{1, 3, 5, 2, 4, 6}},
	{"array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6", 3, []float64{1, 2, 3, 2, 4, 5, 3, 5, 6}},
	{"array real skew-symmetric\n3 3\n1\n2\n3", 3, []float64{0, -1, -2, 1, 0, -3, 2, 3, 0}},
}

func TestMatrixMarket(t *testing.T) {
	for _, c := range marketCases {
		for _, text := range []string{market + c.text, gzipped("\ufeff" + market + c.text)} {
			got, err := ReadMatrix(strings.NewReader(text))
			if err != nil {
				t.Errorf("%q: %v", c.text, err)
			} else if !mat.Equal(got, mat.NewDense(c.rows, len(c.want)/c.rows, c.want)) {
				t.Errorf("%q gave\n%v", c.text, mat.Formatted(got))
			}
		}
	}
}

func TestMatrixMarketRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"coordinate real": "must read like",
		"coordinate complex general\n1 1 1\n1 1 1 1":     "complex",
		"array pattern general\n1 1":                     "coordinate format",
		"coordinate real general":                        "size is missing",
		"coordinate real general\n-1 2 0":                "numbers of rows",
		"coordinate real general\n0 2 0":                 "empty",
		"coordinate real symmetric\n2 3 0":               "square",
		"coordinate real general\n2 2 2\n1 1 1":          "1 of the 2 entries",
		"coordinate real general\n2 2 1\n1 1 1\n2 2 1":   "line 4: there are more",
		"coordinate real general\n2 2 1\n0 1 1":          "count from 1",
		"coordinate real general\n2 2 1\n1 3 1":          "2 × 2",
		"coordinate real general\n2 2 1\n1 1":            "and a value",
		"coordinate real general\n2 2 1\n1 1 nan":        "not a finite number",
		"coordinate integer general\n2 2 1\n1 1 1.5":     "not whole",
		"coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1": "one triangle",
		"coordinate real skew-symmetric\n2 2 1\n1 1 1":   "not zero",
		"array real general\n2 2\n1 2\n3 4":              "one value a line",
	} {
		_, err := ReadMatrix(strings.NewReader(market + text))
		wantError(t, err, want)
	}
	_, err := ReadMatrix(strings.NewReader(plainCSV))
	wantError(t, err, "Load reads")
}
