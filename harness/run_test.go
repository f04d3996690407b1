package harness_test

import (
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestResultsDependOnNeitherWorkersNorOrder(t *testing.T) {
	inStudy(t, study)
	want := unbroken(t)
	skp(t, 0, "run", "study.toml", "--jobs", "8")
	wantResults(t, studyResults, want)

	write(t, "study.toml", strings.Replace(studyHead, "3, 5, 10, 15", "15, 10, 5, 3", 1)+otherSolvers+seededSolver)
	skp(t, 0, "run", "study.toml", "--fresh")
	if got := read(t, studyResults); got == want || !slices.Equal(slices.Sorted(strings.Lines(got)), slices.Sorted(strings.Lines(want))) {
		t.Errorf("reordered, the rows are\n%swant those of\n%s", got, want)
	}
	write(t, "study.toml", strings.Replace(study, "seed = 7", "seed = 8", 1))
	if skp(t, 0, "run", "study.toml"); read(t, studyResults) == want {
		t.Error("another seed gives the same results")
	}
}

func TestBuiltInTableWritesEveryFile(t *testing.T) {
	t.Chdir(t.TempDir())
	out := skp(t, 0, "run", "table-2.2", "--pdf")
	wantText(t, out.stdout, "RT (ALG)", "124.067", "92.63189", "0 1 26")
	for path, start := range map[string]string{
		"plots/%s/return.png": "\x89PNG", "plots/%s/gap.svg": "<?xml", "plots/%s/time.pdf": "%PDF", "results/%s/table.md": "## Table 2.2",
		"results/%s/table.tex": `\begin{table}`, "results/%s/report.html": "<!DOCTYPE", "results/%s/provenance.json": "{\n  \"format\": 1", "results/%s/times.csv": "model,",
	} {
		if text := read(t, fmt.Sprintf(path, "table-2.2")); !strings.HasPrefix(text, start) {
			t.Errorf("%s starts with %.20q", path, text)
		}
	}
	if page := read(t, "results/table-2.2/report.html"); strings.Contains(page, "http") || strings.Count(page, "<figure>") != 6 {
		t.Error("the report should hold its six figures and refer to nothing outside")
	}
}

func TestFailedJobsBecomeRowsAndTheOthersFinish(t *testing.T) {
	inStudy(t, "problems = [\"cargo.toml\"]\n[[solver]]\nname = \"panics\"\n[[solver]]\nname = \"cheats\"\n[[solver]]\nname = \"coordinate\"\n")
	wantText(t, skp(t, 1, "run", "study.toml").stderr, "cargo, panics: panic: oh no")
	got := rows(t, studyResults)
	if len(got) != 3 || got[0]["status"] != "failed" || got[0]["value"] != "" || got[0]["error"] != "panic: oh no" {
		t.Fatalf("got %v", got)
	}
	// No listed solver proves anything, yet the gaps are against the optimum.
	if got[1]["value"] != "2" || !strings.HasPrefix(got[2]["gap"], "0.000337") || !strings.HasPrefix(got[2]["optimum"], "92.63189") {
		t.Errorf("got %v", got[1:])
	}
}

func TestSweepsReplicationsAndGenerators(t *testing.T) {
	inStudy(t, `replications = 2
[problem]
generate = { types = 3, family = "ordered", holds = 3 }
[sweep]
model = ["static-broken", "static-recourse", "adaptive-broken", "burglar", "markov"]
generate.dist = ["geometric", "exponential"]
"solver.node_limit" = [5, 50]
[[solver]]
name = "dp"
[[solver]]
name = "branch-and-bound"
`)
	wantText(t, skp(t, 0, "run", "study.toml", "--dry-run").stdout, "28 jobs")
	if exists("results") {
		t.Error("a dry run wrote something")
	}
	skp(t, 0, "run", "study.toml")
	values := map[string]bool{}
	for _, row := range rows(t, studyResults) {
		if (row["solver.node_limit"] == "") != (row["solver"] == "dp") || !strings.HasSuffix(row["instance"], row["generate.dist"]+" #"+row["replication"]) {
			t.Errorf("the columns do not match the row: %v", row)
		}
		if row["status"] == "optimal" && row["solver.node_limit"] != "5" { // written out, it is the same problem
			write(t, "one.toml", skp(t, 0, "instances", "study.toml", row["instance"]).stdout)
			if values[row["value"]] = true; !near(solveJSON(t, "one.toml")["value"], number(t, row["value"]), 1e-7) {
				t.Errorf("%s has another value as a file", row["instance"])
			}
		}
	}
	skp(t, 0, "instances", "study.toml")
	if files, _ := os.ReadDir("instances/study"); len(values) != 20 || len(files) != 20 {
		t.Errorf("%d different optima and %d files, want 20 of each", len(values), len(files))
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const name = `=1+1 "a" <script>50%_x & 货物 \input{x}`
	inStudy(t, fmt.Sprintf("title = '%s'\n[problem]\nname = '../../%s'\n%s[[solver]]\nname = 'branch-and-bound'\nlabel = '%s'\n", name, name, cargo, name))
	skp(t, 0, "run", "study.toml")
	skp(t, 0, "check", "study.toml")
	skp(t, 0, "instances", "study.toml")
	if row := rows(t, studyResults)[0]; row["solver"] != "'"+name || !strings.HasPrefix(read(t, studyResults), "\ufeff") {
		t.Errorf("the CSV has %q, and needs a guard and a byte-order mark", row["solver"])
	}
	if files, _ := filepath.Glob("instances/study/*.toml"); len(files) != 1 {
		t.Errorf("the instance went elsewhere: %v", files)
	}
	wantText(t, read(t, "results/study/table.tex"), `\textless{}script\textgreater{}50\%\_x \& 货物 \textbackslash{}input\{x\}`)
	for _, path := range []string{"results/study/report.html", "results/study/table.md", "plots/study/return.svg"} {
		if text := read(t, path); strings.Contains(text, "<script") || !strings.Contains(text, "货物") {
			t.Errorf("%s does not keep the name as text", path)
		}
	}
	for decoder := xml.NewDecoder(strings.NewReader(read(t, "plots/study/return.svg"))); ; {
		if _, err := decoder.Token(); err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func TestBadManifestsAreRefusedBeforeAnythingIsWritten(t *testing.T) {
	const problems, solver = "problems = [\"cargo.toml\"]\n", "[[solver]]\nname = \"coordinate\"\n"
	for manifest, want := range map[string]string{
		"sead = 1\n" + problems + solver:                                                             `study.toml:1: sead: unknown key; did you mean "seed"?`,
		"seed = -1\n" + problems + solver:                                                            "seed: must be at least 0",
		"format = 2\n" + problems + solver:                                                           "needs a newer skp",
		problems + "[[solver]]\nname = \"cordinate\"\n":                                              `did you mean "coordinate"?`,
		problems + "[[solver]]\nname = \"dp\"\n":                                                     "none solves the model static-recourse",
		problems + solver + solver:                                                                   "give it a label of its own",
		problems + solver + "node_limit = 5\n":                                                       "study.toml:4: solver.1.node_limit: the solver coordinate does not take",
		problems + solver + "samples = 1e12\n":                                                       "above the limit of 1000000000",
		problems + solver + "printed = { value = [1, 2] }\n":                                         "2 figures for 1 instances",
		problems + "[sweep]\ncapcity = [1]\n" + solver:                                               `did you mean "capacity"?`,
		problems + "[sweep]\ncapacity = [1, -2]\n" + solver:                                          "study.toml:3: sweep.capacity: must not be negative",
		problems + "[sweep]\ncapacity = [1, 1]\n" + solver:                                           "comes up twice",
		problems + "[sweep]\n\"item.4.value\" = [1]\n" + solver:                                      "no entry 4 among 3",
		problems + "[sweep]\n\"item.weight.mean\" = [nan]\n" + solver:                                "sweep.item.weight.mean: must be a finite number",
		problems + "[sweep]\ncapacity = { from = 1, to = 1e12 }\n" + solver:                          "the limit on jobs",
		"replications = 2000\n" + problems + "[sweep]\ncapacity = { from = 1, to = 900 }\n" + solver: "1800000 jobs, and the limit is 1000000",
		"problems = [\"none-*.toml\"]\n" + solver:                                                    "no file matches",
		problems: "solver: is missing",
	} {
		inStudy(t, manifest)
		if wantText(t, skp(t, 2, "run", "study.toml").stderr, want); exists("results") {
			t.Errorf("results were written for\n%s", manifest)
		}
	}
}
