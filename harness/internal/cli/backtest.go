package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/stochknap/skp/harness/internal/backtest"
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/render"
)

const (
	defaultPlans = 40
	// defaultPlanNodes limits each search by work and not by time, so that a backtest repeats.
	defaultPlanNodes = 20_000
	// noteEvery is the time between lines of progress where they cannot be overwritten.
	noteEvery = 5 * time.Second
)

type backtestFlags struct {
	solveFlags
	window string
	plans  int
}

func (a *app) backtestCommand() *cobra.Command {
	var f backtestFlags
	cmd := &cobra.Command{
		Use:   "backtest FILE",
		Short: "Check on a problem's own log how often its plans would have run over",
		Long: `Walk through the [history] of a problem in order. At each of several points, plan from the
rows before it, with and without calibration, and try the plan on the rows after it.
Report how often the plans ran over, beside what they claimed.
At the time limit or on Ctrl-C, the result covers the points that are finished.`,
		Example: `  skp backtest sprint.toml
  skp backtest sprint.toml --window 100 --plot backtest.png
  skp backtest sprint.toml --set max_overflow_probability=0.05 --format json`,
		Args: cobra.ExactArgs(1),
	}
	cmd.RunE = a.action(func(ctx context.Context, args []string) error {
		return a.backtest(ctx, args[0], &f)
	})
	f.format = "text"
	addChoice(cmd, &f.format, "format", []string{"text", "json"}, "text or json")
	flags := cmd.Flags()
	flags.StringVar(&f.window, "window", "",
		"plan from the last so many `rows`, or from all (default all up to 400 rows, then 100)")
	flags.Var(integer(&f.plans, defaultPlans), "plans", "plan at no more than this many points")
	flags.Var(integer(&f.NodeLimit, defaultPlanNodes), "node-limit",
		"stop the search for each plan after this many nodes; 0 for no limit")
	flags.StringVar(&f.timeLimit, "time-limit", "none", "stop after this `time`, such as 30s")
	flags.StringVar(&f.plot, "plot", "", "draw the backtest to this .png, .svg or .pdf `file`")
	flags.StringArrayVar(&f.set, "set", nil,
		"change a `key=value` of the file, such as capacity=450; may be repeated")
	flags.Var(integer(&f.instance, 0), "instance", "the one to take, from 1, of a file with several")
	flags.Var(integer(&f.seed, 1), "seed", "seed of the random numbers")
	return cmd
}

// options checks the flags.
func (f *backtestFlags) options() (backtest.Options, error) {
	err := f.finish()
	if err != nil {
		return backtest.Options{}, err
	}
	f.limitsAll = f.TimeLimit > 0
	options := backtest.Options{Plans: f.plans, Settings: f.Settings}
	options.Settings.TimeLimit = 0 // the limit is for all plans together
	if f.plans < 1 {
		return options, input.Usagef("--plans: must be at least 1, not %d", f.plans)
	}
	switch f.window {
	case "":
	case "all":
		options.Window = backtest.All
	default:
		options.Window, err = strconv.Atoi(f.window)
		if err != nil || options.Window < 1 {
			return options, input.Usagef("--window: must be a number of rows from 1 on, or all, not %s",
				input.Excerpt(f.window))
		}
	}
	return options, nil
}

func (a *app) backtest(ctx context.Context, path string, f *backtestFlags) error {
	options, err := f.options()
	if err != nil {
		return err
	}
	limited, cancel := f.limit(ctx, time.Now())
	defer cancel()
	chosen, err := readInTime(limited, path, func() (selection, error) { return f.load(path) })
	if err != nil {
		return err
	}
	if len(chosen.problems) != 1 {
		return input.Usagef("%s holds several problems; choose one with --instance", path)
	}
	p := chosen.problems[0]
	for _, warning := range p.Warnings {
		a.notef("warning: %s", warning)
	}

	var erase func()
	options.Progress, erase = a.showPoints()
	result, err := backtest.Run(limited, a.registry, p, options)
	erase()
	if _, refused := errors.AsType[backtest.Error](err); refused {
		return input.Usagef("%s: %v", path, err)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%s: no plan was made and tried within the time limit", path)
	}
	if err != nil {
		return p.Explain(err)
	}

	for _, warning := range result.Warnings {
		a.notef("warning: %s", warning)
	}
	result.Warnings = append(p.Warnings, result.Warnings...)
	if f.format == "json" {
		err = a.printJSON(result)
	} else {
		a.printf("%s", render.BacktestText(result))
	}
	if err == nil && f.plot != "" {
		err = a.plotBacktest(limited, result, cmp.Or(p.Title, chosen.origins[0].Name), f)
	}
	return err
}

func (a *app) plotBacktest(
	ctx context.Context, result *backtest.Result, title string, f *backtestFlags,
) error {
	return a.writePlot(ctx, f.plot, func(finishing context.Context) ([]byte, error) {
		return render.BacktestPlot(finishing, result, title, f.plotFormat())
	})
}

// showPoints returns a function that shows how many points are finished: on a terminal in one line,
// which erase removes, and elsewhere in a new line now and then.
func (a *app) showPoints() (show func(done, total int), erase func()) {
	const text = "planned at %d of %d points"
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		const enough = 40
		line := progressLine{out: file, columns: func() int { return enough }}
		show = func(done, total int) { line.draw([]string{fmt.Sprintf(text, done, total)}) }
		return show, func() { line.draw(nil) }
	}
	last := time.Now()
	return func(done, total int) {
		if time.Since(last) >= noteEvery {
			a.notef(text, done, total)
			last = time.Now()
		}
	}, func() {}
}
