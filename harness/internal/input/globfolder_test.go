package input

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestGlobFindsOnlyRealFilesInAnyFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	const latin = "caf\xe9"
	err := errors.Join(os.Mkdir(latin, 0o777), os.Symlink(latin, "link.toml"),
		os.WriteFile(latin+"/p.toml", nil, 0o666), os.WriteFile("._p.toml", nil, 0o666))
	if err != nil {
		t.Skip("this file system has no such names or links:", err)
	}
	files, err := File{Path: "study"}.Glob("**/*.toml")
	if err != nil || len(files) != 1 || files[0].Path != filepath.Join(latin, "p.toml") {
		t.Errorf("got %v, %v", files, err)
	}
}

type lockedFolders struct{ fstest.MapFS }

func (l lockedFolders) ReadDir(name string) ([]fs.DirEntry, error) {
	if strings.HasSuffix(name, "locked") {
		return nil, fs.ErrPermission
	}
	return l.MapFS.ReadDir(name)
}

func TestGlobReportsAnUnreadableFolderUnlessItIsHidden(t *testing.T) {
	for folder, reported := range map[string]bool{"locked": true, ".locked": false} {
		study := File{lockedFolders{fstest.MapFS{"p.toml": {}, folder + "/q.toml": {}}}, "study"}
		files, err := study.Glob("**/*.toml")
		if len(files) != 1 || (err != nil) != reported {
			t.Errorf("%s: got %v, %v", folder, files, err)
		}
	}
}
