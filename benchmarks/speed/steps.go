//go:build linux

package main

import (
	"fmt"
	"slices"
)

// lastSizes are the list sizes after which a decoder changes its algorithm or takes another register.
var lastSizes = []int{1, 2, 4, 8, 16, 32, 48, 64}

// A listStep is what one more path costs, as geometric means over the codes.
type listStep struct {
	Kernel   string  `json:"kernel"`
	ListSize int     `json:"list_size"`
	Batch    int     `json:"frames_per_call"`
	Micros   float64 `json:"us_per_frame"`
	Factor   float64 `json:"factor"`       // the time at ListSize + 1 over that at ListSize
	Worst    float64 `json:"worst_factor"` // on any code
}

// steps times each of lastSizes in turns with the next size, in single frames and in batches.
func (b *bench) steps(r *report) error {
	var sets []*frameSet
	for _, c := range b.chosenCodes() {
		frames, err := newFrameSet(b.scratch, c, false, min(b.frames, 256))
		if err != nil {
			return err
		}
		defer frames.remove()
		sets = append(sets, frames)
	}
	fmt.Printf("\nFrom list L to L + 1: geometric means over the codes, and the worst code's factor.\n")
	fmt.Printf("%-9s %7s %13s %10s %7s %7s\n", "kernel", "L|L+1", "frames a call", "µs at L", "factor", "worst")
	for _, kernel := range b.kernels {
		for _, batch := range []int{1, groupFrames} {
			for _, size := range lastSizes {
				step, err := b.timeStep(sets, listStep{Kernel: kernel, ListSize: size, Batch: batch})
				if err != nil {
					return err
				}
				r.Steps = append(r.Steps, step)
				fmt.Printf("%-9s %7s %13d %10s %7s %7s\n", kernel, fmt.Sprintf("%d|%d", size, size+1), batch,
					figure(step.Micros), figure(step.Factor), figure(step.Worst))
			}
		}
	}
	return nil
}

func (b *bench) timeStep(sets []*frameSet, step listStep) (listStep, error) {
	var micros, factors []float64
	for _, frames := range sets {
		var pair []*timer
		for _, size := range []int{step.ListSize, step.ListSize + 1} {
			w := listWork(size)
			w.batch, w.group = step.Batch, step.Batch
			t := b.newLibrary(frames, w, step.Kernel)
			t.timing.Frames = min(frames.count, roundUp(b.framesFor(frames.benchCode, listWork(step.ListSize+1)), w.group))
			t.turnTime /= 4
			pair = append(pair, t)
		}
		results, err := b.race(pair, min(b.rounds, 5))
		if err != nil {
			return step, err
		}
		micros, factors = append(micros, results[0].Micros), append(factors, results[0].ratioTo(results[1]))
	}
	step.Micros, step.Factor, step.Worst = geometricMean(micros), geometricMean(factors), slices.Max(factors)
	return step, nil
}
