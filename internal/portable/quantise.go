package portable

import (
	"math"

	"github.com/polarfec/polarfec/internal/plan"
)

// scaleFor returns the power of two that brings a frame's typical magnitude to
// between 2^p.Typical and twice that. For most codes int8 is near enough already.
//
// The typical magnitude is a quantile of the binary exponents, so it follows
// neither outliers nor near-erasures. It leaves out zeros and infinities. It also
// leaves out the highest exponent, where known bits pile up however many they
// are, unless the rest are so few that the code could do without them.
func scaleFor(llrs llrSlice, p *plan.Plan, int8Certainty bool) float64 {
	if llrs.kind == plan.Int8 && p.Typical == plan.Int8Typical {
		return 1
	}
	var counts [256]int
	for i := range llrs.count {
		counts[uint8(math.Float32bits(float32(llrs.at(i, int8Certainty)))>>23)]++
	}
	exponent := 254 // which stays if no value is finite, so that a contradiction still weighs much
	for e := 1; e <= 254; e++ {
		if counts[e] > 0 {
			exponent = e
		}
	}
	top, rest, strong := exponent, 0, int(p.Strong)
	for _, count := range counts[1:exponent] {
		rest += count
	}
	if rest >= int(p.InfoBits) || 512*rest >= (256-strong)*(rest+counts[exponent]) {
		for seen := 0; 256*seen < strong*rest; seen += counts[exponent] {
			exponent--
		}
		exponent -= lift(&counts, exponent, top, rest, p)
	}
	if llrs.kind == plan.Int8 {
		exponent++ // it is clipped, so the highest exponent held ordinary values
	}
	// Within these bounds the inputs that become 1 and certain are normal float32 values.
	return math.Ldexp(1, max(-112, min(125, int(p.Typical)+127-exponent)))
}

// lift returns how many more bits of resolution a frame gets. It gets them while half the
// LLRs below the typical one are under a quarter of it, as on a channel with two SNRs.
func lift(counts *[256]int, typical, top, rest int, p *plan.Plan) (bits int) {
	for ; bits < int(p.MaxTypical-p.Typical); bits++ {
		near := 0
		for _, count := range counts[max(1, typical-2-bits):top] {
			near += count
		}
		if 512*near >= (256+int(p.Strong))*rest {
			break
		}
	}
	return bits
}

// quantise rounds a scaled LLR. A weak one keeps its sign, or a deep fade would
// be an erasure however high the signal-to-noise ratio.
func quantise(llr float64) int32 {
	if llr == 0 {
		return 0
	}
	return int32(math.RoundToEven(math.Copysign(max(1, min(certain, math.Abs(llr))), llr)))
}
