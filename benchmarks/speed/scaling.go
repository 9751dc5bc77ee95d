//go:build linux

package main

import (
	"fmt"
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

// A scalePoint is the cost of one decoder at one length.
type scalePoint struct {
	timing
	N              int     `json:"n"`
	NanosPerNLogN  float64 `json:"ns_per_n_log2_n"`
	WorkspaceBytes int     `json:"workspace_bytes"`
}

// scaling shows how time and memory grow with the length, at rate 1/2 on the first kernel.
func (b *bench) scaling(r *report) error {
	fmt.Printf("\nScaling on %s: k = n/2 with crc16, Eb/N0 = 2 dB. L is the list size.\n", b.kernels[0])
	fmt.Printf("%-8s %8s %10s %15s %13s %12s %8s\n", "work", "n", "µs/frame", "ns/(n log2 n)", "memory, KiB", "bytes/(L n)", "FER")
	for n := 128; n <= plan.MaxMotherLength; n *= 2 {
		if err := b.timeLength(r, n); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) timeLength(r *report, n int) error {
	const mostBits = 1 << 23 // long codes get fewer frames
	c := benchCode{name: fmt.Sprint(n), n: n, k: n / 2, crc: "crc16", ebn0: 2}
	frames, err := newFrameSet(b.scratch, c, false, min(b.frames, mostBits/n))
	if err != nil {
		return err
	}
	defer frames.remove()

	for _, w := range []work{works[0], listWork(8), listWork(32)} {
		results, err := b.race([]*timer{b.newLibrary(frames, w, b.kernels[0])}, b.rounds)
		if err != nil {
			return err
		}
		bytes, err := workspaceBytes(n, w.listSize, b.kernels[0])
		if err != nil {
			return err
		}
		t := results[0]
		p := scalePoint{t, n, 1e3 * t.Micros / float64(n*bits.Len(uint(n-1))), bytes}
		r.Scaling = append(r.Scaling, p)
		fmt.Printf("%-8s %8d %10s %15s %13s %12s %8.2g\n", w.name, n, figure(t.Micros), figure(p.NanosPerNLogN),
			figure(float64(p.WorkspaceBytes)/1024), figure(float64(p.WorkspaceBytes)/float64(w.listSize*n)),
			float64(t.FrameErrors)/float64(t.Frames))
	}
	return nil
}
