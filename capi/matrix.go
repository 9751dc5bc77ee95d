package main

// #include "private.h"
import "C"

import (
	"context"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/plan"
)

func fromMatrix(generator bool, rows [][]byte, config codec.Config) (*codec.Code, error) {
	if generator {
		return codec.FromGenerator(rows, config)
	}
	return codec.FromParityChecks(rows, config)
}

//export goCodeFromMatrix
func goCodeFromMatrix(made **C.polarfec_code, generator C.bool, matrix *C.uint8_t, rows, columns C.size_t, options *C.polarfec_code_options, out *C.polarfec_error) C.polarfec_status {
	return serveCode(made, out, func() (*codec.Code, error) {
		config, err := readOptions[codec.Config](options)
		if err != nil {
			return nil, err
		}
		if columns == 0 || rows > plan.MaxMatrixBits/columns || columns > plan.MaxMatrixBits {
			return nil, fmt.Errorf("the matrix has %d rows of %d, but needs from 1 to %d entries", rows, columns, plan.MaxMatrixBits)
		}
		entries := unsafe.Slice((*byte)(matrix), rows*columns)
		return fromMatrix(bool(generator), slices.Collect(slices.Chunk(entries, int(columns))), config)
	})
}

//export goMatrixOfCode
func goMatrixOfCode(saved *C.char, generator C.bool, to *C.uint8_t, room C.size_t, count *C.size_t, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		code, err := codefile.Unmarshal([]byte(C.GoString(saved)))
		if err != nil {
			return err
		}
		matrix := code.ParityCheckMatrix
		if generator {
			matrix = code.GeneratorMatrix
		}
		rows, err := matrix()
		if err != nil {
			return err
		}
		size := len(rows) * code.N()
		if *count = C.size_t(len(rows)); room < C.size_t(size) {
			return failf(C.POLARFEC_ERROR_SIZE, "there is room for %d bytes, but %d rows of n = %d take %d", room, len(rows), code.N(), size)
		}
		for i, row := range rows {
			copy(unsafe.Slice((*byte)(to), size)[i*len(row):], row)
		}
		return nil
	})
}

//export goMinimumDistance
func goMinimumDistance(saved *C.char, found *C.polarfec_distance, maxSteps C.uint64_t, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		code, err := codefile.Unmarshal([]byte(C.GoString(saved)))
		if err != nil {
			return err
		}
		d, err := code.MinimumDistance(context.Background(), int64(min(maxSteps, math.MaxInt64)))
		*found = C.polarfec_distance{count: C.uint64_t(d.Count), weight: C.uint32_t(d.Weight), lower_bound: C.uint32_t(d.LowerBound), exact: C.bool(d.Exact)}
		return err
	})
}
