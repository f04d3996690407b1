// Package cli is the skp command, as a function of its arguments and writers.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/report"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
)

// The exit statuses.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

// app is what every command shares.
type app struct {
	stdout   *checkedWriter
	stderr   io.Writer
	registry solve.Registry
	started  bool // the command line was understood
}

// checkedWriter remembers a failed write, so that an answer lost to a full disk is not reported as done.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (n int, err error) {
	if n, err = w.Writer.Write(p); err != nil {
		w.err = err
	}
	return n, err
}

func (a *app) printf(format string, args ...any) { fmt.Fprintf(a.stdout, format, args...) }

// notef writes a line of progress or warning.
func (a *app) notef(format string, args ...any) {
	fmt.Fprintln(a.stderr, table.OneLine(fmt.Sprintf(format, args...)))
}

// Run runs skp with the solvers of the registry and returns its exit status. Ending ctx is Ctrl-C.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, registry solve.Registry) int {
	a := &app{stdout: &checkedWriter{Writer: stdout}, stderr: stderr, registry: registry}
	release, revision := report.Version()
	root := &cobra.Command{
		Use:   "skp",
		Short: "Solve stochastic knapsack problems and compare solvers",
		Long: `skp solves stochastic knapsack problems and runs experiments that compare solvers.

Exit status: 0 done; 1 a problem is infeasible, a job failed or the gate found a regression; 2 bad input or usage.`,
		Example:       "  skp run table-2.1\n  skp init --problem cargo && skp solve cargo.toml",
		Version:       fmt.Sprintf("%s (commit %s, %s)", release, revision, runtime.Version()),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(a.solveCommand(), a.evaluateCommand(), a.backtestCommand(), a.runCommand(), a.checkCommand(), a.mergeCommand(), a.listCommand(), a.initCommand(), a.instancesCommand())
	root.SetArgs(append([]string{}, args...))
	root.SetOut(a.stdout)
	root.SetErr(stderr)
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(skp completion bash)"
		// Cobra checks the arguments only of a command that runs.
		completion.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		err = a.stdout.err
	}
	_, badInput := errors.AsType[*input.Error](err)
	_, refused := errors.AsType[*solvers.Error](err)
	switch {
	case err == nil:
		return exitDone
	case !a.started:
		fmt.Fprintf(stderr, "skp: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
		return exitBadInput
	case errors.Is(err, context.Canceled):
		a.notef("skp: interrupted%s", cmd.Annotations[afterInterrupt])
		return exitFailed
	}
	if a.notef("skp: %v", err); badInput || refused {
		return exitBadInput
	}
	return exitFailed
}

// afterInterrupt is the annotation with a command's advice after Ctrl-C.
const afterInterrupt = "after interrupt"

// action adapts a function to cobra, and marks that errors from here on are not about usage.
func (a *app) action(run func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		a.started = true
		return run(cmd.Context(), args)
	}
}

// choiceFlag is a flag that takes one of a few words.
type choiceFlag struct {
	value   *string
	choices []string
}

func (f choiceFlag) String() string { return *f.value }
func (f choiceFlag) Type() string   { return "word" }

func (f choiceFlag) Set(word string) (err error) {
	*f.value, err = input.Choose(word, f.choices)
	return err
}

func addChoice(cmd *cobra.Command, value *string, name string, choices []string, usage string) {
	cmd.Flags().Var(choiceFlag{value, choices}, name, usage)
	complete(cmd, name, choices)
}

func complete(cmd *cobra.Command, flag string, choices []string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // fails only for an unknown flag
}
