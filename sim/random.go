package sim

import (
	"encoding/binary"
	"math/bits"
)

// A stream is the state of Wang Yi's wyrand generator. It is passed and returned
// by value, so that the loops that draw noise keep it in a register.
type stream uint64

// skip returns the stream as it is after that many draws.
func (s stream) skip(draws int) stream { return s + stream(draws)*0xa0761d6478bd642f }

func (s stream) next() (stream, uint64) {
	s = s.skip(1)
	high, low := bits.Mul64(uint64(s), uint64(s)^0xe7037ed1a0b428db)
	return s, high ^ low
}

// uniform draws from (0, 1].
func (s stream) uniform() (stream, float64) {
	s, word := s.next()
	return s, float64(float64(word>>11+1) / (1 << 53))
}

// fork returns the stream with that number, which is unrelated to s and to its
// other forks. It is a step of SplitMix64.
func (s stream) fork(number uint64) stream {
	z := uint64(s) + (number+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return stream(z ^ z>>31)
}

// message fills a packed message of k bits, and leaves its spare bits 0.
func (s stream) message(packed []byte, k int) stream {
	var word uint64
	rest := packed
	for ; len(rest) >= 8; rest = rest[8:] {
		s, word = s.next()
		binary.LittleEndian.PutUint64(rest, word)
	}
	s, word = s.next()
	for i := range rest {
		rest[i] = byte(word >> (8 * i))
	}
	packed[len(packed)-1] &= 0xff << (-k & 7)
	return s
}
