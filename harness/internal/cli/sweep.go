package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/whatif"
)

// sweep is skp solve --sweep.
func (a *app) sweep(ctx context.Context, path string, f *solveFlags) error {
	edits, err := parseSweep(f.sweep)
	if err != nil {
		return err
	}
	chosen, err := readInTime(ctx, path, func() (selection, error) { return f.open(path) })
	if err != nil {
		return err
	}
	if len(chosen.origins) != 1 {
		return input.Usagef("--sweep: the file holds several problems; choose one with --instance")
	}
	watched, erase := a.watch(ctx, f)
	sweep, err := whatif.RunSweep(watched, a.registry, chosen.origins[0], edits, f.Request)
	erase()
	if err != nil {
		return optionAsFlag(err)
	}
	for _, warning := range sweep.Warnings() {
		a.notef("warning: %s", warning)
	}
	switch f.format {
	case "json":
		err = a.printJSON(sweep)
	case "csv":
		a.printf("%s", render.SweepCSV(sweep))
	default:
		a.printf("%s", render.SweepText(sweep))
	}
	if err == nil && f.plot != "" {
		err = a.plotSweep(ctx, sweep, chosen.origins[0].Name, f)
	}
	if err == nil && sweep.Failures() > 0 {
		err = fmt.Errorf("the solver failed at %d of the %d values", sweep.Failures(), len(sweep.Points))
	}
	return err
}

func (a *app) plotSweep(ctx context.Context, sweep *whatif.Sweep, name string, f *solveFlags) error {
	return a.writePlot(ctx, f.plot, func(finishing context.Context) ([]byte, error) {
		return render.SweepPlot(finishing, sweep, name, f.plotFormat())
	})
}

// parseSweep returns an edit for each value of the flag --sweep.
func parseSweep(given []string) ([]whatif.Edit, error) {
	if len(given) > 1 {
		return nil, input.Usagef("--sweep: takes one key; a manifest can sweep several")
	}
	whole, err := parseEdit("--sweep", given[0])
	if err != nil {
		return nil, err
	}
	var edits []whatif.Edit
	for _, value := range splitValues(whole.Value) {
		edit := whole
		edit.Value = strings.TrimSpace(value)
		if edit.Value == "" {
			return nil, input.Usagef("--sweep: %s has an empty value", input.Excerpt(given[0]))
		}
		edits = append(edits, edit)
	}
	return edits, nil
}

// splitValues splits at the commas that are outside brackets, braces and double quotes.
func splitValues(text string) []string {
	var values []string
	var start, depth int
	quoted := false
	for i, letter := range text {
		switch {
		case letter == '"':
			quoted = !quoted
		case quoted:
		case letter == '[' || letter == '{':
			depth++
		case letter == ']' || letter == '}':
			depth--
		case letter == ',' && depth == 0:
			values = append(values, text[start:i])
			start = i + 1
		}
	}
	return append(values, text[start:])
}
