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

// Command describes a user's program as it was when the plan was made.
type Command struct {
	Args  []string          `json:"command"`
	Files map[string]string `json:"files_sha256"` // by path, from the manifest's folder if it is inside
}

// CommandOf returns the program that an entry runs, or nil if it runs none.
func (p *Plan) CommandOf(e *Entry) *Command { return p.commands[e.table] }

// commandHash returns a text that changes with a command's arguments, and with the content of its program,
// of each argument that is a file, and of the files that it depends on. It records the Command.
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
	command := &Command{Args: args, Files: map[string]string{}}
	for _, path := range append(files, p.dependencies(t)...) {
		own := sha256.New()
		found := hashFile(io.MultiWriter(hash, own), path)
		fmt.Fprint(hash, found)
		if !found {
			continue
		}
		if short, err := filepath.Rel(filepath.Dir(p.File.Path), path); err == nil && filepath.IsLocal(short) {
			path = short
		}
		command.Files[filepath.ToSlash(path)] = fmt.Sprintf("%x", own.Sum(nil))
	}
	if p.commands == nil {
		p.commands = map[*input.Table]*Command{}
	}
	p.commands[t] = command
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
