package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/store"
)

// Results are stored under a manifest's base name, so a file beside them says which manifest wrote them.
// It holds the path from the output folder, or builtinMark.
const (
	ownerFile   = "manifest-path.txt"
	builtinMark = "(built in)"
)

func recordOwner(folder store.Folder, plan *manifest.Plan) error {
	owner := builtinMark
	if plan.File.FS == nil {
		owner = filepath.ToSlash(relativeTo(folder.Out, plan.File.Path))
	}
	return store.WriteFile(folder.Results(ownerFile), []byte(owner+"\n"))
}

// relativeTo returns a path from a folder, or the full path if there is none.
func relativeTo(folder, path string) string {
	from, _ := filepath.Abs(folder) // without a working directory, Rel fails below
	to, _ := filepath.Abs(path)
	if relative, err := filepath.Rel(from, to); err == nil {
		return relative
	}
	return to
}

// ownerOf returns the manifest that wrote a folder's results, if that is recorded and the manifest is still there.
func ownerOf(folder store.Folder) (input.File, bool) {
	text, err := os.ReadFile(folder.Results(ownerFile))
	if err != nil {
		return input.File{}, false
	}
	path := strings.TrimSpace(string(text))
	if path == builtinMark {
		return builtinFile(folder.Name), slices.Contains(builtinNames(), folder.Name)
	}
	owner := input.File{Path: filepath.Join(folder.Out, ownerFile)}.Sibling(path)
	return owner, exists(owner.Path)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// checkOwner refuses a manifest whose results would replace, or be compared with, those of another of the same name.
func checkOwner(folder store.Folder, plan *manifest.Plan) error {
	owner, known := ownerOf(folder)
	if !known || sameManifest(owner, plan.File) {
		return nil
	}
	other := owner.Path
	if owner.FS != nil {
		other = "the built-in experiment " + folder.Name
	}
	const advice = "rename this manifest, choose another folder with --out, or delete those results"
	return plan.File.Place().Errorf("%s holds the results of %s; %s", folder.Results(), other, advice)
}

// sameManifest reports whether two files are one, or one is an unchanged copy of a built-in manifest.
func sameManifest(a, b input.File) bool {
	if a.FS != nil || b.FS != nil {
		first, _ := a.Text() // an unreadable file has no text, which no built-in manifest equals
		second, _ := b.Text()
		return first == second
	}
	first, err := os.Stat(a.Path)
	if err != nil {
		return false
	}
	second, err := os.Stat(b.Path)
	return err == nil && os.SameFile(first, second)
}

// storedExperiments returns the manifest of every result under a folder, as a path or the name of a built-in one.
func storedExperiments(out string) ([]string, error) {
	entries, _ := os.ReadDir(filepath.Join(out, "results")) // no folder is no results
	var names []string
	var nearby map[string][]string
	for _, entry := range entries {
		folder := store.Folder{Out: out, Name: entry.Name()}
		if !exists(folder.Results(results.FileName)) {
			continue
		}
		owner, known := ownerOf(folder)
		if known && owner.FS == nil {
			names = append(names, owner.Path)
			continue
		}
		if nearby == nil {
			nearby = tomlFiles(out, ".")
		}
		name, err := chooseManifest(folder, slices.DeleteFunc(nearby[folder.Name], isNoManifest), known)
		if err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	if names == nil {
		return nil, input.Place{File: filepath.Join(out, "results")}.Errorf("holds no results to check; skp run writes them")
	}
	return names, nil
}

// chooseManifest prefers the user's own manifest to a built-in one, unless the built-in one is known to have written the results.
func chooseManifest(folder store.Folder, found []string, byBuiltin bool) (string, error) {
	baseline := input.Place{File: folder.Results(results.FileName)}
	usual := []string{filepath.Join(folder.Out, folder.Name+".toml"), filepath.Join(folder.Out, "experiments", folder.Name+".toml"), folder.Name + ".toml"}
	atUsual := slices.IndexFunc(usual, func(path string) bool { return slices.Contains(found, path) })
	switch {
	case byBuiltin || len(found) == 0 && slices.Contains(builtinNames(), folder.Name):
		return folder.Name, nil
	case len(found) == 0:
		return "", baseline.Errorf("no manifest %s.toml is in %s or its subfolders; name the manifests to check", folder.Name, folder.Out)
	case atUsual >= 0:
		return usual[atUsual], nil
	case len(found) > 1:
		return "", baseline.Errorf("its manifest could be %s; name the manifests to check", strings.Join(found, " or "))
	}
	return found[0], nil
}

// isNoManifest reports whether a TOML file is something else, such as a problem. A broken file may be a manifest.
func isNoManifest(path string) bool {
	file := input.File{Path: path}
	text, err := file.Text()
	if err != nil {
		return false
	}
	root, err := input.ParseTOML(file, text)
	return err == nil && !root.Has("solver")
}

// tomlFiles returns the TOML files in some folders and their visible subfolders, each once, by base name.
func tomlFiles(roots ...string) map[string][]string {
	byName := map[string][]string{}
	seen := map[string]bool{}
	for _, root := range roots {
		_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error { // unreadable folders are passed over
			full, _ := filepath.Abs(path)
			hidden := err == nil && path != root && strings.HasPrefix(entry.Name(), ".")
			switch {
			case err != nil:
			case entry.IsDir() && (hidden || seen[full]):
				return filepath.SkipDir
			case filepath.Ext(path) == ".toml" && !seen[full]:
				name := input.File{Path: path}.Name()
				byName[name] = append(byName[name], path)
			}
			seen[full] = true
			return nil
		})
	}
	return byName
}
