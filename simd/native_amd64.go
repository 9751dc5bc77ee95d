//go:build !noasm

package simd

import (
	"github.com/klauspost/cpuid/v2"

	"github.com/polarfec/polarfec/internal/plan"
)

func runAVX2(job *plan.Job)
func runAVX512(job *plan.Job)
func entryAVX2() uintptr
func entryAVX512() uintptr

func nativeKernels() []plan.Kernel {
	if !cpuid.CPU.Supports(cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.LZCNT, cpuid.CLMUL, cpuid.POPCNT) {
		return nil
	}
	avx2 := plan.NewKernel("avx2", 16, runAVX2, entryAVX2())
	if !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL) {
		return []plan.Kernel{avx2}
	}
	return []plan.Kernel{plan.NewKernel("avx512", 32, runAVX512, entryAVX512()), avx2}
}
