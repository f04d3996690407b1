package main

import (
	"bytes"
	"encoding/json"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// measure is an answer and the seconds that it took. A baseline prints it as its last line.
type measure[T any] struct {
	Answer  T       `json:"answer"`
	Seconds float64 `json:"seconds"`
}

// side measures one side of a row.
type side[T any] func() measure[T]

// shortestBatch makes the clock's own cost and resolution negligible. The baselines' timing.h and timing.py use the same rule.
const shortestBatch = time.Second / 2

// timed doubles a batch of calls until it takes shortestBatch by the clock, and gives the time of one call.
func timed[T any](clock func() time.Duration, solve func() T) side[T] {
	return func() (m measure[T]) {
		for calls := 1; ; calls *= 2 {
			start := clock()
			for range calls {
				m.Answer = solve()
			}
			taken := clock() - start
			if taken >= shortestBatch {
				m.Seconds = taken.Seconds() / float64(calls)
				return m
			}
		}
	}
}

var launch = time.Now()

// wallTime is the clock for rows about several cores, whose gain CPU time does not show.
func wallTime() time.Duration { return time.Since(launch) }

// external runs a baseline, which times itself on one thread.
func external[T any](stdin []byte, program string, args ...string) (m measure[T]) {
	cmd := exec.Command(program, args...)
	cmd.Stdin = bytes.NewReader(stdin)
	cmd.Stderr = os.Stderr
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "PYTHONDONTWRITEBYTECODE=1")
	lines := bytes.Split(bytes.TrimSpace(must(cmd.Output())), []byte("\n"))
	err := json.Unmarshal(lines[len(lines)-1], &m)
	if err != nil {
		log.Fatalf("the last line of %s: %v", cmd, err)
	}
	return m
}

// script is a baseline in Python.
func script[T any](name string, stdin []byte, args ...string) side[T] {
	return func() measure[T] {
		return external[T](stdin, *python, append([]string{"scripts/baselines/" + name + ".py"}, args...)...)
	}
}

// compiled is a baseline in C.
func compiled(name string, stdin []byte, args ...string) side[float64] {
	return func() measure[float64] {
		scratch := must(os.MkdirTemp("", "skp-compare"))
		defer os.RemoveAll(scratch)
		program := filepath.Join(scratch, name)
		build := exec.Command("cc", "-O3", "-march=native", "-o", program, "scripts/baselines/"+name+".c", "-lm")
		build.Stderr = os.Stderr
		must(build.Output())
		return external[float64](stdin, program, args...)
	}
}
