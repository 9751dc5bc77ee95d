package runner

import (
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
)

// LLRs is a slice of any of the input types.
type LLRs struct {
	data  unsafe.Pointer
	count int
	kind  plan.LLRType
}

// LLRsOf wraps a slice without copying it.
func LLRsOf[T ~float32 | ~float64 | ~int16 | ~int8](values []T) LLRs {
	kind := [...]plan.LLRType{1: plan.Int8, 2: plan.Int16, 4: plan.Float32, 8: plan.Float64}[unsafe.Sizeof(values[0])]
	return LLRs{unsafe.Pointer(unsafe.SliceData(values)), len(values), kind}
}
