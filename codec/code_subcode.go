package codec

import (
	"fmt"
	"slices"

	"github.com/polarfec/polarfec/internal/gf2"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

// checkOnInputs turns a parity check on the codeword into one on the inputs.
func checkOnInputs(check []byte) gf2.Vector {
	// The transposed transform is the transform with its positions in the opposite order.
	mirrored := slices.Clone(check)
	slices.Reverse(mirrored)
	packed := gf2.Pack(mirrored)
	plan.Transform(packed)
	mirrored = packed.Unpack(len(check))
	slices.Reverse(mirrored)
	return gf2.Pack(mirrored)
}

func checkConstraints(count, length int) error {
	if count > plan.MaxMatrixBits/length {
		return fmt.Errorf("%d parity checks times the mother length %d are above the limit of %d", count, length, plan.MaxMatrixBits)
	}
	return nil
}

// A parent is any linear code of the mother length, held as checks on the inputs u. The last
// input of each check is a dynamic frozen bit, and a subcode freezes more of the others to 0.
// See Trifonov and Miloslavskaya, "Polar subcodes".
type parent struct {
	*gf2.Basis
	length    int
	shortened []int // their checks are not stored, as there may be many
}

// shortenedParent returns the parent that has every word which is 0 at the shortened positions.
func (b *builder) shortenedParent() *parent {
	return &parent{gf2.NewBasis(b.length, gf2.Last), b.length, b.shortened}
}

// Include adds a check. Shortened inputs are 0, so they drop out of it.
func (p *parent) Include(check gf2.Vector) {
	for _, position := range p.shortened {
		if check.Has(position) {
			check.Flip(position)
		}
	}
	p.Basis.Include(check)
}

// Rank returns the number of inputs that are not free.
func (p *parent) Rank() int { return p.Basis.Rank() + len(p.shortened) }

// free removes from a list the inputs that the checks fix.
func (p *parent) free(inputs []int) []int {
	shortened, _ := positions.NewSet("shortened", p.shortened, p.length) // choosePattern has checked the list
	return slices.DeleteFunc(inputs, func(input int) bool { return shortened[input] || p.Row(input) != nil })
}

// constraints returns the dynamic frozen bits of the subcode with some information positions.
func (p *parent) constraints(info positions.Set) (constraints []Constraint) {
	for position := range info {
		c := Constraint{Position: position}
		for source := range p.Row(position).Ones() {
			if info[source] {
				c.Sources = append(c.Sources, source)
			}
		}
		if c.Sources != nil {
			constraints = append(constraints, c)
		}
	}
	return constraints
}

// chooseBCH makes an extended BCH code the parent. By default it is the one of the
// greatest designed distance that has room for the message.
func (b *builder) chooseBCH() (err error) {
	if b.DesignDistance == 0 {
		useless := b.useless()
		_, b.DesignDistance, err = b.extendedBCH(b.length, func(p *parent) bool {
			room := b.length - p.Rank()
			for _, position := range useless {
				if p.Row(position) == nil {
					room--
				}
			}
			return room >= b.dimension()
		})
		if err != nil {
			return err
		}
	}
	if b.DesignDistance < 1 || b.DesignDistance > b.length {
		return option.Errorf("%s must be from 1 to the mother length, %d, not %d", option.Name("design_distance"), b.length, b.DesignDistance)
	}
	b.parent, _, err = b.extendedBCH(b.DesignDistance, func(*parent) bool { return true })
	return err
}

// extendedBCH adds the checks of ever greater even distances, until it has reached one or the
// parent no longer fits. It returns the last distance that did. Position p stands for the
// field element whose coordinates are the bits of p.
func (b *builder) extendedBCH(distance int, fits func(*parent) bool) (p *parent, reached int, err error) {
	p, reached = b.shortenedParent(), 1
	powers, check := fieldPowers(b.length), make([]byte, b.length)
	for reached < distance {
		if reached == 1 {
			p.Include(checkOnInputs(slices.Repeat([]byte{1}, b.length)))
		}
		// The even powers of the positions follow from the odd ones.
		for bit := 0; reached > 1 && 1<<bit < b.length; bit++ {
			exponent := 0
			for _, position := range powers {
				check[position] = byte(powers[exponent] >> bit & 1)
				exponent = (exponent + reached - 1) % len(powers)
			}
			p.Include(checkOnInputs(check))
		}
		if !fits(p) {
			break
		}
		if err := checkConstraints(p.Basis.Rank(), b.length); err != nil {
			return nil, 0, fmt.Errorf("the BCH code is too large, so choose a shorter one or a higher rate: %w", err)
		}
		reached += 2 - reached%2
	}
	return p, reached, nil
}

// fieldPowers returns the powers of a root of the least primitive polynomial, in the field of that size.
func fieldPowers(size int) []int {
	for polynomial := size + 1; ; polynomial += 2 {
		powers := []int{1}
		for element := 2; ; element *= 2 {
			if element >= size {
				element ^= polynomial
			}
			if element == 1 {
				break
			}
			powers = append(powers, element)
		}
		if len(powers) == size-1 {
			return powers
		}
	}
}
