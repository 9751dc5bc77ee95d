package plan

import (
	"errors"
	"fmt"
	"slices"
)

// sent is how many bits each segment transmits.
func (l *Layout) sent() int {
	if l.Transmit == nil {
		return l.MotherLength
	}
	return len(l.Transmit)
}

// check is the last guard before the kernels, which trust a plan. The packages
// that make layouts give users better messages first.
func (l *Layout) check(arena *Arena) error {
	n, segments := l.MotherLength, len(l.Segments)
	switch {
	case n < 2 || n > MaxMotherLength || n&(n-1) != 0:
		return fmt.Errorf("mother length %d is not a power of two from 2 to %d", n, MaxMotherLength)
	case segments < 1 || segments > MaxSegments:
		return fmt.Errorf("%d segments: a code has 1 to %d", segments, MaxSegments)
	case l.sent() < 1 || l.N > MaxLength || l.N/segments != l.sent():
		return fmt.Errorf("n = %d does not fit %d segments of %d bits, or is above %d", l.N, segments, l.sent(), MaxLength)
	case (l.sent()-1)/n >= MaxRepeats:
		return fmt.Errorf("n = %d repeats a codeword of %d bits more than %d times", l.N, n, MaxRepeats)
	case segments > 1 && len(l.FrozenOnes) > 0:
		return errors.New("a code with several segments cannot have frozen ones")
	case l.Convolution != 0 && l.Convolution%2 == 0:
		return errors.New("a convolution must start with 1")
	case segments > 1 && (l.Convolution > 1 || l.CRC.ReflectBytes):
		return errors.New("a code with several segments cannot have a convolution or a reflected CRC")
	case l.Basis != nil && (segments > 1 || l.Systematic || l.Convolution > 1 || len(l.Basis) != len(l.Segments[0].Positions)):
		return errors.New("a basis has a row for each information position of one segment, and excludes the systematic form and a convolution")
	case slices.ContainsFunc(l.Basis, func(row []uint64) bool { return len(row) != Words(n) }):
		return errors.New("a row of the basis does not have the mother length")
	}
	if err := l.CRC.check(); err != nil {
		return err
	}
	for _, positions := range [][]int32{l.Transmit, l.Shortened} {
		for _, position := range positions {
			if uint32(position) >= uint32(n) {
				return fmt.Errorf("codeword position %d is outside 0 to %d", position, n-1)
			}
		}
	}
	for _, segment := range l.Segments {
		if err := l.checkSegment(arena, segment); err != nil {
			return err
		}
	}
	return nil
}

func (l *Layout) checkSegment(arena *Arena, s Segment) error {
	switch {
	case len(s.Positions) <= l.CRC.Width:
		return fmt.Errorf("%d information positions leave no room for a message beside %d CRC bits", len(s.Positions), l.CRC.Width)
	case len(s.Parities) > MaxMatrixBits/l.MotherLength:
		return fmt.Errorf("%d dynamic frozen bits times the mother length %d is above the limit of %d", len(s.Parities), l.MotherLength, MaxMatrixBits)
	case len(s.Parities) > 0 && l.Convolution > 1:
		return errors.New("a code cannot have both a convolution and dynamic frozen bits of its own")
	}
	const free, fixed = 1, 2
	roles := Take[uint8](arena, l.MotherLength)
	claim := func(role uint8, positions ...int32) error {
		for _, position := range positions {
			if uint32(position) >= uint32(len(roles)) || roles[position] != 0 {
				return fmt.Errorf("position %d is used twice or is outside 0 to %d", position, len(roles)-1)
			}
			roles[position] = role
		}
		return nil
	}
	if err := claim(free, s.Positions...); err != nil {
		return err
	}
	for _, parity := range s.Parities {
		if err := claim(fixed, parity.Position); err != nil {
			return err
		}
		for _, source := range parity.Sources {
			if source < 0 || source >= parity.Position || roles[source] != free {
				return fmt.Errorf("parity-check bit %d depends on %d, which is not an earlier information position", parity.Position, source)
			}
		}
	}
	for _, parity := range s.Parities {
		roles[parity.Position] = 0 // a frozen value is added to it
	}
	return claim(fixed, l.FrozenOnes...)
}

func (c CRC) check() error {
	switch {
	case c.Width < 0 || c.Width > 32 || c.Padding < 0 || c.Paths < 0 || c.MaskWidth < 0 || c.MaskWidth > min(16, c.Width):
		return fmt.Errorf("invalid CRC %+v", c)
	case c.Width > 0 && (c.Polynomial == 0 || uint64(c.Polynomial)>>c.Width != 0):
		return fmt.Errorf("%#x is not the low terms of a CRC polynomial of degree %d", c.Polynomial, c.Width)
	case uint64(c.Start|c.Xor)>>c.Width != 0:
		return fmt.Errorf("the start value %#x or the final XOR %#x does not fit a CRC of %d bits", c.Start, c.Xor, c.Width)
	case uint32(c.Mask)>>c.MaskWidth != 0:
		return fmt.Errorf("RNTI %#x does not fit the %d masked CRC bits", c.Mask, c.MaskWidth)
	}
	return nil
}
