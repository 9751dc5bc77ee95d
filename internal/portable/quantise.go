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
	top := 254 // which stays if no value is finite, so that a contradiction still weighs much
	for e := 1; e <= 254; e++ {
		if counts[e] > 0 {
			top = e
		}
	}
	finite := counts[:top+1]
	exponent, lifted, _ := typicalBelow(finite, top, p)
	if lifted && top > pileExponents && finite[top-pileExponents] == 0 && sum(finite[top-pileExponents:]) >= pileValues {
		if below, _, ok := typicalBelow(finite, top-pileExponents+1, p); ok {
			exponent = below
		}
	}
	if llrs.kind == plan.Int8 {
		exponent++ // it is clipped, so the highest exponent held ordinary values
	}
	// Within these bounds the inputs that become 1 and certain are normal float32 values.
	return math.Ldexp(1, max(-112, min(125, int(p.Typical)+127-exponent)))
}

// Nearly certain bits may spread over a few exponents. So many of them, with a gap
// below, are not chance, and are left out together if much of the frame is far weaker.
const pileExponents, pileValues = 3, 32

// typicalBelow returns the typical exponent of the values below a ceiling, or else the ceiling if
// they are too few. It is lifted, for more resolution, while half the values below the
// typical one are under a quarter of it, as in a deep fade.
func typicalBelow(counts []int, ceiling int, p *plan.Plan) (exponent int, lifted, ok bool) {
	rest, strong := sum(counts[1:ceiling]), int(p.Strong)
	if rest < int(p.InfoBits) && 512*rest < (256-strong)*sum(counts[1:]) {
		return ceiling, false, false
	}
	if sum(counts[ceiling:]) > rest {
		strong = min(strong, 128) // the weakest of a few values could be anything
	}
	exponent = ceiling
	for seen := 0; 256*seen < strong*rest; seen += counts[exponent] {
		exponent--
	}
	for lift := 0; 512*sum(counts[max(1, exponent-2):ceiling]) < (256+strong)*rest; lift++ {
		if lifted = true; lift == int(p.MaxTypical-p.Typical) {
			break
		}
		exponent--
	}
	return exponent, lifted, true
}

func sum(counts []int) (total int) {
	for _, count := range counts {
		total += count
	}
	return total
}

// quantise rounds a scaled LLR. A weak one keeps its sign, or a deep fade would
// be an erasure however high the signal-to-noise ratio.
func quantise(llr float64) int32 {
	if llr == 0 {
		return 0
	}
	return int32(math.RoundToEven(math.Copysign(max(1, min(certain, math.Abs(llr))), llr)))
}
