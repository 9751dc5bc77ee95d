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
	// BitOrder says where a packed byte has its first bit: "big", the default, is
	// the most significant place, and "little" the least.
	BitOrder string
}

// An Encoder is the scratch memory with which one goroutine encodes.
type Encoder runner.Encoder

// NewEncoder returns an encoder for the code.
func (c *Code) NewEncoder(options EncoderOptions) (*Encoder, error) {
	code := (*plan.Code)(c)
	r, err := runner.NewEncoder(code, runner.SizeOf(code), options.Packed, options.Kernel)
	if err == nil {
		err = r.SetBitOrder(options.BitOrder)
	}
	if err != nil {
		return nil, err
	}
	return (*Encoder)(r), nil
}

// Encode turns any whole number of messages, k bits each, into as many
// codewords, n bits each. The output may be longer. It adds the CRC and does not allocate.
func (e *Encoder) Encode(codewords, messages []byte) error {
	return (*runner.Encoder)(e).Encode(codewords, messages, nil)
}

// EncodeWithFrozen is Encode with frozen values that change from frame to frame, in place
// of the code's own. A frame has a bit for each of [Code.FrozenPositions], packed if the
// messages are. At a dynamic frozen bit the value is added to the parity.
func (e *Encoder) EncodeWithFrozen(codewords, messages, frozenValues []byte) error {
	return (*runner.Encoder)(e).EncodeWith(codewords, messages, nil, runner.FrozenValues{Bits: frozenValues, Given: true})
}

// SetCode switches to another code, at no cost. The code must be no larger
// than the one for which the encoder was made.
func (e *Encoder) SetCode(code *Code) error {
	return (*runner.Encoder)(e).SetCode((*plan.Code)(code))
}
