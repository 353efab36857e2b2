package jsonfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReadAdmitsTheLimitAndNoMore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.json")
	if err := os.WriteFile(path, []byte("[1, 2]"), 0o600); err != nil {
		t.Fatal(err)
	}
	if data, err := Read(path, 6); err != nil || string(data) != "[1, 2]" {
		t.Errorf("got %q, %v", data, err)
	}
	if _, err := Read(path, 5); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v, want ErrTooLarge", err)
	}
}

func TestReadStopsInAnEndlessFile(t *testing.T) {
	const endless = "/dev/zero"
	if _, err := os.Stat(endless); err != nil {
		t.Skip(err)
	}
	if _, err := Read(endless, 3<<20); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v, want ErrTooLarge", err)
	}
}

func TestCheckRecords(t *testing.T) {
	many := func(item string) string { return "[" + strings.Repeat(item+",", 3<<20/len(item)) + item + "]" }
	for text, sound := range map[string]bool{
		`{"steps":` + many(`{}`) + `}`:                                            false,
		`{"Steps" : ` + many(` null`) + `}`:                                       false,
		`{"st\u0065ps":` + many(`0`) + `}`:                                        false,
		`{"a":"\"[","steps":` + many(`{"f":1}`) + `}`:                             false,
		`{"steps":[{"trials":` + many(`{}`) + `}]}`:                               false,
		`{"invHess":` + many(`[]`) + `}`:                                          false,
		`{"x":` + many(`0`) + `,"steps":[{}]}`:                                    true,
		`{"steps":[{"x":` + many(`0`) + `}]}`:                                     true,
		`{"steps":[{"source":` + many(`"\n"`) + `}]}`:                             true,
		`{"name":"` + many(`{}`) + `","steps":[{},{}]`:                            true,
		`{"steps":` + many(`{"cell_type":"raw","metadata":{},"source":""}`) + `}`: true,
	} {
		if err := CheckRecords([]byte(text), "steps"); (err == nil) != sound {
			t.Errorf("%.40s…: got %v", text, err)
		}
	}
}
