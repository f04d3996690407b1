package cli

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
)

type runFlags struct {
	experimentFlags
	slurmFlags
	fresh, dryRun, slurm bool
	shard                string
	shards               int
	sbatch               []string
}

// runLock is held alone by whatever writes results, and together by shards.
const runLock = "run"

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run NAME|MANIFEST...",
		Short: "Run experiments, and write their results, tables, plots and report",
		Long: `Run built-in experiments or your own manifests. Finished jobs are saved as they end,
so the same command goes on after an interruption and runs only what has changed.`,
		Example: `  skp run table-2.1 table-2.2 table-3.1
  skp run study.toml --jobs 8 --pdf
  skp run study.toml --dry-run
  skp run study.toml --shard 2/4
  skp run study.toml --slurm --shards 50 --sbatch=--time=1:00:00`,
		Args:        cobra.MinimumNArgs(1),
		Annotations: map[string]string{afterInterrupt: "; the same command goes on from the jobs that finished"},
	}
	cmd.RunE = a.action(func(ctx context.Context, args []string) error {
		shard, err := runner.ParseShard(cmp.Or(f.shard, "1/1"))
		switch {
		case err != nil:
			return input.Usagef("--shard: %v", err)
		case !f.slurm && (cmd.Flags().Changed("shards") || f.sbatch != nil):
			return input.Usagef("--shards and --sbatch go with --slurm")
		case f.shards < 1 || f.shards > runner.MaxShards:
			return input.Usagef("--shards: must be from 1 to %d, not %d", runner.MaxShards, f.shards)
		}
		if f.fresh {
			cmd.Annotations[afterInterrupt] = "; the same command without --fresh goes on from the jobs that finished"
		}
		plans, err := a.awaitPlans(ctx, args, &f.experimentFlags)
		if err != nil {
			return err
		}
		a.warnOfSameInstances(plans, f.out)
		return a.eachOf(plans, func(plan *manifest.Plan) error {
			if err := checkOwner(f.folder(plan), plan); err != nil {
				return err
			}
			switch {
			case f.dryRun:
				return a.showPlan(plan, shard, &f)
			case f.slurm:
				return a.runOnSlurm(ctx, plan, &f)
			case f.shard != "":
				return a.runShard(ctx, plan, shard, &f)
			}
			return a.runWhole(ctx, plan, &f, func(outcomes []runner.Outcome) error {
				return a.publish(ctx, plan, outcomes, &f.experimentFlags)
			})
		})
	})
	f.add(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&f.pdf, "pdf", false, "write the plots as PDF too")
	flags.BoolVar(&f.fresh, "fresh", false, "ignore saved work")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show the jobs, and run and write nothing")
	flags.StringVar(&f.shard, "shard", "", "run only part `i/n`, counted from 1; skp merge joins the parts")
	flags.BoolVar(&f.slurm, "slurm", false, "run the shards as a Slurm job array, wait and merge")
	flags.Var(integer(&f.shards, 8), "shards", "tasks in the Slurm array")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil, "an `option` for sbatch, as in --sbatch=--partition=short; may be repeated")
	f.addSlurmFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("shard", "slurm")
	return cmd
}

func savedWork(folder store.Folder, fresh bool) (*runner.Journal, error) {
	if fresh {
		return runner.EmptyJournal()
	}
	return runner.ReadJournal(folder)
}

// resume runs the jobs that the folder has not saved, and saves them under the writer's name.
func (a *app) resume(ctx context.Context, folder store.Folder, writer string, jobs []manifest.Job, f *runFlags) ([]runner.Outcome, error) {
	journal, err := savedWork(folder, f.fresh)
	if err == nil {
		err = journal.Append(folder, writer)
	}
	if err != nil {
		return nil, err
	}
	saved := 0
	for i := range jobs {
		if _, ok := journal.Find(&jobs[i]); ok && !jobs[i].Reference {
			saved++
		}
	}
	if saved > 0 {
		a.notef("%s: %d of %d jobs are saved from an earlier run", folder.Name, saved, manifest.CountListed(jobs))
	}
	a.noteSavedCommands(journal, jobs)
	outcomes, err := a.execute(ctx, folder.Name, jobs, runner.Options{Workers: f.jobs, Journal: journal})
	return outcomes, cmp.Or(err, journal.Close())
}

// noteSavedCommands names the commands whose saved jobs are reused, since skp cannot see
// an edit to a file that a command imports.
func (a *app) noteSavedCommands(journal *runner.Journal, jobs []manifest.Job) {
	var labels []string
	seen := map[*manifest.Entry]bool{}
	for i := range jobs {
		entry := jobs[i].Entry
		if seen[entry] || !entry.IsCommand() {
			continue
		}
		if _, saved := journal.Find(&jobs[i]); saved {
			seen[entry] = true
			labels = append(labels, strconv.Quote(entry.Label))
		}
	}
	if len(labels) > 0 {
		a.notef("saved jobs of %s are reused; if a command imports or reads other files, "+
			"list them in depends, or give --fresh", strings.Join(labels, ", "))
	}
}

// runWhole runs a plan here, and hands the outcomes to finish while it holds the folder's lock.
func (a *app) runWhole(
	ctx context.Context, plan *manifest.Plan, f *runFlags, finish func([]runner.Outcome) error,
) error {
	folder := f.folder(plan)
	unlock, err := a.lock(ctx, folder, runLock, false)
	if err != nil {
		return err
	}
	defer unlock()
	if err := runner.Forget(folder, f.fresh); err != nil {
		return err
	}
	outcomes, err := a.resume(ctx, folder, "whole", plan.Jobs, f)
	if err != nil {
		return err
	}
	return finish(outcomes)
}

func (a *app) runShard(ctx context.Context, plan *manifest.Plan, shard runner.Shard, f *runFlags) error {
	folder, jobs := f.folder(plan), shard.Jobs(plan)
	for _, name := range []string{runLock, shard.String()} {
		unlock, err := a.lock(ctx, folder, name, name == runLock)
		if err != nil {
			return err
		}
		defer unlock()
	}
	outcomes, err := a.resume(ctx, folder, shard.String(), jobs, f)
	if err == nil {
		err = shard.Save(folder, plan, outcomes)
	}
	if err != nil {
		return err
	}
	a.notef("wrote %s", shard.Path(folder))
	return a.reportFailures(jobs, outcomes)
}

func (a *app) showPlan(plan *manifest.Plan, shard runner.Shard, f *runFlags) error {
	journal, err := savedWork(f.folder(plan), f.fresh)
	if err != nil {
		return err
	}
	t, saved := table.Table{Header: []string{"instance", "model", "items", "solver", "state"}}, 0
	jobs := shard.Jobs(plan)
	for _, job := range jobs {
		if job.Reference {
			continue
		}
		state := "to run"
		if _, ok := journal.Find(&job); ok {
			state, saved = "saved", saved+1
		}
		if job.Entry.Repeats > 1 {
			state += ", repeat " + strconv.Itoa(job.Repeat)
		}
		t.Add(job.ID, job.Problem.Model, strconv.Itoa(len(job.Problem.Names)), job.Entry.Label, state)
	}
	a.printf("%s%s: %d jobs, of which %d are saved\n", t.Text(), table.OneLine(plan.Name), len(t.Rows), saved)
	a.noteSavedCommands(journal, jobs)
	if unlisted := len(jobs) - len(t.Rows); unlisted > 0 {
		a.printf("To measure gaps, skp also looks for the optimum of %d instances.\n", unlisted)
	}
	if f.slurm {
		array, err := f.array(plan)
		a.printf("\nEach of %d Slurm tasks would run:\n%s", array.Shards, array.Script())
		return err
	}
	return nil
}
