package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/plansheet"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/store"
)

// This file is skp solve --output.

func (f *solveFlags) outputExtension() string { return input.File{Path: f.output}.Extension() }

// checkOutput runs before the solver. It lets a plan replace only an earlier plan that the problem
// does not read.
func (f *solveFlags) checkOutput(p *problem.Problem, alone bool) error {
	if f.output == "" {
		return nil
	}
	if !alone {
		return input.Usagef("--output: the file holds several problems; choose one with --instance")
	}
	if err := render.CheckCounted(p); err != nil {
		return input.Usagef("--output: %v", err)
	}
	for _, path := range p.Files {
		if sameFile(path, f.output) {
			return input.Usagef("--output: would overwrite %s, which is an input; choose another name",
				path)
		}
	}
	info, err := os.Stat(f.output)
	hasContent := err == nil && info.Mode().IsRegular() && info.Size() > 0
	if hasContent && !plansheet.IsPlan(f.output) {
		return input.Usagef("--output: would overwrite %s, which is not a plan and may be an input; "+
			"choose another name", f.output)
	}
	return nil
}

// sameFile sees through links and through the spelling of a path.
func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// writeOutput writes the plan, and warns in the answer of what the file does not hold.
func (f *solveFlags) writeOutput(p *problem.Problem, answer *solve.Answer) error {
	warnf := func(format string, args ...any) {
		answer.Warnings = append(answer.Warnings, fmt.Sprintf(format, args...))
	}
	if answer.Counts() == nil {
		warnf("%s is not written, since there is no plan", f.output)
		return nil
	}
	items := p.ItemColumns()
	data, err := plansheet.Encode(items, answer, f.outputExtension())
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", f.output, err)
	}
	if err := store.WriteFile(f.output, data); err != nil {
		return err
	}
	setsItem := func(edit string) bool { return strings.Contains(strings.ToLower(edit), "item.") }
	if items.Sheet != nil && slices.ContainsFunc(f.set, setsItem) {
		warnf("%s has the cells of %s, without the changes of --set", f.output, items.Path)
	}
	if items.NamesFiles && !sameFile(filepath.Dir(items.Path), filepath.Dir(f.output)) {
		warnf("the paths in %s start from the folder of %s; move it there to use it as items",
			f.output, items.Path)
	}
	return nil
}
