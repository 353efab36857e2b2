package plotting

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/components"
	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
)

func scatterPlot(t *testing.T, n int) *plot.Plot {
	t.Helper()
	points := make(plotter.XYs, n)
	for i := range points {
		points[i] = plotter.XY{X: float64(i), Y: math.Sin(float64(i))}
	}
	p := plot.New()
	p.Title.Text = hostile
	if err := plotutil.AddScatters(p, points); err != nil {
		t.Fatal(err)
	}
	return p
}

func barChart(value float64) *echarts.Bar {
	bar := echarts.NewBar()
	bar.SetGlobalOptions(echarts.WithTitleOpts(opts.Title{Title: hostile}))
	bar.SetXAxis([]string{"first", hostile}).AddSeries("s", []opts.BarData{{Value: value}, {Value: 2}})
	return bar
}

func TestShowDrawsOtherLibrariesWork(t *testing.T) {
	gray := image.NewGray(image.Rect(2, 2, 5, 4))
	for name, c := range map[string]struct {
		item       any
		count      int
		mime, want string
	}{
		"plot":       {scatterPlot(t, 5), 1, "image/svg+xml", "<path"},
		"large plot": {scatterPlot(t, 20_000), 1, "image/png", "PNG"},
		"plots":      {[]*plot.Plot{plot.New(), plot.New()}, 2, "text/html", `<img src="data:image/svg+xml`},
		"vgsvg":      {vgsvg.New(50, 50), 1, "image/svg+xml", "<svg"},
		"vgimg":      {vgimg.JpegCanvas{Canvas: vgimg.New(72, 72)}, 1, "text/plain", "96 × 96"},
		"images":     {[]image.Image{gray, gray}, 2, "text/plain", "3 × 2"},
		"chart":      {barChart(1), 1, "text/html", `"data":["first"`},
		"page":       {components.NewPage().AddCharts(barChart(1), barChart(2)), 2, "text/html", `"data":["first"`},
		"extension":  {echarts.NewSurface3D(), 1, "text/html", `<iframe sandbox="allow-scripts"`},
		"numbers":    {[]int{1, 2}, 1, "text/plain", "[1 2]"},
	} {
		all := outputs(t, c.item)
		got, _ := all[0].bundle()[c.mime].(string)
		if content, ok := all[0].bundle()[c.mime].([]byte); ok {
			got = string(content)
		}
		if len(all) != c.count || !strings.Contains(got, c.want) || strings.Contains(all[0].html+all[0].svg, hostile) {
			t.Errorf("%s: %d outputs, whose %s is %.300q", name, len(all), c.mime, got)
		}
	}
	gray.Pix[0] = 200
	if m := opt.Must(png.Decode(bytes.NewReader(outputs(t, gray)[0].png))); m.At(0, 0) != (color.Gray{Y: 200}) {
		t.Errorf("the first pixel is %v", m.At(0, 0))
	}
}

func TestShowSaysWhyItCannotDrawTheirs(t *testing.T) {
	logOfZero := scatterPlot(t, 5)
	logOfZero.X.Scale, logOfZero.X.Tick.Marker = plot.LogScale{}, plot.LogTicks{}
	for want, item := range map[string]any{
		"log scale": logOfZero, "NaN": barChart(math.NaN()), "0 × 0": &image.Gray{}, "2000000000 ×": image.Black,
		"vgsvg or vgimg": vgpdf.New(9, 9), "nil *plot.Plot": (*plot.Plot)(nil),
	} {
		if _, err := render(item); !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// inked returns the smallest rectangle that holds all that is not white.
func inked(m image.Image) (r image.Rectangle) {
	for y := range m.Bounds().Dy() {
		for x := range m.Bounds().Dx() {
			if red, green, blue, _ := m.At(x, y).RGBA(); red&green&blue != 0xffff {
				r = r.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return r
}

func TestDrawFillsItsTileAndNoMore(t *testing.T) {
	run := minimize(problems.Rosenbrock(), opt.BFGS{})
	figures := []*Figure{Convergence(run), Path(run), Row(Path(run), Convergence(run)), Column(Convergence(run), Convergence(run)), Path(), nil}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 3 * len(figures) {
		const border = 20
		w, h := 60+random.IntN(600), 60+random.IntN(500)
		c := vgimg.NewWith(vgimg.UseWH(vg.Length(w+2*border), vg.Length(h+2*border)), vgimg.UseDPI(72))
		figures[i%len(figures)].Draw(draw.Crop(draw.New(c), border, -border, border, -border))
		got := inked(c.Image())
		if !got.In(image.Rect(border, border, border+w, border+h)) || got.Dx() < w*8/10 && got.Dy() < h*8/10 {
			t.Errorf("figure %d in a tile of %d × %d covers %v", i%len(figures), w, h, got)
		}
	}
	figures[0].Draw(draw.Canvas{}) // an empty tile is left alone
}
