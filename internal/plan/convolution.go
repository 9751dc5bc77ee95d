package plan

import (
	"fmt"
	"math/bits"

	"github.com/polarfec/polarfec/internal/gf2"
)

// A register is the machine of a convolution. Its state is the latest bits of v, newest lowest.
// It needs no checks written out, so it serves at any length.
type register struct {
	taps        uint16 // c_1 is lowest
	memory      int
	info        []uint64
	unconvolved []uint64
}

func (r *register) stateBits() int { return r.memory }
func (r *register) keeps() bool    { return false }

// The state matters from each information position until it has been shifted out, as long as a frozen bit will still read it.
func (r *register) bearsOn() []uint64 {
	bearing, lastRead := make([]uint64, len(r.info)), 0
	for position, until := 0, -1; position < 64*len(r.info); position++ {
		if bitAt(r.info, position) != 0 {
			until = position + r.memory
		} else if position <= until && bitAt(r.unconvolved, position) == 0 {
			lastRead = position
		}
		if position <= until {
			gf2.Vector(bearing).Flip(position)
		}
	}
	bearing[lastRead/64] &= 2<<(lastRead%64) - 1
	clear(bearing[lastRead/64+1:])
	return bearing
}

func (r *register) value(state []uint16, position int) uint16 {
	if bitAt(r.unconvolved, position) != 0 {
		return 0
	}
	return uint16(bits.OnesCount16(state[0]&r.taps) & 1)
}

func (r *register) step(state []uint16, position int, bit uint16) {
	v := bit ^ r.value(state, position)
	state[0] = (state[0]<<1 | v) & (1<<r.memory - 1)
}

func (r *register) reads(int, int) []int {
	return []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}[:r.memory]
}

// unconvolved returns the frozen inputs that reach a shortened position, or nil if there are none.
func (c *compiler) unconvolved(info []uint64) []uint64 {
	inputs := c.pack(c.Shortened)
	for step := 1; inputs != nil && step < c.length; step *= 2 {
		for position := step; position < c.length; position = (position + 1) | step {
			inputs[position/64] |= bitAt(inputs, position-step) << (position % 64)
		}
	}
	for i := range inputs {
		inputs[i] &^= info[i]
	}
	return inputs
}

// checksOfConvolution writes each bit of v as a sum of bits of u, and returns a check for each frozen bit that is not always 0.
func (c *compiler) checksOfConvolution(info []uint64) (checks [][]uint64, err error) {
	if frozen := c.MotherLength - count(info, 0, c.length); frozen > MaxMatrixBits/c.MotherLength {
		return nil, fmt.Errorf("with a memory above 16, the %d frozen bits times the mother length %d must not pass %d", frozen, c.MotherLength, MaxMatrixBits)
	}
	var v [MaxMemory + 1][]uint64 // the latest, by position
	for i := range v {
		v[i] = make([]uint64, len(info))
	}
	unconvolved := c.unconvolved(info)
	for position := range c.length {
		sum := v[position%len(v)]
		clear(sum)
		for taps := c.Convolution &^ 1; taps != 0; taps &= taps - 1 {
			gf2.Vector(sum).Add(v[(position+len(v)-bits.TrailingZeros64(taps))%len(v)])
		}
		gf2.Vector(sum).Flip(position)
		if bitAt(info, position) != 0 {
			continue
		}
		if bitAt(unconvolved, position) == 0 && gf2.First(sum) < position {
			checks = append(checks, append([]uint64(nil), sum...))
		}
		clear(sum)
	}
	return checks, nil
}

// Convolve turns a packed v into u. At the unconvolved positions, which may be nil, the two are equal.
func Convolve(words []uint64, polynomial uint64, unconvolved []uint64) {
	var carry uint64
	for i, v := range words {
		high, low := Carryless(v, polynomial)
		words[i], carry = low^carry, high
		if unconvolved != nil {
			words[i] ^= (words[i] ^ v) & unconvolved[i]
		}
	}
}

// Deconvolve is the reverse, for a v that is 0 at the unconvolved positions.
func Deconvolve(words []uint64, polynomial, inverse uint64, unconvolved []uint64) {
	var carry uint64
	for i, u := range words {
		_, v := Carryless(u^carry, inverse)
		for unconvolved != nil && v&unconvolved[i] != 0 {
			v ^= inverse << bits.TrailingZeros64(v&unconvolved[i])
		}
		words[i] = v
		carry, _ = Carryless(v, polynomial)
	}
}
