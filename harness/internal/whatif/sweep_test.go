package whatif

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

const chanceProblem = `model = "static-chance"
capacity = 480
max_overflow_probability = 0.05
items = "items.csv"
`

// lines returns a header and so many rows.
func lines(header string, rows int, row func(i int) string) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for i := range rows {
		text.WriteString(row(i) + "\n")
	}
	return text.String()
}

// originOf writes the files, and opens the one named p.toml.
func originOf(t *testing.T, files map[string]string) Origin {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	origins, err := Origins(input.File{Path: filepath.Join(folder, "p.toml")}, 1)
	if err != nil {
		t.Fatal(err)
	}
	return origins[0]
}

func sweepCapacity(ctx context.Context, t *testing.T, origin Origin, values int) *Sweep {
	t.Helper()
	var edits []Edit
	for i := range values {
		edits = append(edits, Edit{Key: "capacity", Value: strconv.Itoa(100 + i)})
	}
	request := solve.Request{Settings: solve.Settings{NodeLimit: 1}}
	sweep, err := RunSweep(ctx, solve.Builtin, origin, edits, request)
	if err != nil || sweep.Failures() > 0 {
		t.Fatalf("the sweep gives %+v and %v", sweep, err)
	}
	return sweep
}

func TestASweepReadsItsLogOnce(t *testing.T) {
	origin := originOf(t, map[string]string{
		"p.toml":    chanceProblem + "[history]\nfile = \"log.csv\"\ncolumn = \"minutes\"\n",
		"items.csv": "name,value,max_count\na,3,2\nb,4,2\n",
		"log.csv":   lines("minutes", 200, func(i int) string { return strconv.Itoa(20 + i%30) }),
	})
	readings := map[*float64]bool{}
	for _, point := range sweepCapacity(t.Context(), t, origin, 5).Points {
		weight := point.Problem.Instance.Library().(*static.Problem).Items[0].Weight
		readings[&weight.(dist.Empirical).Samples[0]] = true
	}
	if len(readings) != 1 {
		t.Errorf("the log was read %d times", len(readings))
	}
}

func TestASweepKeepsLittleOfEachValue(t *testing.T) {
	const items, values, mostBytesPerItem = 1000, 10, 100
	origin := originOf(t, map[string]string{
		"p.toml": chanceProblem,
		"items.csv": lines("name,value,max_count,dist,mean,sd", items, func(i int) string {
			return fmt.Sprintf("i%d,%d,1,normal,%d,3", i, 10+i*37%991, 20+i%41)
		}),
	})
	kept := func(values int) int {
		sweep := sweepCapacity(t.Context(), t, origin, values)
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		runtime.KeepAlive(sweep)
		return int(memory.HeapAlloc)
	}
	one := kept(1)
	if perItem := (kept(1+values) - one) / values / items; perItem > mostBytesPerItem {
		t.Errorf("each value keeps %d bytes for each item", perItem)
	}
}

// The clock is simulated: each point takes its share and a fixed time more.
func TestEveryValueStartsBeforeTheDeadline(t *testing.T) {
	for _, overrun := range []time.Duration{0, 100 * time.Millisecond, 450 * time.Millisecond} {
		shares := timeShares{left: 10}
		remaining := 5 * time.Second
		for shares.left > 0 {
			if remaining <= 0 {
				t.Fatalf("with an overrun of %v, %d values get no time", overrun, shares.left)
			}
			share := shares.next(remaining)
			shares.record(share, share+overrun)
			remaining -= share + overrun
		}
		if remaining.Abs() > 10*leastShare {
			t.Errorf("with an overrun of %v, the sweep ends %v early", overrun, remaining)
		}
	}
}
