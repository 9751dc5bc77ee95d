package portable

import "github.com/polarfec/polarfec/internal/plan"

// writeDecisions writes the LLR on which SC decides each input. Its earlier decisions are a genie's, or else its own.
// Once the whole codeword is known, no LLR waits for another: take it off the channel, and all partial sums are 0.
func (e *executor) writeDecisions(in *input, block *plan.Block) {
	p, settings := e.plan, &e.job.Settings
	for again := true; again; again = e.rescale(in, e.codeword) {
		if genie := e.job.Buffers[plan.Genie].At(e.index); genie == nil {
			e.extract(block, e.search(block, e.steps()[0])[0])
		} else if bad := readBits(e.message, e.bitsAt(genie, p.Size.K), int(p.Size.K), formatOf(settings)); bad < 0 {
			e.encodeSegment(block)
		} else {
			e.fail(plan.BadBit, bad)
			return
		}
	}
	switch nats := float64(in.nats(e.job)); settings.Arithmetic {
	case plan.Fixed:
		fixedMinSum.writeDecisions(e, nats)
	case plan.Float:
		floatMinSum.writeDecisions(e, nats)
	default:
		sumProduct.writeDecisions(e, nats)
	}
}

func (r rules[L]) writeDecisions(e *executor, nats float64) {
	llrs := channelOf[L](e.job)
	for i := range llrs {
		llrs[i] *= 1 - 2*L(bitAt(e.codeword, i))
	}
	for half := len(llrs) / 2; half > 0; half /= 2 {
		for j := half; j < len(llrs); j = (j + 1) | half {
			llrs[j-half], llrs[j] = r.f(llrs[j-half], llrs[j]), r.add(llrs[j-half], llrs[j])
		}
	}
	e.addCoset()
	plan.Transform(e.codeword)
	out, shift := floatSlice{e.buffers[plan.Output]}, int(e.plan.Shift)
	for i := shift; i < len(llrs); i++ {
		out.set(i-shift, signed(float64(llrs[i])*nats, uint8(bitAt(e.codeword, i))))
	}
}
