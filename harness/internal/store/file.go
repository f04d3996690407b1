// Package store writes a run's files so that a crash, a full disk or a second run cannot spoil them.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile replaces a file atomically: a reader sees the old content or the new, and a failure keeps the old.
func WriteFile(path string, data []byte) error {
	if err := replace(path, data); err != nil {
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			err = failure.Err
		}
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func replace(path string, data []byte) error {
	folder, name := filepath.Split(path)
	if err := os.MkdirAll(filepath.Clean(folder), 0o777); err != nil {
		return err
	}
	// A fixed name lets the next run clear away what a killed one left.
	temporary := filepath.Join(folder, "."+name+".tmp")
	_ = os.Remove(temporary)
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if closed := file.Close(); err != nil || closed != nil {
		return errors.Join(err, closed)
	}
	return os.Rename(temporary, path)
}

// Folder is where one experiment's files go.
type Folder struct{ Out, Name string }

// Results returns the path of a file among the results.
func (f Folder) Results(parts ...string) string {
	return filepath.Join(append([]string{f.Out, "results", f.Name}, parts...)...)
}

// Plots returns the path of a figure.
func (f Folder) Plots(name string) string { return filepath.Join(f.Out, "plots", f.Name, name) }

// Work returns the path of a file among the saved work.
func (f Folder) Work(name string) string { return f.Results(".work", name) }
