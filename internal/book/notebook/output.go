package notebook

import (
	"encoding/base64"
	"strings"
)

// Output is printed text (Name and Text are set) or a display (Data is set).
type Output struct {
	Data     Bundle   `json:"data,omitzero"`
	Metadata Metadata `json:"metadata,omitzero"`
	Name     string   `json:"name,omitempty"`
	Type     string   `json:"output_type"`
	Text     Text     `json:"text,omitempty"`
}

// Stream returns text printed to the named stream, "stdout" or "stderr".
func Stream(name, text string) Output {
	return Output{Type: "stream", Name: name, Text: Text(text)}
}

// Display returns a displayed bundle. Binary content is stored as base64.
func Display(data map[string]any) Output {
	bundle := Bundle{}
	for mime, content := range data {
		if binary, ok := content.([]byte); ok {
			content = base64.StdEncoding.EncodeToString(binary)
		}
		bundle[mime] = content
	}
	return Output{Type: "display_data", Data: bundle, Metadata: Metadata{}}
}

// Bundle holds one thing in several forms, by MIME type.
type Bundle map[string]any

// Text returns the content of that type, or "" if there is none.
func (b Bundle) Text(mime string) string {
	switch content := b[mime].(type) {
	case string:
		return content
	case []any:
		var joined strings.Builder
		for _, line := range content {
			s, _ := line.(string)
			joined.WriteString(s)
		}
		return joined.String()
	}
	return ""
}
