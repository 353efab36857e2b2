//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestExploreInJupyterLab drags the start of the tour's explorer, with the solver
// that the lab serves. It needs no kernel.
func TestExploreInJupyterLab(t *testing.T) {
	const name = "01_tour.ipynb"
	tour, err := os.ReadFile(bookFile(t, name))
	if err != nil || !strings.Contains(string(tour), "optlab-explore") {
		t.Skip("the book lacks the tour")
	}
	needOnPath(t, "jupyter-lab")
	address, folder := startLab(t, "gonb", "goimports", "gopls")
	if err := os.WriteFile(filepath.Join(folder, name), tour, 0o600); err != nil {
		t.Fatal(err)
	}
	b := newTab(startBrowser(t), t, desktopWidth)
	b.openLab(address)
	b.call("openNotebook(%q, false)", name)
	b.call("trustNotebook()")
	b.call("panel().context.save()")
	b.call("openNotebook(%q, false)", name)
	b.call(`panel().content.scrollToItem(panel().content.widgets.findIndex((c) => c.model.sharedModel.source.includes("Explore(")), "start")`)
	b.await(`document.querySelector(%q)?.checkVisibility()`, handle)
	// The lab builds the solver while it opens.
	b.await(`(await fetch("/static/optlab/solver/v1.js", { method: "HEAD" })).ok`)
	b.wantExplorersToFollow(1)
}
