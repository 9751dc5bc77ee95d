package portable

import (
	"math"

	"github.com/polarfec/polarfec/internal/plan"
)

// certain is the largest magnitude of the channel's LLRs. Below the root, sums saturate as the hardware's do.
const certain = math.MaxInt16

// A fixedInput is one segment in 16-bit integers.
type fixedInput struct {
	channel []int16 // LLRs by codeword position
	unit    float64 // the caller's value of an LLR of 1
	depth   int     // of its scaling
	heard   int     // how many of the input's LLRs are not erasures
	total   int64   // |LLR| summed over the input
	lost    int64   // the part of it that repeated bits cancel, which every codeword contradicts
}

// load scales a segment's LLRs, with at most that depth, and undoes its rate matching.
func (s *fixedInput) load(job *plan.Job, llrs llrSlice, coset []uint64, depth int) {
	p, at := job.Plan, &job.Settings.Scratch
	length := int(p.Size.Length)
	scaling := scalingFor(job, llrs, depth)
	scale := math.Ldexp(1, scaling.power)
	*s = fixedInput{channel: channelOf[int16](job), unit: scaling.unit(), depth: scaling.depth}

	sums, transmit := scratch[int32](job, at.Repeats, length), p.Transmit.In(p)
	clear(sums)
	for i := range llrs.count {
		level := quantise(float64(scaling.narrow(llrs.at(i, job.Settings.Int8Certainty))) * scale)
		sums[position(transmit, p.Grain, i)] += level
		s.heard += int(min(1, abs(level)))
		s.total += int64(abs(level))
	}

	left := s.total
	shortened := p.Shortened.In(p)
	for i, sum := range sums {
		left -= int64(abs(sum))
		switch {
		case shortened != nil && bitAt(shortened, i) != 0:
			sum = certain
		case coset != nil && bitAt(coset, i) != 0:
			sum = -sum
		}
		s.channel[i] = max(-certain, saturate(sum))
	}
	s.lost = left / 2
}

func (s *fixedInput) fit(x []uint64) fit {
	against := s.lost
	for i, llr := range s.channel {
		against += int64(cost(llr, uint16(bitAt(x, i))))
	}
	return fit{float64(against) * s.unit, float64(s.total) * s.unit, s.heard, s.total == 2*s.lost}
}

// isRefuted reports whether a codeword shows that the values which were taken for known bits are not.
func (s *fixedInput) isRefuted(p *plan.Plan, x []uint64) bool {
	for i := 0; s.depth > 0 && i < len(s.channel); i++ {
		if cost(s.channel[i], uint16(bitAt(x, i))) >= 8<<p.MaxTypical {
			return true
		}
	}
	return false
}

func abs(x int32) int32 { return max(x, -x) }

func saturate(x int32) int16 { return int16(max(math.MinInt16, min(math.MaxInt16, x))) }

func flipIf(llr int16, bit uint16) int32 { return int32(llr) ^ -int32(bit) + int32(bit) }

// cost is what deciding a bit adds to a path's metric.
func cost(llr int16, bit uint16) int32 { return max(0, -flipIf(llr, bit)) }

// f is the LLR of the sum of two bits, by the min-sum rule.
func f(a, b int16) int16 { return max(min(a, b), -max(a, b, -certain)) }

// g is the LLR of the second bit, given the sum.
func g(a, b int16, sum uint16) int16 { return saturate(int32(b) + flipIf(a, sum)) }

// weakestBit returns the first bit of least magnitude that is not yet taken, as a word, and that magnitude.
func weakestBit(llrs []int16, taken uint16) (bit, magnitude uint16) {
	least := uint32(math.MaxUint32) // the magnitude, then the position
	for i, llr := range llrs {
		least = min(least, uint32(abs(int32(llr)))<<16|uint32(i)|-uint32(taken>>i&1))
	}
	return 1 << uint16(least), uint16(least >> 16)
}

// decide returns the hard decisions on at most 16 LLRs.
func decide(llrs []int16) (word uint16) {
	for i, llr := range llrs {
		word |= uint16(llr) >> 15 << i
	}
	return word
}

const leafSize = 1 << plan.LeafStage
