package portable

import (
	"github.com/polarfec/polarfec/internal/plan"
)

func (e *executor) encode() {
	p, format := e.plan, formatOf(&e.job.Settings)
	if bad := readBits(e.message, e.bitsAt(e.buffers[plan.Input], p.Size.K), int(p.Size.K), format); bad >= 0 {
		e.fail(plan.BadBit, bad)
		return
	}
	if !e.findCoset() {
		return
	}
	wire := scratch[uint64](e.job, e.job.Settings.Scratch.Wire, plan.Words(int(p.Size.N)))
	clear(wire)
	transmit := p.Transmit.In(p)
	for segment := range int(p.NumSegments) {
		e.encodeSegment(&p.Segments[segment])
		e.addCoset()
		if transmit == nil {
			copy(wire, e.codeword)
			break
		}
		for i := range int(p.Sent) {
			at := segment*int(p.Sent) + i
			wire[at/64] |= bitAt(e.codeword, position(transmit, p.Grain, i)) << (at % 64)
		}
	}
	writeBits(e.bitsAt(e.buffers[plan.Output], p.Size.N), wire, int(p.Size.N), format)
}

func (e *executor) encodeSegment(block *plan.Block) {
	p, x := e.plan, e.codeword
	mask := p.Mask
	if e.job.MaskCount > 0 {
		mask = uint32(*e.job.Masks)
	}
	e.message[p.CRCWord()] = uint64(crc(p, block, e.message) ^ reflect(p, mask))

	clear(x)
	for _, m := range block.Moves.In(p) {
		move(&x[m.CodeWord], m.CodeMask, e.message[m.MessageWord], m.MessageMask)
	}

	switch target, spare := e.spare[:len(x)], e.spare[len(x):]; {
	case block.Generator.Count > 0:
		copy(target, x)
		p.SumRows(block, x, target, block.Generator)
	case p.Systematic != 0:
		copy(target, x)
		clear(x)
		p.MatchOnInfo(block, x, target, spare)
	default:
		p.Encode(block, x)
	}
}

func (e *executor) addCoset() {
	for i, word := range e.coset {
		e.codeword[i] ^= word
	}
}

// findCoset sets e.coset to that of the frame's frozen values, or else the plan's. It reports whether they were bits.
func (e *executor) findCoset() bool {
	p := e.plan
	if e.coset = p.Coset.In(p); e.buffers[plan.FrozenValues] == nil {
		return true
	}
	count, values := p.Size.Length-p.Shift-p.InfoBits, e.spare
	if bad := readBits(values, e.bitsAt(e.buffers[plan.FrozenValues], count), int(count), formatOf(&e.job.Settings)); bad >= 0 {
		return e.fail(plan.BadFrozenValue, bad)
	}
	e.coset = scratch[uint64](e.job, e.job.Settings.Scratch.Coset, len(e.codeword))
	clear(e.coset)
	info, next := p.Segments[0].Info.In(p), 0
	for position := int(p.Shift); position < int(p.Size.Length); position++ {
		if bitAt(info, position) == 0 {
			e.coset[position/64] |= bitAt(values, next) << (position % 64)
			next++
		}
	}
	p.CosetOf(e.coset, e.spare)
	return true
}
