//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	_ "embed"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

//go:embed jupyter.js
var jupyterScript string

// labAddress is what Jupyter prints for the user to open.
var labAddress = regexp.MustCompile(`http://127\.0\.0\.1:\d+/\S*token=\w+`)

func needOnPath(t *testing.T, programs ...string) {
	t.Helper()
	for _, name := range programs {
		if _, err := exec.LookPath(name); err != nil {
			t.Skipf("%s is not on PATH", name)
		}
	}
}

// startLab builds the command, runs "optlab lab" away from the checkout, and
// returns its address and folder. Stubs take the place of the programs named, so
// that nothing is installed. When the test ends, the lab must stop on Ctrl-C.
func startLab(t *testing.T, stubs ...string) (address *url.URL, folder string) {
	t.Helper()
	home := filepath.Join(t.TempDir(), "my home")
	bin, folder := filepath.Join(home, "bin"), filepath.Join(home, "my course")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-C", "..", "-o", bin+"/", "./cmd/optlab").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, name := range stubs {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\nexit 1\n"), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command(filepath.Join(bin, "optlab"), "lab", "-no-browser", folder, "--", "--expose-app-in-browser")
	cmd.Dir = home
	cmd.Env = append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH"), "GOPROXY=off", "JUPYTER_TOKEN=",
		"XDG_CONFIG_HOME="+home, "OPTLAB_ASSETS="+filepath.Join(os.Getenv("OPTLAB_BOOK"), "assets"))
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var log bytes.Buffer
	addresses := make(chan string, 1)
	ended := make(chan error)
	go func() {
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			fmt.Fprintln(&log, lines.Text())
			if found := labAddress.FindString(lines.Text()); found != "" && len(addresses) == 0 {
				addresses <- found
			}
		}
		close(addresses)
		ended <- cmd.Wait()
	}()
	t.Cleanup(func() {
		_ = cmd.Process.Signal(os.Interrupt) // if it has ended, the next line says how
		if err := <-ended; err != nil || t.Failed() {
			t.Errorf("optlab lab ended with %v:\n%s", err, &log)
		}
	})
	if address, err = url.Parse(<-addresses); err != nil || address.Host == "" {
		t.Fatal("the lab printed no address")
	}
	address.Path, address.RawQuery = "/lab", address.RawQuery+"&reset"
	return address, folder
}

// openLab loads JupyterLab with no notebook open.
func (b *tab) openLab(address *url.URL) {
	b.t.Helper()
	b.do(chromedp.Navigate(address.String()))
	eval[bool](b, inspectScript+jupyterScript+"; true")
}

// call runs a function of jupyter.js that returns nothing.
func (b *tab) call(format string, args ...any) {
	b.t.Helper()
	eval[bool](b, fmt.Sprintf(format, args...)+".then(() => true)")
}

// wantFigures reads the notebook through. Every figure must be live if the
// notebook is trusted, and a picture if it is not.
func (b *tab) wantFigures(trusted bool) {
	b.t.Helper()
	found := eval[findings](b, fmt.Sprintf("readNotebook(%t)", trusted))
	for _, fault := range found.Faults {
		b.t.Error(fault)
	}
	live, pictures := 0, found.Figures
	if trusted {
		live, pictures = pictures, live
	}
	if found.Figures == 0 || found.Typeset == 0 || found.Live != live || found.Pictures != pictures {
		b.t.Errorf("trusted: %t; found %+v", trusted, found)
	}
}

// TestBookInJupyterLab opens the book's executed notebooks, which needs no kernel.
func TestBookInJupyterLab(t *testing.T) {
	pages := bookPages(t)
	needOnPath(t, "jupyter-lab")
	address, folder := startLab(t, "gonb", "goimports", "gopls")
	browser := startBrowser(t)
	for _, page := range pages[:len(pages)-1] {
		name := strings.TrimSuffix(filepath.Base(page), ".html") + ".ipynb"
		t.Run(name, func(t *testing.T) {
			if err := os.WriteFile(filepath.Join(folder, name), []byte(readFile(t, filepath.Join(filepath.Dir(page), name))), 0o600); err != nil {
				t.Fatal(err)
			}
			b := newTab(browser, t, desktopWidth)
			b.openLab(address)
			b.call("openNotebook(%q, false)", name)
			b.wantFigures(false)
			b.call("trustNotebook()")
			b.call("panel().context.save()")
			b.call("openNotebook(%q, false)", name)
			b.wantFigures(true)
			if page == pages[0] {
				b.wantControls()
				b.wantExport(name)
			}
			b.wantCleanConsole()
		})
	}
}

func (b *tab) wantControls() {
	b.t.Helper()
	key := kb.ArrowLeft
	if eval[int](b, "focusSlider()") == 0 {
		key = kb.ArrowRight
	}
	if b.do(chromedp.KeyEvent(key)); !eval[bool](b, "redrawn") {
		b.t.Error("an arrow key does not move the slider and its chart")
	}
	if !eval[bool](b, "darken()") {
		b.t.Error("charts do not follow the dark theme")
	}
}

// wantExport reads the page that JupyterLab's HTML export makes by default.
func (b *tab) wantExport(name string) {
	b.t.Helper()
	for _, fault := range eval[[]string](b, fmt.Sprintf("exportFaults(%q)", name)) {
		b.t.Error("in the export:", fault)
	}
}
