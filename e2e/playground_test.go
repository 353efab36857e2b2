package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const (
	himmelblau = "#f=(x^2+y-11)^2+(x+y^2-7)^2&start=-1,1"
	handle     = ".optlab-x-start"
)

// await waits until a JavaScript expression is true.
func (b *tab) await(format string, args ...any) {
	b.t.Helper()
	eval[bool](b, fmt.Sprintf("(async () => { while (!(%s)) await new Promise((go) => setTimeout(go, 20)); return true })()", fmt.Sprintf(format, args...)))
}

// text returns what the elements show, once the solver has answered.
func (b *tab) text(selector string) string {
	b.t.Helper()
	b.await(`!document.querySelector("[aria-busy=true]")`)
	return eval[string](b, fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.innerText).join("\n")`, selector))
}

func (b *tab) wantText(selector string, wants ...string) {
	b.t.Helper()
	got := b.text(selector)
	for _, want := range wants {
		if !strings.Contains(got, want) {
			b.t.Errorf("%s shows %q, want %q in it", selector, got, want)
		}
	}
}

// setting returns a setting from the address, once it differs from before.
func (b *tab) setting(key, before string) string {
	b.t.Helper()
	value := fmt.Sprintf(`(new URLSearchParams(location.hash.slice(1)).get(%q) ?? "")`, key)
	b.await("%s !== %q", value, before)
	return eval[string](b, value)
}

// centre returns the middle of the nth element that matches, which it brings into view.
func (b *tab) centre(selector string, n int) (x, y float64) {
	b.t.Helper()
	at := eval[[]float64](b, fmt.Sprintf(`(() => { const e = document.querySelectorAll(%q)[%d]; e.scrollIntoView({ block: "center" });
		const r = e.getBoundingClientRect(); return [r.x + r.width / 2, r.y + r.height / 2] })()`, selector, n))
	return at[0], at[1]
}

func (b *tab) mouse(kind input.DispatchMouseEventType, x, y float64) {
	b.t.Helper()
	b.do(chromedp.MouseEvent(kind, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

func (b *tab) drag(x, y, dx, dy float64) {
	b.t.Helper()
	b.mouse(chromedp.MousePressed, x, y)
	for _, share := range []float64{0.5, 1} {
		b.mouse(chromedp.MouseMoved, x+share*dx, y+share*dy)
	}
	b.mouse(chromedp.MouseReleased, x+dx, y+dy)
}

// touch sends fingers at x, y, x, y, ….
func (b *tab) touch(kind input.DispatchTouchEventType, xy ...float64) {
	b.t.Helper()
	points := []*input.TouchPoint{}
	for p := range slices.Chunk(xy, 2) {
		points = append(points, &input.TouchPoint{X: p[0], Y: p[1], ID: new(float64(len(points)))})
	}
	_, err := chromedp.Call(b.ctx, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points})
	b.check(err)
}

func (b *tab) typeInto(name, text string) {
	b.t.Helper()
	eval[bool](b, fmt.Sprintf(`(document.querySelector("[name=%s]").select(), true)`, name))
	b.do(chromedp.Focus(chromedp.CSS("[name="+name+"]")), chromedp.KeyEvent(text+kb.Enter))
}

// wantExplorersToFollow drags the start of each explorer, and wants its paths to move.
func (b *tab) wantExplorersToFollow(count int) {
	b.t.Helper()
	for i := range count {
		paths := fmt.Sprintf(`document.querySelectorAll(".optlab-x-plane [role=img]")[%d].innerHTML`, i)
		x, y := b.centre(handle, i)
		before := eval[string](b, paths)
		b.drag(x, y, -12, 9)
		if fault := b.text(".optlab-x-fault, .optlab-explore > figcaption"); strings.TrimSpace(fault) != "" || eval[string](b, paths) == before {
			b.t.Errorf("explorer %d did not follow a drag. %s", i+1, fault)
		}
	}
	if n := eval[int](b, `document.querySelectorAll("script[src*=solver]").length`); n != min(count, 1) {
		b.t.Errorf("the solver was loaded %d times for %d explorers", n, count)
	}
}

func openPlayground(t *testing.T, width int64, hash string) *tab {
	t.Helper()
	path := bookFile(t, "playground.html")
	b := newTab(startBrowser(t), t, width)
	b.do(chromedp.Navigate(fileURL(path) + hash))
	return b
}

// nativeRuns runs the playground's Go cell as a program, and returns what the page should show.
func nativeRuns(t *testing.T, cell string) string {
	t.Helper()
	const report = `for _, r := range runs { fmt.Printf("x = %#.5g, y = %#.5g\n%v\n", r.X[0], r.X[1], r.Status) }; _ = plotting.Show`
	program := strings.NewReplacer("import (", "import (\n\"fmt\"", "%%", "func main() {", "plotting.Show(runs)", report).Replace(cell)
	path := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(path, []byte("package main\n"+program+"\n}"), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "go", "run", "-C", "..", path).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, out, cell)
	}
	return strings.TrimSpace(string(out))
}

func TestPlaygroundAgreesWithNativeGo(t *testing.T) {
	b := openPlayground(t, desktopWidth, "")
	for _, hash := range []string{
		himmelblau + "&methods=gd,l1,linf,cg,fr,newton,pure-newton,newton-cg,trust,sr1,dfp,bfgs,lbfgs",
		"#f=" + url.QueryEscape("a * (y - x^2)^2 + (1.5 - x)^2") + "&start=-1.2,1&let.a=30&methods=gd,lbfgs&search=backtracking&c1=0.3&shrink=0.7&memory=3&maxiter=12",
		"#f=exp(x)+log(1+y^2)-2*x+sin(y)/2&start=2,1&search=goldstein&c=0.2",
	} {
		b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(fileURL(bookFile(t, "playground.html"))+hash))
		shown := b.text(".optlab-x-answer, .optlab-x-status")
		b.do(chromedp.Click(chromedp.CSS(".optlab-x-share button")))
		got, want := strings.Split(shown, "\n"), strings.Split(nativeRuns(t, b.text(".optlab-x-cell")), "\n")
		if !slices.EqualFunc(got, want, strings.HasPrefix) {
			t.Errorf("%s: the browser shows\n%s\nand Go prints\n%s", hash, shown, strings.Join(want, "\n"))
		}
	}
	b.wantCleanConsole()
}

func TestPlaygroundByMouseAndKeys(t *testing.T) {
	b := openPlayground(t, desktopWidth, himmelblau+"&view=-6,6,-4.5,4.5&methods=trust,bfgs")
	b.wantText(".optlab-x-results", "x = -2.8051, y = 3.1313", "Converged", "Zoutendijk's theorem: holds")
	x, y := b.centre(handle, 0)
	b.drag(x, y, 160, -30)
	start := b.setting("start", "-1,1")
	b.wantText(".optlab-x-results", "x = 3.0000, y = 2.0000")
	b.do(chromedp.Focus(chromedp.CSS(handle)), chromedp.KeyEvent(kb.ArrowLeft))
	start = b.setting("start", start)

	b.drag(x, y+100, 50, 0)
	view := b.setting("view", "-6,6,-4.5,4.5")
	b.do(chromedp.Focus(chromedp.CSS(handle)), chromedp.KeyEvent("+"))
	if b.setting("view", view); !strings.HasSuffix(view, ",-4.5,4.5") || b.setting("start", "") != start {
		t.Errorf("a sideways pan gave the view %s, or moved the start", view)
	}

	b.do(chromedp.Focus(chromedp.CSS(".optlab-slider input")), chromedp.KeyEvent(kb.Home+kb.ArrowRight+kb.ArrowRight))
	b.wantText(".optlab-x-heading", "Step 2 of BFGS: the line")
	b.do(chromedp.Click(chromedp.CSS("[data-method=trust] button")))
	b.wantText(".optlab-x-side", "Step 2 of Trust region: the model", "gain ratio")
	b.do(chromedp.Click(chromedp.CSS(".optlab-slider button")))
	b.await(`document.querySelector(".optlab-slider output").textContent.startsWith("all")`)

	b.do(chromedp.Click(chromedp.CSS("[name=methods][value=gd]")), chromedp.Focus(chromedp.CSS("[name=search]")), chromedp.KeyEvent("const"))
	b.wantText("[data-method=gd]", "Diverged")
	b.typeInto("f", "(x - 2)^2/4 + (y + 1/3)^2/4")
	b.wantText("[data-method=gd]", "x = 2.0000, y = -0.33333", "Linear rate")

	link, shown := eval[string](b, "location.href"), b.text(".optlab-x-results")
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(link))
	if again := b.text(".optlab-x-results"); again != shown || !strings.Contains(link, "#f=") {
		t.Errorf("%s shows\n%s\nnot\n%s", link, again, shown)
	}
	b.wantCleanConsole()
}

func TestPlaygroundByTouchOnAStaticHost(t *testing.T) {
	host := httptest.NewServer(http.StripPrefix("/course", http.FileServer(http.Dir(bookFile(t, "")))))
	defer host.Close()
	b := newTab(startBrowser(t), t, phoneWidth)
	b.do(chromedp.EmulateViewport(phoneWidth, 800, chromedp.EmulateTouch, chromedp.EmulateMobile),
		chromedp.Navigate(host.URL+"/course/playground.html"+himmelblau+"&view=-6,6,-4.5,4.5"))
	b.wantText("[data-method=bfgs]", "x = -2.8051")
	x, y := b.centre(handle, 0)
	b.touch(input.DispatchTouchEventTypeTouchStart, x, y)
	b.touch(input.DispatchTouchEventTypeTouchMove, x+90, y-20)
	b.touch(input.DispatchTouchEventTypeTouchEnd)
	b.setting("start", "-1,1")
	b.wantText("[data-method=bfgs]", "x = 3.0000")

	b.touch(input.DispatchTouchEventTypeTouchStart, x-20, y+50, x+20, y+50)
	b.touch(input.DispatchTouchEventTypeTouchMove, x-40, y+50, x+40, y+50)
	b.touch(input.DispatchTouchEventTypeTouchEnd)
	var lo, hi float64
	if _, err := fmt.Sscanf(b.setting("view", "-6,6,-4.5,4.5"), "%g,%g", &lo, &hi); err != nil || hi-lo < 5.9 || hi-lo > 6.1 {
		t.Errorf("a pinch to twice the size gave the range %g to %g (%v)", lo, hi, err)
	}
	b.wantCleanConsole()
}

func TestPlaygroundGivenBadInput(t *testing.T) {
	const markup = `<img src=x onerror="document.title='run'">`
	b := openPlayground(t, desktopWidth, "")
	for hash, want := range map[string]string{
		"f=" + url.PathEscape(markup):           "column 1",
		"f=x*y&start=" + url.PathEscape(markup): "<img src=x",
		"f=x*y&methods=<b>new</b>":              "<b>new</b>",
		"f=x*y&maxiter=1e9":                     "from 1 to 10000",
		"f=x%2By%&start=1,1":                    "column 4",
		"f=x+y+z&__proto__=1":                   "has 3",
	} {
		eval[bool](b, fmt.Sprintf(`new Promise((go) => { addEventListener("hashchange", () => go(true)); location.hash = %q })`, hash))
		b.wantText(".optlab-x-fault", want)
		if b.text(".optlab-x-results") != "" || eval[bool](b, `document.title === "run" || !!document.querySelector(".optlab-explorer img, .optlab-x-fault b")`) {
			t.Errorf("%s left old answers on the page, or became markup", hash)
		}
	}
	b.do(chromedp.Navigate(fileURL(bookFile(t, "playground.html"))))
	b.typeInto("f", "x^2 + * y")
	b.wantText(".optlab-x-fault", "column 7")
	b.wantText(".optlab-x-fault mark", "*")
	b.typeInto("f", "log(x) + y^2")
	b.wantText("[data-method=bfgs]", "start")
	b.typeInto("f", "x + y")
	if b.wantText("[data-method=bfgs]", "unbounded"); b.text(".optlab-x-fault") != "" {
		t.Error("the fault outlasted its formula")
	}
	b.wantCleanConsole()
}

func TestAnExplorerWithoutItsSolverIsAPicture(t *testing.T) {
	path := filepath.Join(t.TempDir(), "index.html")
	if err := os.WriteFile(path, []byte(readFile(t, bookFile(t, "index.html"))), 0o600); err != nil {
		t.Fatal(err)
	}
	b := newTab(startBrowser(t), t, desktopWidth)
	b.openFile(path)
	x, y := b.centre(handle, 0)
	b.drag(x, y, 40, 40)
	b.wantText(".optlab-explore", "only a picture")
	if !eval[bool](b, `document.querySelector(".optlab-explore img").checkVisibility()`) {
		t.Error("the picture did not come back")
	}
	if err := os.Symlink(bookFile(t, "assets"), filepath.Join(filepath.Dir(path), "assets")); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.Click(chromedp.CSS("figcaption button")))
	b.wantText(".optlab-explore", "Converged")
}

func TestSearchLeadsToTheSection(t *testing.T) {
	if _, err := os.Stat(bookFile(t, "02_wolfe.html")); err != nil {
		t.Skip("the book lacks chapter 2")
	}
	b := newTab(startBrowser(t), t, phoneWidth)
	b.openFile(bookFile(t, "index.html"))
	b.do(chromedp.KeyEvent("/<b>(no such"))
	b.await(`document.querySelector(".found p").textContent.startsWith("No sections")`)
	b.do(chromedp.KeyEvent(kb.Escape + "armijo STALL"))
	b.await(`document.querySelector(".found b")?.textContent === "Armijo alone can stall"`)
	b.do(chromedp.KeyEvent(kb.Enter), chromedp.WaitVisible(chromedp.CSS("#Armijo-alone-can-stall:target")))
	b.wantCleanConsole()
}

// BenchmarkDrag times the playground as it opens, from a move of the pointer to
// the frame after the solver's reply has been drawn. On a busy machine, go by
// cpu-ms: the processor time of all the browser's processes and threads.
func BenchmarkDrag(bench *testing.B) {
	b := newTab(startBrowser(bench), bench, desktopWidth)
	b.openFile(bookFile(bench, "playground.html"))
	b.wantText(".optlab-x-results", "Converged")
	eval[bool](b, `(() => { const root = document.querySelector(".optlab-explorer"); let moved; window.delays = [];
		addEventListener("pointermove", () => (moved = performance.now()), true);
		new MutationObserver(() => root.ariaBusy === "true" || requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - moved))))
			.observe(root, { attributeFilter: ["aria-busy"] }); return true })()`)
	x, y := b.centre(handle, 0)
	b.mouse(chromedp.MousePressed, x, y)
	before := b.processorTime()
	for i := 1; bench.Loop(); i++ {
		b.mouse(chromedp.MouseMoved, x+float64(7*i%350), y+float64(11*i%200-50))
		b.await("delays.length >= %d", i)
	}
	spent := b.processorTime() - before
	delays := eval[[]float64](b, "delays.sort((a, b) => a - b)")
	bench.ReportMetric(0, "ns/op")
	bench.ReportMetric(1000*spent/float64(len(delays)), "cpu-ms")
	bench.ReportMetric(delays[len(delays)/2], "ms-median")
	bench.ReportMetric(delays[len(delays)*9/10], "ms-p90")
}

func (b *tab) processorTime() (seconds float64) {
	b.t.Helper()
	info, err := chromedp.CallBrowser(b.ctx, systeminfo.GetProcessInfo, cdp.Empty{})
	b.check(err)
	for _, process := range info.ProcessInfo {
		seconds += process.CPUTime
	}
	return seconds
}
