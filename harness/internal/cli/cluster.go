package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/slurm"
	"github.com/stochknap/skp/harness/internal/store"
)

func (a *app) mergeCommand() *cobra.Command {
	var f experimentFlags
	var choice mergeChoice
	cmd := &cobra.Command{
		Use:   "merge NAME|MANIFEST...",
		Short: "Join the shards of a run into its results",
		Long:  "Join the shards that skp run --shard wrote. It refuses if one is missing, or comes from another manifest or build.",
		Example: `  skp merge study.toml
  skp merge study.toml --from laptop --from server`,
		Args: cobra.MinimumNArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.eachPlan(ctx, args, &f, func(plan *manifest.Plan) error { return a.merge(ctx, plan, choice, &f) })
		}),
	}
	f.add(cmd)
	cmd.Flags().BoolVar(&f.pdf, "pdf", false, "write the plots as PDF too")
	cmd.Flags().StringArrayVar(&choice.from, "from", nil, "another --out `folder` that holds shards; may be repeated")
	cmd.Flags().BoolVar(&choice.otherCommands, "accept-other-commands", false, "take shards that ran with another version of a solver's command, such as a node's python3")
	return cmd
}

// mergeChoice says which shards to merge.
type mergeChoice struct {
	count         int      // of the split; 0 for whichever is there
	from          []string // further output folders
	otherCommands bool
}

// merge publishes the results of the chosen shards.
func (a *app) merge(ctx context.Context, plan *manifest.Plan, choice mergeChoice, f *experimentFlags) error {
	folders := []store.Folder{f.folder(plan)}
	for _, out := range choice.from {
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
	if choice.otherCommands {
		for _, difference := range shards.OtherCommands() {
			a.notef("warning: %s", difference)
		}
		shards.AcceptOtherCommands()
	}
	outcomes, err := shards.Merge(choice.count)
	if err != nil {
		return err
	}
	return a.publish(ctx, plan, outcomes, f)
}

// slurmFlags tune how skp run --slurm treats the cluster.
type slurmFlags struct {
	throttle int
	patience time.Duration
}

// leastPatience keeps the pauses between calls of squeue, which are shares of the patience, from vanishing.
const leastPatience = time.Second

func (f *runFlags) addSlurmFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(integer(&f.throttle, 0), "throttle", "the most tasks of the Slurm array that run at once (default no limit)")
	flags.DurationVar(&f.patience, "patience", slurm.DefaultPatience, "how long to bear with a busy Slurm controller or a late shard file")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		switch {
		case !f.slurm && (flags.Changed("throttle") || flags.Changed("patience")):
			return input.Usagef("--throttle and --patience go with --slurm")
		case f.throttle < 0:
			return input.Usagef("--throttle: must not be negative")
		case f.patience < leastPatience:
			return input.Usagef("--patience: must be at least %v", leastPatience)
		}
		return nil
	}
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
		Shards: min(f.shards, len(plan.Jobs)), Options: f.sbatch, Throttle: f.throttle, Patience: f.patience,
	}, cmp.Or(programErr, outErr, sourceErr)
}

// runOnSlurm waits for an array that an earlier run left, submits the shards that are still wanting, and merges.
func (a *app) runOnSlurm(ctx context.Context, plan *manifest.Plan, f *runFlags) error {
	array, err := f.array(plan)
	if err != nil {
		return err
	}
	array.Notef = a.notef
	for _, option := range array.Options {
		if strings.HasPrefix(option, "--array") || strings.HasPrefix(option, "-a") {
			a.notef("warning: --sbatch=%s has no effect; use --shards and --throttle", option)
		}
	}
	unlock, err := a.lock(ctx, array.Folder, "slurm", false)
	if err != nil {
		return err
	}
	defer unlock()
	err = a.awaitEarlierArray(ctx, plan, array, f.fresh)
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
	journal, err := runner.ReadJournal(array.Folder)
	if err != nil {
		return err
	}
	a.noteSavedCommands(journal, plan.Jobs)
	tasks := shards.Missing(array.Shards, true)
	if len(tasks) > 0 {
		err = a.runTasks(ctx, plan, array, tasks)
		if err != nil {
			return err
		}
	}
	return a.merge(ctx, plan, mergeChoice{count: array.Shards}, &f.experimentFlags)
}

func (a *app) awaitEarlierArray(ctx context.Context, plan *manifest.Plan, array slurm.Array, fresh bool) error {
	job, err := array.Pending(ctx)
	if err != nil || job == "" {
		return err
	}
	a.notef("%s: waiting for Slurm job %s from an earlier run", plan.Name, job)
	err = a.awaitArray(ctx, array, job)
	if err != nil {
		return err
	}
	return array.Collect(ctx, func() ([]int, error) {
		shards, err := runner.FindShards(plan, array.Folder)
		if err != nil || fresh {
			return nil, err
		}
		shards.AcceptOtherCommands() // they have arrived, whatever becomes of them
		return shards.Missing(array.Shards, false), nil
	})
}

// awaitArray waits for a job to end. If it stops waiting sooner, it tells the user that the job has not stopped.
func (a *app) awaitArray(ctx context.Context, array slurm.Array, job slurm.Job) error {
	err := array.Wait(ctx, job)
	if err != nil {
		a.notef("%s: Slurm job %s runs on; run again without --fresh to wait for it, or cancel it with: %s", array.Folder.Name, job, job.CancelCommand())
	}
	return err
}

// runTasks submits some shards, and returns when their files are there.
func (a *app) runTasks(ctx context.Context, plan *manifest.Plan, array slurm.Array, tasks []int) error {
	// A task may have a file from an earlier try, which must not pass for the new one.
	written := func(task int) time.Time {
		info, err := os.Stat(runner.Shard{Index: task, Count: array.Shards}.Path(array.Folder))
		if err != nil {
			return time.Time{}
		}
		return info.ModTime()
	}
	before := map[int]time.Time{}
	for _, task := range tasks {
		before[task] = written(task)
	}
	job, err := array.Submit(ctx, tasks)
	if err != nil {
		if ctx.Err() != nil {
			a.notef("%s: the array may have been queued; run again without --fresh to wait for it, or find it with squeue and cancel it with scancel", plan.Name)
		}
		return err
	}
	a.notef("%s: submitted %d of %d shards as Slurm job %s", plan.Name, len(tasks), array.Shards, job)
	err = a.awaitArray(ctx, array, job)
	if err != nil {
		return err
	}
	late := slices.Clone(tasks)
	err = array.Collect(ctx, func() ([]int, error) {
		late = slices.DeleteFunc(late, func(task int) bool { return !written(task).Equal(before[task]) })
		return late, nil
	})
	if err != nil {
		return err
	}
	if len(late) > 0 {
		return failures{fmt.Sprintf("the tasks %v did not finish (their logs are in %s); run again without --fresh to do the rest", late, array.Logs())}
	}
	shards, err := runner.FindShards(plan, array.Folder)
	if err != nil {
		return err
	}
	_, err = shards.Merge(array.Shards)
	if err != nil {
		return failures{fmt.Sprintf("every task finished, but the shards cannot be merged: %v", err)}
	}
	return nil
}

func (a *app) forgetAll(ctx context.Context, folder store.Folder) error {
	unlock, err := a.lock(ctx, folder, runLock, false)
	if err != nil {
		return err
	}
	defer unlock()
	return runner.Forget(folder, true)
}
