package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/plansheet"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/whatif"
)

type solveFlags struct {
	problemFlags
	solve.Request
	timeLimit, plot string
	output          string
	sweep           []string
	explain         bool
	limitsAll       bool // the user gave the time limit, so it covers more than the solver

	unwritten error // why the plot or the plan could not be written; it is reported after the answer
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve one problem",
		Long: `Solve a problem file (TOML or JSON), or a benchmark file in the layout of PYAsUKP, Pisinger, kplib, Jooken or Rossi.
The default solver is the best exact one for the model. At the time limit or on Ctrl-C,
a search gives its best answer so far, with status "limit".
On a terminal, a search shows its best value, bound and gap as it goes.`,
		Example: `  skp solve cargo.toml
  skp solve cargo.toml --time-limit 10s --format json
  skp solve cargo.toml --set capacity=450 --explain
  skp solve cargo.toml --output plan.xlsx
  skp solve theatre.toml --sweep max_overflow_probability=0.01,0.05,0.1 --plot risk.png
  skp solve cargo.toml --solver coordinate --evaluator monte-carlo --samples 10000
  skp solve adaptive.toml --state remaining=4,held=30 --plot actions.png`,
		Args: cobra.ExactArgs(1),
	}
	cmd.RunE = a.action(func(ctx context.Context, args []string) error {
		if err := f.finish(); err != nil {
			return err
		}
		f.limitsAll = cmd.Flags().Changed("time-limit") && f.TimeLimit > 0
		start := time.Now()
		reading, cancel := f.limit(ctx, start)
		defer cancel()
		if f.sweep != nil {
			return a.sweep(reading, args[0], &f)
		}
		err := a.answerEach(reading, args[0], f.problemFlags, func(p *problem.Problem, name string, alone bool) (*solve.Answer, error) {
			if f.plot != "" && !alone {
				return nil, input.Usagef("--plot: the file holds several problems; choose one with --instance")
			}
			if err := f.checkOutput(p, alone); err != nil {
				return nil, err
			}
			limited, cancel := f.limit(ctx, start)
			defer cancel()
			answer, err := a.solveOne(limited, p, name, &f)
			start = time.Now() // each problem of a file has the whole limit
			if err == nil && f.output != "" {
				f.failedToWrite(f.writeOutput(p, answer))
			}
			return answer, err
		})
		return cmp.Or(err, f.unwritten)
	})
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.Solver, "solver", "", "the solver; skp list shows them")
	complete(cmd, "solver", a.registry.Names(""))
	addChoice(cmd, &f.Evaluator, "evaluator", solve.Evaluators, "how coordinate, exhaustive and policy-n score their choices: exact or monte-carlo")
	flags.Var(integer(&f.Samples, 0), "samples", "simulate the answer this often; also the scenarios of monte-carlo (then 10000 by default)")
	flags.StringVar(&f.timeLimit, "time-limit", "1m", "stop after this `time`, such as 10s, or none")
	flags.Float64Var(&f.Gap, "gap", 0, "stop branch-and-bound or branch-and-price once the optimum is proven within this fraction")
	flags.Var(integer(&f.NodeLimit, 0), "node-limit", "stop branch-and-bound or branch-and-price after this many nodes")
	flags.StringVar(&f.State, "state", "", "also give the action and value in a state of the model, such as remaining=R,held=V, remaining=R,used=A|B (adaptive-kept), held=V (burglar), type=I,held=V (markov), item=I,held=S (sequential-recourse) or period=T,remaining=R,type=I,weight=W (arrivals)")
	flags.StringVar(&f.plot, "plot", "", "draw the answer to this .png, .svg or .pdf `file`")
	flags.StringVar(&f.output, "output", "",
		"write your sheet of items, with the count of each added, to this .xlsx or .csv `file`")
	flags.StringArrayVar(&f.sweep, "sweep", nil, "solve for each of `key=a,b,c`, and show value against risk with what enters and leaves the plan")
	flags.BoolVar(&f.explain, "explain", false, "also give the cost of forcing each item in, or out if it is taken")
	cmd.MarkFlagsMutuallyExclusive("sweep", "explain")
	cmd.MarkFlagsMutuallyExclusive("sweep", "output")
	return cmd
}

// limit returns the context for all the work on a problem that began at start.
func (f *solveFlags) limit(ctx context.Context, start time.Time) (context.Context, context.CancelFunc) {
	if f.limitsAll {
		return context.WithDeadline(ctx, start.Add(f.TimeLimit))
	}
	return context.WithCancel(ctx)
}

// failedToWrite keeps the error of a file, if there is one, so that it does not cost the answer.
func (f *solveFlags) failedToWrite(err error) {
	if err != nil && f.unwritten != nil {
		err = fmt.Errorf("%w; %w", f.unwritten, err)
	}
	f.unwritten = cmp.Or(err, f.unwritten)
}

func (f *solveFlags) plotFormat() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(f.plot), "."))
}

// finish checks the flags that do not depend on the problem.
func (f *solveFlags) finish() (err error) {
	f.Seed = f.seed
	if f.timeLimit != "none" {
		f.TimeLimit, err = manifest.ParseTimeLimit(f.timeLimit)
		if err != nil {
			return input.Usagef("--time-limit: %v", err)
		}
	}
	if f.plot != "" && !slices.Contains(chart.Formats, f.plotFormat()) {
		return input.Usagef("--plot: the file name must end in .png, .svg or .pdf")
	}
	if f.output != "" && !slices.Contains(plansheet.Extensions, f.outputExtension()) {
		return input.Usagef("--output: the file name must end in .xlsx or .csv")
	}
	if err := checkPlotFile(f.plot); err != nil {
		return err
	}
	if f.format == "csv" && f.Samples != 0 && f.Evaluator != model.MonteCarlo {
		return input.Usagef("--samples: the format csv does not show simulations")
	}
	return asFlag(f.Validate())
}

// asFlag reports a refused setting under its flag's name.
func asFlag(err error) error {
	if err == nil {
		return nil
	}
	return input.Usagef("--%s", strings.Replace(err.Error(), "node_limit", "node-limit", 1))
}

func (a *app) solveOne(ctx context.Context, p *problem.Problem, name string, f *solveFlags) (*solve.Answer, error) {
	request := f.Request
	if f.plot != "" {
		request.Plot = func(ctx context.Context, answer solve.Answer) error {
			data, err := render.Plot(ctx, p, &answer, name+": "+answer.Solver, f.plotFormat())
			if err != nil {
				return err
			}
			f.failedToWrite(store.WriteFile(f.plot, data))
			return nil
		}
	}
	watched, erase := a.watch(ctx, f)
	defer erase()
	if f.explain {
		answer, err := whatif.Explain(watched, a.registry, p, request)
		return answer, optionAsFlag(err)
	}
	answer, err := a.registry.Do(watched, p, request)
	return answer, optionAsFlag(err)
}

// watch is showProgress, except for Monte Carlo, whose best values are estimates and biased upwards.
func (a *app) watch(ctx context.Context, f *solveFlags) (watched context.Context, erase func()) {
	if f.Evaluator == model.MonteCarlo {
		return ctx, func() {}
	}
	return a.showProgress(ctx)
}

// optionAsFlag is asFlag for a fault in the request. Other errors pass through.
func optionAsFlag(err error) error {
	_, badOption := errors.AsType[solve.OptionError](err)
	if badOption {
		return asFlag(err)
	}
	return err
}
