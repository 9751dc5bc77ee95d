//go:build !noasm

package simd

import (
	"testing"

	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"
)

// On macOS 12.0 and 12.1 the CPU has AVX-512, and package cpu says that the system does not keep it safe.
func TestAVX512NeedsASystemThatKeepsItsRegisters(t *testing.T) {
	features, safe := cpuid.CPU, cpu.X86.HasAVX512
	defer func() { cpuid.CPU, cpu.X86.HasAVX512 = features, safe }()
	cpuid.CPU.Enable(cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.LZCNT, cpuid.CLMUL, cpuid.POPCNT,
		cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL)
	for isSafe, want := range map[bool]string{true: "avx512", false: "avx2"} {
		cpu.X86.HasAVX512 = isSafe
		if got := nativeKernels()[0].Name(); got != want {
			t.Errorf("with HasAVX512 = %t the best kernel is %s, not %s", isSafe, got, want)
		}
	}
}
