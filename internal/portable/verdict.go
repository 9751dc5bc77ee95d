package portable

import (
	"math"

	"github.com/polarfec/polarfec/internal/plan"
)

// A fit says how well a codeword fits a segment's input, in the caller's units.
type fit struct {
	against   float64 // |LLR| summed where the two disagree
	total     float64 // |LLR| summed everywhere
	heard     int     // LLRs that are not erasures
	cancelled bool    // every position's repeats add up to an erasure
}

// A verdict adds up over a frame's segments.
type verdict struct {
	against  float64
	noise    float64 // what against would be if the input were pure noise
	syndrome uint32
	passes   bool // the CRC
	failed   bool
	infinite bool // against holds a floatCertain
}

// judge adds a segment to a verdict. Fewer LLRs than message bits cannot determine
// a message, and would otherwise pass as the all-zero one that ties lead to.
func (e *executor) judge(v *verdict, f fit, syndrome uint32) {
	p := e.plan
	v.against += f.against
	v.noise += float64(noiseShare(p.InfoBits, uint32(f.heard)) * f.total)
	v.infinite = e.job.Settings.Arithmetic != plan.Fixed && v.against >= floatCertain
	v.syndrome |= syndrome
	v.passes = e.accepts(v.syndrome)
	// An RNTI that could be any leaves 8 bits of CRC, so its frame must also fit better than noise would.
	believed := e.expects(v.syndrome) || v.passes && v.against <= v.noise
	v.failed = v.failed || !believed || f.cancelled || f.heard < int(p.InfoBits-p.CRCWidth)
}

// noiseShare is the share of the total |LLR| that the best codeword contradicts in
// pure noise. It is a fit to the rate-distortion bound for the signs of Gaussian
// values, weighted by magnitude. The conversions keep the compiler from fusing.
func noiseShare(infoBits, heard uint32) float64 {
	spare := 1 - float64(infoBits)/float64(max(infoBits, heard))
	return (1 - math.Sqrt(1-float64(spare*spare*(3+spare)/4))) / 2
}

func (v verdict) result() plan.Result {
	result := plan.Result{Metric: v.against, Syndrome: v.syndrome, OK: !v.failed}
	if v.noise > 0 {
		result.Quality = float32(1 - v.against/v.noise)
	}
	if v.failed && v.passes { // or a caller who looks at the syndrome alone would accept the frame
		result.Syndrome = ^v.syndrome
	}
	if v.infinite {
		result.Metric = infinity
	}
	return result
}
