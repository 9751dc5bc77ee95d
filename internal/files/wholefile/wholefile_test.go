package wholefile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestWriteReplacesTheTargetAndLeavesNothingElse(t *testing.T) {
	directory := t.TempDir()
	target, link := filepath.Join(directory, "target"), filepath.Join(directory, "link")
	check(t, os.WriteFile(target, []byte("old"), 0o600))
	check(t, os.Symlink(target, link))
	reader, err := os.Open(target)
	check(t, err)
	defer reader.Close()

	check(t, Write(link, []byte("new")))
	data, err := Read(target, 3)
	check(t, err)
	info, err := os.Stat(target)
	check(t, err)
	entries, err := os.ReadDir(directory)
	check(t, err)
	if string(data) != "new" || info.Mode().Perm() != 0o600 || len(entries) != 2 {
		t.Errorf("got %q with mode %v among %v", data, info.Mode(), entries)
	}
	if _, err := reader.Read(data); err != nil || string(data) != "old" {
		t.Errorf("an earlier reader saw %q, %v: the file was changed in place", data, err)
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "file")
	if err := Write(path, nil); err == nil || !strings.Contains(err.Error(), "cannot write "+path) {
		t.Errorf("got %v", err)
	}
	for _, path := range []string{"wholefile.go", "/dev/zero"} {
		if _, err := Read(path, 10); err == nil || !strings.Contains(err.Error(), path+" is larger") {
			t.Errorf("got %v", err)
		}
	}
}
