package nr

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

var capacity = plan.Size{N: MaxE, K: MaxA, Length: 1 << maxStages}

// NewEncoder returns an encoder with room for every 5G code. Give it one with SetCode.
func NewEncoder(options codec.EncoderOptions) (*codec.Encoder, error) {
	r, err := runner.NewEncoder(nil, capacity, options.Packed, options.Kernel)
	if err == nil {
		err = r.SetBitOrder(options.BitOrder)
	}
	if err != nil {
		return nil, err
	}
	return (*codec.Encoder)(r), nil
}

// NewDecoder returns a decoder with room for every 5G code. Give it one with
// SetCode, or pass it to [BlindDecode].
func NewDecoder(options codec.DecoderOptions) (*codec.Decoder, error) {
	r, err := runner.NewDecoder(nil, capacity, runner.Options(options))
	return (*codec.Decoder)(r), err
}

// Encode is [codec.Encoder.Encode] for a DCI, with an RNTI in place of the code's own.
func Encode(e *codec.Encoder, codewords, messages []byte, rnti uint16) error {
	return (*runner.Encoder)(e).Encode(codewords, messages, []uint16{rnti})
}

// RNTIs says which DCIs a receiver accepts.
type RNTIs struct {
	Values []uint16
	// Any accepts every RNTI, which leaves only 8 bits of CRC: noise passes once in
	// 256 tries on each path. [codec.Result.Quality] tells it from a signal.
	Any bool
}

// A Candidate is a place in a slot where a DCI may be.
type Candidate[T codec.LLR] struct {
	Code *codec.Code
	LLRs []T // E values
	// Message receives the A bits.
	Message []byte
	// Result receives the verdict. If it is OK, its Syndrome is the RNTI that matched.
	Result codec.Result
}

// BlindDecode decodes a slot's candidates, of any mix of sizes, and returns how
// many matched an RNTI. With rntis nil, each code accepts its own, and need
// not be a DCI. Candidates that share a Code are decoded side by side, which is
// faster. It does not allocate, and leaves the decoder's own code as it was.
func BlindDecode[T codec.LLR](d *codec.Decoder, candidates []Candidate[T], rntis *RNTIs) (matches int, err error) {
	for i := range candidates {
		candidates[i].Result = codec.Result{} // so that an error leaves no stale verdicts
	}
	var masks runner.Masks
	if rntis != nil {
		if masks = runner.Masks(*rntis); len(masks.Values) == 0 && !masks.Any {
			return 0, errors.New("the set of RNTIs is empty: give nil to accept each code's own")
		}
	}
	decoder, done := (*runner.Decoder)(d), 0
	for next := 0; next < len(candidates) && err == nil; {
		for full := false; !full && next < len(candidates) && err == nil; next++ {
			full, err = candidates[next].enqueue(decoder, next, masks)
		}
		decoded, bad := decoder.Flush(masks)
		if done += decoded; bad != nil {
			err = fmt.Errorf("candidate %d: %w", done, bad)
		}
	}
	for i := range candidates {
		if i >= done {
			candidates[i].Result = codec.Result{} // it may have been decoded beside an earlier one
		} else if candidates[i].Result.OK {
			matches++
		}
	}
	return matches, err
}

func (c *Candidate[T]) enqueue(d *runner.Decoder, index int, masks runner.Masks) (full bool, err error) {
	switch {
	case c.Code == nil:
		return false, fmt.Errorf("candidate %d has no code", index)
	case len(c.LLRs) != c.Code.N():
		return false, fmt.Errorf("candidate %d has %d LLRs, but E = %d", index, len(c.LLRs), c.Code.N())
	}
	result := unsafe.Slice((*plan.Result)(unsafe.Pointer(&c.Result)), 1)
	if full, err = d.Enqueue((*plan.Code)(c.Code), c.Message, result, runner.LLRsOf(c.LLRs), masks); err != nil {
		return false, fmt.Errorf("candidate %d: %w", index, err)
	}
	return full, nil
}
