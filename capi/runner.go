package main

// #include "private.h"
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/portable"
	"github.com/polarfec/polarfec/internal/runner"
)

// A negative constant stops the build if the kernels leave the front end too little of the stated stack.
const _ uint = C.POLARFEC_STACK_BYTES - plan.MaxStackBytes - 4096

// kernelName returns the kernel that a request stands for.
func kernelName(requested string) (string, error) {
	if requested != "" {
		return requested, nil
	}
	forced := hostEnvironment("POLARFEC_KERNEL")
	if forced == "" {
		return runner.KernelNames()[0], nil
	}
	if _, err := runner.FindKernel(forced); err != nil {
		return "", fmt.Errorf("POLARFEC_KERNEL: %w", err)
	}
	return forced, nil
}

//export goKernel
func goKernel(name **C.char, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		kernel, err := kernelName("")
		if err == nil {
			*name = lasting(kernel)
		}
		return err
	})
}

//export goSetUp
func goSetUp(made *C.Setup, compiled *C.Plan, decodes C.bool, options *C.polarfec_decoder_options, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		setup, err := setUp((*plan.Plan)(unsafe.Pointer(compiled)), bool(decodes), options)
		if err == nil {
			*(*plan.Settings)(unsafe.Pointer(&made.settings)) = setup.Settings
			made.workspace_bytes, made.entry = C.size_t(setup.WorkspaceBytes), C.uintptr_t(setup.Kernel.Entry())
			made.kernel, made.arithmetic = lasting(setup.Kernel.Name()), lasting(setup.Options.Arithmetic)
			if setup.Options.Algorithm != "" {
				made.algorithm = lasting(setup.Options.Algorithm)
			}
		}
		return err
	})
}

// setUp lays out an encoder or a decoder for a plan or, with none, for every 5G code.
func setUp(p *plan.Plan, decodes bool, o *C.polarfec_decoder_options) (runner.Setup, error) {
	options, err := readOptions[codec.DecoderOptions](o)
	if err != nil {
		return runner.Setup{}, err
	}
	if options.Kernel, err = kernelName(options.Kernel); err != nil {
		return runner.Setup{}, err
	}
	capacity := plan.Size{N: nr.MaxE, K: nr.MaxA, Length: 1024}
	if p != nil {
		capacity = p.Size
	}
	if decodes {
		return runner.DecoderSetup(capacity, runner.Options(options).For(p))
	}
	setup, err := runner.EncoderSetup(capacity, options.Packed, options.Kernel)
	if err == nil {
		err = runner.SetBitOrder(&setup.Settings, options.BitOrder)
	}
	return setup, err
}

//export goExecute
func goExecute(job *C.Job, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		portable.Execute((*plan.Job)(unsafe.Pointer(job)))
		return nil
	})
}
