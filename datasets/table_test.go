package datasets

import (
	"fmt"
	"strings"
	"testing"
)

func readTableOf(text string, o ...Option) (*Table, error) {
	return ReadTable(strings.NewReader(text), o...)
}

// columnsOf writes out a table as "name=values|name=values".
func columnsOf(t *Table) string {
	var parts []string
	for _, name := range t.Names {
		parts = append(parts, name+"="+strings.Trim(fmt.Sprint(t.Columns[name]), "[]"))
	}
	return strings.Join(parts, "|")
}

func checkTables(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		if table, err := readTableOf(c.text, c.options...); err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := columnsOf(table); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

var tableCases = []readCase{
	{"text and gaps", "id,t,y\nA,1,NA\nB,2,3.5", "t=1 2|y=NaN 3.5", nil},
	{"dropped gaps", "t,y\n1,NA\n2,3.5", "t=2|y=3.5", options(DropMissing())},
	{"repeated names", "t,y,t,y\n1,2,3,4", "t=1|y=2|t_2=3|y_2=4", nil},
	{"dates", "date,y\n2024-01-05,1\n2024-01-06,2\n2024-01-09,", "date=0 1 4|y=1 2 NaN", nil},
	{"order of dates", "d,y\n01/02/2024,1\n01/03/2024,2", "d=0 29|y=1 2", options(DateOrder("dmy"))},
	{"chosen lines", "a,b\n1,2\n\nc,d\n3,4\n\ne,f\n5,6", "c=3|d=4", options(Lines(4, 5))},
}

func TestTables(t *testing.T) { checkTables(t, tableCases) }
