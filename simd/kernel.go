//go:generate go run ./generate

// Package simd holds polarfec's SIMD kernels, and finds those that this CPU can run.
//
// The kernels are Go assembly, generated from the C source in _kernel. Each does
// a whole job, from LLRs to checked bits, and matches the Go executor bit for bit.
// Programs use them through package codec, whose options take a kernel's name.
package simd

import "github.com/polarfec/polarfec/internal/plan"

// A Kernel is the encoder and the decoders for one instruction set.
type Kernel plan.Kernel

// Name returns the name of the kernel's instruction set, such as "avx2".
func (k Kernel) Name() string { return plan.Kernel(k).Name() }

// kernels lists those that this CPU can run, best first.
var kernels = nativeKernels()

// Names returns the kernels that this CPU can run, best first. There may be none.
func Names() []string {
	var names []string
	for _, kernel := range kernels {
		names = append(names, kernel.Name())
	}
	return names
}

// Find returns the named kernel, and reports whether this CPU can run it.
func Find(name string) (Kernel, bool) {
	for _, kernel := range kernels {
		if kernel.Name() == name {
			return Kernel(kernel), true
		}
	}
	return Kernel{}, false
}
