package runner

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/portable"
	"github.com/polarfec/polarfec/simd"
)

var goExecutor = plan.NewKernel("portable", 0, portable.Execute, 0)

// KernelNames returns the kernels that this CPU can run, best first. The last is the Go executor.
func KernelNames() []string { return append(simd.Names(), goExecutor.Name()) }

// FindKernel returns the named kernel. With no name it returns the one that
// POLARFEC_KERNEL names, or else the best.
func FindKernel(name string) (plan.Kernel, error) {
	source := "kernel"
	if name == "" {
		source, name = "POLARFEC_KERNEL", cmp.Or(os.Getenv("POLARFEC_KERNEL"), KernelNames()[0])
	}
	if kernel, ok := simd.Find(name); ok {
		return plan.Kernel(kernel), nil
	}
	if name == goExecutor.Name() {
		return goExecutor, nil
	}
	return plan.Kernel{}, fmt.Errorf("%s %q is not available on this CPU: choose from %s", source, name, strings.Join(KernelNames(), ", "))
}
