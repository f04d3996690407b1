package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
)

// maxFindings is the most rows of one kind that the gate names for an experiment.
const maxFindings = 50

func (a *app) checkCommand() *cobra.Command {
	var f experimentFlags
	cmd := &cobra.Command{
		Use:   "check [NAME|MANIFEST...]",
		Short: "Run afresh and fail if a result is worse than the stored one",
		Long: `Run every job afresh, write nothing, and compare with results/NAME/results.csv.
It fails when a gap grows past the manifest's tolerance, an optimum moves, a row is missing
or failed, or a value exceeds the optimum. Without arguments it checks every stored result.`,
		Example: "  skp check\n  skp check table-2.2 study.toml --out paper",
		RunE: a.action(func(ctx context.Context, args []string) (err error) {
			if len(args) == 0 {
				if args, err = storedExperiments(f.out); err != nil {
					return err
				}
			}
			return a.eachPlan(ctx, args, &f, func(plan *manifest.Plan) error { return a.check(ctx, plan, &f) })
		}),
	}
	f.add(cmd)
	return cmd
}

// storedExperiments returns the manifest of every result under a folder: a built-in one, or a file of that name near it.
func storedExperiments(out string) (names []string, err error) {
	entries, _ := os.ReadDir(filepath.Join(out, "results")) // no folder is no results
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	for _, entry := range entries {
		name := entry.Name()
		baseline := store.Folder{Out: out, Name: name}.Results(results.FileName)
		candidates := []string{filepath.Join(out, name+".toml"), filepath.Join(out, "experiments", name+".toml"), name + ".toml"}
		switch near := slices.IndexFunc(candidates, exists); {
		case !exists(baseline):
		case slices.Contains(builtinNames(), name):
			names = append(names, name)
		case near >= 0:
			names = append(names, candidates[near])
		default:
			return nil, input.Place{File: baseline}.Errorf("its manifest is not at %s; name the manifests to check", candidates[0])
		}
	}
	if names == nil {
		return nil, input.Place{File: filepath.Join(out, "results")}.Errorf("holds no results to check; skp run writes them")
	}
	return names, nil
}

func (a *app) check(ctx context.Context, plan *manifest.Plan, f *experimentFlags) error {
	path := f.folder(plan).Results(results.FileName)
	if _, err := os.Stat(path); os.IsNotExist(err) {
		return failures{fmt.Sprintf("the baseline %s is missing; skp run writes it", path)}
	}
	baseline, err := results.ReadBaseline(path)
	if err != nil {
		return err
	}
	outcomes, err := a.execute(ctx, plan.Name, plan.Jobs, runner.Options{Workers: f.jobs})
	if err != nil {
		return err
	}
	rows, name := results.Build(plan, outcomes), table.OneLine(plan.Name)
	verdict := results.Compare(baseline, rows, plan.Tolerance)
	list := func(mark string, findings []string) {
		for _, finding := range findings[:min(len(findings), maxFindings)] {
			a.printf("%s %s: %s\n", mark, name, table.OneLine(finding))
		}
		if len(findings) > maxFindings {
			a.printf("%s %s: and %d more\n", mark, name, len(findings)-maxFindings)
		}
	}
	list("improved", verdict.Improvements)
	if list("FAIL", verdict.Regressions); verdict.Regressions != nil {
		return failures{fmt.Sprintf("%d rows regressed", len(verdict.Regressions))}
	}
	if a.printf("ok %s: %d rows hold", name, len(rows)); verdict.Improvements != nil {
		a.printf(", and %d improved; skp run stores the new baseline", len(verdict.Improvements))
	}
	a.printf("\n")
	return nil
}
