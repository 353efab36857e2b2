package accuracy

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/optlab/optlab/internal/refdata"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

const (
	chwirut = "exp(-b1*x)/(b2+b3*x)"
	gauss   = "b1*exp(-b2*x) + b3*exp(-(x-b4)^2/b5^2) + b6*exp(-(x-b7)^2/b8^2)"
	lanczos = "b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)"
	cubics  = "(b1+b2*x+b3*x^2+b4*x^3)/(1+b5*x+b6*x^2+b7*x^3)"
)

// nistModels holds the model of each set in NIST's StRD for nonlinear regression.
var nistModels = map[string]string{
	"Bennett5": "b1*(b2+x)^(-1/b3)",
	"BoxBOD":   "b1*(1-exp(-b2*x))",
	"Chwirut1": chwirut, "Chwirut2": chwirut,
	"DanWood": "b1*x^b2",
	"ENSO": "b1 + b2*cos(2*pi*x/12) + b3*sin(2*pi*x/12) + b5*cos(2*pi*x/b4) + b6*sin(2*pi*x/b4)" +
		" + b8*cos(2*pi*x/b7) + b9*sin(2*pi*x/b7)",
	"Eckerle4": "b1/b2*exp(-0.5*((x-b3)/b2)^2)",
	"Gauss1":   gauss, "Gauss2": gauss, "Gauss3": gauss,
	"Hahn1": cubics, "Thurber": cubics,
	"Kirby2":   "(b1+b2*x+b3*x^2)/(1+b4*x+b5*x^2)",
	"Lanczos1": lanczos, "Lanczos2": lanczos, "Lanczos3": lanczos,
	"MGH09":    "b1*(x^2+x*b2)/(x^2+x*b3+b4)",
	"MGH10":    "b1*exp(b2/(x+b3))",
	"MGH17":    "b1 + b2*exp(-x*b4) + b3*exp(-x*b5)",
	"Misra1a":  "b1*(1-exp(-b2*x))",
	"Misra1b":  "b1*(1-(1+b2*x/2)^-2)",
	"Misra1c":  "b1*(1-(1+2*b2*x)^-0.5)",
	"Misra1d":  "b1*b2*x/(1+b2*x)",
	"Nelson":   "b1 - b2*x*exp(-b3*x2)", // of log y
	"Rat42":    "b1/(1+exp(b2-b3*x))",
	"Rat43":    "b1/(1+exp(b2-b3*x))^(1/b4)",
	"Roszman1": "b1 - b2*x - atan(b3/(x-b4))/pi",
}

type nistSet struct {
	residuals         opt.Residuals
	starts            [2][]float64
	certified, stdErr []float64
	rss               float64
	data              map[string][]float64 // with the response as y
}

// readNIST reads one of NIST's .dat files, or skips the test.
func readNIST(t *testing.T, name string) nistSet {
	text := opt.Must(os.ReadFile(refdata.Path(t, "nist/"+name+".dat")))
	const headerLines = 60
	var set nistSet
	var y []float64
	columns := map[string][]float64{}
	for i, line := range strings.Split(string(text), "\n") {
		fields := strings.Fields(line)
		number := func(k int) float64 { return opt.Must(strconv.ParseFloat(fields[k], 64)) }
		switch {
		case i < headerLines && len(fields) == 6 && fields[0] == "b"+strconv.Itoa(len(set.certified)+1):
			set.starts[0], set.starts[1] = append(set.starts[0], number(2)), append(set.starts[1], number(3))
			set.certified, set.stdErr = append(set.certified, number(4)), append(set.stdErr, number(5))
		case strings.HasPrefix(line, "Residual Sum of Squares:"):
			set.rss = number(4)
		case i >= headerLines && name == "Nelson" && len(fields) > 0:
			y, columns["x"], columns["x2"] = append(y, math.Log(number(0))), append(columns["x"], number(1)), append(columns["x2"], number(2))
		case i >= headerLines && len(fields) > 0:
			y, columns["x"] = append(y, number(0)), append(columns["x"], number(1))
		}
	}
	set.residuals = opt.Must(opt.Must(formula.Parse(nistModels[name])).Residuals(columns, y))
	set.data, columns["y"] = columns, y
	return set
}
