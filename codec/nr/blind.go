package nr

import (
	"errors"
	"fmt"
	"math/bits"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

// Encode is [codec.Encoder.Encode] for a DCI, with an RNTI in place of the code's own.
func Encode(e *codec.Encoder, codewords, messages []byte, rnti uint16) error {
	return (*runner.Encoder)(e).Encode(codewords, messages, []uint16{rnti})
}

// RNTIs says which DCIs a receiver accepts.
type RNTIs struct {
	Values []uint16
	// Any accepts every other RNTI too, if no path has one of Values. That leaves only 8 bits
	// of CRC, so such a frame is OK only if its [codec.Result.Quality] is at least 0.
	Any bool
}

// A Candidate is a place in a slot where a DCI may be.
type Candidate[T codec.LLR] struct {
	Code *codec.Code // or nil, if A is given
	LLRs []T         // E values
	// Message receives the A bits.
	Message []byte
	// Result receives the verdict. If it is OK, its Syndrome is the RNTI that matched.
	Result codec.Result
	// A, in place of Code, names the DCI of A bits in len(LLRs) coded bits, whose own RNTI is 0.
	// The call prepares it as [Select] does, so the decoder must come from [NewDecoder].
	A int
}

// BlindDecode decodes a slot's candidates, of any mix of sizes, and returns how
// many matched an RNTI. With rntis nil, each code accepts its own, and need
// not be a DCI. Candidates that share a Code, or A and E, are decoded side by side,
// which is faster. It does not allocate, and leaves the decoder's own code as it was.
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
	s := slot[T]{decoder: (*runner.Decoder)(d), masks: masks, candidates: candidates}
	for first := 0; first < len(s.candidates); first += groupSize {
		for waiting := ^uint64(0); waiting != 0; {
			waiting = s.decodeGroup(first, waiting)
		}
	}
	for i := range candidates {
		if i >= len(s.candidates) {
			candidates[i].Result = codec.Result{} // it may have been decoded before an earlier one
		} else if candidates[i].Result.OK {
			matches++
		}
	}
	return matches, s.err
}

const groupSize = 64 // as many frames as a decoder's queue holds

// A slot is the work of one call of BlindDecode.
type slot[T codec.LLR] struct {
	decoder    *runner.Decoder
	masks      runner.Masks
	candidates []Candidate[T] // up to the first that is known to be at fault
	err        error          // what is wrong with that one
}

func (s *slot[T]) stopAt(index int, err error) { s.candidates, s.err = s.candidates[:index], err }

// decodeGroup decodes, in one job, the first waiting candidate and those that can go with it: all that
// have a Code, or all of its size. Bit i of waiting stands for candidate first + i. It returns the rest.
func (s *slot[T]) decodeGroup(first int, waiting uint64) uint64 {
	var members [groupSize]int
	count := 0
	for rest := waiting; rest != 0; rest &= rest - 1 {
		index := first + bits.TrailingZeros64(rest)
		if index >= len(s.candidates) {
			waiting &^= rest
			break
		}
		c, leader := &s.candidates[index], &s.candidates[members[0]]
		if count > 0 && (c.A != leader.A || (c.A != 0 && len(c.LLRs) != len(leader.LLRs))) {
			continue
		}
		waiting &^= rest & -rest
		if err := c.enqueue(s.decoder, index, s.masks); err != nil {
			s.stopAt(index, err)
			break
		}
		members[count] = index
		count++
	}
	if done, err := s.decoder.Flush(s.masks); err != nil {
		s.stopAt(members[done], fmt.Errorf("candidate %d: %w", members[done], err))
	}
	return waiting
}

func (c *Candidate[T]) enqueue(d *runner.Decoder, index int, masks runner.Masks) (err error) {
	code := (*plan.Code)(c.Code)
	switch {
	case c.Code == nil && c.A == 0:
		return fmt.Errorf("candidate %d has no code, and no A in place of one", index)
	case c.Code != nil && c.A != 0:
		return fmt.Errorf("candidate %d has both a code and an A", index)
	case c.Code == nil:
		code, err = spareCode(d, Config{Channel: "dci", A: c.A, E: len(c.LLRs)})
	case len(c.LLRs) != c.Code.N():
		return fmt.Errorf("candidate %d has %d LLRs, but E = %d", index, len(c.LLRs), c.Code.N())
	}
	if err == nil {
		_, err = d.Enqueue(code, c.Message, asPlanResults(&c.Result), runner.LLRsOf(c.LLRs), masks)
	}
	if err != nil {
		return fmt.Errorf("candidate %d: %w", index, err)
	}
	return nil
}

// spareCode prepares a code that is not to become the decoder's own.
func spareCode(d *runner.Decoder, config Config) (*plan.Code, error) {
	r, err := receiverOf(d)
	if err != nil {
		return nil, err
	}
	return r.spare.prepare(config, &plan.Settings{})
}

func asPlanResults(result *codec.Result) []plan.Result {
	return unsafe.Slice((*plan.Result)(unsafe.Pointer(result)), 1)
}
