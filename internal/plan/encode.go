package plan

import (
	"errors"
	"math/bits"

	"github.com/polarfec/polarfec/internal/gf2"
)

// Encode turns a packed v, which holds a segment's bits at their positions, into the codeword of the plain form.
func (p *Plan) Encode(block *Block, x []uint64) {
	for checks := block.Checks.In(p); len(checks) > 0; checks = checks[1+len(x):] {
		var sum uint64
		for i, sources := range checks[1 : 1+len(x)] {
			sum ^= x[i] & sources
		}
		x[checks[0]/64] ^= uint64(bits.OnesCount64(sum)&1) << (checks[0] % 64)
	}
	if p.Convolution != 0 {
		Convolve(x, p.Convolution, p.Unconvolved.In(p))
	}
	Transform(x)
}

// MatchOnInfo adds a codeword to x, so that it equals target on the information positions. That is systematic encoding.
func (p *Plan) MatchOnInfo(block *Block, x, target, spare []uint64) {
	info, rows := block.Info.In(p), block.Generator.In(p)
	if rows == nil {
		matchOnInfo(x, target, info, spare)
		return
	}
	for i, word := range info {
		for ; word != 0; word, rows = word&(word-1), rows[len(x):] {
			if (x[i]^target[i])&word&-word != 0 {
				gf2.Vector(x).Add(rows[:len(x)])
			}
		}
	}
}

// CosetOf turns packed frozen values into the codeword of the all-zero message. Adding that makes a code
// with frozen zeros into the one with these values, so decoders know only frozen zeros. Spare is two vectors.
func (p *Plan) CosetOf(values, spare []uint64) {
	block := &p.Segments[0]
	p.Encode(block, values)
	if p.Systematic != 0 {
		clear(spare)
		p.MatchOnInfo(block, values, spare[:len(values)], spare[len(values):])
	}
}

var errNoSystematicForm = errors.New("the code has no systematic form on its information positions: with these dynamic frozen bits, two codewords agree on all of them")

// fillGenerator finds, for each information position, the codeword that is 1 there and 0 at the others.
func (p *Plan) fillGenerator(block *Block) error {
	info, rows := block.Info.In(p), block.Generator.In(p)
	row := func(i int) []uint64 { return rows[i*len(info):][:len(info)] }
	var positions []int
	for position := range 64 * len(info) {
		if bitAt(info, position) != 0 {
			gf2.Vector(row(len(positions))).Flip(position)
			p.Encode(block, row(len(positions)))
			positions = append(positions, position)
		}
	}
	for i, position := range positions {
		for below := i + 1; bitAt(row(i), position) == 0; below++ {
			if below == len(positions) {
				return errNoSystematicForm
			}
			gf2.Vector(row(i)).Add(row(below))
		}
		for other := range positions {
			if other != i && bitAt(row(other), position) != 0 {
				gf2.Vector(row(other)).Add(row(i))
			}
		}
	}
	return nil
}
