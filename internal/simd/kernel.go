//go:generate go run ./generate

// Package simd runs plans. It has one executor in Go, which defines every
// result, and kernels generated from _kernel that match it bit for bit.
package simd

import (
	"fmt"
	"os"
	"strings"

	"github.com/polarfec/polarfec/internal/plan"
)

// A Kernel is an executor of jobs.
type Kernel struct {
	Name string
	// Run does a job from Go.
	Run func(*plan.Job)
	// Entry is the address of a C function, void(Job *), that does the same with
	// no help from the Go runtime. It is 0 for the Go executor.
	Entry uintptr
}

// StackBytes bounds the stack that a kernel uses.
const StackBytes = plan.StackBytes

var portable = Kernel{Name: "portable", Run: Execute}

// kernels lists those that this CPU can run, best first.
var kernels = append(nativeKernels(), portable)

// Names returns the kernels that this CPU can run, best first.
func Names() []string {
	names := make([]string, len(kernels))
	for i, kernel := range kernels {
		names[i] = kernel.Name
	}
	return names
}

// Find returns the named kernel. With no name it returns the one that
// POLARFEC_KERNEL names, or else the best.
func Find(name string) (Kernel, error) {
	source := "kernel"
	if name == "" {
		source, name = "POLARFEC_KERNEL", os.Getenv("POLARFEC_KERNEL")
	}
	for _, kernel := range kernels {
		if name == "" || name == kernel.Name {
			return kernel, nil
		}
	}
	return Kernel{}, fmt.Errorf("%s %q is not available on this CPU: choose from %s", source, name, strings.Join(Names(), ", "))
}
