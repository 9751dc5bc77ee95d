package wholefile

import (
	"bytes"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"time"
)

// A Lock is the sole right to replace a file. It is held on a hidden file beside
// that one, which is itself replaced too often to carry it. The system ends a lock
// with its process, and whoever comes next clears away what that left.
type Lock struct {
	path, target string // as given, and resolved
	stem         string // of the hidden files: the lock, and those in which contents are put together
	abandoned    bool   // the lock's file was there already, as after a kill
	unlock       func() // nil once released

	// Some file systems have no locks, so the file is also watched for another's writes.
	seen    os.FileInfo // nil if there was no file
	written []byte
}

const lockSuffix = ".lock"

var (
	errBusy    = errors.New("another run is writing to it: wait for that one, or choose another file")
	errChanged = errors.New("another run or program has changed it since this one began: give each run a file of its own")
)

// patience outlasts another's single write, but not a run.
var patience = 2 * time.Second

// Acquire locks a file, which need not exist.
func Acquire(path string) (*Lock, error) {
	target, err := resolve(path)
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	if isReadOnly(target) {
		return nil, cannotWrite(path, fs.ErrPermission)
	}
	directory, name := filepath.Split(target)
	sweep(directory)
	hash := fnv.New64a() // the name itself may be too long to add to
	hash.Write([]byte(foldCase(name)))
	l := &Lock{path: path, target: target, stem: fmt.Sprintf("%s.polarfec-%016x", directory, hash.Sum64())}
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		_, absent := os.Lstat(l.stem + lockSuffix)
		l.abandoned = absent == nil
		l.unlock, err = tryLock(l.stem + lockSuffix)
		switch {
		case err == nil:
			l.seen, _ = os.Stat(target)
			return l, nil
		case l.abandoned && errors.Is(err, fs.ErrPermission):
			return nil, fmt.Errorf("cannot write %s: its lock %s is another user's: remove that if no run is using it", path, l.stem+lockSuffix)
		case !errors.Is(err, errBusy) || time.Since(start) > patience:
			return nil, cannotWrite(path, err)
		}
	}
}

// isReadOnly asks of the file itself, since a rename asks only of its directory.
func isReadOnly(path string) bool {
	if inPlace(path) { // opening a pipe would wait for its reader
		return false
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		file.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}

// foldCase gives one lock to the spellings of a name, on the systems where they are usually one file.
func foldCase(name string) string {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return strings.ToLower(name)
	}
	return name
}

// Release ends the lock. It may be called again.
func (l *Lock) Release() {
	if l.unlock == nil {
		return
	}
	if l.abandoned {
		l.removeTemporaries()
	}
	l.unlock()
	l.unlock = nil
}

// removeTemporaries removes what a process left that was killed in the middle of a write.
func (l *Lock) removeTemporaries() {
	directory, stem := filepath.Split(l.stem)
	entries, _ := os.ReadDir(directory) // one that cannot be listed can still be written
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), stem) && entry.Name() != stem+lockSuffix {
			_ = os.Remove(directory + entry.Name())
		}
	}
}

// temporary returns a name that no other writer has, even where locks do not work.
func (l *Lock) temporary() string { return fmt.Sprintf("%s-%016x", l.stem, rand.Uint64()) }

// Write replaces the locked file, as the function [Write] does. It keeps the data, which must not be changed.
func (l *Lock) Write(data []byte) error {
	if l.unlock == nil {
		return cannotWrite(l.path, os.ErrClosed)
	}
	temporary := l.temporary()
	// With O_EXCL, a link that someone has put under this name is not followed.
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cannotWrite(l.path, err)
	}
	if old, err := os.Stat(l.target); err == nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = l.checkUnchanged()
	}
	if err == nil {
		err = replace(temporary, l.target)
	}
	if err != nil {
		_ = os.Remove(temporary)
		return cannotWrite(l.path, err)
	}
	l.seen, _ = os.Stat(l.target)
	l.written = data
	return nil
}

// checkUnchanged refuses to replace what another has written.
func (l *Lock) checkUnchanged() error {
	now, _ := os.Stat(l.target)
	if now == nil || l.seen != nil && now.Size() == l.seen.Size() && now.ModTime().Equal(l.seen.ModTime()) {
		return nil
	}
	// A program that only synchronises the file may have changed its time.
	if data, err := Read(l.target, int64(len(l.written))); err == nil && bytes.Equal(data, l.written) {
		return nil
	}
	return errChanged
}

var (
	leftover = regexp.MustCompile(`^(\.polarfec-[0-9a-f]{16})(?:\.lock|-[0-9a-f]{16})?$`)
	swept    sync.Map // directories, so that writing many files lists each only once
)

// sweep removes what killed processes left in a directory. It spares what is
// locked, and what is recent, since a writer may be without a lock.
func sweep(directory string) {
	if _, done := swept.LoadOrStore(directory, true); done {
		return
	}
	entries, _ := os.ReadDir(directory) // one that cannot be listed can still be written
	for _, entry := range entries {
		match := leftover.FindStringSubmatch(entry.Name())
		if match == nil {
			continue
		}
		if info, err := entry.Info(); err != nil || !info.Mode().IsRegular() || time.Since(info.ModTime()) < time.Minute {
			continue
		}
		l := Lock{stem: directory + match[1], abandoned: true}
		l.unlock, _ = tryLock(l.stem + lockSuffix)
		l.Release()
	}
}
