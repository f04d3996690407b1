package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/slurm"
	"github.com/stochknap/skp/harness/internal/store"
)

func (a *app) mergeCommand() *cobra.Command {
	var f experimentFlags
	var from []string
	cmd := &cobra.Command{
		Use:   "merge NAME|MANIFEST...",
		Short: "Join the shards of a run into its results",
		Long:  "Join the shards that skp run --shard wrote. It refuses if one is missing, or comes from another manifest or build.",
		Example: `  skp merge study.toml
  skp merge study.toml --from laptop --from server`,
		Args: cobra.MinimumNArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.eachPlan(ctx, args, &f, func(plan *manifest.Plan) error { return a.merge(ctx, plan, 0, from, &f) })
		}),
	}
	f.add(cmd)
	cmd.Flags().BoolVar(&f.pdf, "pdf", false, "write the plots as PDF too")
	cmd.Flags().StringArrayVar(&from, "from", nil, "another --out `folder` that holds shards; may be repeated")
	return cmd
}

// merge publishes the split into count shards, or whichever split is there for 0.
func (a *app) merge(ctx context.Context, plan *manifest.Plan, count int, from []string, f *experimentFlags) error {
	folders := []store.Folder{f.folder(plan)}
	for _, out := range from {
		folders = append(folders, store.Folder{Out: out, Name: plan.Name})
	}
	unlock, err := a.lock(ctx, folders[0], runLock, false)
	if err != nil {
		return err
	}
	defer unlock()
	shards, err := runner.FindShards(plan, folders...)
	if err != nil {
		return err
	}
	outcomes, err := shards.Merge(count)
	if err != nil {
		return err
	}
	return a.publish(ctx, plan, outcomes, f)
}

// array returns the Slurm array that runs this same program on the plan's shards.
func (f *runFlags) array(plan *manifest.Plan) (slurm.Array, error) {
	program, programErr := os.Executable()
	out, outErr := filepath.Abs(f.out)
	source, sourceErr := filepath.Abs(plan.File.Path)
	if plan.File.FS != nil {
		source = plan.Name
	}
	return slurm.Array{
		Folder: store.Folder{Out: out, Name: plan.Name}, Command: []string{program, "run", source, "--out", out},
		Shards: min(f.shards, len(plan.Jobs)), Options: f.sbatch,
	}, cmp.Or(programErr, outErr, sourceErr)
}

// runOnSlurm waits for an array that an earlier run left, submits the shards that are still wanting, and merges.
func (a *app) runOnSlurm(ctx context.Context, plan *manifest.Plan, f *runFlags) error {
	array, err := f.array(plan)
	if err != nil {
		return err
	}
	unlock, err := a.lock(ctx, array.Folder, "slurm", false)
	if err != nil {
		return err
	}
	defer unlock()
	job, err := array.Pending()
	if job != "" {
		a.notef("%s: waiting for Slurm job %s from an earlier run", plan.Name, job)
		err = array.Wait(ctx, job)
	}
	if err == nil && f.fresh {
		err = a.forgetAll(ctx, array.Folder)
	}
	if err != nil {
		return err
	}
	shards, err := runner.FindShards(plan, array.Folder)
	if err != nil {
		return err
	}
	if tasks := shards.Missing(array.Shards, true); len(tasks) > 0 {
		if job, err = array.Submit(ctx, tasks); err != nil {
			return err
		}
		a.notef("%s: submitted %d of %d shards as Slurm job %s", plan.Name, len(tasks), array.Shards, job)
		if err := array.Wait(ctx, job); err != nil {
			return err
		}
		if shards, err = runner.FindShards(plan, array.Folder); err != nil {
			return err
		}
		if lost := shards.Missing(array.Shards, false); len(lost) > 0 {
			return failures{fmt.Sprintf("the tasks %v did not finish (their logs are in %s); run the same command again to do the rest", lost, array.Logs())}
		}
	}
	return a.merge(ctx, plan, array.Shards, nil, &f.experimentFlags)
}

func (a *app) forgetAll(ctx context.Context, folder store.Folder) error {
	unlock, err := a.lock(ctx, folder, runLock, false)
	if err != nil {
		return err
	}
	defer unlock()
	return runner.Forget(folder, true)
}
