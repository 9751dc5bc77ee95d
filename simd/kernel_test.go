package simd

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var expected = flag.String("kernels", "", "the kernels that this CPU must offer, as avx2,sse4, or none")

// The tests of kernels are empty on a CPU that has none, and an emulator's CPU is known.
func TestDispatch(t *testing.T) {
	got := strings.Join(Names(), ",")
	if got == "" {
		got = "none"
	}
	if *expected == "" {
		t.Skipf("SKIPPED: -kernels does not say which kernels to expect; there are %s", got)
	}
	if got != *expected {
		t.Errorf("the kernels are %s, not %s", got, *expected)
	}
}

// Everyone who uses the module downloads these files.
func TestTheAssemblyIsUnderEightMegabytes(t *testing.T) {
	files, err := filepath.Glob("*.s")
	if err != nil || len(files) != 5 {
		t.Fatalf("there should be five targets, not %v: %v", files, err)
	}
	var bytes int64
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			t.Fatal(err)
		}
		bytes += info.Size()
	}
	if bytes >= 8_000_000 {
		t.Errorf("it has %d bytes", bytes)
	}
}
