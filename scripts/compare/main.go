// Compare times skp beside the baselines in scripts/baselines, checks that each pair agrees, and prints the ratios.
// Run it from the module's root, as make compare does.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"text/tabwriter"
	"time"
)

var python = flag.String("python", "/usr/bin/python3", "a Python with NumPy and SciPy")

// measure is an answer and the seconds that it took.
type measure struct{ value, seconds float64 }

// pair is one line of the comparison.
type pair struct {
	work, baseline string
	target         float64
	tolerance      float64 // of the two answers, relative
	theirs, ours   func() measure
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if !compare() {
		os.Exit(1)
	}
}

func compare() (agreed bool) {
	scratch := must(os.MkdirTemp("", "skp-compare"))
	defer os.RemoveAll(scratch)
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	defer out.Flush()
	fmt.Fprintln(out, "work\tbaseline\tits time\tours\tratio\ttarget\t")
	agreed = true
	for _, p := range pairs(scratch) {
		log.Printf("timing %s against %s", p.work, p.baseline)
		runtime.GOMAXPROCS(1) // a side that wants two cores says so
		theirs, ours := p.theirs(), p.ours()
		ratio, verdict := theirs.seconds/ours.seconds, "met"
		if !(math.Abs(ours.value-theirs.value) <= p.tolerance*math.Abs(ours.value)) {
			agreed, verdict = false, fmt.Sprintf("DISAGREE: %v and %v", theirs.value, ours.value)
		} else if ratio < p.target {
			verdict = "missed"
		}
		fmt.Fprintf(out, "%s\t%s\t%.3g ms\t%.3g ms\t%.4g×\t%g×\t%s\n", p.work, p.baseline, 1e3*theirs.seconds, 1e3*ours.seconds, ratio, p.target, verdict)
	}
	return agreed
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// timed returns the median of at least three runs, and of as many as fit in half a second.
func timed(solve func() float64) func() measure {
	return func() (m measure) {
		var times []float64
		for begin := time.Now(); len(times) < 3 || time.Since(begin) < time.Second/2; {
			start := time.Now()
			m.value = solve()
			times = append(times, time.Since(start).Seconds())
		}
		slices.Sort(times)
		return measure{m.value, times[len(times)/2]}
	}
}

// external runs a baseline, which times itself on one thread.
func external(stdin []byte, program string, args ...string) (m measure) {
	cmd := exec.Command(program, args...)
	cmd.Stdin, cmd.Stderr, cmd.Env = bytes.NewReader(stdin), os.Stderr, append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	lines := bytes.Split(bytes.TrimSpace(must(cmd.Output())), []byte("\n"))
	must(fmt.Sscan(string(lines[len(lines)-1]), &m.value, &m.seconds))
	return m
}

func script(name string, stdin []byte, args ...string) func() measure {
	return func() measure {
		return external(stdin, *python, append([]string{"scripts/baselines/" + name}, args...)...)
	}
}

func compiled(scratch, name string, args ...string) func() measure {
	return func() measure {
		program := filepath.Join(scratch, name)
		build := exec.Command("cc", "-O3", "-march=native", "-o", program, "scripts/baselines/"+name+".c", "-lm")
		build.Stderr = os.Stderr
		must(build.Output())
		return external(nil, program, args...)
	}
}
