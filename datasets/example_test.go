package datasets_test

import (
	"fmt"
	"log"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
)

func ExampleLoad() {
	d, err := datasets.Load("testdata/flats.csv", datasets.Target("rent"), datasets.OneHot(), datasets.DropMissing())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d)
	// Output:
	// flats.csv: 3 rows × 3 features
	// Rent (target)  Area  District=north  District=south
	// 810            54.5  1               0
	// 1420.5         102   0               1
	// 655            38    0               1
	// The cells are separated by semicolons.
	// The text above line 3 is skipped as a title or comments; it begins "Made-up rents".
	// Line 3 is the header.
	// The decimal mark is a comma in Area, Rent.
	// Dropped for missing values: 1 row, at line 6.
	// One-hot encoded: District (2 values).
}

func ExampleRead() {
	d, err := datasets.Read(strings.NewReader("+1 1:0.5 3:2\n-1 2:1\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%T %v %v\n", d.X, d.Features, d.Y)
	// Output: *sparse.CSR [x1 x2 x3] [1 -1]
}

func ExampleDecimal() {
	const file = "mass;price\n1.250;3\n2.500;5\n"
	_, err := datasets.Read(strings.NewReader(file))
	fmt.Println(err)

	d, err := datasets.Read(strings.NewReader(file), datasets.Decimal(','))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Col(nil, 0, d.X))
	// Output:
	// datasets: ambiguous: line 2, column "mass": "1.250" could have a decimal mark or a thousands separator; pass Decimal('.') or Decimal(',')
	// [1250 2500]
}

func ExampleReadMatrix() {
	a, err := datasets.ReadMatrix(strings.NewReader(`%%MatrixMarket matrix coordinate real symmetric
2 2 3
1 1 4
2 1 1
2 2 3`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Formatted(a))
	// Output:
	// ⎡4  1⎤
	// ⎣1  3⎦
}

func ExampleDataset_Standardize() {
	train, test, err := datasets.BreastCancer().Split(0.25, 1)
	if err != nil {
		log.Fatal(err)
	}
	// The test set is scaled by the training set's means and deviations.
	train, scaler, err := train.Standardize()
	if err != nil {
		log.Fatal(err)
	}
	if test, err = scaler.Apply(test); err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(train.Y), len(test.Y))
	// Output: 427 142
}

func ExampleClassification() {
	d, err := datasets.Classification(datasets.Design{Rows: 1000, Features: 50_000, PerRow: 20, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	title, _, _, _ := d.Table()
	fmt.Println(title)
	// Output: Generated classification: 1000 rows × 50000 features, sparse with 20000 values
}

func ExampleLoadTable() {
	t, err := datasets.LoadTable("testdata/logger.txt")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.Names, t.Columns["Time"], t.Columns["Temp"])
	fmt.Println(strings.Join(t.Notes, "\n"))
	// Output:
	// [Time Temp] [0 0.25 0.5 0.75] [80.5 52.1 NaN 28.4]
	// The cells are separated by tabs.
	// The text above line 4 is skipped as a title or comments; it begins "Device: made-up thermometer".
	// Line 4 is the header.
	// Line 5, "UTC - degC", is skipped as part of the header.
	// The text from line 10 on is skipped as a footer; it begins "End of log".
	// Left out as text: Probe.
	// Time counts days since 2024-01-05 06:00:00.
}
