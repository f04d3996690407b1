package solve

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
)

const (
	// ExternalTimeLimit applies to a user's solver that is given none, so that a hang cannot stall a run.
	ExternalTimeLimit = time.Minute
	maxOutputBytes    = 16 << 20
)

// Decider is a user's solver.
type Decider func(ctx context.Context, p *problem.Problem, s Settings) (Decision, error)

// External returns a solver that asks a Decider and scores the decision itself.
// A Decider that ignores its context is abandoned shortly after that ends.
func External(name string, decide Decider) Solver {
	run := func(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error) {
		type reply struct {
			Decision
			err error
		}
		replies, start := make(chan reply, 1), time.Now()
		go func() {
			r := reply{err: errors.New("the solver ended its goroutine")}
			defer func() {
				if cause := recover(); cause != nil {
					r.err = fmt.Errorf("panic: %v", cause)
				}
				replies <- r
			}()
			r.Decision, r.err = decide(ctx, p, s)
		}()
		var r reply
		select {
		case r = <-replies:
		case <-ctx.Done():
			select {
			case r = <-replies:
			case <-time.After(2 * time.Second):
				r.err = ctx.Err()
			}
		}
		if r.err != nil {
			return nil, r.err
		}
		elapsed := time.Since(start)
		answer, err := Score(context.WithoutCancel(ctx), p, r.Decision) // the time limit is the solver's, not the scorer's
		if err != nil {
			return nil, fmt.Errorf("invalid decision: %v", err)
		}
		answer.Elapsed = elapsed
		return answer, nil
	}
	return Solver{Name: name, Options: []string{"params"}, Run: run, Summary: "your own solver"}
}

// Command returns a Decider that runs a program in a folder, without a shell. The program gets the
// problem as JSON on standard input, and writes its decision as JSON on standard output.
func Command(args []string, folder string) Decider {
	return func(ctx context.Context, p *problem.Problem, s Settings) (Decision, error) {
		document := p.Document()
		document["seed"], document["time_limit"] = s.Seed%(1<<31), s.TimeLimit.Seconds()
		if s.Params != nil {
			document["params"] = s.Params
		}
		request, err := json.Marshal(document)
		if err != nil {
			return Decision{}, err
		}
		running, stop := context.WithCancel(ctx)
		defer stop()
		stdout, stderr := &cappedBuffer{full: stop}, &tailBuffer{}
		cmd := exec.CommandContext(running, args[0], args[1:]...)
		cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = folder, bytes.NewReader(request), stdout, stderr, 500*time.Millisecond
		inOwnGroup(cmd)
		cmd.Cancel = func() error { return killGroup(cmd.Process) }
		if err = cmd.Run(); cmd.Process != nil {
			_ = killGroup(cmd.Process) // whatever it left behind; usually nothing
		}
		switch {
		case ctx.Err() != nil:
			return Decision{}, ctx.Err()
		case running.Err() != nil:
			return Decision{}, fmt.Errorf("the command wrote more than the limit of %d MiB", maxOutputBytes>>20)
		case err != nil && !errors.Is(err, exec.ErrWaitDelay):
			return Decision{}, fmt.Errorf("the command failed: %v%s", err, stderr.lastLine())
		}
		return ParseDecision(stdout.data)
	}
}

// ParseDecision reads a JSON object. It ignores other keys, so an answer of skp solve is a decision.
func ParseDecision(data []byte) (Decision, error) {
	var loose struct {
		Decision
		Counts []*float64 `json:"counts"` // many languages write 3 as 3.0
	}
	text, err := input.Decode(data)
	if err == nil {
		err = json.Unmarshal([]byte(text), &loose)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		return Decision{}, fmt.Errorf("in the decision, %s cannot hold a %s", strings.TrimPrefix(mismatch.Field, "Decision."), mismatch.Value)
	} else if err != nil {
		return Decision{}, fmt.Errorf("the decision is not one JSON object: %s", input.Excerpt(strings.TrimSpace(string(data))))
	}
	if loose.Counts != nil {
		loose.Decision.Counts = make([]int, len(loose.Counts))
	}
	for i, count := range loose.Counts {
		if count == nil || *count != math.Floor(*count) || math.Abs(*count) > math.MaxInt32 {
			return Decision{}, fmt.Errorf("in the decision, count %d is not a whole number within the limits", i+1)
		}
		loose.Decision.Counts[i] = int(*count)
	}
	return loose.Decision, nil
}

// cappedBuffer calls full instead of growing past the limit.
type cappedBuffer struct {
	data []byte
	full func()
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	if len(b.data)+len(p) > maxOutputBytes {
		b.full()
	} else {
		b.data = append(b.data, p...)
	}
	return len(p), nil
}

// tailBuffer keeps the end of what is written to it.
type tailBuffer struct{ data []byte }

func (b *tailBuffer) Write(p []byte) (int, error) {
	b.data = append(b.data, p...)
	b.data = b.data[max(len(b.data)-300, 0):]
	return len(p), nil
}

func (b *tailBuffer) lastLine() string {
	text := strings.TrimSpace(strings.ToValidUTF8(string(b.data), ""))
	if text == "" {
		return ""
	}
	return ": " + text[strings.LastIndexByte(text, '\n')+1:]
}
