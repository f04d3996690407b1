package manifest

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stochknap/skp/experiments"
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/whatif"
)

// The files are in memory, so a fuzzed path reaches nothing on disk.
func memory(name, text string) fstest.MapFS {
	return fstest.MapFS{
		"p.toml":    {Data: []byte("model = \"static-broken\"\ncapacity = 9\nitems = \"items.csv\"\n")},
		"items.csv": {Data: []byte("value,weight\n1,2\n")},
		"log.csv":   {Data: []byte("a;b\n1,5;2\n3;4\n")},
		name:        {Data: []byte(text)},
	}
}

func wantPlacedError(t *testing.T, err error) {
	if fault, ok := errors.AsType[*input.Error](err); !ok || fault.File == "" {
		t.Fatalf("the error does not name a file: %v", err)
	}
}

// loadAndSolve requires a placed error, or a problem whose answer has no NaN.
func loadAndSolve(t *testing.T, file input.File) {
	origins, err := whatif.Origins(file, 1)
	if err != nil {
		wantPlacedError(t, err)
		return
	}
	p, err := origins[0].Read()
	if err != nil {
		wantPlacedError(t, err)
		return
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if answer, err := solve.Builtin.Find("", p.Family).Solve(ctx, p, solve.Settings{}); err == nil {
		if _, err := json.Marshal(answer); err != nil {
			t.Fatalf("%v in %+v", err, answer)
		}
	}
}

func FuzzProblem(f *testing.F) {
	names := []string{"x.toml", "x.json", "x.ukp", "x.txt"}
	paths, _ := fs.Glob(experiments.Files, "problems/*.toml")
	for _, path := range paths {
		text, _ := input.File{FS: experiments.Files, Path: path}.Text()
		f.Add(uint8(0), text)
	}
	f.Add(uint8(1), `[{"expectedValues": [5, 6], "expectedWeights": [2, 3], "stdWeights": [0.2, 0.3], "capacity": 4, "shortageCost": 10}]`)
	f.Add(uint8(2), "n: 2\nc: 10\nbegin data\n3 4\n5 9\nend data\n")
	f.Add(uint8(3), "2 10\n4 3\n9 5\n0 1\n")
	f.Fuzz(func(t *testing.T, kind uint8, text string) {
		name := names[int(kind)%len(names)]
		loadAndSolve(t, input.File{FS: memory(name, text), Path: name})
	})
}

func FuzzItems(f *testing.F) {
	f.Add("name,value,dist,mean,max_count\n\"a\",2.5,exponential,0.32,\nb,\"1,234.5\",poisson,1,10\n")
	f.Add("Title\nvalue;dist;values;probs;file;column\n2,5;discrete;1 2;0,5 50%;;\n1;empirical;;;log.csv;a\n")
	f.Add("\xff\xfev\x00a\x00l\x00u\x00e\x00")
	f.Fuzz(func(t *testing.T, text string) {
		loadAndSolve(t, input.File{FS: memory("items.csv", text), Path: "p.toml"})
	})
}

func FuzzManifest(f *testing.F) {
	f.Add("problems = [\"p.*\"]\n[sweep]\ncapacity = { from = 1, to = 3 }\nitem.1.value = [1, 2]\nsamples = [5]\n[[solver]]\nname = \"coordinate\"\nprinted = { value = [1, 2, 3, 4, 5, 6] }\n")
	f.Add("replications = 2\n[problem]\nmodel = \"markov\"\ngenerate = { types = 2, dist = \"mixed\", cv = 0.5 }\n[[solver]]\nname = \"dp\"\ntime_limit = 2\n")
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Read(input.File{FS: memory("m.toml", text), Path: "m.toml"})
		var plan *Plan
		if err == nil {
			plan, err = m.Plan(solve.Builtin)
		}
		if err != nil {
			wantPlacedError(t, err)
		} else if len(plan.Jobs) == 0 {
			t.Fatal("a plan without jobs")
		}
	})
}
