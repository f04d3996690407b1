package manifest

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// commandHash returns a text that changes with a command's arguments, and with the content of its program,
// of each argument that is a file, and of the files that it depends on.
func (p *Plan) commandHash(t *input.Table, args []string) string {
	files := programFiles(p.File.Sibling(args[0]).Path, programExtensions())
	if found, err := exec.LookPath(args[0]); err == nil && filepath.Base(args[0]) == args[0] {
		files = []string{found}
	}
	for _, arg := range args[1:] {
		files = append(files, p.File.Sibling(arg).Path)
	}
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", args)
	for _, path := range append(files, p.dependencies(t)...) {
		fmt.Fprint(hash, hashFile(hash, path))
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// programExtensions returns the extensions that the system adds to a program's name to find it.
func programExtensions() []string {
	if runtime.GOOS != "windows" {
		return nil
	}
	return strings.Split(cmp.Or(os.Getenv("PATHEXT"), ".com;.exe;.bat;.cmd"), ";")
}

// programFiles returns every file that running a path may start.
func programFiles(path string, extensions []string) []string {
	files := []string{path}
	for _, extension := range extensions {
		files = append(files, path+strings.ToLower(extension))
	}
	return files
}

func (p *Plan) dependencies(t *input.Table) []string {
	if !t.Has("depends") {
		return nil
	}
	var paths []string
	for _, pattern := range t.Texts("depends") {
		matches, err := p.File.Glob(pattern)
		if err != nil {
			t.Failf("depends", "%q: %v", pattern, err)
		} else if !slices.ContainsFunc(matches, func(f input.File) bool { return hashFile(io.Discard, f.Path) }) {
			t.Failf("depends", `no file matches %q; for all the files in a folder, write "FOLDER/**"`, pattern)
		}
		for _, match := range matches {
			paths = append(paths, match.Path)
		}
	}
	return paths
}

// hashFile copies an ordinary file to a hash, and reports whether there is one.
func hashFile(hash io.Writer, path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	_, err = io.Copy(hash, file)
	return err == nil
}
