//go:build !noasm

package simd

import "github.com/polarfec/polarfec/internal/plan"

func runNEON(job *plan.Job)
func entryNEON() uintptr

// Go itself needs NEON on arm64, and the kernel uses no optional extension.
func nativeKernels() []plan.Kernel {
	return []plan.Kernel{plan.NewKernel("neon", 8, runNEON, entryNEON())}
}
