package e2e

import (
	_ "embed"
	"fmt"
	"html"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/chromedp"
)

const (
	desktopWidth, phoneWidth = 1280, 360
	maxPageSize              = 3_000_000
	minFigures               = 3 // in each chapter of the course
)

//go:embed inspect.js
var inspectScript string

// findings is what inspect.js returns.
type findings struct {
	Faults   []string `json:"faults"`
	Figures  int      `json:"figures"`
	Live     int      `json:"live"`
	Pictures int      `json:"pictures"`
	// Explorers counts the figures that need the solver and not ECharts, which are not among Figures.
	Explorers int      `json:"explorers"`
	Formulas  int      `json:"formulas"`
	Typeset   int      `json:"typeset"`
	Links     []string `json:"links"`
}

func (b *tab) inspect(path string, scripts bool) findings {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !scripts})
	b.check(err)
	b.openFile(path)
	found := eval[findings](b, fmt.Sprintf("(() => { %s; return inspect(%t) })()", inspectScript, scripts))
	for _, fault := range found.Faults {
		b.t.Error(fault)
	}
	return found
}

// bookPages returns the chapters of the book under test, and then its index.
func bookPages(t testing.TB) []string {
	t.Helper()
	dir := os.Getenv("OPTLAB_BOOK")
	if dir == "" {
		t.Skip("OPTLAB_BOOK does not name the folder of a built book")
	}
	pages, _ := filepath.Glob(filepath.Join(dir, "*.ipynb"))
	if !filepath.IsAbs(dir) || len(pages) == 0 {
		t.Fatalf("OPTLAB_BOOK=%s is not the absolute path of a book", dir)
	}
	for i, notebook := range pages {
		pages[i] = strings.TrimSuffix(notebook, ".ipynb") + ".html"
	}
	return append(pages, filepath.Join(dir, "index.html"))
}

// bookFile returns the path of a file of the book under test.
func bookFile(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(filepath.Dir(bookPages(t)[0]), name)
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestEveryPage(t *testing.T) {
	pages, browser := bookPages(t), startBrowser(t)
	chapters := pages[:len(pages)-1]
	for _, path := range append(pages, bookFile(t, "playground.html"), bookFile(t, "notation.html")) {
		name := filepath.Base(path)
		for _, width := range []int64{desktopWidth, phoneWidth} {
			t.Run(fmt.Sprint(name, "/", width), func(t *testing.T) {
				b := newTab(browser, t, width)
				found := b.inspect(path, true)
				if found.Live != found.Figures || found.Typeset != found.Formulas {
					t.Errorf("%d of %d charts are live and %d of %d formulas typeset", found.Live, found.Figures, found.Typeset, found.Formulas)
				}
				if eval[bool](b, "'optlabSolverFile' in window") && name != "playground.html" {
					t.Error("the solver was loaded before any figure was touched")
				}
				b.wantExplorersToFollow(found.Explorers)
				b.wantCleanConsole()
			})
		}
		t.Run(name+"/no scripts", func(t *testing.T) {
			found := newTab(browser, t, phoneWidth).inspect(path, false)
			if found.Pictures != found.Figures || found.Live+found.Typeset > 0 {
				t.Errorf("%d of %d figures show their picture; %d are live", found.Pictures, found.Figures, found.Live)
			}
			if slices.Contains(chapters, path) && (found.Figures < minFigures || found.Formulas == 0) {
				t.Errorf("only %d figures and %d formulas", found.Figures, found.Formulas)
			}
			if size := len(readFile(t, path)); size > maxPageSize {
				t.Errorf("the page has %d bytes", size)
			}
			checkLinks(t, filepath.Dir(path), found.Links)
		})
	}
}

// checkLinks requires each link to another file of the book to lead somewhere.
func checkLinks(t *testing.T, dir string, links []string) {
	t.Helper()
	for _, link := range links {
		u, err := url.Parse(link)
		if err == nil && (u.IsAbs() || u.Path == "") {
			continue
		}
		var target []byte
		if err == nil {
			target, err = os.ReadFile(filepath.Join(dir, u.Path))
		}
		if err != nil || u.Fragment != "" && !strings.Contains(html.UnescapeString(string(target)), `id="`+u.Fragment+`"`) {
			t.Errorf("the link to %s is broken", link)
		}
	}
}

func TestThemeSwitchOutlastsThePage(t *testing.T) {
	pages := bookPages(t)
	b := newTab(startBrowser(t), t, desktopWidth)
	const background = "getComputedStyle(document.body).backgroundColor"
	b.openFile(pages[0])
	before := eval[string](b, background)
	b.do(chromedp.Click(chromedp.CSS("#theme")))
	after := eval[string](b, background)
	b.openFile(pages[1])
	if next := eval[string](b, background); after == before || next != after {
		t.Errorf("the background went from %s to %s, and is %s on the next page", before, after, next)
	}
}

// TestWithoutLocalLibraries opens a page as it is built on a machine without npm.
func TestWithoutLocalLibraries(t *testing.T) {
	original, browser := bookPages(t)[0], startBrowser(t)
	path := filepath.Join(t.TempDir(), "page.html")
	// The second pattern is the folder of the user's cache, which a figure may also try.
	page := regexp.MustCompile(`<meta name="optlab-assets"[^>]*>|file://[^"'&\\]*`).ReplaceAllString(readFile(t, original), "")
	if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Run("offline", func(t *testing.T) {
		found := newTab(browser, t, phoneWidth).inspect(path, true)
		if found.Pictures != found.Figures || found.Formulas == 0 || found.Typeset > 0 {
			t.Errorf("want static pictures and LaTeX source, found %+v", found)
		}
	})
	t.Run("from the CDN", func(t *testing.T) {
		b := newTab(browser, t, desktopWidth)
		b.standInForCDN(filepath.Join(filepath.Dir(original), "assets"))
		if found := b.inspect(path, true); found.Live != found.Figures || found.Typeset != found.Formulas {
			t.Errorf("want live charts and typeset formulas, found %+v", found)
		}
	})
}

var cdnPath = regexp.MustCompile(`/npm/(\w+)@[\d.]+/(.*)`)

// standInForCDN answers requests for npm packages from dir, inside the browser.
// Chromium still checks the page's integrity hashes against what it gets.
func (b *tab) standInForCDN(dir string) {
	requests := chromedp.Events(b.ctx, fetch.RequestPaused)
	_, err := chromedp.Call(b.ctx, fetch.Enable, fetch.EnableParams{Patterns: []*fetch.RequestPattern{{URLPattern: "https://*/npm/*"}}})
	b.check(err)
	go func() {
		for r, err := range requests {
			if err != nil {
				return
			}
			reply := fetch.FulfillRequestParams{RequestID: r.RequestID, ResponseCode: http.StatusNotFound}
			if m := cdnPath.FindStringSubmatch(r.Request.URL); m != nil {
				if reply.Body, err = os.ReadFile(filepath.Join(dir, m[1], m[2])); err == nil {
					reply.ResponseCode = http.StatusOK
					reply.ResponseHeaders = []*fetch.HeaderEntry{
						{Name: "Access-Control-Allow-Origin", Value: "*"},
						{Name: "Content-Type", Value: mime.TypeByExtension(filepath.Ext(m[2]))},
					}
				}
			}
			_, _ = chromedp.Call(b.ctx, fetch.FulfillRequest, reply) // if it fails, nothing loads and the test says so
		}
	}()
}
