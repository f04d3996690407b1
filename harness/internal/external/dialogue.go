package external

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
)

const (
	// maxStall is how long a command may leave its answers unread.
	maxStall = 3 * time.Second
	// maxIgnored is how many questions a command may ask after its last allowed evaluation.
	maxIgnored = 100_000
)

var (
	errNotReading = errors.New("the command stopped reading the answers to its questions")
	errFlood      = fmt.Errorf(
		"the command asked more than %d questions after the evaluation limit", maxIgnored)

	// questionStart also matches a question that is not valid JSON, such as a printed Python dict.
	questionStart = regexp.MustCompile(`^\{\s*["']?evaluate["']?\s*:`)
)

// dialogue answers a command's questions. One goroutine calls its methods, hangUp apart.
type dialogue struct {
	ctx     context.Context
	abort   func() // ends the command
	attempt *Attempt

	// We hold the command's end of the pipe open too. So a write never depends on whether the
	// command has just exited, and what it left unread can be seen.
	stdin, answers *os.File
	problemSent    chan struct{}
	lastAnswer     time.Time
	watchdog       *time.Timer // hangs up when a write has waited for too long
	ignored        int
	err            error // why the command fails
}

// newDialogue starts to send the problem, as the first line of the command's input.
func newDialogue(
	ctx context.Context, abort func(), attempt *Attempt, request []byte,
) (*dialogue, error) {
	stdin, answers, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	d := &dialogue{
		ctx: ctx, abort: abort, attempt: attempt,
		stdin: stdin, answers: answers, problemSent: make(chan struct{}),
	}
	d.watchdog = time.AfterFunc(maxStall, d.hangUp)
	d.watchdog.Stop()
	go func() {
		defer close(d.problemSent)
		_, _ = answers.Write(append(request, '\n')) // it fails only after hangUp
	}()
	context.AfterFunc(ctx, d.hangUp)
	return d, nil
}

// hangUp closes the command's input, which also ends a write that waits.
func (d *dialogue) hangUp() { d.answers.Close() }

func (d *dialogue) fail(err error) {
	if d.err == nil {
		d.err = err
		d.abort()
	}
}

// answer reports whether a printed object is a question, and answers it if so.
func (d *dialogue) answer(object []byte) bool {
	var question struct {
		Evaluate json.RawMessage `json:"evaluate"`
	}
	if json.Unmarshal(object, &question) != nil || question.Evaluate == nil {
		return false
	}
	if d.attempt.spent() {
		if d.ignored++; d.ignored > maxIgnored {
			d.fail(errFlood)
		}
		return true
	}
	line, err := d.reply(question.Evaluate)
	switch {
	case d.ctx.Err() != nil: // the command is being ended
	case err != nil:
		d.fail(fmt.Errorf("question %d is invalid: %v", d.attempt.Evaluations()+1, err))
	default:
		d.send(append(line, '\n'))
	}
	return true
}

func (d *dialogue) reply(text []byte) ([]byte, error) {
	decision, err := d.attempt.instance.ParseDecision(text)
	if err != nil {
		return nil, err
	}
	valuation, err := d.attempt.Evaluate(d.ctx, decision)
	if err != nil {
		return nil, err
	}
	return json.Marshal(valuation)
}

func (d *dialogue) send(line []byte) {
	d.lastAnswer = time.Now()
	d.watchdog.Reset(maxStall)
	<-d.problemSent
	_, err := d.answers.Write(line) // it fails only after hangUp
	if stalled := !d.watchdog.Stop(); stalled && err != nil {
		d.fail(errNotReading)
	}
	if d.attempt.spent() {
		d.hangUp()
	}
}

// broken takes output that starts like an object and is none. If it is a whole line that was meant
// as a question, the command would wait for the answer in vain.
func (d *dialogue) broken(text []byte) {
	line, _, whole := bytes.Cut(text, []byte("\n"))
	if whole && questionStart.Match(line) && !d.attempt.spent() {
		d.fail(fmt.Errorf("question %d is not valid JSON: %s",
			d.attempt.Evaluations()+1, input.Excerpt(string(line))))
	}
}

// end returns why the command fails, if it does. The command and the reading must have ended.
// The time limit may catch any command with an answer unread, but not with one that is old.
func (d *dialogue) end(timedOut bool, limit time.Duration) error {
	d.hangUp()
	defer d.stdin.Close()
	old := !d.lastAnswer.IsZero() && time.Since(d.lastAnswer) > min(maxStall, drainTime+limit/2)
	if d.err == nil && timedOut && old {
		if unread, _ := d.stdin.Read(make([]byte, 1)); unread > 0 {
			return errNotReading
		}
	}
	return d.err
}
