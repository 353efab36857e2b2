package notebook

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func read(t *testing.T, content string) (*Notebook, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.ipynb")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestWritingKeepsWhatWasRead(t *testing.T) {
	const content = `{"nbformat": 4, "nbformat_minor": 5, "metadata": {"other": {"a": [1]}}, "cells": [
		{"cell_type": "markdown", "id": "a", "metadata": {}, "source": ["x\n", "<y>"]},
		{"cell_type": "code", "id": "b", "metadata": {"tags": ["timing"]}, "source": [], "execution_count": null, "outputs": []},
		{"cell_type": "code", "id": "c", "metadata": {}, "source": ["%%"], "execution_count": 1, "outputs": [
			{"output_type": "stream", "name": "stdout", "text": ["1\n"]},
			{"output_type": "display_data", "metadata": {}, "data": {"text/plain": ["a\n", "b"]}}]}]}`
	nb, err := read(t, "\uFEFF"+content)
	if err != nil {
		t.Fatal(err)
	}
	if !nb.Cells[1].HasTag(TagTiming) || nb.Cells[2].Outputs[1].Data.Text("text/plain") != "a\nb" {
		t.Errorf("misread: %+v", nb.Cells)
	}
	written, err := nb.Bytes()
	var got, want any
	if err != nil || json.Unmarshal(written, &got) != nil || json.Unmarshal([]byte(content), &want) != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("wrote %s, %v", written, err)
	}
}

func TestReadNamesTheFileThatIsNoNotebook(t *testing.T) {
	for _, content := range []string{"", "a,b\n1,2", "{}", `{"nbformat": 3}`, `{"nbformat": 4, "cells": [null]}`} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), "a.ipynb is not a Jupyter notebook") {
			t.Errorf("%q: %v", content, err)
		}
	}
}

func TestReadSaysWhatIsDamaged(t *testing.T) {
	for content, want := range map[string]string{
		" \n":                      "empty",
		"<!DOCTYPE html>":          "web page",
		"{\n<<<<<<< HEAD\n":        "line 2 starts a merge conflict",
		"{\n\"cells\": [\n{},]\n}": "breaks at line 3",
	} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestLanguageInfoInUTF16(t *testing.T) {
	ascii := `{"nbformat": 4, "metadata": {"language_info": {"name": "Python"}}}`
	nb, err := read(t, "\xff\xfe"+strings.Join(strings.Split(ascii, ""), "\x00")+"\x00")
	if err != nil || nb.Language() != "python" {
		t.Errorf("got %+v, %v", nb, err)
	}
}

func TestSolutionSeparatesProgramsFromProse(t *testing.T) {
	c := Cell{Source: "<details>\n<summary>S</summary>\n\n```go\nx++\n```\n```go\n%%\nf()\n```\nDone.\n</details>\n"}
	want := []Segment{{"\n\n```go\nx++\n```\n", false, 2}, {"%%\nf()\n", true, 8}, {"\nDone.\n", false, 10}}
	if got := c.Solution(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}
