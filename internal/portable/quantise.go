package portable

import (
	"math"

	"github.com/polarfec/polarfec/internal/plan"
)

// A scaling takes the caller's values to levels, which are LLRs in 16 bits. It has two steps, since
// a float64 must come within the range of a float32 before it is narrowed.
type scaling struct {
	bias  int // the values are divided by 2^bias and narrowed,
	power int // and then multiplied by 2^power
	depth int // how many tiers of stronger values saturate
}

// maxDepth bounds a scaling's depth, and with it how often a frame is decoded again.
const maxDepth = 2

// unit returns the caller's value of a level of 1. Its bound keeps every metric finite.
func (s scaling) unit() float64 { return math.Ldexp(1, min(s.bias-s.power, 980)) }

func (s scaling) narrow(value float64) float32 { return float32(value * math.Ldexp(1, -s.bias)) }

// scalingFor chooses a frame's scaling, with at most that depth. It has three rules:
//
//  1. A decoder needs about as many LLRs as there are information bits. The weakest of those, or
//     the median if that is stronger, is typical, and goes to between 2^p.Typical and twice that.
//  2. While many values are faint, and so lose much to rounding, the scale doubles, up to p.MaxTypical.
//  3. If they are still faint, they are a tier of their own. Either the stronger values are known
//     bits and the faint ones decide the frame, or the faint ones are near-erasures. Magnitudes
//     cannot tell which. So the rules start again on the weak values, and the decoder comes back
//     for a lesser depth if its codeword contradicts the stronger values.
func scalingFor(job *plan.Job, llrs llrSlice, depth int) (s scaling) {
	p, settings := job.Plan, &job.Settings
	if llrs.kind == plan.Int8 && p.Typical == plan.Int8Typical && settings.Iterations == 0 {
		return s // it is near enough already, but for BP, whose factor of 15/16 would round away
	}
	if llrs.kind == plan.Float64 {
		s.bias = biasFor(llrs)
	}
	var counts histogram
	for i := range llrs.count {
		counts[uint8(math.Float32bits(s.narrow(llrs.at(i, settings.Int8Certainty)))>>23)]++
	}
	for ceiling := infiniteExponent; ; s.depth++ {
		var hasFaintTier bool
		s.power, ceiling, hasFaintTier = counts.scaleTier(p, ceiling)
		if hasFaintTier && settings.Soft {
			// True LLRs need no trial. Their saturation does no harm if 16 nats get the largest typical level.
			scaleExponent := int(math.Float32bits(settings.LLRScale)>>23) - 127
			s.power = max(s.power, int(p.MaxTypical)-4+scaleExponent+s.bias)
		}
		if !hasFaintTier || settings.Soft || s.depth == depth {
			// Within these bounds the inputs that become 1 and certain are normal float32 values.
			s.power = max(-112, min(125, s.power))
			return s
		}
	}
}

// biasFor returns the least shift that brings the exponents of some float64 values within ±110. If
// they spread further than that, it is the least shift that wastes none of that range.
func biasFor(llrs llrSlice) int {
	const reach, infinite = 110, 0x7ff
	least, greatest := infinite, 0
	for i := range llrs.count {
		if exponent := int(math.Float64bits(llrs.at(i, false)) >> 52 & infinite); exponent != 0 && exponent != infinite {
			least, greatest = min(least, exponent), max(greatest, exponent)
		}
	}
	low, high := greatest-1023-reach, least-1023+reach
	return max(min(low, high), min(max(low, high), 0))
}

// A histogram counts float32 values by the field that holds their exponent.
type histogram [256]int

const infiniteExponent = 255

// below counts the values under an exponent, but for zeros.
func (h *histogram) below(exponent int) (count int) {
	for e := 1; e < exponent; e++ {
		count += h[e]
	}
	return count
}

// Levels under 2^faintLevel are faint, and those under 2^weakLevel are weak. In Gaussian noise a
// quarter of the weak ones are faint.
const faintLevel, weakLevel = 2, 4

// scaleTier applies rules 1 and 2 to the values under an exponent. It returns the power of two, the
// exponent under which values are then weak, and whether many are still faint.
func (h *histogram) scaleTier(p *plan.Plan, ceiling int) (power, next int, many bool) {
	count, info := h.below(ceiling), int(p.InfoBits)
	typical := ceiling - 1 // which stays if no value is finite, so that a contradiction still weighs much
	share := (count + 1) / 2
	if ceiling != infiniteExponent { // the stronger tiers carry a part of the message
		share = (count + 3) / 4
	}
	for count-h.below(typical) < min(info, share) {
		typical--
	}
	// Fewer than this can neither carry the message nor use up the redundancy.
	few := max(1, min(info, (int(p.Sent)-info)/4))
	weak := h.below(typical - int(p.Typical) + weakLevel)
	for level := int(p.Typical); ; level++ {
		faint := h.below(typical - level + faintLevel)
		if faint < (few+1)/2 || level == int(p.MaxTypical) {
			// Each doubling has halved the faint values of Gaussian noise.
			many = faint >= few && faint<<(1+level-int(p.Typical)) >= weak
			return level + 127 - typical, typical - level + weakLevel, many
		}
	}
}

// quantise rounds a scaled LLR. A weak one keeps its sign, or a deep fade would
// be an erasure however high the signal-to-noise ratio.
func quantise(llr float64) int32 {
	if llr == 0 {
		return 0
	}
	return int32(math.RoundToEven(math.Copysign(max(1, min(certain, math.Abs(llr))), llr)))
}
