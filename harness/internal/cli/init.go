package cli

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/store"
)

func (a *app) initCommand() *cobra.Command {
	var asProblem bool
	cmd := &cobra.Command{
		Use:     "init [NAME]",
		Short:   "Write a commented manifest, or problem file, to start from",
		Example: "  skp init study && skp run study.toml\n  skp init --problem cargo && skp solve cargo.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: a.action(func(_ context.Context, args []string) error {
			starter, next := "study", "run"
			if asProblem {
				starter, next = "problem", "solve"
			}
			path := append(args, starter)[0]
			if !strings.EqualFold(filepath.Ext(path), ".toml") {
				path += ".toml"
			}
			if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
				return input.Place{File: path}.Errorf("is there already; give another name")
			}
			text, err := builtinFile("starters/" + starter).Text()
			if err == nil {
				err = store.WriteFile(path, []byte(text))
			}
			if err == nil {
				a.notef("wrote %s; next: skp %s %s", path, next, path)
			}
			return err
		}),
	}
	cmd.Flags().BoolVar(&asProblem, "problem", false, "write a problem file instead of a manifest")
	return cmd
}
