package fitcmd

import (
	"errors"
	"flag"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/optlab/optlab/datasets"
)

// Reader holds the flags that tell the reader about the file.
type Reader struct {
	given   []datasets.Option
	missing []string
}

func (r *Reader) options() []datasets.Option {
	if r.missing == nil {
		return r.given
	}
	return append(slices.Clip(r.given), datasets.MissingValues(r.missing...))
}

// readerFlag is an option of the reader, by its name in Go, as a flag.
type readerFlag struct {
	option, flag, usage string
	// parse is nil for MissingValues, whose uses add up.
	parse func(value string) (datasets.Option, error)
	kind  flagKind
}

type flagKind int

const (
	single   flagKind = iota // several arguments are joined by commas
	repeated                 // each argument takes a flag of its own
	boolean
)

// readerFlags has a row for each option that applies to a table.
var readerFlags = []readerFlag{
	{"Columns", "column", "read only this `column`; may be repeated", text(func(s string) datasets.Option { return datasets.Columns(s) }), repeated},
	{"Exclude", "exclude", "do not read this `column`; may be repeated", text(func(s string) datasets.Option { return datasets.Exclude(s) }), repeated},
	{"MissingValues", "missing", "a `marker` of a missing cell, such as -999, in place of the usual ones; may be repeated", nil, repeated},
	{"Header", "header", "whether the table's first row holds the names: -header=true or -header=false", header, boolean},
	{"Separator", "separator", "the `character` between cells, or tab, or space", character(datasets.Separator), single},
	{"Decimal", "decimal", "the decimal `mark`: . or ,", character(datasets.Decimal), single},
	{"Encoding", "encoding", "the file's `charset`, such as windows-1251", text(datasets.Encoding), single},
	{"DateOrder", "date-order", "the `order` of a date such as 01/02/03: dmy, mdy or ymd", text(datasets.DateOrder), single},
	{"Sheet", "sheet", "the workbook's sheet, by `name` or by number from 1", text(datasets.Sheet), single},
	{"Lines", "lines", "the table is on the lines `first,last`, counting from 1", numbers(2, func(n []int) datasets.Option { return datasets.Lines(n[0], n[1]) }), single},
	{"SkipLines", "skip-lines", "skip the first `n` lines", numbers(1, func(n []int) datasets.Option { return datasets.SkipLines(n[0]) }), single},
	{"IgnoreLines", "ignore-lines", "skip the lines `n,m,…`, counting from 1", numbers(0, func(n []int) datasets.Option { return datasets.IgnoreLines(n...) }), single},
	{"DropBadLines", "drop-bad-lines", "skip the lines among the rows that have another width or a word for a number", dropBadLines, boolean},
	{"MaxBytes", "max-bytes", "allow a file of `n` bytes", limit(datasets.MaxBytes), single},
	{"MaxLineBytes", "max-line-bytes", "allow a line of `n` bytes", limit(datasets.MaxLineBytes), single},
	{"MaxColumns", "max-columns", "allow `n` columns", limit(datasets.MaxColumns), single},
	{"MaxDimension", "max-dimension", "allow a file to claim `n` rows or columns", limit(datasets.MaxDimension), single},
	{"MaxValues", "max-values", "allow `n` numbers in all", limit(datasets.MaxValues), single},
}

// Declare adds the reader's flags.
func (r *Reader) Declare(flags *flag.FlagSet) {
	for _, f := range readerFlags {
		set := func(value string) error {
			if f.parse == nil {
				r.missing = append(r.missing, value)
				return nil
			}
			option, err := f.parse(value)
			r.given = append(r.given, option)
			return err
		}
		if f.kind == boolean {
			flags.BoolFunc(f.flag, "reading: "+f.usage, set)
		} else {
			flags.Func(f.flag, "reading: "+f.usage, set)
		}
	}
}

type parser = func(string) (datasets.Option, error)

func text(option func(string) datasets.Option) parser {
	return func(s string) (datasets.Option, error) { return option(s), nil }
}

func header(s string) (datasets.Option, error) {
	present, err := strconv.ParseBool(s)
	return datasets.Header(present), err
}

func dropBadLines(s string) (datasets.Option, error) {
	if drop, err := strconv.ParseBool(s); !drop {
		return nil, err
	}
	return datasets.DropBadLines(), nil
}

func character(option func(rune) datasets.Option) parser {
	return func(s string) (datasets.Option, error) {
		if r, named := map[string]rune{"tab": '\t', `\t`: '\t', "space": ' '}[s]; named {
			return option(r), nil
		}
		if r, size := utf8.DecodeRuneInString(s); size > 0 && size == len(s) {
			return option(r), nil
		}
		return nil, errors.New("give one character")
	}
}

// numbers reads a list of whole numbers: count of them, or any number if that is 0.
func numbers(count int, option func([]int) datasets.Option) parser {
	return func(s string) (datasets.Option, error) {
		var list []int
		for field := range strings.SplitSeq(s, ",") {
			n, err := strconv.Atoi(strings.TrimSpace(field))
			if err != nil {
				return nil, errors.New(strconv.Quote(field) + " is not a whole number")
			}
			list = append(list, n)
		}
		if count > 0 && len(list) != count {
			return nil, errors.New([]string{1: "give one number", 2: "give two numbers, as in 5,40"}[count])
		}
		return option(list), nil
	}
}

func limit(option func(int64) datasets.Option) parser {
	return func(s string) (datasets.Option, error) {
		n, err := strconv.ParseInt(s, 10, 64)
		if err != nil {
			return nil, errors.New("give a whole number")
		}
		return option(n), nil
	}
}

const literal = `"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'`

var (
	// mention matches a quoted text, which must stay as it is, or a name with any arguments.
	mention  = regexp.MustCompile(literal + `|\b([A-Z][A-Za-z]+)\b(\((?:` + literal + `|[^()"'])*\))?`)
	argument = regexp.MustCompile(literal + `|[^\s(),]+`)
	// plainWord needs no quotes in any shell.
	plainWord = regexp.MustCompile(`^[\pL\pN_.,:/+-]+$`)
)

// asFlags rewrites the options that a reader's message advises as flags, ready to
// paste: Lines(5, 40) becomes -lines 5,40.
func asFlags(message string) string {
	return mention.ReplaceAllStringFunc(message, func(match string) string {
		parts := mention.FindStringSubmatch(match)
		i := slices.IndexFunc(readerFlags, func(f readerFlag) bool { return f.option == parts[1] })
		if i < 0 || match == "Lines" { // which alone is an ordinary word
			return match
		}
		f, args := readerFlags[i], argument.FindAllString(parts[2], -1)
		for k, arg := range args {
			if plain, err := strconv.Unquote(arg); err == nil {
				args[k] = shellWord(plain)
			}
		}
		switch name := "-" + f.flag; {
		case len(args) == 0:
			return name
		case f.kind == boolean:
			return name + "=" + args[0]
		case f.kind == repeated:
			return name + " " + strings.Join(args, " "+name+" ")
		default:
			return name + " " + strings.Join(args, ",")
		}
	})
}

func shellWord(s string) string {
	switch {
	case s == "\t":
		return "tab"
	case plainWord.MatchString(s) && s != "," && s != ".": // which a sentence would swallow
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
