package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/table"
)

// maxFindings is the most rows of one kind that the gate names, as text, for an experiment.
const maxFindings = 50

// checked is the gate's report on one experiment. Its JSON is public; docs/studies.md describes it.
type checked struct {
	Name  string `json:"name"`
	OK    bool   `json:"ok"`
	Rows  int    `json:"rows"`
	Error string `json:"error,omitempty"`
	results.Verdict
}

func (a *app) checkCommand() *cobra.Command {
	var f experimentFlags
	format := "text"
	cmd := &cobra.Command{
		Use:   "check [NAME|MANIFEST...]",
		Short: "Run afresh and fail if a result is worse than the stored one",
		Long: `Run every job afresh, write nothing, and compare with results/NAME/results.csv.
It fails when a gap grows past the manifest's tolerance, an optimum moves, a stored row is missing,
a job fails, a bound is below a known value, or a simulation contradicts an exact value.
Without arguments it checks every stored result.`,
		Example: "  skp check\n  skp check table-2.2 study.toml --out paper\n  skp check --format json",
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.checkAll(ctx, args, &f, format == "json")
		}),
	}
	f.add(cmd)
	addChoice(cmd, &format, "format", []string{"text", "json"}, "text or json")
	return cmd
}

func (a *app) checkAll(ctx context.Context, names []string, f *experimentFlags, asJSON bool) error {
	if len(names) == 0 {
		var err error
		names, err = storedExperiments(f.out)
		if err != nil {
			return err
		}
	}
	var all []checked
	err := a.eachPlan(ctx, names, f, func(plan *manifest.Plan) error {
		report, err := a.check(ctx, plan, f)
		if err != nil {
			return err
		}
		all = append(all, report)
		if !asJSON {
			a.printChecked(report)
		}
		return report.failure()
	})
	if _, regressed := errors.AsType[failures](err); !asJSON || err != nil && !regressed {
		return err
	}
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	return errors.Join(err, encoder.Encode(struct {
		OK          bool      `json:"ok"`
		Experiments []checked `json:"experiments"`
	}{err == nil, all}))
}

func (a *app) check(ctx context.Context, plan *manifest.Plan, f *experimentFlags) (checked, error) {
	report := checked{Name: plan.Name, Verdict: results.Compare(nil, nil, 0)}
	if err := checkOwner(f.folder(plan), plan); err != nil {
		return report, err
	}
	path := f.folder(plan).Results(results.FileName)
	if !exists(path) {
		report.Error = fmt.Sprintf("the baseline %s is missing; skp run writes it", path)
		return report, nil
	}
	baseline, err := results.ReadBaseline(path)
	if err != nil {
		return report, err
	}
	plan, err = plan.AsStored(results.HasInstance(baseline))
	if err != nil {
		return report, err
	}
	outcomes, err := a.execute(ctx, plan.Name, plan.Jobs, runner.Options{Workers: f.jobs})
	if err != nil {
		return report, err
	}
	rows := results.Build(plan, outcomes)
	report.Verdict = results.Compare(baseline, rows, plan.Tolerance)
	report.Rows = len(rows)
	report.OK = len(report.Regressions) == 0
	return report, nil
}

func (c checked) failure() error {
	switch {
	case c.Error != "":
		return failures{c.Error}
	case !c.OK:
		return failures{fmt.Sprintf("%d rows regressed", len(c.Regressions))}
	}
	return nil
}

func (a *app) printChecked(c checked) {
	name := table.OneLine(c.Name)
	list := func(mark string, findings []results.Finding) {
		for _, finding := range findings[:min(len(findings), maxFindings)] {
			a.printf("%s %s: %s\n", mark, name, table.OneLine(finding.String()))
		}
		if len(findings) > maxFindings {
			a.printf("%s %s: and %d more\n", mark, name, len(findings)-maxFindings)
		}
	}
	list("new", c.New)
	list("improved", c.Improvements)
	list("doubtful", c.Doubts)
	list("FAIL", c.Regressions)
	if !c.OK {
		return
	}
	a.printf("ok %s: %d rows hold", name, c.Rows-len(c.New))
	if len(c.Improvements) > 0 {
		a.printf(", and %d improved", len(c.Improvements))
	}
	if len(c.New) > 0 {
		a.printf(", and %d are new", len(c.New))
	}
	if len(c.Improvements)+len(c.New) > 0 {
		a.printf("; skp run stores the new baseline")
	}
	a.printf("\n")
}
