//go:build noasm || !(amd64 || arm64)

package simd

func nativeKernels() []Kernel { return nil }
