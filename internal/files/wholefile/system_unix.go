//go:build unix

package wholefile

import (
	"errors"
	"os"
	"sync"
	"syscall"
)

// A record lock is used and not flock, because forked workers would inherit that and
// keep it after their parent was killed. But a record lock belongs to a whole process,
// and ends when the process closes any descriptor of the file. So the locks that this
// one holds are listed, and their files are never opened a second time.
var held = struct {
	sync.Mutex
	files map[*os.File]os.FileInfo
}{files: map[*os.File]os.FileInfo{}}

// tryLock creates and locks a file, and returns how to remove and unlock it.
func tryLock(path string) (unlock func(), err error) {
	held.Lock()
	defer held.Unlock()
	there, _ := os.Lstat(path)
	for _, info := range held.files {
		if os.SameFile(info, there) {
			return nil, errBusy
		}
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|syscall.O_NOFOLLOW, 0o666)
	if err != nil {
		return nil, err
	}
	// Any other error means that the file system has no locks, which is no reason to lose results.
	err = syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_WRLCK})
	taken := errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.EACCES)
	opened, _ := file.Stat()
	if there, _ = os.Lstat(path); taken || !os.SameFile(opened, there) { // or its last holder has just removed it
		file.Close()
		return nil, errBusy
	}
	if opened.Size() == 0 { // as a lock is
		_ = file.Chmod(0o666) // despite the umask, so that any user can take over from a killed run
	}
	held.files[file] = opened
	return func() {
		held.Lock()
		defer held.Unlock()
		_ = os.Remove(path)
		file.Close()
		delete(held.files, file)
	}, nil
}

func replace(temporary, target string) error { return os.Rename(temporary, target) }

// duplicate returns a file that shares a descriptor's place and mode, and can be closed without it.
func duplicate(descriptor int, name string) (*os.File, error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	second, err := syscall.Dup(descriptor)
	if err != nil {
		return nil, cannotWrite(name, err)
	}
	syscall.CloseOnExec(second)
	return os.NewFile(uintptr(second), name), nil
}
