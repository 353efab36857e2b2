package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"
)

// fitFile runs "optlab fit" in a new folder, on a file with the given text.
func fitFile(t *testing.T, text string, args ...string) (status int, stdout, stderr string) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("data.csv", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	var out, errs bytes.Buffer
	status = run(t.Context(), append([]string{"fit", "data.csv"}, args...), &out, &errs)
	return status, out.String(), errs.String()
}

func decayFile() string {
	text := "Time (s),y,sd,label\n"
	for i := range 30 {
		text += fmt.Sprintf("%d,%.4f,0.03,s%d\n", i, 5*math.Exp(-0.2*float64(i))+1+0.04*math.Sin(float64(i*i)), i)
	}
	return text + "30,NA,0.03,last\n"
}

const decayModel = "y ~ a*exp(-b*'Time (s)') + c"

func TestFitFlags(t *testing.T) {
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{decayModel}, 0, `(?s)b +0\.(19|20).*Converged, on 30 rows.*1 row with a missing value`},
		{[]string{decayModel, "-fix", "c=1", "-bounds", "b=0.3:,a=:9"}, 0, `(?s)c +1 +fixed.*b is on a bound`},
		{[]string{decayModel, "-errors", "sd", "-level", "0.9"}, 0, `(?s)90% interval.*χ²`},
		{[]string{decayModel, "-loss", "huber", "-scale", "0.5", "-weights", "1/y"}, 0, `(?s)weights 1/y.*Huber loss at a scale of 0.5`},
		{[]string{decayModel, "-profile", "-predict", "Time (s)=0,100"}, 0, `(?s)profile intervals.*Predictions.*\n100 +(1\.0|0\.9)`},
		{[]string{"-likelihood", "-log(s) - (y-m)^2/(2*s^2)"}, 0, `Log-likelihood`},
		{[]string{decayModel, "-start", "a=1,b=1", "-start", "c=0", "-max-iter", "1"}, exitFailed, `(?s)Not converged.*-max-iter.*has not converged`},
		{[]string{decayModel, "-predict", "t=1"}, exitFailed, `(?s)Converged.*-predict`},
		{[]string{decayModel, "-o", "nowhere/fit.svg"}, exitFailed, `(?s)Converged.*nowhere`},
		{[]string{"label ~ a*y"}, exitFailed, `(?s)not a column.*label`},
		{[]string{"y", "~", "a"}, exitUsage, `model in quotes`},
		{[]string{decayModel, "-start", "b=x"}, exitUsage, `"x" is not a number`},
		{[]string{decayModel, "-bounds", "b=1"}, exitUsage, `b=0:10`},
		{[]string{decayModel, "-loss", "l2"}, exitUsage, `huber`},
		{[]string{decayModel, "-o", "data.csv"}, exitUsage, `must end in`},
	} {
		if status, out, errs := fitFile(t, decayFile(), c.args...); status != c.status || !regexp.MustCompile(c.want).MatchString(out+errs) {
			t.Errorf("%q: status %d, want %d and %s in\n%s%s", c.args, status, c.status, c.want, out, errs)
		}
	}
}

func TestFitWritesJSONAndFiles(t *testing.T) {
	status, out, errs := fitFile(t, decayFile(), decayModel, "-json", "-profile", "-o", "fit.html", "-o", "fit.svg")
	var got struct {
		Converged  bool
		Parameters []struct{ Value float64 }
		Profiles   map[string]struct{ Lower, Upper float64 }
	}
	if err := json.Unmarshal([]byte(out), &got); status != 0 || err != nil || !got.Converged ||
		!(got.Profiles["b"].Lower < got.Parameters[1].Value && got.Parameters[1].Value < got.Profiles["b"].Upper) {
		t.Fatal(status, err, out, errs)
	}
	for name, want := range map[string]string{"fit.html": "profile intervals", "fit.svg": "<svg"} {
		if text, err := os.ReadFile(name); err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q: %v", name, want, err)
		}
	}
}

func TestFollowingTheReadersAdviceGivesAFit(t *testing.T) {
	advice := regexp.MustCompile(`(-[a-z-]{4,}) '?([^ ']+)`)
	for _, text := range []string{
		"x,y\n01/02/2024,1\n01/03/2024,2\n01/04/2024,4\n",
		"x,y\n1,1\n2,2\n3,4\n\n\nx,y\n1,5\n2,6\n3,8\n",
		"x\ty\n1\t1,250\n2\t2,500\n3\t4,750\n",
	} {
		_, _, errs := fitFile(t, text, "y ~ a + b*x")
		found := advice.FindStringSubmatch(errs)
		if found == nil {
			t.Errorf("no flag is advised in %s", errs)
		} else if status, out, errs := fitFile(t, text, "y ~ a + b*x", found[1], found[2]); status != 0 || !strings.Contains(out, "on 3 rows") {
			t.Errorf("after %q: %s%s", found[1:], out, errs)
		}
	}
}

func TestTheREADMEShowsWhatFitPrints(t *testing.T) {
	t.Chdir("../..")
	readme, err := os.ReadFile("README.md")
	shown := regexp.MustCompile("(?s)optlab fit (\\S+) \"([^\"]+)\"\n(.+?)```").FindStringSubmatch(string(readme))
	if shown == nil {
		t.Fatal("there is no example:", err)
	}
	var out bytes.Buffer
	if status := run(t.Context(), []string{"fit", shown[1], shown[2]}, &out, &out); status != 0 || !strings.Contains(out.String(), shown[3]) {
		t.Errorf("status %d:\n%s", status, &out)
	}
}
