// Package refdata finds the public reference files that some tests read. Other people
// publish them, and they are not part of the project; docs/accuracy.md says where to
// get them.
//
// OPTLAB_DATA names their folder, with the subfolders nist, nist-linear, libsvm, mtx
// and csv. A relative path starts at the root of the checkout, and the default is
// ../shared/data. OPTLAB_NIST, if set, stands in for the subfolder nist.
package refdata

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Path returns the path of a reference file or subfolder, such as "nist/Misra1a.dat".
// It skips the test if that is absent. It fails the test if a setting names a folder
// that does not exist, so that a mistyped path cannot pass for a clean run.
func Path(t testing.TB, name string) string {
	t.Helper()
	setting, dir := "OPTLAB_DATA", cmp.Or(os.Getenv("OPTLAB_DATA"), "../shared/data")
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(checkout(t), dir)
	}
	inside := name
	if sub, file, _ := strings.Cut(name, "/"); sub == "nist" && os.Getenv("OPTLAB_NIST") != "" {
		setting, dir, inside = "OPTLAB_NIST", os.Getenv("OPTLAB_NIST"), file
	}
	if info, err := os.Stat(dir); os.Getenv(setting) != "" && (err != nil || !info.IsDir()) {
		t.Fatalf("%s names %s, which is not a folder", setting, dir)
	}
	path := filepath.Join(dir, filepath.FromSlash(inside))
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		t.Skipf("there is no %s; set OPTLAB_DATA to a folder that holds %s (see docs/accuracy.md)", path, name)
	}
	return path
}

// checkout returns the nearest folder, at or above the test's, that holds a go.mod.
func checkout(t testing.TB) string {
	t.Helper()
	start, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for dir := start; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	return start
}
