package main

// #include "private.h"
import "C"

import (
	"unsafe"

	"github.com/polarfec/polarfec/codec/nr"
)

func readCell(cell C.polarfec_nr_cell) nr.Cell {
	return nr.Cell{ID: int(cell.id), LMax: int(cell.lmax)}
}

//export goPackBCH
func goPackBCH(payload *C.uint8_t, cell C.polarfec_nr_cell, b C.polarfec_nr_broadcast, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		bits, err := nr.PackBCH(readCell(cell), nr.Broadcast{
			MIB:       *(*[24]byte)(unsafe.Pointer(&b.mib)),
			SFN:       int(b.sfn),
			HalfFrame: int(b.half_frame),
			SSBIndex:  int(b.ssb_index),
			KSSBMSB:   int(b.kssb_msb),
		})
		if err == nil {
			*(*[32]byte)(unsafe.Pointer(payload)) = bits
		}
		return err
	})
}

//export goUnpackBCH
func goUnpackBCH(made *C.polarfec_nr_broadcast, cell C.polarfec_nr_cell, payload *C.uint8_t, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		b, err := nr.UnpackBCH(readCell(cell), *(*[32]byte)(unsafe.Pointer(payload)))
		if err == nil {
			*made = C.polarfec_nr_broadcast{
				mib:        *(*[24]C.uint8_t)(unsafe.Pointer(&b.MIB)),
				sfn:        C.uint16_t(b.SFN),
				half_frame: C.uint8_t(b.HalfFrame),
				ssb_index:  C.uint8_t(b.SSBIndex),
				kssb_msb:   C.uint8_t(b.KSSBMSB),
			}
		}
		return err
	})
}
