package simd

func nativeKernels() []Kernel { return nil }
