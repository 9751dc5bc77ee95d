package portable

import (
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

// encode encodes one frame. It returns the index of a byte that is not a bit, or -1.
func (e *executor) encode() int {
	p, packed := e.plan, e.job.Settings.Packed
	if bad := readBits(e.message, e.bitsAt(e.buffers[plan.Input], p.Size.K), int(p.Size.K), packed); bad >= 0 {
		return bad
	}
	wire := scratch[uint64](e.job, e.job.Settings.Scratch.Wire, plan.Words(int(p.Size.N)))
	clear(wire)
	transmit := p.Transmit.In(p)
	for segment := range int(p.NumSegments) {
		e.encodeSegment(&p.Segments[segment])
		if transmit == nil {
			copy(wire, e.codeword)
			break
		}
		for i := range int(p.Sent) {
			at := segment*int(p.Sent) + i
			wire[at/64] |= bitAt(e.codeword, position(transmit, p.Grain, i)) << (at % 64)
		}
	}
	writeBits(e.bitsAt(e.buffers[plan.Output], p.Size.N), wire, int(p.Size.N), packed)
	return -1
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
	for checks := block.Checks.In(p); len(checks) > 0; checks = checks[1+len(x):] {
		var sum uint64
		for i, sources := range checks[1 : 1+len(x)] {
			sum ^= x[i] & sources
		}
		x[checks[0]/64] |= uint64(bits.OnesCount64(sum)&1) << (checks[0] % 64)
	}

	if p.Systematic != 0 {
		target, spare := e.spare[:len(x)], e.spare[len(x):]
		copy(target, x)
		clear(x)
		plan.MatchOnInfo(x, target, block.Info.In(p), spare)
	} else {
		plan.Transform(x)
	}
	for i, word := range p.Coset.In(p) {
		x[i] ^= word
	}
}
