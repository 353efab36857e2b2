package assets

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/optlab/optlab/internal/atomicfile"
)

// ErrNoNPM means that the assets are not cached and npm is not there to fetch them.
var ErrNoNPM = errors.New("npm is not on PATH, so ECharts and KaTeX cannot be installed for offline use")

// needed matches what pages use of the two packages, and their licences: 1.7 MB
// out of some 60.
var needed = []string{
	ECharts.Path(), "echarts/LICENSE", "echarts/NOTICE",
	KaTeX.Path(), KaTeXCSS.Path(), "katex/dist/fonts/*.woff2", "katex/LICENSE",
}

// location returns where the assets belong, whether or not they are there.
func location() (string, error) {
	if dir := os.Getenv(EnvDir); dir != "" {
		return filepath.Abs(dir)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no cache folder for ECharts and KaTeX; set %s: %w", EnvDir, err)
	}
	return filepath.Join(cache, "optlab", "echarts-"+EChartsVersion+"_katex-"+KaTeXVersion), nil
}

// Find returns the folder of assets if it is installed and intact. It changes nothing.
func Find() (dir string, ok bool) {
	dir, err := location()
	if err != nil || verify(dir) != nil {
		return "", false
	}
	return dir, true
}

// Ensure returns the folder of assets, and first installs it with npm if it is
// missing or damaged. Pages work without it, so callers warn of an error and go on.
func Ensure(ctx context.Context) (dir string, err error) {
	if dir, err = location(); err != nil {
		return "", err
	}
	if verify(dir) == nil {
		return dir, nil
	}
	if err := install(ctx, dir); err != nil {
		return "", err
	}
	return dir, nil
}

func install(ctx context.Context, dir string) error {
	npm, err := exec.LookPath("npm")
	if err != nil {
		return ErrNoNPM
	}
	work, err := os.MkdirTemp("", "optlab-npm-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }()

	// No retries: without a network, the default ones take over a minute.
	cmd := exec.CommandContext(ctx, npm, "install", "--prefix", work, "--no-save", "--ignore-scripts",
		"--no-audit", "--no-fund", "--prefer-offline", "--fetch-retries=0", "--fetch-timeout=30000", "--loglevel=error",
		"echarts@"+EChartsVersion, "katex@"+KaTeXVersion)
	cmd.Dir = work
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("npm could not install ECharts and KaTeX: %w\n%s", errors.Join(ctx.Err(), err), bytes.TrimSpace(out))
	}
	modules := filepath.Join(work, "node_modules")
	if err := verify(modules); err != nil {
		return fmt.Errorf("npm installed other files than the pinned ones: %w", err)
	}
	return Copy(dir, modules)
}

// Copy copies what pages need from the folder of assets src into dst, and
// leaves dst's other files alone.
func Copy(dst, src string) error {
	for _, pattern := range needed {
		names, err := fs.Glob(os.DirFS(src), pattern)
		if err != nil {
			return err
		}
		if len(names) == 0 {
			return fmt.Errorf("%s has no %s", src, pattern)
		}
		for _, name := range names {
			if err := copyFile(filepath.Join(dst, name), filepath.Join(src, name)); err != nil {
				return err
			}
		}
	}
	return nil
}

// copyFile replaces dst in one rename, so that two installs may run at once.
func copyFile(dst, src string) error {
	data, err := os.ReadFile(src)
	if err != nil {
		return err
	}
	return atomicfile.Cache(dst, data)
}
