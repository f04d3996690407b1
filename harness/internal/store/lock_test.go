package store

import (
	"strings"
	"syscall"
	"testing"
)

func TestAFileSystemWithoutLocksGetsAWayThrough(t *testing.T) {
	for cause, want := range map[error]bool{syscall.ENOSYS: true, syscall.ENOLCK: true, syscall.EOPNOTSUPP: true, syscall.EACCES: false} {
		err := Folder{}.lockError(cause)
		if strings.Contains(err.Error(), "SKP_NO_LOCK=1") != want {
			t.Errorf("for %v got %v", cause, err)
		}
	}
}
