package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// NoLockVariable names the environment variable that, set to 1, turns locks off for a file system that has none.
const NoLockVariable = "SKP_NO_LOCK"

// LocksAreOff reports whether the user has turned locks off.
func LocksAreOff() bool { return os.Getenv(NoLockVariable) == "1" }

// Lock takes a named lock of the folder, calling waiting once if another process has it.
// The system frees it when the process ends, however that happens.
func (f Folder) Lock(ctx context.Context, name string, shared bool, waiting func()) (unlock func(), err error) {
	err = os.MkdirAll(f.Work(""), 0o777)
	if err != nil {
		return nil, err
	}
	if LocksAreOff() {
		return func() {}, nil
	}
	lock := flock.New(f.Work(name+".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	try, keepTrying := lock.TryLock, lock.TryLockContext
	if shared {
		try, keepTrying = lock.TryRLock, lock.TryRLockContext
	}
	locked, err := try()
	if err == nil && !locked {
		waiting()
		_, err = keepTrying(ctx, 100*time.Millisecond)
	}
	if err != nil {
		return nil, f.lockError(err)
	}
	return func() { _ = lock.Unlock() }, nil
}

// kernelNotSupported is Linux's ENOTSUPP, which has no name outside the kernel, but which some network file systems return.
const kernelNotSupported = syscall.Errno(524)

func (f Folder) lockError(cause error) error {
	err := fmt.Errorf("cannot lock %s: %w", f.Results(), cause)
	if errors.Is(cause, errors.ErrUnsupported) || errors.Is(cause, syscall.ENOLCK) || errors.Is(cause, kernelNotSupported) {
		return fmt.Errorf("%w; if this file system has no locks, set %s=1 and start only one run of this study at a time", err, NoLockVariable)
	}
	return err
}
