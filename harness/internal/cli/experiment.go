package cli

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/stochknap/skp/experiments"
	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/report"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
)

const maxWorkers = 4096

// experimentFlags are shared by the commands that take manifests.
type experimentFlags struct {
	out  string
	jobs int
	pdf  bool
}

func (f *experimentFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", ".", "the `folder` that holds results/ and plots/")
	cmd.Flags().VarP(integer(&f.jobs, runtime.GOMAXPROCS(0)), "jobs", "j", "jobs at a time")
	cmd.ValidArgsFunction = completeExperiments
}

func completeExperiments(_ *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
	return slices.DeleteFunc(builtinNames(), func(name string) bool { return !strings.HasPrefix(name, prefix) }), cobra.ShellCompDirectiveDefault
}

func (f *experimentFlags) folder(plan *manifest.Plan) store.Folder {
	return store.Folder{Out: f.out, Name: plan.Name}
}

func builtinFile(name string) input.File {
	return input.File{FS: experiments.Files, Path: name + ".toml"}
}

func builtinNames() (names []string) {
	files, _ := builtinFile("").Glob("*.toml") // the pattern is valid
	for _, file := range files {
		names = append(names, file.Name())
	}
	return names
}

// findManifest takes a built-in experiment's name, or a path with or without its .toml.
func findManifest(name string) (input.File, error) {
	if slices.Contains(builtinNames(), name) {
		return builtinFile(name), nil
	}
	for _, path := range []string{name, name + ".toml"} {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return input.File{Path: path}, nil
		}
	}
	if strings.ContainsAny(name, `/\`) || strings.HasSuffix(name, ".toml") { // reading it will say what is wrong
		return input.File{Path: name}, nil
	}
	return input.File{}, input.Usagef("%q is neither a file nor a built-in experiment; %s", name, input.Hint(name, builtinNames()))
}

// plans expands every manifest before any runs, so that a fault in the last costs no time.
func (a *app) plans(names []string, f *experimentFlags) (plans []*manifest.Plan, err error) {
	if f.jobs < 1 || f.jobs > maxWorkers {
		return nil, input.Usagef("--jobs: must be from 1 to %d, not %d", maxWorkers, f.jobs)
	}
	for _, name := range names {
		file, err := findManifest(name)
		if err != nil {
			return nil, err
		}
		m, err := manifest.Read(file)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(plans, func(other *manifest.Plan) bool { return other.Name == m.Name }) {
			return nil, file.Place().Errorf("another manifest is also named %q, and they would share their results", m.Name)
		}
		plan, err := m.Plan(a.registry)
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	return plans, nil
}

// failures is the error of a command whose work was done, but not all well.
type failures struct{ text string }

func (f failures) Error() string { return f.text }

// eachPlan does something for each manifest. Failures do not stop the ones that follow; other errors do.
func (a *app) eachPlan(ctx context.Context, names []string, f *experimentFlags, do func(plan *manifest.Plan) error) error {
	plans, err := a.awaitPlans(ctx, names, f)
	if err != nil {
		return err
	}
	return a.eachOf(plans, do)
}

// awaitPlans is plans, but returns as soon as ctx ends.
func (a *app) awaitPlans(
	ctx context.Context, names []string, f *experimentFlags,
) ([]*manifest.Plan, error) {
	return stop.Await(ctx, func() ([]*manifest.Plan, error) { return a.plans(names, f) })
}

// eachOf is eachPlan for manifests that are already expanded.
func (a *app) eachOf(plans []*manifest.Plan, do func(plan *manifest.Plan) error) error {
	var failed []string
	for _, plan := range plans {
		for _, warning := range plan.Warnings() {
			a.notef("warning: %s", warning)
		}
		err := do(plan)
		if some, ok := err.(failures); ok {
			failed = append(failed, plan.Name+": "+some.text)
		} else if err != nil {
			return err
		}
	}
	if failed != nil {
		return failures{strings.Join(failed, "; ")}
	}
	return nil
}

// execute runs jobs, with a progress bar if standard error is a terminal.
func (a *app) execute(ctx context.Context, name string, jobs []manifest.Job, opts runner.Options) ([]runner.Outcome, error) {
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) && manifest.CountListed(jobs) > 0 {
		bar := progressbar.NewOptions(manifest.CountListed(jobs), progressbar.OptionSetWriter(file), progressbar.OptionSetDescription(table.OneLine(name)),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(80*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
		defer bar.Clear()
		opts.Done = func() { _ = bar.Add(1) } // a bar that cannot be drawn is no reason to stop
	}
	return runner.Run(ctx, jobs, opts)
}

func (a *app) lock(ctx context.Context, folder store.Folder, name string, shared bool) (unlock func(), err error) {
	return folder.Lock(ctx, name, shared, func() { a.notef("waiting for another skp that is using %s", folder.Results()) })
}

// publish writes and prints a finished run. The caller holds the folder's lock.
func (a *app) publish(ctx context.Context, plan *manifest.Plan, outcomes []runner.Outcome, f *experimentFlags) error {
	tables, err := a.writeResults(ctx, plan, results.Build(plan, outcomes), f)
	if err != nil {
		return err
	}
	a.printf("%s\n", table.Join(tables, table.Table.Text))
	a.notef("wrote %s and %s", f.folder(plan).Results(), f.folder(plan).Plots(""))
	return a.reportFailures(plan.Jobs, results.Settle(plan.Jobs, outcomes))
}

// writeResults writes a run's files and returns its tables. The caller holds the folder's lock.
func (a *app) writeResults(
	ctx context.Context, plan *manifest.Plan, rows []results.Row, f *experimentFlags,
) ([]table.Table, error) {
	folder := f.folder(plan)
	if err := checkOwner(folder, plan); err != nil { // another manifest may have finished first
		return nil, err
	}
	if err := recordOwner(folder, plan); err != nil {
		return nil, err
	}
	if err := recordDraws(folder, plan); err != nil {
		return nil, err
	}
	a.warnOfSimulations(rows)
	warn := func(text string) { a.notef("warning: %s", text) }
	return report.Write(ctx, folder, plan, rows, report.Options{PDF: f.pdf, Workers: f.jobs, Warn: warn})
}

// reportFailures shows each solver's first warning and the first few failures.
func (a *app) reportFailures(jobs []manifest.Job, outcomes []runner.Outcome) error {
	const mostShown = 5
	var failed, unmeasured int
	var retries []runner.Retries
	warned := map[*manifest.Entry]bool{}
	for i, o := range outcomes {
		job := &jobs[i]
		if !job.Reference {
			retries = append(retries, o.Retries)
		}
		if len(o.Warnings) > 0 && !warned[job.Entry] && !job.Reference {
			warned[job.Entry] = true
			a.notef("warning: %v, and perhaps others: %s", job, o.Warnings[0])
		}
		if o.Status != runner.Failed {
			continue
		}
		if failed+unmeasured < mostShown {
			a.notef("failed: %v: %s", job, o.Error)
		}
		if job.Reference {
			unmeasured++
		} else {
			failed++
		}
	}
	if text := runner.DescribeRetries(retries); text != "" {
		a.notef("warning: %s", text)
	}
	var faults []string
	if failed > 0 {
		faults = append(faults, fmt.Sprintf("%d of %d jobs failed", failed, manifest.CountListed(jobs)))
	}
	if unmeasured > 0 {
		faults = append(faults, fmt.Sprintf("the search for the optimum failed on %d instances", unmeasured))
	}
	if faults != nil {
		return failures{strings.Join(faults, ", and ")}
	}
	return nil
}

// warnOfSimulations names the first row whose simulation contradicts its exact value.
func (a *app) warnOfSimulations(rows []results.Row) {
	for i := range rows {
		if mismatch := rows[i].SimulationMismatch(); mismatch != "" {
			a.notef("warning: %v, and perhaps others: %s", rows[i].Job, mismatch)
			return
		}
	}
}
