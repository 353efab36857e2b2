package notebook

import (
	"encoding/base64"
	"fmt"
	"mime"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// List returns the paths of the notebooks in dir, in order of name.
func List(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var paths []string
	for _, e := range entries {
		if !e.IsDir() && filepath.Ext(e.Name()) == ".ipynb" && !strings.HasPrefix(e.Name(), ".") {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths, err
}

// pictures match the ways to show a picture: what leads up to its address, and the address.
var pictures = []*regexp.Regexp{
	regexp.MustCompile(`(!\[[^\]]*\]\()([^\s)<]+)`),
	regexp.MustCompile(`(!\[[^\]]*\]\(<)([^>\n]+)`),
	regexp.MustCompile(`(?i)(<img\s[^>]*?\bsrc\s*=\s*")([^"]+)`),
	regexp.MustCompile(`(?i)(<img\s[^>]*?\bsrc\s*=\s*')([^']+)`),
}

// AttachPictures moves the picture files that a Markdown cell shows, relative to
// dir, into its attachments, so that the notebook can leave that folder.
func (c *Cell) AttachPictures(dir string) {
	if c.Type != Markdown {
		return
	}
	for _, pattern := range pictures {
		c.Source = Text(pattern.ReplaceAllStringFunc(string(c.Source), func(picture string) string {
			m := pattern.FindStringSubmatch(picture)
			return m[1] + c.attach(dir, m[2])
		}))
	}
}

// attach returns the picture's address as an attachment, or the old one if it names no picture file.
func (c *Cell) attach(dir, address string) string {
	u, err := url.Parse(address)
	if err != nil || u.IsAbs() {
		return address
	}
	kind := mime.TypeByExtension(filepath.Ext(u.Path))
	if !strings.HasPrefix(kind, "image/") {
		return address
	}
	content, err := os.ReadFile(filepath.Join(dir, filepath.FromSlash(u.Path)))
	if err != nil {
		return address
	}
	if c.Attachments == nil {
		c.Attachments = map[string]Bundle{}
	}
	name := fmt.Sprintf("picture-%d%s", len(c.Attachments), filepath.Ext(u.Path))
	c.Attachments[name] = Bundle{kind: base64.StdEncoding.EncodeToString(content)}
	return "attachment:" + name
}
