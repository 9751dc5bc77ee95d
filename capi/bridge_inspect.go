//go:build cgo && bridge

package main

// #include "private.h"
import "C"

import (
	"sync"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/inspect"
)

// inspectors are kept by their code file, so that a caller who sends only zeros builds one once.
var inspectors = sync.Pool{New: func() any { return map[string]*inspect.Inspector{} }}

var inspections = map[C.polarfec_llr_type]func(*inspect.Inspector, *inspect.History, unsafe.Pointer, C.size_t) error{
	C.POLARFEC_FLOAT32: inspectFrames[float32], C.POLARFEC_FLOAT64: inspectFrames[float64],
	C.POLARFEC_INT16: inspectFrames[int16], C.POLARFEC_INT8: inspectFrames[int8],
}

//export goInspect
func goInspect(history unsafe.Pointer, file *C.char, size C.size_t, llrs unsafe.Pointer, count C.size_t, kind C.polarfec_llr_type, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		known := inspectors.Get().(map[string]*inspect.Inspector)
		defer inspectors.Put(known)
		inspector, err := inspectorOf(known, unsafe.Slice((*byte)(unsafe.Pointer(file)), size))
		if err != nil {
			return err
		}
		return inspections[kind](inspector, (*inspect.History)(history), llrs, count)
	})
}

func inspectorOf(known map[string]*inspect.Inspector, file []byte) (*inspect.Inspector, error) {
	const most = 32
	if inspector := known[string(file)]; inspector != nil {
		return inspector, nil
	}
	code, err := codefile.Unmarshal(file)
	if err != nil {
		return nil, err
	}
	if len(known) == most {
		clear(known)
	}
	inspector, err := inspect.New(code)
	if err == nil {
		known[string(file)] = inspector
	}
	return inspector, err
}

func inspectFrames[T codec.LLR](inspector *inspect.Inspector, history *inspect.History, llrs unsafe.Pointer, count C.size_t) error {
	return inspect.Frames(inspector, history, unsafe.Slice((*T)(llrs), count))
}
