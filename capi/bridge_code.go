//go:build cgo && bridge

package main

// #include "private.h"
import "C"

import (
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/wholefile"
)

// A savedCode is an argument that arrives as a code file.
type savedCode struct{ *codec.Code }

func (s *savedCode) UnmarshalJSON(data []byte) (err error) {
	s.Code, err = codefile.Unmarshal(data)
	return err
}

var codeOperations = map[string]operation{
	"facts": taking(func(struct{}) (object, error) {
		return object{"kernels": codec.Kernels(), "max_file_size": codefile.MaxSize}, nil
	}),
	"create_code": taking(createCode),
	"describe_code": taking(func(a struct{ Code savedCode }) (object, error) {
		code := a.Code
		explicit, _ := code.Explicit()
		channel, _ := nr.ConfigOf(code.Code)
		return object{
			"label": code.String(), "crc": explicit.CRC, "crc_width": code.CRCWidth(),
			"systematic": explicit.Systematic, "bit_reversed": explicit.BitReversed,
			"punctured": code.Punctured(), "shortened": code.Shortened(), "channel": channel.Channel,
		}, nil
	}),
	"equal_codes": taking(func(a struct{ A, B savedCode }) (bool, error) {
		return codefile.Equal(a.A.Code, a.B.Code), nil
	}),

	"write_file": taking(func(a struct {
		Path filePath
		Data []byte
	}) (any, error) {
		return nil, wholefile.Write(string(a.Path), a.Data)
	}),
	"parse_list": taking(func(a struct {
		Data     []byte
		OneBased bool `json:"one_based"`
	}) ([]int, error) {
		return codefile.ParseList(a.Data, a.OneBased)
	}),
	"parse_aff3ct": taking(func(a struct{ Data []byte }) ([]int, error) { return codefile.ParseAFF3CT(a.Data) }),
	"marshal_aff3ct": taking(func(a struct {
		Order   []int
		Channel string
		Noise   float64
	}) (string, error) {
		data, err := codefile.MarshalAFF3CT(a.Order, a.Channel, a.Noise)
		return string(data), err
	}),
	"order_of": taking(func(a struct{ Code savedCode }) ([]int, error) { return codefile.OrderOf(a.Code.Code), nil }),

	"pack_bch": taking(func(a struct {
		nr.Cell
		nr.Broadcast
	}) ([32]byte, error) {
		return nr.PackBCH(a.Cell, a.Broadcast)
	}),
	"unpack_bch": taking(func(a struct {
		nr.Cell
		Payload [32]byte
	}) (nr.Broadcast, error) {
		return nr.UnpackBCH(a.Cell, a.Payload)
	}),
}

// createCode returns the address of a polarfec_code, which the caller frees.
func createCode(config codec.Config) (uintptr, error) {
	var made *C.polarfec_code
	var problem C.polarfec_error
	if serveCode(&made, &problem, func() (*codec.Code, error) { return codec.New(config) }) != C.POLARFEC_OK {
		return 0, failf(problem.status, "%s", C.GoString(&problem.message[0]))
	}
	return uintptr(unsafe.Pointer(made)), nil
}
