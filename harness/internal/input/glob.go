package input

import (
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

const wildcards = "*?["

// Glob returns the siblings that match a pattern, in order of path. A ** matches any depth of folders.
// Folders themselves never match, and neither does this file. A name without wildcards is returned as it is.
// If a folder cannot be read, the error names it, and the files are those found elsewhere.
func (f File) Glob(pattern string) ([]File, error) {
	root, rest := f.splitPattern(pattern)
	if rest == "" {
		return []File{f.Sibling(pattern)}, nil
	}
	var folder fs.FS = diskFolder(root.Path)
	if f.FS != nil {
		var err error
		folder, err = fs.Sub(f.FS, root.Path)
		if err != nil {
			return nil, err
		}
	}
	options := []doublestar.GlobOption{doublestar.WithFilesOnly()}
	anyDepth := strings.Contains(rest, "**")
	if anyDepth {
		options = append(options, doublestar.WithNoFollow()) // a link to a folder could lead in a circle
	}
	searched := &searchedFolder{FS: folder}
	matches, err := doublestar.Glob(searched, normalise(rest), options...)
	slices.SortFunc(matches, func(a, b string) int { return slices.Compare(strings.Split(a, "/"), strings.Split(b, "/")) })
	var files []File
	for _, match := range slices.Compact(matches) {
		file := root.child(match)
		info, statErr := file.stat()
		switch {
		case file.Path == filepath.Clean(f.Path), anyDepth && inToolFolder(match, rest):
		case statErr == nil && info.IsDir(): // a link to a folder
		case isAppleDouble(match) && !isAppleDouble(rest):
		default:
			files = append(files, file)
		}
	}
	for _, denied := range searched.denied {
		if !anyDepth || !inToolFolder(denied+"/", rest) {
			return files, root.child(denied).Place().Errorf("cannot be searched: %v", fs.ErrPermission)
		}
	}
	return files, err
}

// isAppleDouble reports whether a file is one in which macOS keeps the attributes of another.
func isAppleDouble(name string) bool { return strings.HasPrefix(path.Base(name), "._") }

// PatternRoot returns the folder that holds everything a pattern can match. It depends on no other file.
func (f File) PatternRoot(pattern string) File {
	root, _ := f.splitPattern(pattern)
	return root
}

// splitPattern returns the folder before the first wildcard and the pattern from there, which is "" for a plain file name.
func (f File) splitPattern(pattern string) (root File, rest string) {
	pattern = strings.ReplaceAll(pattern, `\`, "/")
	first := strings.IndexAny(pattern, wildcards)
	if _, err := f.Sibling(pattern).stat(); err == nil || first < 0 {
		return f.Sibling(path.Dir(pattern)), ""
	}
	end := strings.LastIndex(pattern[:first], "/") + 1
	return f.Sibling(pattern[:end]), pattern[end:]
}

func (f File) child(relative string) File {
	if f.FS != nil {
		return File{f.FS, path.Join(f.Path, relative)}
	}
	return File{Path: filepath.Join(f.Path, filepath.FromSlash(relative))}
}

// starsBeforeName finds a ** that starts a name, as in **.py.
var starsBeforeName = regexp.MustCompile(`(^|/)\*\*+([^/*])`)

// normalise keeps braces literal, and lets **.py mean **/*.py.
func normalise(pattern string) string {
	pattern = strings.NewReplacer("{", `\{`, "}", `\}`).Replace(pattern)
	return starsBeforeName.ReplaceAllString(pattern, "$1**/*$2")
}

// inToolFolder reports whether a match lies in a hidden folder or Python's cache that the pattern does not name.
// Tools change those on their own, which would make finished work look stale.
func inToolFolder(match, pattern string) bool {
	folders := strings.Split(match, "/")
	return slices.ContainsFunc(folders[:len(folders)-1], func(name string) bool {
		return (name == "__pycache__" || strings.HasPrefix(name, ".")) && !slices.Contains(strings.Split(pattern, "/"), name)
	})
}
