package harness_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness"
)

const problems = "../experiments/problems/"

func answerOf(t *testing.T, args ...string) (answer map[string]any) {
	t.Helper()
	if err := json.Unmarshal([]byte(skp(t, 0, append(args, "--format", "json")...).stdout), &answer); err != nil {
		t.Fatal(err)
	}
	return answer
}

func solveJSON(t *testing.T, args ...string) map[string]any {
	t.Helper()
	return answerOf(t, append([]string{"solve"}, args...)...)
}

func near(got any, want, tolerance float64) bool {
	x, ok := got.(float64)
	return ok && math.Abs(x-want) <= tolerance*math.Abs(want)
}

func number(t *testing.T, text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// brief writes a JSON value with five digits.
func brief(value any) string {
	switch value := value.(type) {
	case float64:
		return fmt.Sprintf("%.5g", value)
	case []any:
		var parts []string
		for _, entry := range value {
			parts = append(parts, brief(entry))
		}
		return "[" + strings.Join(parts, " ") + "]"
	}
	return fmt.Sprint(value)
}

func TestJSONAnswers(t *testing.T) {
	for file, want := range map[string]map[string]string{
		"recourse":  {"value": "92.632", "status": "optimal", "upper_bound": "92.632", "counts": "[0 1 26]", "overflow_probability": "0.32393"},
		"geometric": {"value": "65.981", "status": "optimal", "upper_bound": "65.981"},
		"burglar":   {"value": "4.9436", "stop_at": "9.3333", "switch_points": "[7.7411]", "items": "[2 3]"},
		"pig":       {"value": "8.1418", "stop_at": "20", "switch_points": "[]", "items": "[1]"},
		"markov":    {"value": "2.8828", "values": "[1.7024 2.6016 4.3444]", "accept_below": "[2.3394 4.2145 9]", "continue_below": "[9 9 9]"},
	} {
		answer := solveJSON(t, problems+file+".toml")
		for key, value := range want {
			if brief(answer[key]) != value {
				t.Errorf("%s: %s is %s, want %s", file, key, brief(answer[key]), value)
			}
		}
	}
}

func TestStates(t *testing.T) {
	for _, c := range [][3]string{
		{"geometric", "remaining=20,held=0", "insert 3 65.981"},
		{"geometric", "1, 500", "stop <nil> 500"},
		{"pig", "19", "insert 1 19.167"},
		{"markov", "held=3,type=1", "retire <nil> 3"},
		{"markov", "type=3,held=0", "accept <nil> 4.3444"},
	} {
		state := solveJSON(t, problems+c[0]+".toml", "--state", c[1])["state"].(map[string]any)
		if got := fmt.Sprint(state["action"], " ", brief(state["item"]), " ", brief(state["value"])); got != c[2] {
			t.Errorf("%s at %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestEveryModelHasAPlot(t *testing.T) {
	for file, label := range map[string]string{"chance": "total weight", "own-values": "critical curve", "pig": "switch or stop", "rejection": "threshold to continue"} {
		path := t.TempDir() + "/plot.svg"
		skp(t, 0, "solve", problems+file+".toml", "--plot", path)
		wantText(t, read(t, path), label)
	}
}

func TestEvaluateScoresAnAnswerAtItsOwnValue(t *testing.T) {
	for _, file := range []string{"recourse", "any-gains", "markov"} {
		path, decision := problems+file+".toml", t.TempDir()+"/decision.json"
		write(t, decision, skp(t, 0, "solve", path, "--format", "json").stdout)
		want, got := solveJSON(t, path)["value"].(float64), answerOf(t, "evaluate", path, "--decision", decision)
		simulation := got["simulation"].(map[string]any)
		if !near(got["value"], want, 1e-6) || !near(simulation["mean"], want, 0.02) || len(simulation["quantiles"].([]any)) != 7 {
			t.Errorf("%s: got %v, want %v", file, got, want)
		}
	}
	wantText(t, skp(t, 0, "evaluate", problems+"chance.toml", "--counts", "6,4,8,0,0").stdout, "feasible         no")
	wantText(t, skp(t, 0, "evaluate", problems+"geometric.toml", "--policy", "greedy").stdout, "65.08032", "95% interval")
}

func TestCtrlCGivesTheBestAnswerSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout strings.Builder
	if status := harness.Run(ctx, []string{"solve", problems + "mixed.toml"}, &stdout, io.Discard, nil); status != 0 {
		t.Fatalf("exit status %d", status)
	}
	wantText(t, stdout.String(), "limit: the optimum is at most")
}

func TestCoordinateWarnsWithoutUnimodality(t *testing.T) {
	wantText(t, skp(t, 0, "solve", problems+"mixed.toml", "--solver", "coordinate").stderr, "warning: coordinate assumes a unimodal return")
	if out := skp(t, 0, "solve", problems+"recourse.toml", "--solver", "coordinate"); out.stderr != "" {
		t.Errorf("an unwanted warning: %s", out.stderr)
	}
}

func TestBadUsage(t *testing.T) {
	static, adaptive := problems+"recourse.toml", problems+"geometric.toml"
	for args, want := range map[string]string{
		"solv":                                       "Did you mean",
		"solve":                                      "skp solve --help",
		"solve absent.toml":                          "absent.toml: ",
		"solve ../experiments/table-2.1.toml":        "use skp run",
		"run " + static:                              "use skp solve",
		"run table-2.3":                              `did you mean "table-2.1"?`,
		"run table-2.1 --jobs 0":                     "--jobs",
		"run table-2.1 --shard 0/2":                  "--shard",
		"solve " + static + " --format xml":          "text, json",
		"solve " + static + " --solver dp":           "for the model static-recourse",
		"solve " + static + " --time-limit -1s":      "--time-limit",
		"solve " + static + " --gap 2":               "--gap: must be between 0 and 1",
		"solve " + static + " --state 1,2":           "has no states",
		"solve " + static + " --plot a.gif":          "--plot",
		"solve " + adaptive + " --node-limit 5":      "--node-limit: the solver dp does not take",
		"solve " + adaptive + " --state held=1":      "remaining=…,held=…",
		"solve " + adaptive + " --solver policy-two": "geometric.toml: not supported",
		"evaluate " + static + " --counts 1,2":       "--counts: has 2 entries for 3 items",
		"evaluate " + static + " --counts 1,,2,3":    "not a list of whole numbers",
	} {
		wantText(t, skp(t, 2, strings.Fields(args)...).stderr, want)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	for _, command := range []string{"solve", "evaluate", "run", "check", "merge", "list", "init", "instances", "completion"} {
		wantText(t, skp(t, 0, command, "--help").stdout, "Examples:")
	}
	wantText(t, skp(t, 0, "--version").stdout, "skp version")
	wantText(t, skp(t, 0, "__complete", "run", "table-2").stdout, "table-2.1\ntable-2.2\n:")
	wantText(t, skp(t, 0, "__complete", "solve", "--solver", "").stdout, "policy-n")
}

func TestInitNeverOverwrites(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "study.toml", "mine")
	if skp(t, 2, "init"); read(t, "study.toml") != "mine" {
		t.Error("the file was replaced")
	}
}
