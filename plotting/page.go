package plotting

import (
	"fmt"
	"io"
	"strings"

	"github.com/optlab/optlab/internal/atomicfile"
	"github.com/optlab/optlab/plotting/internal/live"
)

// SavePage writes what [Show] would display of the items as one HTML page. It
// writes nothing if an item cannot be shown.
func SavePage(path, title string, items ...any) error {
	var body strings.Builder
	for _, item := range items {
		if item == nil {
			continue
		}
		for _, part := range parts(item) {
			out, err := render(part)
			if err != nil {
				return err
			}
			body.WriteString(out.html + "\n")
		}
	}
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, live.Page(title, body.String()))
		return err
	})
	if err != nil {
		return fmt.Errorf("plotting: saving a page: %w", err)
	}
	return nil
}
