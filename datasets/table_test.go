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

// numberedRows returns n lines of the format, filled with 0, 1, 2, ….
func numberedRows(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"\n", i)
	}
	return b.String()
}

const (
	spectrum      = "400,0.1\n401,0.2\n402,0.3\n"
	tabSpectrum   = "400\t0.1\n401\t0.2\n402\t0.3\n"
	bareSpectrum  = "x1=400 401 402|x2=0.1 0.2 0.3"
	namedSpectrum = "nm=400 401 402|abs=0.1 0.2 0.3"
)

var tableCases = []readCase{
	{"text and gaps", "id,t,y\nA,1,NA\nB,2,3.5", "t=1 2|y=NaN 3.5", nil},
	{"dropped gaps", "t,y\n1,NA\n2,3.5", "t=2|y=3.5", options(DropMissing())},
	{"chosen columns", "t,u,y\n1,2,3", "y=3|t=1", options(Columns("Y", "t"))},
	{"repeated names", "t,y,t,y,t_2\n1,2,3,4,5", "t=1|y=2|t_3=3|t_2=5", options(Exclude("y_2"))},
	{"a column without values", "t,u,y\n1,,2\n3,NA,4", "t=1 3|y=2 4", nil},
	{"only the first column has values", "t,y\n1,\n2,", "t=1 2", nil},
	{"infinities", "t,y\n1,inf\n2,-Inf\n3,4", "t=1 2 3|y=+Inf -Inf 4", nil},
	{"booleans", "t,on\n1,TRUE\n2,false", "t=1 2|on=1 0", nil},
	{"units after the numbers", "t;T\n1;20,5 °C\n2;21 °C\n3;-", "t=1 2 3|T=20.5 21 NaN", nil},
	{"statisticians' gaps", "year,y\n2001,:\n2002,...\n2003,***\n2004,1.5", "year=2001 2002 2003 2004|y=NaN NaN NaN 1.5", nil},
	{"footnote marks", "year rain\n2001 8.5*\n2002 7\n2003 6.5#", "year=2001 2002 2003|rain=8.5 7 6.5", nil},
	{"Eurostat's flags", "unit,geo\\time\t2019 \t2020 \t2021 \nNR,AT\t8.8 \t8.9 p\t: c\nNR,BE\t11.4 \t11.5 be\t11.6 ", "2019=8.8 11.4|2020=8.9 11.5|2021=NaN 11.6", nil},
	{"a marker by value", "t;y\n1;-999,0\n2;-9,99E2\n3;-999,000\n4;0,5", "t=1 2 3 4|y=NaN NaN NaN 0.5", options(MissingValues("-999"))},
	{"a marker that is not thousands", "t,y\n1,9.999\n2,9999.0", "t=1 2|y=9.999 NaN", options(MissingValues("9999"))},
	{"identifiers with a few words", "sample,t,y\n1,0,5\n2,1,6\n2b,2,7", "t=0 1 2|y=5 6 7", nil},
	{"tickets", "ticket,y\n" + numberedRows(20, "%[1]d,1\n%[1]d,1\nA/%[1]d,1"), "y=" + strings.Repeat("1 ", 59) + "1", nil},
	{"notes on some rows", "t,y,note\n1,2\n3,4,late\n5,6", "t=1 3 5|y=2 4 6", nil},
	{"a short row", "t,u,y\n1,2,3\n4,5\n6,7,8", "t=1 4 6|u=2 5 7|y=3 NaN 8", nil},
	{"pandas's index", ",t,y\n0,1,2\n1,3,4", "t=1 3|y=2 4", nil},
	{"years under no name", ";men;women\n2001;5;6\n2002;7;8", "x1=2001 2002|men=5 7|women=6 8", nil},
	{"years as names", "Region,2001,2005,2009\nNorth,1,2,3\nSouth,4,5,6", "2001=1 4|2005=2 5|2009=3 6", nil},
	{"years as names, over units", ";2001;2002\n;Anzahl;Anzahl\nNord;1;2\nSüd;3;4", "2001=1 3|2002=2 4", nil},

	{"one column", "t\n1.5\n2.5\n4", "t=1.5 2.5 4", nil},
	{"one column, no name", "1.5\n2.5\n4", "x1=1.5 2.5 4", nil},
	{"one number", "7", "x1=7", nil},
	{"one column with a name of two words", "Device: A1\n\nfall time\n1.5\n2.5", "fall time=1.5 2.5", nil},
	{"one column over its unit", "t\n(s)\n1.5\n2.5", "t=1.5 2.5", nil},
	{"one column of decimal commas", "t\n1,5\n2\n3,25", "t=1.5 2 3.25", nil},

	{"a comment after the numbers", "1 2.5 # first\n2 3.5\n3 4.5", "x1=1 2 3|x2=2.5 3.5 4.5", nil},
	{"comments after every line", "t,y # s, V\n1,2.5 # warm, dry\n2,3.5 #cold\n3,4.5,# late\n4,5 // last", "t=1 2 3 4|y=2.5 3.5 4.5 5", nil},
	{"comments after tabs", "1\t2.5\t# first\n2\t3.5 % second one\n3\t4.5", "x1=1 2 3|x2=2.5 3.5 4.5", nil},
	{"a label that looks like a comment", "id,x,y\nblank,0,0\n#1,1,2\nstd,5,9", "x=0 1 5|y=0 2 9", nil},
	{"only such labels", "id x y\n#1 1 2\n#2 3 4", "x=1 3|y=2 4", nil},
	{"such a label first and last", "#1,1,2\nblank,0,0\n#2,3,4", "x2=1 0 3|x3=2 0 4", nil},

	{"a preamble", "Device: A1\nScans to average: 5\n" + tabSpectrum, bareSpectrum, nil},
	{"a preamble of one line", "Device: A1\n" + tabSpectrum, bareSpectrum, nil},
	{"a preamble with tabs", "Device:\tA1\nScans:\t5\n" + tabSpectrum, bareSpectrum, nil},
	{"a preamble of the same width", "Model,A1\nGain,2\nPoints,3\n" + spectrum, bareSpectrum, nil},
	{"a long list of settings", numberedRows(700, "Setting %[1]d,%[1]d") + "nm,abs\n" + spectrum, namedSpectrum, nil},
	{"a caption", "Lamp on\nSpectral data\n" + tabSpectrum, bareSpectrum, nil},
	{"markers", "Model,A1\n>>>>>Begin<<<<<\n" + spectrum + ">>>>>End<<<<<", bareSpectrum, nil},
	{"a remark under the header", "f,re,im\nEnd of comments\n1,2,3\n4,5,6", "f=1 4|re=2 5|im=3 6", nil},
	{"announced names", "Model: decay\nData:  y  x\n 1  2\n 3  4", "y=1 3|x=2 4", nil},
	{"names in quotes, between gaps", "\"Freq (Hz)   Z'   Z''\"\n1,2,3\n4,5,6", "Freq (Hz)=1 4|Z'=2 5|Z''=3 6", nil},
	{"units for some columns", "yyyy  tmax  rain\n      degC  mm\n1948  8.9  85\n1949  7.9  26", "yyyy=1948 1949|tmax=8.9 7.9|rain=85 26", nil},
	{"three lines of header", "TOA5,site\nTIME,T,RH\nTS,degC,%\n,Avg,Avg\n1,2,3\n4,5,6", "TIME=1 4|T=2 5|RH=3 6", nil},
	{"a footer", "nm,abs\n" + spectrum + "\nMethod log\nDevice: A1\nEnd", namedSpectrum, nil},
	{"a footer of the same width", "nm,abs\n" + spectrum + "Gain,2\nPoints,3\nOperator,Kim", namedSpectrum, nil},
	{"numbered footnotes", "kind,a,b\nAll,1,2\nFood,3,4\n\nFootnotes:\n1,Not adjusted\n2,Rounded\n3,With drinks", "a=1 3|b=2 4", nil},
	{"settings for each channel", "Units,V,V\nOffset,0,0\nScale,1,2\nTIME,CH1,CH2\n0,1,2\n1,3,4", "TIME=0 1|CH1=1 3|CH2=2 4", nil},
	{"a last name without cells", "t\ty\tComment\n1\t2\n3\t4", "t=1 3|y=2 4", nil},
	{"a setting like a header, as told", "Operator,Kim\n" + spectrum, bareSpectrum, options(Header(false))},
	{"an indented table among settings", "CURVE\tTABLE\n\tPt\tT\tV\tI\n\t0\t1\t2\t3\n\t1\t4\t5\t6\nEOC\tQUANT\t0.3\tOpen", "Pt=0 1|T=1 4|V=2 5|I=3 6", nil},
	{"a padded footer", "place,a,b\nNorth,1,2\nSouth,3,4\nSource: the census,,\n,,\nProvisional,,", "a=1 3|b=2 4", nil},
	{"settings beside the samples", "Length,3,,0.1,1.5\nSource,CH1,,0.2,1.6\n,,,0.3,1.4", "x4=0.1 0.2 0.3|x5=1.5 1.6 1.4", nil},
	{"settings with units beside them", "Length,4,Points,0.1,1\nStep,0.1,s,0.2,2\nOffset,0,V,0.3,3\n,,,0.4,4", "x4=0.1 0.2 0.3 0.4|x5=1 2 3 4", nil},
	{"settings to the right", "t,y,,,\n1,2,,Gain,5\n3,4,,Mode,AC\n5,6,,,\n7,8,,,\n9,1,,,", "t=1 3 5 7 9|y=2 4 6 8 1", nil},
	{"settings in the header", "X,CH1,Start,Increment,\nSequence,Volt,-1e-3,2e-5\n0,1.5,\n1,1.6,", "X=0 1|CH1=1.5 1.6", nil},
	{"numbers as names, over units", "x-axis,1,2\nsecond,Volt,Volt\n0.1,1.5,2\n0.2,1.6,3", "x-axis=0.1 0.2|1=1.5 1.6|2=2 3", nil},
	{"one channel over its unit", "x-axis,1\nsecond,Volt\n0.1,1.5\n0.2,1.6", "x-axis=0.1 0.2|1=1.5 1.6", nil},
	{"R's row names", "a b\n1 1.5 2\n2 2.5 3\n3 3.5 5", "a=1.5 2.5 3.5|b=2 3 5", nil},
	{"R's row names as words", "a,b\nFiat,1.5,2\nOpel,2.5,3", "a=1.5 2.5|b=2 3", nil},
	{"chosen lines", "a,b\n1,2\n\nc,d\n3,4\n\ne,f\n5,6", "c=3|d=4", options(Lines(4, 5))},
	{"blank lines between rows", "t,y\n1,2\n2,3\n\n3,4\n4,5", "t=1 2 3 4|y=2 3 4 5", nil},
}

func TestTables(t *testing.T) { checkTables(t, tableCases) }

func TestTableRefusals(t *testing.T) {
	for _, c := range []readCase{
		{"a target", plainCSV, "are for Load", options(Target("y"))},
		{"LIBSVM", "1 1:0.5 3:2\n0 2:1", "use Load", nil},
		{"a matrix", market + "array real general\n1 1\n1", "LoadMatrix", nil},
		{"only text", "a,b\nu,v\nu,v\nu,v", "no column holds numbers", nil},
		{"text asked for", "a,b\nu,1\nv,2", `"a"`, options(Columns("a"))},
		{"a sheet of a text", plainCSV, "text file", options(Sheet("Data"))},
		{"lines backwards", plainCSV, "Lines(3, 2)", options(Lines(3, 2))},
		{"cells", plainCSV, "MaxValues", options(MaxValues(5))},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := readTableOf(c.text, c.options...)
			wantError(t, err, c.want)
		})
	}
}

func TestTableShowsWhatWasSkipped(t *testing.T) {
	text := "Device: A1\n\npixel,nm\n0,400\n9,409\n\nday,who,y\n" + numberedRows(9, "2024-01-1%[1]d,Kim,%[1]d") + "\nEnd of log\n"
	shown := must(readTableOf(text)).String()
	for _, want := range []string{"9 rows × 2 columns", "above line 7", `"Device: A1"`, "from line 18 on", `"End of log"`,
		"Lines(3, 5) picks the 2 × 2", "Left out as text: who", "day counts days since 2024-01-10"} {
		if !strings.Contains(shown, want) {
			t.Errorf("no mention of %q in\n%s", want, shown)
		}
	}
}
