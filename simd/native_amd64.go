//go:build !noasm

package simd

import (
	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"

	"github.com/polarfec/polarfec/internal/plan"
)

func runSSE4(job *plan.Job)
func runAVX2(job *plan.Job)
func runAVX512(job *plan.Job)
func entrySSE4() uintptr
func entryAVX2() uintptr
func entryAVX512() uintptr

func nativeKernels() (kernels []plan.Kernel) {
	has := cpuid.CPU.Supports
	sse4 := has(cpuid.SSE3, cpuid.SSSE3, cpuid.SSE4) // the last is SSE4.1
	avx2 := has(cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.LZCNT, cpuid.CLMUL, cpuid.POPCNT)
	// Before 12.2, macOS can corrupt the mask registers on return from a signal. Only package cpu knows that.
	if avx2 && cpu.X86.HasAVX512 && has(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL) {
		kernels = append(kernels, plan.NewKernel("avx512", 32, runAVX512, entryAVX512()))
	}
	if avx2 {
		kernels = append(kernels, plan.NewKernel("avx2", 16, runAVX2, entryAVX2()))
	}
	if sse4 {
		kernels = append(kernels, plan.NewKernel("sse4", 8, runSSE4, entrySSE4()))
	}
	return kernels
}
