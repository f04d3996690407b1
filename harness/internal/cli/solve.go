package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

// problemFlags are shared by the commands that take one problem file.
type problemFlags struct {
	format   string
	instance int
	seed     uint64
}

func (f *problemFlags) add(cmd *cobra.Command) {
	f.format = "text"
	addChoice(cmd, &f.format, "format", []string{"text", "json"}, "text or json")
	cmd.Flags().IntVar(&f.instance, "instance", 0, "the one to take, from 1, of a file that holds several (default all)")
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "seed of the random numbers")
}

// answerEach prints the answer to each problem of a file: as JSON one object, or a list if there are several.
func (a *app) answerEach(path string, f problemFlags, answer func(p *problem.Problem, name string, alone bool) (*solve.Answer, error)) error {
	problems, names, err := problem.Load(input.File{Path: path}, f.seed)
	if err != nil {
		return err
	}
	if f.instance < 0 || f.instance > len(problems) {
		return input.Usagef("--instance %d: %s holds %d", f.instance, path, len(problems))
	}
	several := len(problems) > 1
	if f.instance > 0 {
		problems, names = problems[f.instance-1:f.instance], names[f.instance-1:f.instance]
	}
	var answers []*solve.Answer
	for i, p := range problems {
		result, err := answer(p, names[i], len(problems) == 1)
		if err != nil {
			return p.Explain(err)
		}
		if answers = append(answers, result); several {
			result.Instance = names[i]
		}
		for _, warning := range result.Warnings {
			a.notef("warning: %s", warning)
		}
		if f.format == "text" {
			a.printf("%s%s", strings.Repeat("\n", min(i, 1)), table.Answer(p, result))
		}
	}
	if f.format == "text" {
		return nil
	}
	encoder := json.NewEncoder(a.stdout)
	if encoder.SetIndent("", "  "); len(answers) == 1 {
		return encoder.Encode(answers[0])
	}
	return encoder.Encode(answers)
}

type solveFlags struct {
	problemFlags
	solve.Settings
	solver, timeLimit, state, plot string
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve one problem",
		Long: `Solve a problem file (TOML or JSON), a .ukp file, a Pisinger 0-1 file or a Rossi JSON file.
The default solver is the best exact one for the model. At the time limit or on Ctrl-C,
a static solver gives its best answer so far, with status "limit".`,
		Example: `  skp solve cargo.toml
  skp solve cargo.toml --time-limit 10s --format json
  skp solve cargo.toml --solver coordinate --evaluator monte-carlo --samples 10000
  skp solve adaptive.toml --state remaining=4,held=30 --plot actions.png`,
		Args: cobra.ExactArgs(1),
	}
	cmd.RunE = a.action(func(ctx context.Context, args []string) error {
		if err := f.finish(); err != nil {
			return err
		}
		return a.answerEach(args[0], f.problemFlags, func(p *problem.Problem, name string, alone bool) (*solve.Answer, error) {
			if f.plot != "" && !alone {
				return nil, input.Usagef("--plot: the file holds several problems; choose one with --instance")
			}
			return a.solveOne(ctx, p, name, &f)
		})
	})
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.solver, "solver", "", "the solver; skp list shows them")
	complete(cmd, "solver", a.registry.Names(""))
	addChoice(cmd, &f.Evaluator, "evaluator", solve.Evaluators, "how coordinate and exhaustive score a vector: exact or monte-carlo")
	flags.IntVar(&f.Samples, "samples", 0, "simulate the answer this often; also the scenarios of monte-carlo (then 10000 by default)")
	flags.StringVar(&f.timeLimit, "time-limit", "1m", "stop after this `time`, such as 10s, or none")
	flags.Float64Var(&f.Gap, "gap", 0, "stop branch-and-bound once the optimum is proven within this fraction")
	flags.IntVar(&f.NodeLimit, "node-limit", 0, "stop branch-and-bound after this many nodes")
	flags.StringVar(&f.state, "state", "", "also give the action and value in a state: remaining=R,held=V; for burglar held=V; for markov type=I,held=V")
	flags.StringVar(&f.plot, "plot", "", "draw the answer to this .png, .svg or .pdf `file`")
	return cmd
}

func (f *solveFlags) plotFormat() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(f.plot), "."))
}

// finish checks the flags that do not depend on the problem.
func (f *solveFlags) finish() (err error) {
	if f.Seed = f.seed; f.timeLimit != "none" {
		if f.TimeLimit, err = manifest.ParseTimeLimit(f.timeLimit); err != nil {
			return input.Usagef("--time-limit: %v", err)
		}
	}
	if f.plot != "" && !slices.Contains(chart.Formats, f.plotFormat()) {
		return input.Usagef("--plot: the file name must end in .png, .svg or .pdf")
	}
	if err = (static.Limits{Gap: f.Gap, Nodes: f.NodeLimit}).Validate(); err == nil && f.Samples != 0 {
		err = sim.Options{Samples: f.Samples}.Validate()
	}
	return asFlag(err)
}

// asFlag reports a refused setting under its flag's name.
func asFlag(err error) error {
	if err == nil {
		return nil
	}
	return input.Usagef("--%s", strings.Replace(err.Error(), "node_limit", "node-limit", 1))
}

func (a *app) solveOne(ctx context.Context, p *problem.Problem, name string, f *solveFlags) (*solve.Answer, error) {
	solver, err := a.registry.Choose(f.solver, p)
	if err != nil {
		return nil, input.Usagef("--solver: %v", err)
	}
	for option, given := range map[string]bool{"evaluator": f.Evaluator == solve.MonteCarlo, "gap": f.Gap != 0, "node_limit": f.NodeLimit != 0} {
		if given && !solver.Takes(option) {
			return nil, asFlag(fmt.Errorf("%s: the solver %s does not take this option", option, solver.Name))
		}
	}
	var state *solve.StateAnswer
	if f.state != "" {
		if state, err = solve.ParseState(p, f.state); err != nil {
			return nil, input.Usagef("--state: %v", err)
		}
	}
	answer, err := solver.Solve(ctx, p, f.Settings)
	if err == nil && state != nil {
		err = answer.Decide(ctx, state)
	}
	if err == nil && f.plot != "" {
		err = drawAnswer(context.WithoutCancel(ctx), name, p, answer, f)
	}
	return answer, err
}

func drawAnswer(ctx context.Context, name string, p *problem.Problem, answer *solve.Answer, f *solveFlags) error {
	figure, err := chart.ForAnswer(ctx, name+": "+answer.Solver, p, answer)
	if err != nil {
		return err
	}
	data, err := figure.Render(f.plotFormat())
	if err != nil {
		return err
	}
	return store.WriteFile(f.plot, data)
}
