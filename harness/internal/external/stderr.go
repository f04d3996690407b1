package external

import "strings"

const (
	// maxStderrBytes holds a long traceback, and still lets every job of a large study fail.
	maxStderrBytes = 8 << 10
	// maxQuotedBytes is as much of it as suits a cell of results.csv.
	maxQuotedBytes = 300
)

// tailBuffer keeps the end of what is written to it.
type tailBuffer struct{ data []byte }

func (b *tailBuffer) Write(p []byte) (int, error) {
	b.data = append(b.data, p...)
	b.data = b.data[max(len(b.data)-maxStderrBytes, 0):]
	return len(p), nil
}

func (b *tailBuffer) String() string {
	return strings.TrimSpace(strings.ToValidUTF8(string(b.data), ""))
}

// commandError is a failure together with the command's standard error, whose last line it quotes.
type commandError struct {
	cause  error
	stderr string
}

func withStderr(cause error, stderr string) error {
	if stderr == "" {
		return cause
	}
	return &commandError{cause, stderr}
}

func (e *commandError) Error() string {
	line := e.stderr[strings.LastIndexByte(e.stderr, '\n')+1:]
	line = line[max(len(line)-maxQuotedBytes, 0):]
	return e.cause.Error() + ": " + strings.ToValidUTF8(line, "")
}

func (e *commandError) Unwrap() error { return e.cause }
