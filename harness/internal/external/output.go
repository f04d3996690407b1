package external

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
)

const (
	// maxOutputBytes is the longest line or decision that a command may print.
	maxOutputBytes = 16 << 20
	// readSize is the usual capacity of a pipe.
	readSize = 64 << 10
)

var errTooMuchOutput = fmt.Errorf(
	"the command wrote more than the limit of %d MiB in one line or decision", maxOutputBytes>>20)

// eachObject calls found with each whole JSON object that starts a line or follows another, as soon
// as its closing brace arrives. An object may span lines. Everything else is skipped.
// broken gets the output from each brace that starts no valid object.
func eachObject(source io.Reader, found, broken func(text []byte)) error {
	out := &output{source: source}
	cutOff := false // the output ends within an object, so an indented one is only a part of that
	for {
		indented := out.skipSpace()
		if len(out.unread) == 0 {
			break
		}
		if out.unread[0] == '{' && !(cutOff && indented) {
			var object json.RawMessage
			err := json.NewDecoder(&lookahead{out: out}).Decode(&object)
			if err == nil {
				found(object)
				out.unread = out.unread[len(object):]
				continue
			}
			broken(out.unread)
			cutOff = cutOff || errors.Is(err, io.ErrUnexpectedEOF)
		}
		out.skipLine()
	}
	if out.err == io.EOF {
		return nil
	}
	return out.err
}

// output is a stream that keeps what has arrived until it is skipped, so that a broken object can
// be read again as lines.
type output struct {
	source io.Reader
	unread []byte
	err    error
}

// fill waits for more of the stream, and reports whether more may have come.
func (o *output) fill() bool {
	if o.err == nil && len(o.unread) > maxOutputBytes {
		o.err = errTooMuchOutput
	}
	if o.err != nil {
		return false
	}
	if cap(o.unread) == len(o.unread) {
		o.unread = slices.Grow(o.unread, readSize)
	}
	var n int
	n, o.err = o.source.Read(o.unread[len(o.unread):cap(o.unread)])
	o.unread = o.unread[:len(o.unread)+n]
	return true
}

// skipSpace skips white space and the bytes of a byte-order mark, and reports whether the last was
// a space or a tab.
func (o *output) skipSpace() (indented bool) {
	for len(o.unread) > 0 || o.fill() {
		if len(o.unread) == 0 {
			continue
		}
		c := o.unread[0]
		if bytes.IndexByte([]byte(" \t\r\n\ufeff"), c) < 0 {
			break
		}
		indented = c == ' ' || c == '\t'
		o.unread = o.unread[1:]
	}
	return indented
}

// skipLine skips to the end of the line. A carriage return ends one too, as in a progress bar.
func (o *output) skipLine() {
	for searched := 0; ; {
		end := bytes.IndexAny(o.unread[searched:], "\r\n")
		if end >= 0 {
			o.unread = o.unread[searched+end:]
			return
		}
		searched = len(o.unread)
		if !o.fill() {
			o.unread = nil
			return
		}
	}
}

// lookahead reads an output without skipping anything.
type lookahead struct {
	out    *output
	offset int
}

func (l *lookahead) Read(p []byte) (int, error) {
	for l.offset == len(l.out.unread) {
		if !l.out.fill() {
			return 0, l.out.err
		}
	}
	n := copy(p, l.out.unread[l.offset:])
	l.offset += n
	return n, nil
}
