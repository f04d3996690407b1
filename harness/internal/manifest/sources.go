package manifest

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
)

// source is a problem before sweeps and replications.
type source struct {
	problem.Source
	folders  string // the start of its name, such as "set/a/"
	seedName string // the name on which its random numbers depend
	// formerName is what the first release called a file that shared its base name with another; otherwise "".
	formerName string
}

// sources returns the manifest's problems, each with a name of its own.
//
// A file is named by its path from the folder that all the manifest's patterns share, without its extension.
// That depends on the manifest alone, so a new file does not rename the others.
func (m *Manifest) sources() []source {
	patterns := m.patterns()
	files := m.matchAll(patterns)
	root := m.sharedFolder(patterns)
	byBase, byPath := map[string]int{}, map[string]int{}
	for _, file := range files {
		byBase[file.Name()]++
		byPath[foldersFrom(root, file)+file.Name()]++
	}
	var sources []source
	for _, file := range files {
		opened, err := problem.Open(file)
		m.root.Fail(err)
		folders, extension := foldersFrom(root, file), filepath.Ext(file.Path)
		for _, one := range opened {
			s := source{Source: one, folders: folders, seedName: one.Name}
			s.Name = folders + one.Name
			if byPath[folders+file.Name()] > 1 {
				s.Name += extension
			}
			if byBase[file.Name()] > 1 {
				s.formerName = filepath.Base(filepath.Dir(file.Path)) + "/" + one.Name + extension
			}
			if m.formerNames && s.formerName != "" {
				s = source{Source: problem.Source{Name: s.formerName, Table: one.Table}, seedName: s.formerName}
			}
			sources = append(sources, s)
		}
	}
	inline := m.root.Tables("problem")
	for i, t := range inline {
		fallback := ""
		if len(inline)+len(files) > 1 {
			fallback = fmt.Sprintf("problem-%d", i+1)
		}
		name := t.TextOr("name", fallback)
		sources = append(sources, source{Source: problem.Source{Name: name, Table: t}, seedName: name})
	}
	if len(sources) == 0 {
		m.root.Failf("problems", "is missing; list problem files, or write one [problem]")
	}
	return sources
}

func (m *Manifest) patterns() []string {
	switch patterns := m.root.Raw("problems").(type) {
	case nil:
		return nil
	case string:
		return []string{patterns}
	}
	return m.root.Texts("problems")
}

// matchAll returns the files that the patterns match, each once.
func (m *Manifest) matchAll(patterns []string) []input.File {
	var files []input.File
	seen := map[string]bool{}
	for _, pattern := range patterns {
		matches, err := m.File.Glob(pattern)
		if err != nil {
			m.root.Failf("problems", "%q: %v", pattern, err)
		} else if len(matches) == 0 {
			m.root.Failf("problems", "no file matches %q", pattern)
		}
		for _, file := range matches {
			if !seen[file.Path] {
				seen[file.Path] = true
				files = append(files, file)
			}
		}
	}
	return files
}

// sharedFolder returns the parts of the deepest folder that holds everything the patterns can match.
func (m *Manifest) sharedFolder(patterns []string) []string {
	var shared []string
	for i, pattern := range patterns {
		parts := folderParts(m.File.PatternRoot(pattern))
		if i == 0 {
			shared = parts
		}
		same := 0
		for same < min(len(shared), len(parts)) && shared[same] == parts[same] {
			same++
		}
		shared = shared[:same]
	}
	return shared
}

// folderParts splits a folder's full path, so that the working directory makes no difference.
func folderParts(folder input.File) []string {
	path := folder.Path
	if full, err := filepath.Abs(path); err == nil && folder.FS == nil {
		path = full
	}
	return slices.DeleteFunc(strings.Split(filepath.ToSlash(path), "/"), func(part string) bool { return part == "" || part == "." })
}

// foldersFrom returns the folders between a root and a file, each followed by a slash.
func foldersFrom(root []string, file input.File) string {
	parts := folderParts(file.Sibling("."))
	folders := ""
	for _, part := range parts[min(len(root), len(parts)):] {
		folders += part + "/"
	}
	return folders
}

// ShorterIDs returns the instance's ID with more and more of its folders left off.
// Stored results have it under one of these if the manifest's patterns have since been widened.
func (in *Instance) ShorterIDs() []string {
	var ids []string
	id := in.ID
	for range strings.Count(in.folders, "/") {
		_, id, _ = strings.Cut(id, "/")
		ids = append(ids, id)
	}
	return ids
}

// AsStored returns the plan under which results with the given instances were stored. That is this plan, unless the
// first release stored them and some files share a base name: their names, and so their random numbers, were different.
func (p *Plan) AsStored(isStored func(id string) bool) (*Plan, error) {
	former := func(in *Instance) bool { return in.formerID != "" && !isStored(in.ID) && isStored(in.formerID) }
	if !slices.ContainsFunc(p.Instances, former) {
		return p, nil
	}
	m := *p.Manifest
	m.formerNames = true
	return m.Plan(p.registry)
}
