package input

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// diskFolder is os.DirFS, except that it also opens names that are not UTF-8.
type diskFolder string

func (d diskFolder) path(name string) string {
	return filepath.Join(string(d), filepath.FromSlash(name))
}

func (d diskFolder) Open(name string) (fs.File, error)          { return os.Open(d.path(name)) }
func (d diskFolder) Stat(name string) (fs.FileInfo, error)      { return os.Stat(d.path(name)) }
func (d diskFolder) ReadDir(name string) ([]fs.DirEntry, error) { return os.ReadDir(d.path(name)) }

// searchedFolder notes the paths that a search was not allowed to read. The search would pass over
// them in silence, or else fail on every broken link.
type searchedFolder struct {
	fs.FS
	denied []string
}

func (s *searchedFolder) note(name string, err error) error {
	if errors.Is(err, fs.ErrPermission) {
		s.denied = append(s.denied, name)
	}
	return err
}

func (s *searchedFolder) Stat(name string) (fs.FileInfo, error) {
	info, err := fs.Stat(s.FS, name)
	return info, s.note(name, err)
}

func (s *searchedFolder) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := fs.ReadDir(s.FS, name)
	return entries, s.note(name, err)
}
