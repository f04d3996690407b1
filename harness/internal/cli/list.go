package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/table"
)

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "Show the built-in experiments and the solvers",
		Example: "  skp list",
		Args:    cobra.NoArgs,
		RunE: a.action(func(context.Context, []string) error {
			built := table.Table{Header: []string{"experiment", "title"}}
			for _, name := range builtinNames() {
				m, err := manifest.Read(builtinFile(name))
				if err != nil {
					return err
				}
				built.Add(name, m.Title)
			}
			solvers := table.Table{Header: []string{"models", "solver", "what it does"}, Note: "The first solver for a model is its default."}
			for _, s := range a.registry {
				solvers.Add(cmp.Or(s.Family, "any"), s.Name, s.Summary)
			}
			a.printf("%s", table.Join([]table.Table{built, solvers}, table.Table.Text))
			return nil
		}),
	}
}
