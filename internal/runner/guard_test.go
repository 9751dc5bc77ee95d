//go:build unix

package runner

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// guarded returns a copy of data between two pages that fault. It touches the one after it,
// or the one before it if atStart is set. release gives the memory back.
func guarded(t testing.TB, data []byte, atStart bool) (buffer []byte, release func()) {
	page := os.Getpagesize()
	size := (len(data) + page - 1) / page * page
	memory, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err == nil {
		err = unix.Mprotect(memory[page:page+size], unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		t.Fatal(err)
	}
	start := page + size - len(data)
	if atStart {
		start = page
	}
	buffer = memory[start : start+len(data)]
	copy(buffer, data)
	return buffer, func() { _ = unix.Munmap(memory) }
}
