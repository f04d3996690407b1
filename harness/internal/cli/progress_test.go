package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stochknap/skp/solvers"
)

// drawings returns what a line of the given width is sent when each report is followed by one redrawing.
func drawings(t *testing.T, columns int, reports ...solvers.Progress) string {
	var out strings.Builder
	synctest.Test(t, func(t *testing.T) {
		line := progressLine{out: &out, columns: func() int { return columns }}
		ctx, erase := line.follow(t.Context())
		time.Sleep(redrawEvery * 3 / 2) // nothing is drawn before the first report
		for _, report := range reports {
			solvers.Watcher(ctx)(solvers.Progress{Value: -1}) // replaced before it is drawn
			solvers.Watcher(ctx)(report)
			time.Sleep(redrawEvery)
		}
		erase()
		time.Sleep(redrawEvery)
	})
	return out.String()
}

func TestProgressIsRedrawnAndThenErased(t *testing.T) {
	got := drawings(t, 41,
		solvers.Progress{Value: 0, UpperBound: math.Inf(1)},
		solvers.Progress{Value: 0, UpperBound: 120},
		solvers.Progress{Value: 80, UpperBound: 100},
	)
	want := ""
	for _, text := range []string{"best 0, 0s", "best 0, bound 120, 0s", "best 80, bound 100, gap 25%, 1s", ""} {
		want += fmt.Sprintf("\r%-40s\r", text)
	}
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestANarrowTerminalLosesWholeFields(t *testing.T) {
	got := drawings(t, 17, solvers.Progress{Value: 80, UpperBound: 100})
	want := fmt.Sprintf("\r%-16s\r\r%16s\r", "best 80", "")
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASilentSolverLeavesTheTerminalAlone(t *testing.T) {
	got := drawings(t, usualColumns)
	if got != "" {
		t.Errorf("got %q", got)
	}
}

func TestNoProgressGoesToAFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stderr")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	synctest.Test(t, func(t *testing.T) {
		ctx, erase := (&app{stderr: file}).showProgress(t.Context())
		solvers.Watcher(ctx)(solvers.Progress{Value: 80, UpperBound: 100})
		time.Sleep(2 * redrawEvery)
		erase()
	})
	written, err := os.ReadFile(path)
	if err != nil || len(written) > 0 {
		t.Errorf("the file holds %q (%v)", written, err)
	}
}
