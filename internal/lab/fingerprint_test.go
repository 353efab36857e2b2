package lab

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// firstRecord is what the first release wrote for testdata/first_scratch.ipynb.
const firstRecord = `{"a.ipynb": "f1212a0fe2c67566a970545fd94bf0c9473b4c94b5de25d0743e5f61ff453e67"}`

func TestOpeningIsNotEditing(t *testing.T) {
	delivered := string(must(os.ReadFile("testdata/first_scratch.ipynb")))
	const bare = `"metadata": {},`
	for _, c := range []struct {
		old, new string
		edited   bool
	}{
		{"", "", false},
		{`"name": "go"`, `"name": "go", "codemirror_mode": "", "nbconvert_exporter": "", "version": "go1.26.8"`, false},
		{bare, `"metadata": {"trusted": true, "editable": true, "slideshow": {"slide_type": ""}, "tags": []},`, false},
		{bare, `"attachments": {}, "metadata": {"vscode": {"languageId": "go"}, "jp-MarkdownHeadingCollapsed": true},`, false},
		{"\n", "\r\n  ", false},
		{"[\n    \"Type a function $f(x_1, x_2)$ and a start, and compare two methods on it.\"\n   ]",
			`"Type a function $f(x_1, x_2)$ and a start, and compare two methods on it."`, false},
		{"-1.2", "-1.3", true},
		{bare, `"metadata": {"tags": ["mine"]},`, true},
		{bare, `"metadata": {"editable": false},`, true},
		{`"kernelspec"`, `"authors": ["me"], "kernelspec"`, true},
		{`"outputs": []`, `"outputs": [{"output_type": "stream", "name": "stdout", "text": "1"}]`, true},
		{"5\n}", "5\n} my note", true},
	} {
		folder, saved := t.TempDir(), strings.ReplaceAll(delivered, c.old, c.new)
		if saved == delivered && c.old != "" {
			t.Fatalf("the notebook lacks %q", c.old)
		}
		write(t, filepath.Join(folder, recordName), firstRecord)
		write(t, filepath.Join(folder, "a.ipynb"), saved)
		if summary := deliver(t, folder, delivered); summary != "" {
			t.Errorf("with %s, the same course is %s", c.new, summary)
		}
		deliver(t, folder, "newer")
		got := contents(t, folder)
		if c.edited && (got["a.ipynb"] != saved || got["a.v2.ipynb"] != "newer") || !c.edited && (got["a.ipynb"] != "newer" || len(got) != 2) {
			t.Errorf("with %s, the folder holds %.40q", c.new, got)
		}
	}
}
