package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/harness/internal/whatif"
	"github.com/stochknap/skp/solvers"
)

// problemFlags are shared by the commands that take one problem file.
type problemFlags struct {
	format   string
	instance int
	seed     uint64
	set      []string
}

func (f *problemFlags) add(cmd *cobra.Command) {
	f.format = "text"
	addChoice(cmd, &f.format, "format", []string{"text", "json", "csv"}, "text, json, or csv for every item with its count")
	cmd.Flags().Var(integer(&f.instance, 0), "instance", "the one to take, from 1, of a file that holds several (default all)")
	cmd.Flags().Var(integer(&f.seed, 1), "seed", "seed of the random numbers")
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "change a `key=value` of the file, such as capacity=450 or item.hip.value=9; may be repeated")
}

// parseEdit reads the key=value of a flag.
func parseEdit(flag, text string) (whatif.Edit, error) {
	key, value, _ := strings.Cut(text, "=")
	edit := whatif.Edit{Key: strings.TrimSpace(key), Value: strings.TrimSpace(value), Flag: flag}
	if edit.Key == "" || edit.Value == "" {
		return edit, input.Usagef("%s: %s is not of the form key=value", flag, input.Excerpt(text))
	}
	return edit, nil
}

// readInTime runs a step of reading a file, unless that goes on well past the end of ctx.
func readInTime[T any](ctx context.Context, path string, read func() (T, error)) (T, error) {
	reading, cancel := stop.WithGrace(ctx)
	defer cancel()
	result, err := stop.Await(reading, read)
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("%s: was not read within the time limit", path)
	}
	return result, err
}

// selection is the problems of a file that the flags ask for.
type selection struct {
	origins  []whatif.Origin
	problems []*problem.Problem // nil until they are read
	several  bool               // the file holds several, so an answer says which it is for
}

func (f *problemFlags) open(path string) (selection, error) {
	var edits []whatif.Edit
	for _, text := range f.set {
		edit, err := parseEdit("--set", text)
		if err != nil {
			return selection{}, err
		}
		edits = append(edits, edit)
	}
	origins, err := whatif.Origins(input.File{Path: path}, f.seed)
	if err != nil {
		return selection{}, err
	}
	if f.instance < 0 || f.instance > len(origins) {
		return selection{}, input.Usagef("--instance %d: %s holds %d", f.instance, path, len(origins))
	}
	chosen := selection{several: len(origins) > 1}
	for i, origin := range origins {
		if f.instance == 0 || f.instance == i+1 {
			chosen.origins = append(chosen.origins, origin.With(edits...))
		}
	}
	return chosen, nil
}

func (f *problemFlags) load(path string) (selection, error) {
	chosen, err := f.open(path)
	if err != nil {
		return chosen, err
	}
	for _, origin := range chosen.origins {
		p, err := origin.Read()
		if err != nil {
			return chosen, err
		}
		err = render.CheckCounted(p)
		if err != nil && f.format == "csv" {
			return chosen, input.Usagef("--format csv: %v", err)
		}
		chosen.problems = append(chosen.problems, p)
	}
	return chosen, nil
}

// answerEach prints the answer to each problem of a file: as JSON one object, or a list if there are several.
// The context limits the reading.
func (a *app) answerEach(ctx context.Context, path string, f problemFlags, answer func(p *problem.Problem, name string, alone bool) (*solve.Answer, error)) error {
	chosen, err := readInTime(ctx, path, func() (selection, error) { return f.load(path) })
	if err != nil {
		return err
	}
	var answers []*solve.Answer
	for i, p := range chosen.problems {
		name := chosen.origins[i].Name
		result, err := answer(p, name, len(chosen.problems) == 1)
		if err != nil {
			return p.Explain(err)
		}
		answers = append(answers, result)
		if chosen.several {
			result.Instance = name
		}
		for _, warning := range result.Warnings {
			a.notef("warning: %s", warning)
		}
		if f.format == "text" {
			a.printf("%s%s", strings.Repeat("\n", min(i, 1)), render.Text(p, result))
		}
	}
	switch {
	case f.format == "csv":
		a.printItems(chosen.problems, answers)
	case f.format == "json" && len(answers) == 1:
		err = a.printJSON(answers[0])
	case f.format == "json":
		err = a.printJSON(answers)
	}
	return cmp.Or(err, requireDecisions(path, answers))
}

// requireDecisions fails if an answer has no decision, so that a script does not go on without a plan.
func requireDecisions(path string, answers []*solve.Answer) error {
	for _, answer := range answers {
		name := cmp.Or(answer.Instance, path)
		if answer.Status == solvers.Infeasible {
			return fmt.Errorf("%s is infeasible; %s", name, answer.Brief())
		}
		if answer.NoDecision {
			return fmt.Errorf("%s: %s found no decision that meets the rules", name, answer.Solver)
		}
	}
	return nil
}

func (a *app) printJSON(value any) error {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// printItems prints one CSV table for all the answers. It has no room for a status, so an unproven one becomes a warning.
func (a *app) printItems(problems []*problem.Problem, answers []*solve.Answer) {
	var all table.Table
	for i, answer := range answers {
		items := render.ItemTable(problems[i], answer)
		if len(items.Header) > len(all.Header) { // an answer without a plan has no explanation, and no rows
			all.Header = items.Header
		}
		all.Rows = append(all.Rows, items.Rows...)
		prefix := "warning: "
		if answer.Instance != "" {
			prefix += answer.Instance + ": "
		}
		if answer.Infeasible != nil {
			a.notef("%s%v", prefix, answer.Infeasible)
		} else if answer.Solver != "" && answer.Status != solvers.Optimal {
			a.notef("%sthe status is %s, not optimal", prefix, answer.Status)
		}
	}
	a.printf("%s", all.CSV())
}
