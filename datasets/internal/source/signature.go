package source

import (
	"errors"
	"fmt"
	"strings"
)

const saveAsCSV = "save the table as CSV"

// signatures are the first bytes of formats that get mistaken for data files.
var signatures = []struct{ prefix, what, remedy string }{
	{"\xd0\xcf\x11\xe0", "a spreadsheet workbook (.xls, or one with a password)", saveAsCSV + ", or as .xlsx without a password"},
	{"\x1f\x8b", "compressed twice", "decompress it once"},
	{"BZh91AY", "compressed with bzip2", "decompress it, or use gzip"},
	{"\xfd7zXZ", "compressed with xz", "decompress it, or use gzip"},
	{"\x28\xb5\x2f\xfd", "compressed with Zstandard", "decompress it, or use gzip"},
	{"7z\xbc\xaf", "a 7-Zip archive", "unpack it"},
	{"PAR1\x15", "a Parquet file", saveAsCSV},
	{"\x93NUMPY", "a NumPy array", saveAsCSV},
	{"\x89HDF", "an HDF5 file", saveAsCSV},
	{"MATLAB 5.0 MAT", "a MATLAB file", saveAsCSV},
	{"SQLite format 3", "an SQLite database", saveAsCSV},
	{"%PDF-", "a PDF document", saveAsCSV},
}

// checkSignature names the binary formats that it knows from their first bytes.
func checkSignature(head string) error {
	if strings.HasPrefix(head, zipMagic) {
		for _, member := range []string{"opendocument.spreadsheet", ".iwa"} {
			if strings.Contains(head, member) {
				return errors.New("this is a spreadsheet workbook, but not Excel's; open it and save it as CSV or .xlsx")
			}
		}
	}
	for _, s := range signatures {
		if strings.HasPrefix(head, s.prefix) {
			return fmt.Errorf("this is %s; %s", s.what, s.remedy)
		}
	}
	const tarMagicAt = 257
	if len(head) > tarMagicAt && strings.HasPrefix(head[tarMagicAt:], "ustar") && strings.Contains(head, "\x00") {
		return errors.New("this is a tar archive; unpack it and load the file inside")
	}
	return nil
}

// checkText refuses decoded content that is binary, or text of another kind.
func checkText(body string) error {
	head := strings.TrimSpace(body)
	head = strings.ToLower(head[:min(len(head), 4096)])
	controls := 0
	for _, r := range head {
		if r < ' ' && r != '\t' && r != '\n' {
			controls++
		}
	}
	starts := func(prefixes ...string) bool {
		for _, p := range prefixes {
			if strings.HasPrefix(head, p) {
				return true
			}
		}
		return false
	}
	switch {
	case controls > 2+len(head)/20: // a tenth of random bytes are controls
		return errors.New("this is binary data, not text; " + saveAsCSV + ", or name its character set with Encoding")
	case starts("<?xml", "<html", "<!doctype", "<table") && strings.Contains(head, "office:"):
		return errors.New("this is a spreadsheet workbook in XML or HTML form; open it and save it as CSV")
	case starts("<?xml", "<html", "<!doctype", "<table"):
		return errors.New("this is a web page or XML, not a data file; download the raw file, or " + saveAsCSV)
	case starts("{\"", "{\n", "[{", "[\n", "[["):
		return errors.New("this is JSON; " + saveAsCSV)
	case starts("version https://git-lfs"):
		return errors.New("this is a Git LFS pointer, not the data; run git lfs pull")
	}
	return nil
}
