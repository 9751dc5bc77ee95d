//go:build linux

package main

import (
	"fmt"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

// A memoryPoint is the size of one decoder's workspace.
type memoryPoint struct {
	Kernel   string `json:"kernel"`
	N        int    `json:"n"`
	ListSize int    `json:"list_size"`
	Bytes    int    `json:"workspace_bytes"`
}

// memory shows a decoder's workspace for each list size, at rate 1/2.
func (b *bench) memory(r *report) error {
	lengths := []int{128, 1024, 32768}
	for _, kernel := range b.kernels {
		fmt.Printf("\nMemory on %s, with the room for a batch: KiB, and bytes/(L n).\n%5s", kernel, "L")
		for _, n := range lengths {
			fmt.Printf(" %16s", fmt.Sprint("n = ", n))
		}
		for size := 1; size <= plan.MaxListSize; size *= 2 {
			fmt.Printf("\n%5d", size)
			for _, n := range lengths {
				bytes, err := workspaceBytes(n, size, kernel)
				if err != nil {
					return err
				}
				r.Memory = append(r.Memory, memoryPoint{kernel, n, size, bytes})
				fmt.Printf(" %9s %6s", figure(float64(bytes)/1024), figure(float64(bytes)/float64(size*n)))
			}
		}
		fmt.Println()
	}
	return nil
}

func workspaceBytes(n, listSize int, kernel string) (int, error) {
	size := plan.Size{N: uint32(n), K: uint32(n / 2), Length: uint32(n)}
	setup, err := runner.DecoderSetup(size, runner.Options{ListSize: listSize, Kernel: kernel})
	return setup.WorkspaceBytes, err
}
