package plan

import "math/bits"

// bitAt returns one position of a packed vector. A nil one is all zeros.
func bitAt(words []uint64, position int) uint64 {
	if words == nil {
		return 0
	}
	return words[position/64] >> (position % 64) & 1
}

func flip(words []uint64, position int) { words[position/64] ^= 1 << (position % 64) }

func addTo(sum, term []uint64) {
	for i, word := range term {
		sum[i] ^= word
	}
}

// firstOf returns the position of the first one in a vector that is not all zeros.
func firstOf(words []uint64) int {
	i := 0
	for words[i] == 0 {
		i++
	}
	return 64*i + bits.TrailingZeros64(words[i])
}

// lastOf returns that of the last one.
func lastOf(words []uint64) int {
	i := len(words) - 1
	for words[i] == 0 {
		i--
	}
	return 64*i + bits.Len64(words[i]) - 1
}

// count returns the ones in an aligned run of a packed vector, which may be nil.
func count(words []uint64, start, size int) int {
	if words == nil {
		return 0
	}
	if size < 64 {
		return bits.OnesCount64(words[start/64] >> (start % 64) & (1<<size - 1))
	}
	ones := 0
	for _, word := range words[start/64 : (start+size)/64] {
		ones += bits.OnesCount64(word)
	}
	return ones
}

// Carryless multiplies two polynomials over GF(2).
func Carryless(a, b uint64) (high, low uint64) {
	for ; b != 0; b &= b - 1 {
		shift := uint(bits.TrailingZeros64(b))
		high, low = high^a>>(64-shift), low^a<<shift
	}
	return high, low
}
