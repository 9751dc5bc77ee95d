package main

// #include "private.h"
import "C"

import (
	"bytes"
	"reflect"
	"unsafe"

	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/positions"
)

// viewText allows for a size that counts a string's zero byte. UTF-16 may end in one of its own.
func viewText(text *C.char, size C.size_t) ([]byte, error) {
	data, err := view("text_size", text, size)
	if end := bytes.IndexByte(data, 0); end >= 0 && end == len(data)-1 {
		data = data[:end]
	}
	return data, err
}

func givePositions(to *C.uint32_t, room C.size_t, list []int, need string) error {
	if room < C.size_t(len(list)) {
		return failf(C.POLARFEC_ERROR_SIZE, "there is room for %d positions, but %s %d", room, need, len(list))
	}
	copy(unsafe.Slice((*uint32)(to), len(list)), positions.Convert[uint32](list))
	return nil
}

//export goParsePositions
func goParsePositions(to *C.uint32_t, room C.size_t, count *C.size_t, text *C.char, size C.size_t, aff3ct, oneBased C.bool, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		data, err := viewText(text, size)
		if err != nil {
			return err
		}
		var list []int
		if aff3ct {
			list, err = codefile.ParseAFF3CT(data)
		} else {
			list, err = codefile.ParseList(data, bool(oneBased))
		}
		if err != nil {
			return err
		}
		*count = C.size_t(len(list))
		return givePositions(to, room, list, "the text has")
	})
}

//export goMarshalAFF3CT
func goMarshalAFF3CT(to *C.char, room C.size_t, order *C.uint32_t, count C.size_t, channel *C.char, noise C.double, out *C.polarfec_error) C.polarfec_status {
	return serve(out, func() error {
		var r reader
		var list []int
		r.readArray("order", reflect.ValueOf(&list).Elem(), reflect.ValueOf(order), uint64(count))
		if r.err != nil {
			return r.err
		}
		text, err := codefile.MarshalAFF3CT(list, C.GoString(channel), float64(noise))
		if err != nil {
			return err
		}
		if text = append(text, 0); room < C.size_t(len(text)) {
			return failf(C.POLARFEC_ERROR_SIZE, "there is room for %d bytes, but the text takes %d", room, len(text))
		}
		copy(unsafe.Slice((*byte)(unsafe.Pointer(to)), len(text)), text)
		return nil
	})
}
