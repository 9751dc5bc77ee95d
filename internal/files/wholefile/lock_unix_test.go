//go:build unix

package wholefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const holdVariable = "WHOLEFILE_HOLD"

// With that variable set, the test program is a run that hangs in the middle of a write.
func TestMain(m *testing.M) {
	if path := os.Getenv(holdVariable); path != "" {
		lock, err := Acquire(path)
		if err != nil || os.WriteFile(lock.temporary(), []byte("half"), 0o600) != nil {
			os.Exit(1)
		}
		fmt.Println()
		_, _ = io.ReadAll(os.Stdin)
		return
	}
	m.Run()
}

// hold starts such a run, and returns how to kill it.
func hold(t *testing.T, path string) (kill func()) {
	child := exec.Command(os.Args[0])
	child.Env = append(os.Environ(), holdVariable+"="+path)
	_, err := child.StdinPipe()
	check(t, err)
	ready, err := child.StdoutPipe()
	check(t, errors.Join(err, child.Start()))
	kill = func() { _, _ = child.Process.Kill(), child.Wait() }
	t.Cleanup(kill)
	if _, err := ready.Read(make([]byte, 1)); err != nil {
		t.Skip("SKIPPED: this test program cannot start itself, as under an emulator: ", err)
	}
	return kill
}

func names(t *testing.T, directory string) (all []string) {
	entries, err := os.ReadDir(directory)
	check(t, err)
	for _, entry := range entries {
		all = append(all, entry.Name())
	}
	return all
}

func impatient(t *testing.T) {
	before := patience
	patience = 0
	t.Cleanup(func() { patience = before })
}

func TestALockHoldsUnderEveryNameUntilItsProcessIsKilled(t *testing.T) {
	impatient(t)
	t.Chdir(t.TempDir())
	check(t, errors.Join(os.Symlink("run.json", "link"), os.Symlink(".", "here")))
	expectBusy := func(holder string) {
		for _, path := range []string{"run.json", "link", "here/here/link"} {
			if err := Write(path, nil); !errors.Is(err, errBusy) {
				t.Errorf("%s, held by %s: got %v", path, holder, err)
			}
		}
	}
	kill := hold(t, "run.json")
	expectBusy("another process")
	kill()

	lock, err := Acquire("link")
	check(t, err)
	expectBusy("this process")
	check(t, lock.Write([]byte("whole")))
	lock.Release()
	if got := names(t, "."); !slices.Equal(got, []string{"here", "link", "run.json"}) {
		t.Errorf("the directory has %v", got)
	}
}

func TestOldLeftoversOfOtherFilesAreRemoved(t *testing.T) {
	directory := t.TempDir() + "/"
	hold(t, directory+"alive")
	want := append(names(t, directory), ".polarfec-fedcba9876543210", ".polarfec-notes", "new")
	hold(t, directory+"killed")()
	check(t, errors.Join(os.WriteFile(directory+".polarfec-0123456789abcdef", nil, 0o600), os.WriteFile(directory+".polarfec-notes", nil, 0o600)))
	for _, name := range names(t, directory) {
		check(t, os.Chtimes(directory+name, time.Time{}, time.Now().Add(-time.Hour)))
	}
	check(t, os.WriteFile(directory+".polarfec-fedcba9876543210", nil, 0o600)) // a writer with no lock is at work on this
	check(t, Write(directory+"new", nil))
	if slices.Sort(want); !slices.Equal(names(t, directory), want) {
		t.Errorf("got %v, want %v", names(t, directory), want)
	}
}

func TestWritersTakeTurns(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if err := Write(path, []byte("whole")); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
}

func TestADanglingLinkIsFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, errors.Join(os.MkdirAll("a/b", 0o700), os.Symlink("a/b", "deep"), os.Symlink("deep/../target", "link"), os.Symlink("loop", "loop"), os.Symlink("absent/file", "lost")))
	check(t, Write("link", []byte("new")))
	data, err := os.ReadFile("a/target")
	if _, isNoLink := os.Readlink("link"); string(data) != "new" || errors.Join(err, isNoLink) != nil {
		t.Errorf("got %q, %v, %v", data, err, isNoLink)
	}
	for _, link := range []string{"loop", "lost"} {
		if Write(link, nil) == nil || CheckWritable(link) == nil {
			t.Errorf("%s leads nowhere, but was written", link)
		}
	}
}

func TestADescriptorIsWrittenWhereItStands(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	check(t, err)
	defer log.Close()
	check(t, os.Symlink(fmt.Sprint("/dev/fd/", log.Fd()), "stdout"))
	fmt.Fprint(log, "before, ")
	check(t, Write("stdout", []byte("new")))
	fmt.Fprint(log, ", after")
	if data, _ := os.ReadFile("log"); string(data) != "before, new, after" || !IsDescriptor("/dev/stdout") || IsDescriptor("log") {
		t.Errorf("the log has %q", data)
	}
}

func asOrdinaryUser(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("SKIPPED: root may write to any file")
	}
}

func TestAReadOnlyFileIsNotReplaced(t *testing.T) {
	asOrdinaryUser(t)
	path := filepath.Join(t.TempDir(), "pinned")
	check(t, os.WriteFile(path, []byte("old"), 0o400))
	for _, err := range []error{CheckWritable(path), Write(path, []byte("new"))} {
		if !errors.Is(err, fs.ErrPermission) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAnyUserCanTakeOverALock(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	path := filepath.Join(t.TempDir(), "run.json")
	lock, err := Acquire(path)
	check(t, err)
	name := lock.stem + lockSuffix
	info, err := os.Stat(name)
	if lock.Release(); err != nil || info.Mode().Perm() != 0o666 {
		t.Fatalf("got %v, %v", info, err)
	}

	asOrdinaryUser(t)
	check(t, os.WriteFile(name, nil, 0o400))
	if err := Write(path, nil); err == nil || !strings.Contains(err.Error(), name) {
		t.Errorf("got %v", err)
	}
}

func TestWithoutLocksARunDoesNotReplaceAnothersWork(t *testing.T) {
	directory := t.TempDir()
	path := filepath.Join(directory, "run.json")
	first, err := Acquire(path)
	check(t, err)
	second := *first // as if the file system had granted it too
	check(t, first.Write([]byte("first")))
	if err := second.Write([]byte("second")); !errors.Is(err, errChanged) {
		t.Errorf("got %v", err)
	}
	check(t, os.Chtimes(path, time.Time{}, time.Now().Add(time.Hour)))
	check(t, first.Write([]byte("first again")))
	first.Release()
	if data, _ := os.ReadFile(path); string(data) != "first again" || len(names(t, directory)) != 1 {
		t.Errorf("got %q among %v", data, names(t, directory))
	}
}
