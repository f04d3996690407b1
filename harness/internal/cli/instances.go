package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
)

func (a *app) instancesCommand() *cobra.Command {
	f := experimentFlags{jobs: 1}
	cmd := &cobra.Command{
		Use:   "instances NAME|MANIFEST [INSTANCE]",
		Short: "Write an experiment's instances as problem files",
		Long: `Write every instance, generated or swept, as a problem file in instances/NAME/.
Given the name of one, as results.csv has it, print that one instead.`,
		Example: `  skp instances study.toml
  skp instances table-2.2 capacity=15 > hard.toml`,
		Args:              cobra.RangeArgs(1, 2),
		ValidArgsFunction: completeExperiments,
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.eachPlan(ctx, args[:1], &f, func(plan *manifest.Plan) error {
				if len(args) == 2 {
					return a.printInstance(plan, args[1])
				}
				return a.writeInstances(ctx, plan, filepath.Join(f.out, "instances", plan.Name))
			})
		}),
	}
	cmd.Flags().StringVar(&f.out, "out", ".", "the `folder` that holds instances/")
	return cmd
}

func instanceFile(plan *manifest.Plan, in *manifest.Instance) ([]byte, error) {
	text, err := in.Problem.TOML()
	return append(fmt.Appendf(nil, "# %s\n", table.OneLine(plan.Name+": "+in.ID)), text...), err
}

func (a *app) printInstance(plan *manifest.Plan, id string) error {
	named := func(name string) bool { return name == id || "'"+name == id }
	plan, err := plan.AsStored(named)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(plan.Instances, func(in *manifest.Instance) bool { return named(in.ID) })
	if at < 0 {
		at = slices.IndexFunc(plan.Instances, func(in *manifest.Instance) bool { return slices.ContainsFunc(in.ShorterIDs(), named) })
	}
	if at >= 0 {
		text, err := instanceFile(plan, plan.Instances[at])
		a.printf("%s", text)
		return err
	}
	return input.Usagef("%s has no instance %q; its first is %q", plan.Name, id, plan.Instances[0].ID)
}

func (a *app) writeInstances(ctx context.Context, plan *manifest.Plan, folder string) error {
	digits := len(fmt.Sprint(len(plan.Instances)))
	for i, in := range plan.Instances {
		words := strings.FieldsFunc(in.ID, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' })
		name := strings.Join(words, "-")
		text, err := instanceFile(plan, in)
		if err == nil { // the number keeps names apart however they are cut
			err = store.WriteFile(filepath.Join(folder, fmt.Sprintf("%0*d-%s.toml", digits, i+1, strings.ToValidUTF8(name[:min(len(name), 120)], ""))), text)
		}
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	a.notef("wrote %d problem files to %s", len(plan.Instances), folder)
	return nil
}
