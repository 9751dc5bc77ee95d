package plan

import (
	"errors"
	"math/bits"
	"slices"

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
	rows, positions := p.rowsOf(block.Generator), p.infoPositions(block)
	for i, position := range positions {
		rows[i].Flip(position)
		p.Encode(block, rows[i])
	}
	if !diagonalise(positions, rows) {
		return errNoSystematicForm
	}
	return nil
}

// invertBasis fills in the inverse of the basis that the block's Generator holds, and turns its rows into codewords.
func (p *Plan) invertBasis(block *Block) error {
	rows, inverse, positions := p.rowsOf(block.Generator), p.rowsOf(block.Inverse), p.infoPositions(block)
	inputs := make([]gf2.Vector, len(rows))
	for i, position := range positions {
		inputs[i] = slices.Clone(rows[i])
		inverse[i].Flip(position)
		p.Encode(block, rows[i])
	}
	if !diagonalise(positions, inputs, inverse) {
		return errors.New("the rows of the basis depend on one another")
	}
	return nil
}

// diagonalise adds rows to one another until the i-th has a 1 at the i-th position and a 0 at the
// others, and reports whether that is possible. It does the same steps on any further matrices.
func diagonalise(positions []int, matrices ...[]gf2.Vector) bool {
	rows := matrices[0]
	add := func(to, from int) {
		for _, matrix := range matrices {
			matrix[to].Add(matrix[from])
		}
	}
	for i, position := range positions {
		for below := i + 1; bitAt(rows[i], position) == 0; below++ {
			if below == len(rows) {
				return false
			}
			add(i, below)
		}
		for other := range rows {
			if other != i && bitAt(rows[other], position) != 0 {
				add(other, i)
			}
		}
	}
	return true
}

func (p *Plan) rowsOf(matrix Table[uint64]) []gf2.Vector {
	return slices.Collect(slices.Chunk(gf2.Vector(matrix.In(p)), int(p.Size.Length/64)))
}

func (p *Plan) infoPositions(block *Block) []int {
	return slices.Collect(gf2.Vector(block.Info.In(p)).Ones())
}

// SumRows writes the sum of those rows of a matrix at whose information position chosen has a 1.
func (p *Plan) SumRows(block *Block, sum, chosen []uint64, matrix Table[uint64]) {
	clear(sum)
	rows := matrix.In(p)
	for i, word := range block.Info.In(p) {
		for ; word != 0; word, rows = word&(word-1), rows[len(sum):] {
			if chosen[i]&word&-word != 0 {
				gf2.Vector(sum).Add(rows[:len(sum)])
			}
		}
	}
}
