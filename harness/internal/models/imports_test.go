package models_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	library  = "github.com/stochknap/skp/solvers/"
	internal = "github.com/stochknap/skp/harness/internal/"
)

// solving lists, for each package that answers a problem, which of the others it may build on.
var solving = map[string][]string{
	"solve":    nil,
	"external": {"solve"},
	"whatif":   {"solve"},
	"render":   {"whatif"},
}

// mayImport gives the layers of the harness, for a package named by its path below harness/internal.
func mayImport(importer, path string) bool {
	solverPackage, isSolver := strings.CutPrefix(path, library)
	sibling, isSibling := strings.CutPrefix(path, internal)
	below, importerSolves := solving[importer]
	_, siblingSolves := solving[sibling]
	switch {
	case isSolver:
		shared := slices.Contains([]string{"dist", "sim", "forecast"}, solverPackage)
		return shared || strings.HasPrefix(importer, "models/")
	case !isSibling:
		return true
	case slices.Contains([]string{"input", "table", "chart", "model"}, importer):
		return slices.Contains([]string{"input", "table", "chart"}, sibling)
	case importerSolves && siblingSolves:
		return slices.Contains(below, sibling)
	case strings.HasPrefix(sibling, "models/"):
		return importer == "models" || strings.HasPrefix(importer, "models/")
	}
	return true
}

func TestOnlyAFamilysFolderKnowsTheFamily(t *testing.T) {
	familyImports := 0
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		importer := strings.TrimPrefix(filepath.ToSlash(filepath.Dir(path)), "../")
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if !mayImport(importer, imported) {
				t.Errorf("%s imports %s", path, imported)
			}
			if imported == library+"static" {
				familyImports++
			}
		}
		return nil
	})
	if err != nil || familyImports == 0 {
		t.Errorf("the sources were not found: %v", err)
	}
}
