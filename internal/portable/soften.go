package portable

import (
	"math"
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

// A precision is the floating-point numbers in which weights become LLRs.
type precision[T float32 | float64] struct {
	exp2, log2 func(T) T
	// limit bounds the extrinsic part of an LLR, in bits. Twice as far below 1 there are still normal numbers.
	limit T
}

var (
	single = precision[float32]{exp2, log2, 60}
	double = precision[float64]{math.Exp2, math.Log2, 500}
)

// soften writes a segment's soft output. It leaves e.message as it is.
func (e executor) soften(llrs llrSlice, segment int, ranking []uint16, accepted bool) {
	if !e.floatsAt(plan.CodewordLLRs).wanted() && !e.floatsAt(plan.MessageLLRs).wanted() && !e.floatsAt(plan.ErrorProbability).wanted() {
		return
	}
	e.message = scratch[uint64](e.job, e.job.Settings.Scratch.Rival, len(e.message))
	if e.job.Settings.Arithmetic == plan.Fixed {
		softenIn[int16](&e, single, llrs, segment, ranking, accepted)
	} else {
		softenIn[float64](&e, double, llrs, segment, ranking, accepted)
	}
}

// A tally is the weight of the paths that have a 0, and of those that have a 1, at each position.
// The LLRs then take the place of the first.
type tally[T float32 | float64] [2][]T

func softenIn[L level, T float32 | float64](e *executor, in precision[T], llrs llrSlice, segment int, ranking []uint16, accepted bool) {
	block, channel, nats := &e.plan.Segments[segment], channelOf[L](e.job), T(ledgerOf(e.job).nats)
	length := len(channel)
	beliefs := scratch[T](e.job, e.job.Settings.Scratch.Beliefs, 4*length)
	x := tally[T]{beliefs[:length], beliefs[length:][:length]}
	u := tally[T]{beliefs[2*length:][:length], beliefs[3*length:]}
	// Levels are rounded and may be saturated. So in fixed arithmetic x gets only what the decoder
	// has learnt, the extrinsic LLRs, and the caller's own values are added to that.
	isFixed := e.job.Settings.Arithmetic == plan.Fixed
	if e.job.Settings.Iterations > 0 {
		g := graphOf[L](e.job)
		outcome := g.codeword
		if isFixed {
			outcome = g.layer(int(e.plan.Stages))
		}
		for i := range length {
			x[0][i], u[0][i] = T(outcome[i])*nats, T(g.inputs[i])*nats
		}
	} else {
		clear(beliefs)
		if l := ledgerOf(e.job); e.plan.CRCWidth > 0 && e.job.Settings.Arithmetic != plan.Exact {
			e.extract(block, ranking[0])
			l.missed += shortfall(channel, e.codeword, l.nats*math.Log2E, l.accounted)
		}
		missed, wrong := in.weighList(e, block, ranking, x, u)
		for i, llr := range channel {
			prior := T(T(llr) * nats) //nolint:unconvert // it keeps the compiler from fusing
			if x[0][i] = in.posterior(x[0][i], x[1][i], missed, prior); isFixed {
				x[0][i] -= prior
			}
			u[0][i] = in.posterior(u[0][i], u[1][i], missed, 0)
		}
		if !accepted {
			wrong = 1
		}
		e.writeErrorProbability(segment, wrong)
	}
	for i := 0; e.coset != nil && i < length; i++ {
		if bitAt(e.coset, i) != 0 {
			x[0][i] = -x[0][i]
		}
	}
	if isFixed {
		addInput(e, llrs, x[0])
	}
	if e.plan.Systematic != 0 { // whose coset is 0 at the message
		u = x
	}
	writeMessageLLRs(e, block, u[0])
	writeCodewordLLRs(e, segment, x[0], in.limit*math.Ln2)
}

// addInput adds each received value, as a true LLR, to its position. The sums stay finite.
func addInput[T float32 | float64](e *executor, llrs llrSlice, sums []T) {
	finite := func(value T) T { return max(-math.MaxFloat32, min(math.MaxFloat32, value)) }
	// So that no denormal number arises, which some CPUs and hosts would flush.
	above := func(least, value T) T {
		if max(value, -value) < least {
			return 0
		}
		return value
	}
	settings, transmit := &e.job.Settings, e.plan.Transmit.In(e.plan)
	for i := range llrs.count {
		sum := &sums[position(transmit, e.plan.Grain, i)]
		value := above(0x1p-126, T(llrs.at(i, settings.Int8Certainty)))
		*sum = finite(*sum + finite(above(0x1p-100, value*T(settings.LLRScale))))
	}
}

// weighList adds the paths that pass the CRC to the tallies. It returns the weight of the codewords that the
// list missed, and the probability that the best of those paths is wrong. The heaviest of all weighs 1.
func (in precision[T]) weighList(e *executor, block *plan.Block, ranking []uint16, x, u tally[T]) (missed T, wrong float64) {
	weights, floor := weightsOf(e.job, len(ranking)), -2*float64(in.limit)
	logMissed := ledgerOf(e.job).missed - float64(e.plan.CRCWidth)
	top, best, others := logMissed, 0.0, 0.0
	for _, path := range ranking {
		if weights[path]-top < floor || !e.accepts(e.extract(block, path)) {
			continue
		}
		top = max(top, weights[path])
		weight := in.exp2(T(weights[path] - top))
		if best == 0 {
			best = float64(weight)
		} else {
			others += float64(weight)
		}
		for i := range x[0] {
			x[bitAt(e.codeword, i)][i] += weight
			u[bitAt(e.spare, i)][i] += weight
		}
	}
	missed = in.exp2(T(max(floor, logMissed-top)))
	others += float64(missed)
	return max(missed, in.exp2(-in.limit)), others / (best + others)
}

// posterior returns a bit's LLR. The missed weight is shared between 0 and 1 as the prior LLR says.
//
//nolint:unconvert // the conversions keep the compiler from fusing a product with a sum
func (in precision[T]) posterior(zeros, ones, missed, prior T) T {
	agreeing, contrary, sign := zeros, ones, T(math.Ln2)
	if prior < 0 {
		agreeing, contrary, sign = ones, zeros, -sign
	}
	strength := T(max(prior, -prior) * math.Log2E)
	held := min(strength, in.limit)
	odds := in.exp2(-held)
	llr := in.log2(T(agreeing*(1+odds))+missed) - in.log2(T(contrary*(1+odds))+T(missed*odds))
	if contrary == 0 {
		llr += strength - held
	}
	return T(llr * sign)
}

func (e *executor) writeErrorProbability(segment int, wrong float64) {
	out := e.floatsAt(plan.ErrorProbability)
	if !out.wanted() {
		return
	}
	if segment > 0 {
		wrong += float64((1 - wrong) * out.at(0))
	}
	out.set(0, wrong)
}

// writeMessageLLRs picks them from the LLRs of the vector that holds the message.
func writeMessageLLRs[T float32 | float64](e *executor, block *plan.Block, llrs []T) {
	out := e.floatsAt(plan.MessageLLRs)
	for _, m := range block.Moves.In(e.plan) {
		if !out.wanted() || int(m.MessageWord) == e.plan.CRCWord() {
			continue
		}
		for from, to := m.CodeMask, m.MessageMask; from != 0; from, to = from&(from-1), to&(to-1) {
			out.set(64*int(m.MessageWord)+bits.TrailingZeros64(to), float64(llrs[64*int(m.CodeWord)+bits.TrailingZeros64(from)]))
		}
	}
}

// writeCodewordLLRs redoes the rate matching. A bit that two segments leave over is known.
func writeCodewordLLRs[T float32 | float64](e *executor, segment int, llrs []T, known T) {
	p, out := e.plan, e.floatsAt(plan.CodewordLLRs)
	if !out.wanted() {
		return
	}
	first, transmit := segment*int(p.Sent), p.Transmit.In(p)
	for i := range int(p.Sent) {
		out.set(first+i, float64(llrs[position(transmit, p.Grain, i)]))
	}
	for i := p.NumSegments * p.Sent; i < p.Size.N; i++ {
		out.set(int(i), float64(known))
	}
}
