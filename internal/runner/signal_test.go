//go:build unix

package runner

import (
	"bytes"
	"io"
	"runtime/pprof"
	"testing"
	"time"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/simd"
)

// Go's signal handler trusts a register to hold the goroutine, and its profiler walks the stack
// from wherever the signal found it. A kernel is C, and must upset neither.
func TestKernelsSurviveSignals(t *testing.T) {
	needKernels(t)
	if pprof.StartCPUProfile(io.Discard) == nil { // or else it is running already
		defer pprof.StopCPUProfile()
	}
	const n, frames = 64, 500 // short frames, so that calls and returns are frequent
	d := newDice(1)
	code := must(plan.Compile(plan.Layout{N: n, MotherLength: n, Segments: []plan.Segment{d.segment(d.order(n)[:n/2], nil)}}, nil))
	llrs := make([]int8, frames*n)
	for i := range llrs {
		llrs[i] = int8(d.Uint32())
	}
	want, got := make([]byte, frames*n/2), make([]byte, frames*n/2)
	decoderOn := func(kernel string) *Decoder {
		return must(NewDecoder(code, SizeOf(code), Options{ListSize: 8, Kernel: kernel}))
	}
	must(0, decoderOn("portable").Decode(want, nil, LLRsOf(llrs)))

	for _, kernel := range simd.Names() {
		decoder := decoderOn(kernel)
		for start := time.Now(); time.Since(start) < 300*time.Millisecond; {
			must(0, decoder.Decode(got, nil, LLRsOf(llrs)))
			if !bytes.Equal(got, want) {
				t.Fatalf("%s differs from the Go executor", kernel)
			}
		}
	}
}
