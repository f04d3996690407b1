package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/store"
)

type checkFlags struct {
	experimentFlags
	format string
	update bool
}

// checked is the gate's report on one experiment. Its JSON is public; docs/reference/json.md describes it.
type checked struct {
	Name    string `json:"name"`
	OK      bool   `json:"ok"`
	Rows    int    `json:"rows"`
	Error   string `json:"error,omitempty"`
	Updated bool   `json:"updated,omitempty"`
	results.Verdict
}

func (a *app) checkCommand() *cobra.Command {
	f := checkFlags{format: "text"}
	cmd := &cobra.Command{
		Use:   "check [NAME|MANIFEST...]",
		Short: "Run afresh and fail if a result is worse than the stored one",
		Long: `Run every job afresh and compare with results/NAME/results.csv.
It fails when a gap grows past the manifest's tolerance, work grows past its work_factor,
an optimum moves, a stored row is missing, a job fails that did not before, a bound is below
a known value, or a simulation contradicts an exact value. A solver with gate = "mean" is
judged by its mean gap. Without arguments it checks every stored result.
It writes nothing unless you give --update.`,
		Example: `  skp check
  skp check table-2.2 study.toml --out paper
  skp check --format markdown
  skp check study.toml --update`,
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.checkAll(ctx, args, &f)
		}),
	}
	f.add(cmd)
	addChoice(cmd, &f.format, "format", []string{"text", "json", "markdown"}, "text, json or markdown")
	cmd.Flags().BoolVar(&f.update, "update", false, "accept the changes, and store the new results")
	return cmd
}

func (a *app) checkAll(ctx context.Context, names []string, f *checkFlags) (err error) {
	if len(names) == 0 {
		names, err = storedExperiments(f.out)
		if err != nil {
			return err
		}
	}
	plans, err := a.awaitPlans(ctx, names, &f.experimentFlags)
	if err != nil {
		return err
	}
	level := results.MeanTestLevel(plans)
	var all []checked
	err = a.eachOf(plans, func(plan *manifest.Plan) error {
		limits := results.Limits{
			Tolerance: plan.Tolerance, WorkFactor: plan.WorkFactor, MeanLevel: level,
			FixedBounds: plan.FixedBounds,
		}
		report, err := a.check(ctx, plan, limits, f)
		if err != nil {
			return err
		}
		all = append(all, report)
		switch f.format {
		case "text":
			a.printf("%s", report.text())
		case "markdown":
			a.printf("%s\n", report.markdown())
		}
		return report.failure()
	})
	if _, regressed := errors.AsType[failures](err); f.format != "json" || err != nil && !regressed {
		return err
	}
	return errors.Join(err, writeCheckedJSON(a.stdout, err == nil, all))
}

func (a *app) check(
	ctx context.Context, plan *manifest.Plan, limits results.Limits, f *checkFlags,
) (report checked, err error) {
	report = checked{Name: plan.Name, Verdict: results.Compare(nil, nil, limits)}
	folder := f.folder(plan)
	if err := checkOwner(folder, plan); err != nil {
		return report, err
	}
	var baseline []results.Row
	if path := folder.Results(results.FileName); exists(path) {
		if baseline, err = results.ReadBaseline(path); err != nil {
			return report, err
		}
	} else if !f.update {
		report.Error = fmt.Sprintf("the baseline %s is missing; skp run writes it", path)
		return report, nil
	}
	asStored, err := plan.AsStored(results.HasInstance(baseline))
	if err != nil {
		return report, err
	}

	var rows []results.Row
	if f.update {
		if rows, err = a.replaceResults(ctx, plan, &f.experimentFlags); err != nil {
			return report, err
		}
		report.Updated = true
		// Every change is accepted, but rows that contradict each other would fail the next check.
		if faults := results.Compare(rows, rows, limits).Regressions; len(faults) > 0 {
			report.Error = fmt.Sprintf("the results are stored, but cannot be right: %v", faults[0])
		}
	}
	if !f.update || asStored != plan { // former names of instances give other seeds
		outcomes, err := a.execute(ctx, plan.Name, asStored.Jobs, runner.Options{Workers: f.jobs})
		if err != nil {
			return report, err
		}
		rows = results.Build(asStored, outcomes)
	}
	hasWork := func(r results.Row) bool { return r.Work.Known() }
	if plan.WorkFactor > 0 && !f.update && !slices.ContainsFunc(baseline, hasWork) {
		a.notef("warning: %s: work_factor has no effect, since the baseline has no work", plan.Name)
	}
	report.Verdict = results.Compare(baseline, rows, limits)
	report.Rows = len(rows)
	report.OK = report.Error == "" && (f.update || len(report.Regressions) == 0)
	return report, nil
}

// replaceResults runs every job afresh and stores the results. It replaces the saved jobs too,
// or else the next skp run would bring the old results back.
func (a *app) replaceResults(
	ctx context.Context, plan *manifest.Plan, f *experimentFlags,
) ([]results.Row, error) {
	var rows []results.Row
	afresh := &runFlags{experimentFlags: *f, fresh: true}
	afresh.pdf = hasPDFs(f.folder(plan))
	err := a.runWhole(ctx, plan, afresh, func(outcomes []runner.Outcome) error {
		rows = results.Build(plan, outcomes)
		_, err := a.writeResults(ctx, plan, rows, &afresh.experimentFlags)
		return err
	})
	return rows, err
}

// hasPDFs reports whether the stored plots include PDFs, which an update should then keep.
func hasPDFs(folder store.Folder) bool {
	entries, _ := os.ReadDir(folder.Plots("")) // no folder is no plots
	isPDF := func(e os.DirEntry) bool { return filepath.Ext(e.Name()) == ".pdf" }
	return slices.ContainsFunc(entries, isPDF)
}

func (c checked) failure() error {
	switch {
	case c.Error != "":
		return failures{c.Error}
	case !c.OK:
		return failures{c.regressed()}
	}
	return nil
}
