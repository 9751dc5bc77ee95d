package codec

import (
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

// EncoderOptions configure an Encoder. The zero value is the default.
type EncoderOptions struct {
	// Packed takes and gives eight bits a byte, most significant first. Each
	// frame starts on a byte; spare bits are ignored in input and 0 in output.
	// By default a bit is a byte of exactly 0 or 1.
	Packed bool
	// Kernel is one of [Kernels]. Empty means [Kernel].
	Kernel string
}

// An Encoder is the scratch memory with which one goroutine encodes.
type Encoder runner.Encoder

// NewEncoder returns an encoder for the code.
func (c *Code) NewEncoder(options EncoderOptions) (*Encoder, error) {
	code := (*plan.Code)(c)
	r, err := runner.NewEncoder(code, runner.SizeOf(code), options.Packed, options.Kernel)
	return (*Encoder)(r), err
}

// Encode turns any whole number of messages, k bits each, into as many
// codewords, n bits each. The output may be longer. It adds the CRC and does not allocate.
func (e *Encoder) Encode(codewords, messages []byte) error {
	return (*runner.Encoder)(e).Encode(codewords, messages, nil)
}

// SetCode switches to another code, at no cost. The code must be no larger
// than the one for which the encoder was made.
func (e *Encoder) SetCode(code *Code) error {
	return (*runner.Encoder)(e).SetCode((*plan.Code)(code))
}
