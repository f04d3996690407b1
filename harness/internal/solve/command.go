package solve

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/problem"
)

// Command returns a Decider that runs a program in a folder, without a shell. The program gets the
// problem as JSON on standard input, and writes its decision as JSON on standard output.
func Command(args []string, folder string) Decider {
	return func(ctx context.Context, p *problem.Problem, s Settings) (any, error) {
		document := p.Document()
		document["seed"] = s.Seed % (1 << 31) // small enough for any language's generator
		document["time_limit"] = s.TimeLimit.Seconds()
		if s.Params != nil {
			document["params"] = s.Params
		}
		request, err := json.Marshal(document)
		if err != nil {
			return nil, err
		}
		running, stop := context.WithCancel(ctx)
		defer stop()
		stdout, stderr := &cappedBuffer{full: stop}, &tailBuffer{}
		cmd := exec.CommandContext(running, args[0], args[1:]...)
		cmd.Dir = folder
		cmd.Stdin = bytes.NewReader(request)
		cmd.Stdout = stdout
		cmd.Stderr = stderr
		cmd.WaitDelay = 500 * time.Millisecond // for a child that holds the pipes open
		inOwnGroup(cmd)
		cmd.Cancel = func() error { return killGroup(cmd.Process) }
		err = runTied(cmd)
		if cmd.Process != nil {
			_ = killGroup(cmd.Process) // whatever it left behind; usually nothing
		}
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case running.Err() != nil:
			return nil, fmt.Errorf("the command wrote more than the limit of %d MiB", maxOutputBytes>>20)
		case err != nil && !errors.Is(err, exec.ErrWaitDelay):
			return nil, fmt.Errorf("the command failed: %v%s", err, stderr.lastLine())
		}
		return p.Instance.ParseDecision(stdout.data)
	}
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
