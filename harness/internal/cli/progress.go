package cli

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
)

const (
	// redrawEvery is also the wait before the first drawing, so that a quick solve does not flicker.
	redrawEvery = 250 * time.Millisecond
	// usualColumns stands in for the width of a terminal that does not tell it.
	usualColumns = 80
)

// showProgress shows on standard error, if that is a terminal, what a solver reports under the returned context.
// The caller must call erase once, before it writes anything else.
func (a *app) showProgress(ctx context.Context) (watched context.Context, erase func()) {
	file, isFile := a.stderr.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) {
		return ctx, func() {}
	}
	line := progressLine{out: file, columns: func() int {
		columns, _, err := term.GetSize(int(file.Fd()))
		if err != nil || columns <= 0 {
			return usualColumns
		}
		return columns
	}}
	return line.follow(ctx)
}

// progressLine is one line of a terminal that is overwritten in place.
type progressLine struct {
	out     io.Writer
	columns func() int // asked at every drawing, since the window can be resized
}

// follow draws from a goroutine of its own, so that a slow terminal never holds up the solver.
func (l progressLine) follow(ctx context.Context) (watched context.Context, erase func()) {
	var latest atomic.Pointer[solvers.Progress]
	start := time.Now()
	finished := make(chan struct{})
	erased := make(chan struct{})
	go func() {
		defer close(erased)
		ticker := time.NewTicker(redrawEvery)
		defer ticker.Stop()
		drawn := false
		for {
			select {
			case <-ticker.C:
				progress := latest.Load()
				if progress != nil {
					l.draw(progressFields(*progress, time.Since(start)))
					drawn = true
				}
			case <-finished:
				if drawn {
					l.draw(nil)
				}
				return
			}
		}
	}()
	watched = solvers.WithProgress(ctx, func(p solvers.Progress) { latest.Store(&p) })
	return watched, func() {
		close(finished)
		<-erased
	}
}

// draw overwrites the line with as many whole fields as fit, so that no number is cut short.
// It leaves the last column empty, because some terminals start a new line when that is filled.
func (l progressLine) draw(fields []string) {
	width := l.columns() - 1
	text := strings.Join(fields, ", ")
	for len(text) > width {
		fields = fields[:len(fields)-1]
		text = strings.Join(fields, ", ")
	}
	fmt.Fprintf(l.out, "\r%-*s\r", width, text)
}

// progressFields describes what is known so far, the most important first.
func progressFields(p solvers.Progress, elapsed time.Duration) []string {
	shown := func(x float64) string {
		if p.Negated {
			x = 0 - x // −0 would be printed with its sign
		}
		return table.Readable(x, 7)
	}
	fields := []string{"best " + shown(p.Value)}
	if !math.IsInf(p.UpperBound, 1) {
		fields = append(fields, "bound "+shown(p.UpperBound))
		if p.Value != 0 {
			gap := max(p.UpperBound-p.Value, 0) / math.Abs(p.Value)
			fields = append(fields, fmt.Sprintf("gap %.3g%%", 100*gap))
		}
	}
	return append(fields, elapsed.Truncate(time.Second).String())
}
