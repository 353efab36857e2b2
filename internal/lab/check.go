package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"text/tabwriter"

	"github.com/optlab/optlab/internal/book/assets"
	"github.com/optlab/optlab/internal/lab/source"
)

// Check reports what the lab would use, install and copy. It changes nothing
// and uses no network. It fails if the user must install something first.
func Check(ctx context.Context, o Options) error {
	folder, err := o.folder()
	if err != nil {
		return err
	}
	k, err := survey(ctx)
	if err != nil {
		return withoutLab(err)
	}
	var blocked error
	if k.jupyter.missing() {
		_, blocked = findPython(ctx)
	}

	table := tabwriter.NewWriter(o.Stdout, 0, 0, 2, ' ', 0)
	var toInstall []string
	for _, t := range append([]tool{k.golang.tool, k.jupyter}, k.tools...) {
		where := t.path
		if t.missing() {
			toInstall = append(toInstall, t.name)
			t.version, where = "missing", "to install: "+t.pin
		}
		if t.remark != "" {
			where += " (" + t.remark + ")"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", t.name, cmp.Or(t.version, "found"), where)
	}
	if dir, ok := assets.Find(); ok {
		fmt.Fprintf(table, "ECharts\t%s\t%s\n", assets.EChartsVersion, dir)
	} else if _, err := exec.LookPath("npm"); err == nil {
		toInstall = append(toInstall, "ECharts")
		fmt.Fprintf(table, "ECharts\tmissing\tto install: %s\n", assets.EChartsVersion)
	} else {
		fmt.Fprint(table, "ECharts\tmissing\tcharts will load from a CDN; with npm on PATH they work offline\n")
	}
	if err := table.Flush(); err != nil {
		return err
	}
	state, err := folderState(folder, o.NoCourse)
	if err != nil {
		return err
	}
	fmt.Fprintf(o.Stdout, "\nNotebooks: %s (%s)\n", folder, state)

	switch {
	case blocked != nil:
		return withoutLab(blocked)
	case len(toInstall) > 0:
		fmt.Fprintf(o.Stdout, "\"optlab lab\" will install %s in your cache folder, which needs a network.\n", strings.Join(toInstall, ", "))
	default:
		fmt.Fprintln(o.Stdout, `"optlab lab" has nothing to install.`)
	}
	return nil
}

// folderState says what a start would copy. It reads the course where it lies,
// since source.Dir may write to the cache.
func folderState(folder string, noCourse bool) (string, error) {
	module := source.Embedded
	dir, inCheckout := source.Checkout()
	if noCourse || inCheckout && sameFolder(folder, source.CourseDir(dir)) {
		return "nothing to copy", nil
	}
	if inCheckout {
		module = os.DirFS(dir)
	}
	if module == nil {
		return "", errors.New("this program carries no copy of the course")
	}
	course, err := readCourse(module)
	if err != nil {
		return "", err
	}
	plan, err := planCopy(folder, course)
	if err != nil {
		return "", err
	}
	if len(plan.changes) == 0 {
		return "up to date", nil
	}
	return "to copy: " + plan.summary(), nil
}
