package datasets

import "testing"

const arffHead = "@relation r\n@attribute a numeric\n@attribute class {p,q}\n@data\n"

var arffCases = []readCase{
	{"plain", arffHead + "1.5,p\n2.5,q", "a|1.5;2.5|0 1|p,q", nil},
	{"by name", arffHead + "1.5,p\n2.5,q", "class=p,class=q|1 0;0 1|1.5 2.5", options(Target("a"), OneHot())},
	{"comments, capitals and quotes", "% Title\n@RELATION 'a b'\n\n@ATTRIBUTE 'leaf size'\tREAL\n@attribute \"k\"{'x, y','it\\'s'}\n@DATA\n% first\n1.234, 'x, y' % ok\n2,'it\\'s'",
		"leaf size|1.234;2|1 0|it's,x, y", nil},
	{"spaces alone", arffHead + "1.5 p\n2.5\tq", "a|1.5;2.5|0 1|p,q", nil},
	{"sparse", arffHead + "{0 1.5}\n{1 q}\n{}", "a|1.5;0;0|0 1 0|p,q", nil},
	{"gaps", arffHead + "?,p\n2.5,q\n3,?", "a|2.5|0|q", options(DropMissing())},
	{"labels like numbers", "@relation r\n@attribute a real\n@attribute doors {2,4,5more}\n@data\n1,2\n2,4\n3,5more", "a|1;2;3|0 1 2|2,4,5more", nil},
	{"dates", "@relation r\n@attribute d date \"yyyy-MM-dd\"\n@attribute y real\n@data\n2024-01-05,1\n2024-01-07,2", "d|0;2|1 2", options(Dates())},
}

func TestARFF(t *testing.T) {
	checkReads(t, arffCases)
	checkTables(t, []readCase{{"as a table", arffHead + "1.5,p\n?,q", "a=1.5 NaN", nil}})
}

func TestARFFErrorsNameTheFilesLine(t *testing.T) {
	for text, want := range map[string]string{
		arffHead + "1,p\n2,q,3":            "line 6",
		arffHead + "1,p\n\n?,q":            "line 7",
		arffHead + "1,'p":                  "line 5: the quote",
		arffHead + "{2 1}":                 `line 5: "2" is not the index`,
		arffHead + "1,p,{5}":               "weight",
		arffHead:                           "no data rows",
		"@relation r\n@attribute a real\n": "lacks",
	} {
		_, err := read(text)
		wantError(t, err, want)
	}
}
