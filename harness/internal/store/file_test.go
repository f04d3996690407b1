package store

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func mustWrite(t *testing.T, path, text string) {
	t.Helper()
	if err := WriteFile(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestWriteFileMakesFoldersAndLeavesOnlyTheFile(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "a", "b")
	path := filepath.Join(folder, "results.csv")
	mustWrite(t, path, "the first, longer text")
	mustWrite(t, filepath.Join(folder, ".results.csv.tmp"), "left by a killed run")
	mustWrite(t, path, "second")
	wantContent(t, path, "second")
	entries, err := os.ReadDir(folder)
	if err != nil || len(entries) != 1 {
		t.Errorf("the folder holds %v (%v), want only results.csv", entries, err)
	}
}

func TestFailedWriteKeepsTheOldContent(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "results.csv")
	mustWrite(t, path, "old")
	// A folder that is not empty stands where the temporary file must go.
	mustWrite(t, filepath.Join(folder, ".results.csv.tmp", "obstacle"), "")
	err := WriteFile(path, []byte("new"))
	if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") {
		t.Errorf("got %v, want an error that names the file", err)
	}
	wantContent(t, path, "old")
}

func TestReaderNeverSeesPartOfAWrite(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not replace a file that is open")
	}
	const size = 1 << 16
	path := filepath.Join(t.TempDir(), "results.csv")
	mustWrite(t, path, strings.Repeat("a", size))
	finished := make(chan error, 1)
	go func() {
		var err error
		for _, letter := range "bcdefghijk" {
			err = errors.Join(err, WriteFile(path, bytes.Repeat([]byte{byte(letter)}, size)))
		}
		finished <- err
	}()
	for len(finished) == 0 {
		data, err := os.ReadFile(path)
		if err != nil || len(data) != size || bytes.Count(data, data[:1]) != size {
			t.Errorf("a reader saw %d bytes that are not one whole version (%v)", len(data), err)
			break
		}
	}
	if err := <-finished; err != nil {
		t.Error(err)
	}
}

func TestFolderLayout(t *testing.T) {
	folder := Folder{Out: "out", Name: "study"}
	for want, got := range map[string]string{
		"out/results/study/shards/1.json": folder.Results("shards", "1.json"),
		"out/results/study/.work/a":       folder.Work("a"),
		"out/plots/study/gap.png":         folder.Plots("gap.png"),
	} {
		if filepath.ToSlash(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestLockWaitsOnlyForAConflict(t *testing.T) {
	cases := []struct {
		name                      string
		secondName                string
		firstShared, secondShared bool
		waits                     bool
	}{
		{name: "two exclusive", secondName: "run", waits: true},
		{name: "shared after exclusive", secondName: "run", secondShared: true, waits: true},
		{name: "exclusive after shared", secondName: "run", firstShared: true, waits: true},
		{name: "two shared", secondName: "run", firstShared: true, secondShared: true},
		{name: "another name", secondName: "shard"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			folder := Folder{Out: t.TempDir(), Name: "study"}
			unlockFirst, err := folder.Lock(t.Context(), "run", c.firstShared, func() { t.Error("waited for a free lock") })
			if err != nil {
				t.Fatal(err)
			}
			defer unlockFirst()
			waited := false
			unlockSecond, err := folder.Lock(t.Context(), c.secondName, c.secondShared, func() {
				waited = true
				unlockFirst()
			})
			if err != nil {
				t.Fatal(err)
			}
			unlockSecond()
			if waited != c.waits {
				t.Errorf("waited is %v, want %v", waited, c.waits)
			}
		})
	}
}

func TestWaitForALockEndsWithTheContext(t *testing.T) {
	folder := Folder{Out: t.TempDir(), Name: "study"}
	unlock, err := folder.Lock(t.Context(), "run", false, func() {})
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = folder.Lock(ctx, "run", false, cancel)
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), folder.Results()) {
		t.Errorf("got %v, want a cancellation that names the folder", err)
	}
}
