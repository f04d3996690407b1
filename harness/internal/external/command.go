package external

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"reflect"
	"time"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
)

const (
	// drainTime is how long after the time limit output is still read, since what was printed in
	// time may wait in the pipe.
	drainTime = 100 * time.Millisecond
	// pipeWait is how long a child of an ended command may hold the pipes open.
	pipeWait = 500 * time.Millisecond
)

// Command returns a Decider that runs a program in a folder, without a shell. The program gets the
// problem as JSON on standard input, and writes its decisions as JSON on standard output.
// With the setting Ask, its input stays open for the answers to its questions.
func Command(args []string, folder string) Decider {
	return func(
		ctx context.Context, p *problem.Problem, s solve.Settings, attempt *Attempt,
	) (any, error) {
		request, err := commandInput(p, s)
		if err != nil {
			return nil, err
		}

		// The output is read while the command runs, so that each decision gets its own time.
		running, stop := context.WithCancel(ctx)
		defer stop()
		printed, stdout, err := os.Pipe()
		if err != nil {
			return nil, err
		}
		defer printed.Close()
		defer stdout.Close()
		var stdin io.Reader = bytes.NewReader(request)
		var questions *dialogue
		if s.Ask {
			if questions, err = newDialogue(running, stop, attempt, request); err != nil {
				return nil, err
			}
			stdin = questions.stdin
		}
		read := make(chan error, 1)
		go func() {
			err := readDecisions(untilClosed{printed}, p.Instance, attempt, questions)
			if errors.Is(err, errTooMuchOutput) {
				stop()
			}
			printed.Close()
			read <- err
		}()
		unwatch := context.AfterFunc(ctx, func() {
			time.AfterFunc(drainTime, func() { printed.Close() })
		})
		defer unwatch()

		stderr := &tailBuffer{}
		cmd := exec.CommandContext(running, args[0], args[1:]...)
		cmd.Dir = folder
		cmd.Stdin = stdin
		cmd.Stdout = stdout
		cmd.Stderr = stderr
		usage, err := runCommand(cmd)
		stdout.Close()
		abandon := time.AfterFunc(pipeWait, func() { printed.Close() })
		readErr := <-read
		abandon.Stop()
		var dialogueErr error
		if questions != nil {
			dialogueErr = questions.end(errors.Is(ctx.Err(), context.DeadlineExceeded), s.TimeLimit)
		}
		usage.Stderr = stderr.String()
		attempt.setUsage(usage)

		// Killing a command makes it fail, so the reason for killing it comes first.
		switch {
		case dialogueErr != nil:
			return nil, dialogueErr
		case errors.Is(readErr, errTooMuchOutput):
			return nil, readErr
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil && !errors.Is(err, exec.ErrWaitDelay):
			return nil, fmt.Errorf("the command failed: %v", err)
		}
		return nil, readErr
	}
}

// untilClosed is a pipe whose output ends when we close it.
type untilClosed struct{ pipe *os.File }

func (u untilClosed) Read(p []byte) (int, error) {
	n, err := u.pipe.Read(p)
	if errors.Is(err, os.ErrClosed) {
		err = io.EOF
	}
	return n, err
}

func commandInput(p *problem.Problem, s solve.Settings) ([]byte, error) {
	document := p.DocumentWithMoments()
	document["seed"] = s.Seed % (1 << 31) // small enough for any language's generator
	document["time_limit"] = s.TimeLimit.Seconds()
	if s.EvaluationLimit > 0 {
		document["evaluation_limit"] = s.EvaluationLimit
	}
	if s.Params != nil {
		document["params"] = s.Params
	}
	return json.Marshal(document)
}

// runCommand runs a command in a process group that ends with it, and returns the resources that it
// used.
func runCommand(cmd *exec.Cmd) (solve.Record, error) {
	cmd.WaitDelay = pipeWait
	inOwnGroup(cmd)
	cmd.Cancel = func() error { return killGroup(cmd.Process) }
	var usage solve.Record
	err := runTied(cmd, func() error {
		err := cmd.Start()
		if err != nil {
			return err
		}
		peakMemory := watchMemory(cmd.Process)
		err = cmd.Wait()
		_ = killGroup(cmd.Process) // whatever it left behind; usually nothing
		usage.PeakBytes = peakMemory(cmd.ProcessState)
		return err
	})
	if cmd.ProcessState != nil {
		usage.CPUSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	return usage, err
}

// readDecisions hands in each decision as it is printed. If there is none, it may return what is
// wrong with the output. The dialogue is nil unless the command may ask.
func readDecisions(
	printed io.Reader, in model.Instance, attempt *Attempt, questions *dialogue,
) error {
	// An object that reads the same as an empty one has no decision in it, and may be a line of a
	// log.
	empty := parse(in, []byte("{}"))
	head := &headBuffer{}
	decided := false
	broken := func([]byte) {}
	if questions != nil {
		broken = questions.broken
	}
	err := eachObject(io.TeeReader(printed, head), func(object []byte) {
		if questions != nil && questions.answer(object) {
			decided = true
			head.discard()
			return
		}
		s := parse(in, object)
		if !reflect.DeepEqual(s, empty) {
			decided = true
			head.discard()
			attempt.submit(s, len(object))
		}
	}, broken)
	if err != nil || decided {
		return err
	}
	// The whole output may be one decision in another encoding, such as PowerShell's UTF-16.
	whole := parse(in, head.data)
	if whole.err == nil && !reflect.DeepEqual(whole, empty) {
		attempt.submit(whole, len(head.data))
	}
	return whole.err
}

func parse(in model.Instance, text []byte) submission {
	decision, err := in.ParseDecision(text)
	return submission{decision, err}
}

// headBuffer keeps the start of what is written to it, until that is discarded.
type headBuffer struct {
	data      []byte
	discarded bool
}

func (b *headBuffer) Write(p []byte) (int, error) {
	if !b.discarded {
		b.data = append(b.data, p[:min(len(p), maxOutputBytes-len(b.data))]...)
	}
	return len(p), nil
}

func (b *headBuffer) discard() { *b = headBuffer{discarded: true} }
