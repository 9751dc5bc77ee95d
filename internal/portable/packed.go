package portable

import (
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

func bitAt(words []uint64, i int) uint64 { return words[uint(i)/64] >> (uint(i) % 64) & 1 }

// A bitFormat is how a caller's bytes hold bits. The zero value is a bit in each.
type bitFormat struct{ packed, lowestFirst bool }

func formatOf(s *plan.Settings) bitFormat { return bitFormat{s.Packed, s.LowestFirst} }

// ordered turns a packed byte of the caller's into one with the first bit lowest, or back.
func (f bitFormat) ordered(b byte) byte {
	if f.lowestFirst {
		return b
	}
	return bits.Reverse8(b)
}

// readBits packs a caller's bits. It returns the index of a byte that is not a bit, or -1.
func readBits(words []uint64, source []byte, count int, format bitFormat) int {
	clear(words[:plan.Words(count)])
	for i, b := range source {
		switch {
		case format.packed:
			words[i/8] |= uint64(format.ordered(b)) << (i % 8 * 8)
		case b > 1:
			return i
		default:
			words[i/64] |= uint64(b) << (i % 64)
		}
	}
	return -1
}

// writeBits is the reverse of readBits.
func writeBits(target []byte, words []uint64, count int, format bitFormat) {
	if !format.packed {
		for i := range target {
			target[i] = byte(bitAt(words, i))
		}
		return
	}
	for i := range target {
		target[i] = format.ordered(byte(words[i/8] >> (i % 8 * 8)))
	}
	target[len(target)-1] &= format.ordered(0xff >> (-count & 7))
}

// move copies the bits of source under one mask to the places under another.
func move(target *uint64, targetMask, source, sourceMask uint64) {
	word := *target &^ targetMask
	for sourceMask != 0 {
		from, to := bits.TrailingZeros64(sourceMask), bits.TrailingZeros64(targetMask)
		run := min(bits.TrailingZeros64(^(sourceMask >> from)), bits.TrailingZeros64(^(targetMask >> to)))
		ones := ^uint64(0) >> (64 - run)
		word |= source >> from & ones << to
		sourceMask &^= ones << from
		targetMask &^= ones << to
	}
	*target = word
}

// crc returns the unmasked CRC of a segment's message bits, first bit lowest.
func crc(p *plan.Plan, block *plan.Block, message []uint64) uint32 {
	var high, low uint64
	for i, term := range block.Terms.In(p) {
		word := message[int(block.TermWord)+i]
		if p.CRCReflects != 0 {
			word = reflectBytes(word, bits.Len64(term.Mask))
		}
		h, l := plan.Carryless(word&term.Mask, term.Factor)
		high, low = high^h, low^l
	}
	_, quotient := plan.Carryless(low, p.CRCInverse)
	reduction, _ := plan.Carryless(quotient, p.CRCModulus)
	return uint32(high^reduction) ^ block.CRCStart
}

// reflectBytes reverses each byte of a word that has count bits. The last byte may be short.
func reflectBytes(word uint64, count int) uint64 {
	word = bits.ReverseBytes64(bits.Reverse64(word))
	whole := uint64(1)<<(count&^7) - 1
	return word&whole | word>>(-count&7)&^whole
}

// reflect turns CRC bits in sending order into the number that standards print, or back.
func reflect(p *plan.Plan, value uint32) uint32 { return bits.Reverse32(value) >> (32 - p.CRCWidth) }
