package harness_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

func wantField(t *testing.T, answer output, key string, want float64) {
	t.Helper()
	var fields map[string]any
	if err := json.Unmarshal([]byte(answer.stdout), &fields); err != nil {
		t.Fatal(err)
	}
	if got, _ := fields[key].(float64); math.Abs(got-want) > 1e-5*want {
		t.Errorf("%s is %v, want %v", key, got, want)
	}
}

func TestCorrelationSheetsAsProgramsWriteThem(t *testing.T) {
	t.Chdir(t.TempDir())
	problem := "model = 'static-chance'\nmax_overflow_probability = 0.05\ncapacity = 115\n" +
		"correlation = 'c.csv'\n"
	for _, name := range []string{"a", "b", "c"} {
		problem += fmt.Sprintf("[[item]]\nname = %q\nvalue = 1\n"+
			"weight = {dist = 'normal', mean = 30, sd = 5}\n", name)
	}
	write(t, "p.toml", problem)
	for _, c := range []struct {
		sheet string
		sum   float64 // of the three correlations
		moved bool
	}{
		{",a,b,c\na,,,\nb,0.5,,\nc,0.2,0.3,\n", 1, false},
		{",a,b\nb,0.5,\nc,0.2,0.3\n", 1, false},
		{",a,b,c\na,1,NA,NA\nb,0.5,1,NA\nc,0.2,0.3,1\n", 1, false},
		{"a,b,c\n1,0.5,0.2\n0.5,1,0.3\n0.2,0.3,1\n", 1, false},
		{",a,b,c\na,1,0.5,0.2\nb,0.50000006,0.99999994,0.3\nc,0.2,0.30000001,1\n", 1, true},
		{",a,b,c\na,1\nb,0,1\nc,0.707107,0.707107,1\n", math.Sqrt2, true},
	} {
		write(t, "c.csv", c.sheet)
		answer := skp(t, 0, "solve", "p.toml", "--format", "json")
		wantField(t, answer, "overflow_probability", math.Erfc(5/math.Sqrt(6+4*c.sum))/2)
		if strings.Contains(answer.stderr, "nearest valid") != c.moved {
			t.Errorf("%q gives the warnings %q", c.sheet, answer.stderr)
		}
	}
	write(t, "c.csv", ",a,b,c\na,1\nb,0,1\nc,0.71,0.71,1\n")
	wantText(t, skp(t, 0, "solve", "p.toml").stderr, "nearest valid")
	for _, rho := range []string{"0.710", "0.72", "1"} {
		write(t, "c.csv", ",a,b,c\na,1\nb,0,1\nc,"+rho+","+rho+",1\n")
		wantText(t, skp(t, 2, "solve", "p.toml").stderr, "semidefinite")
	}
}

func TestSavedPoliciesFollowTheirNames(t *testing.T) {
	t.Chdir(t.TempDir())
	const (
		risky   = "[[item]]\nname = 'risky'\nsuccess = 0.1\nvalue = 1\n"
		safe    = "[[item]]\nname = 'safe'\nsuccess = 0.9\nvalue = 1\n"
		burglar = "model = 'burglar'\n"
		markov  = "model = 'markov'\ntransition = [[0.5, 0.5], [0.5, 0.5]]\n"
		free    = markov + "reject_cost = 0\n"
	)
	score := func(status int, then, now string) output {
		write(t, "p.toml", then)
		write(t, "saved.json", skp(t, 0, "solve", "p.toml", "--format", "json").stdout)
		write(t, "p.toml", now)
		return skp(t, status, "evaluate", "p.toml", "--decision", "saved.json", "--format", "json")
	}
	for _, c := range [][2]string{
		{burglar + safe, burglar + risky + safe},
		{burglar + risky + safe, burglar + safe},
		{free + risky + safe, free + risky + safe},
		{free + risky + safe, free + safe + risky},
	} {
		wantField(t, score(0, c[0], c[1]), "value", 9*math.Pow(0.9, 9)) // nine safe attempts
	}
	wantText(t, score(2, burglar+safe, burglar+risky).stderr, `uses "safe"`)
	wantText(t, score(2, free+risky+safe, markov+risky+safe).stderr, "needs a reject_cost")
	alone := "model = 'markov'\ntransition = [[1]]\n" + safe
	wantText(t, score(2, alone, free+risky+safe).stderr, `rule for "risky"`)

	// One rejection is paid for on average before the safe item, which is tried once.
	write(t, "p.toml", markov+"reject_cost = 0.25\n"+risky+safe)
	const policy = `{"continue_below": [0.5, 0.5], "on_arrival":
		[[{"below": 0.5, "action": "reject"}], [{"below": 0.5, "action": %q}]]}`
	write(t, "own.json", fmt.Sprintf(policy, "accept"))
	own := skp(t, 0, "evaluate", "p.toml", "--decision", "own.json", "--format", "json")
	wantField(t, own, "value", 0.9-0.25)
	write(t, "own.json", fmt.Sprintf(policy, "reject"))
	wantText(t, skp(t, 2, "evaluate", "p.toml", "--decision", "own.json").stderr, "for ever")
}

func TestSlipsOnTheCommandLine(t *testing.T) {
	inStudy(t, "")
	wantText(t, skp(t, 2, "solve", "cargo.toml", "--instance", "010").stderr, "--instance 10:")
	wantText(t, skp(t, 2, "completion", "bsh").stderr, "bsh")
	if err := os.Link("cargo.toml", "cargo.svg"); err != nil {
		t.Fatal(err)
	}
	wantText(t, skp(t, 2, "solve", "cargo.toml", "--plot", "cargo.svg").stderr, "would overwrite")
	for _, picture := range []string{"a.svg", "a.svg", "a.png", "a.png", "a.pdf", "a.pdf"} {
		skp(t, 0, "solve", "cargo.toml", "--plot", picture)
	}
}
