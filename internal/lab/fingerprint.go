package lab

import (
	"bytes"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// fingerprint identifies what a learner could have put into a notebook: its cells,
// their outputs and tags, and the rest of its metadata. It leaves out what Jupyter
// and VS Code write when a notebook is merely opened and scrolled through.
//
// It is the hash of the notebook with all that undone, in the layout in which
// Jupyter writes. For a chapter as it is committed, that is the hash of the file,
// which is what the first records held. So the form must not change.
func fingerprint(content []byte) string {
	var nb object
	dec := json.NewDecoder(bytes.NewReader(content))
	if dec.UseNumber(); !json.Valid(content) || dec.Decode(&nb) != nil {
		return hash(content)
	}
	if metadata, ok := nb["metadata"].(object); ok {
		delete(metadata, "vscode")
		metadata["kernelspec"] = object{"display_name": "Go (gonb)", "language": "go", "name": "gonb"}
		metadata["language_info"] = object{"file_extension": ".go", "mimetype": "text/x-go", "name": "go"}
	}
	cells, _ := nb["cells"].([]any)
	for _, cell := range cells {
		if cell, ok := cell.(object); ok {
			undoViewing(cell)
		}
	}
	var b bytes.Buffer
	enc := json.NewEncoder(&b)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", " ")
	_ = enc.Encode(nb) // it has just been decoded
	return hash(b.Bytes())
}

var (
	// viewKeys are a cell's metadata that say how it was last shown.
	viewKeys = []string{"collapsed", "jp-MarkdownHeadingCollapsed", "jupyter", "scrolled", "trusted", "vscode"}
	// defaults are what JupyterLab's property inspector writes into each cell that it is shown.
	defaults = object{"editable": true, "raw_mimetype": "", "slideshow": object{"slide_type": ""}, "tags": []any{}}
)

func undoViewing(cell object) {
	metadata, _ := cell["metadata"].(object)
	maps.DeleteFunc(metadata, func(key string, value any) bool {
		usual, known := defaults[key]
		return slices.Contains(viewKeys, key) || known && reflect.DeepEqual(value, usual)
	})
	if reflect.DeepEqual(cell["attachments"], object{}) {
		delete(cell, "attachments")
	}
	if source, ok := cell["source"].(string); ok {
		cell["source"] = slices.AppendSeq([]string{}, strings.Lines(source))
	}
}
