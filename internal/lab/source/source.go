// Package source finds optlab's library and course on disk, where cells can be
// compiled against them. That is a checkout if the command runs in one, and else
// a copy that the command carries and unpacks into the user's cache.
package source

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/optlab/optlab/internal/book/notebook"

	"github.com/optlab/optlab/internal/atomicfile"
)

// Embedded is the module's source. The module's root package sets it, since no
// other can embed those files; a command imports that package for the purpose.
var Embedded fs.FS

var (
	moduleLine = regexp.MustCompile(`(?m)^module\s+github\.com/optlab/optlab\s*$`)
	courseName = regexp.MustCompile(`^\d\d_\w+\.ipynb$`)
)

// Dir returns the folder of the optlab module.
func Dir() (string, error) {
	if dir, ok := Checkout(); ok {
		return dir, nil
	}
	if Embedded == nil {
		return "", errors.New("this is not a checkout of optlab, and the program carries no copy of it")
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no folder in which to unpack the library: %w", err)
	}
	return unpack(Embedded, filepath.Join(cache, "optlab", "src"))
}

// Checkout returns the checkout of optlab that holds the working directory, if any.
func Checkout() (dir string, ok bool) {
	dir, err := os.Getwd()
	if err != nil {
		return "", false
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if mod, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil && moduleLine.Match(mod) {
			return dir, true
		}
	}
	return "", false
}

// CourseDir returns the folder of the course within the module's folder.
func CourseDir(module string) string { return filepath.Join(module, "notebooks") }

// Course returns the paths of the course's notebooks, in reading order.
func Course(module string) ([]string, error) {
	paths, err := notebook.List(CourseDir(module))
	paths = slices.DeleteFunc(paths, func(path string) bool { return !courseName.MatchString(filepath.Base(path)) })
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s holds no notebook named like 01_tour.ipynb", CourseDir(module))
	}
	return paths, err
}

// InCourse reports whether the notebook at path is one of the course's.
func InCourse(module, path string) bool {
	course, errCourse := os.Stat(CourseDir(module))
	dir, errDir := os.Stat(filepath.Dir(path))
	return errCourse == nil && errDir == nil && os.SameFile(course, dir) && courseName.MatchString(filepath.Base(path))
}

// unpack copies src to a folder in parent that is named for its content, so that
// versions never mix. It puts back any file that a cache cleaner has removed.
func unpack(src fs.FS, parent string) (string, error) {
	contents := map[string][]byte{}
	hash := sha256.New()
	err := fs.WalkDir(src, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		contents[name], err = fs.ReadFile(src, name)
		fmt.Fprintf(hash, "%s %d\n%s", name, len(contents[name]), contents[name])
		return err
	})
	if err != nil {
		return "", err
	}
	dir := filepath.Join(parent, fmt.Sprintf("%.6x", hash.Sum(nil)))
	for name, content := range contents {
		if err := writeIfMissing(filepath.Join(dir, filepath.FromSlash(name)), content); err != nil {
			return "", fmt.Errorf("unpacking the library: %w", err)
		}
	}
	return dir, nil
}

// writeIfMissing makes the file appear whole, as another optlab may be reading it.
func writeIfMissing(path string, content []byte) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	return atomicfile.Cache(path, content)
}
