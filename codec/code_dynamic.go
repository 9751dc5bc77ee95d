package codec

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

// A Constraint makes a frozen bit dynamic: its value is the XOR of earlier inputs.
type Constraint struct {
	// Position is the frozen input.
	Position int `json:"position"`
	// Sources are information positions below it.
	Sources []int `json:"sources"`
}

// parseConvolution reads the polynomial, whose leftmost bit is c_0, into the form of plan.Layout.
func (b *builder) parseConvolution() error {
	if b.Convolution == "" {
		return nil
	}
	digits := strings.TrimPrefix(b.Convolution, "0o")
	value, err := strconv.ParseUint(digits, 8, plan.MaxMemory+1)
	switch {
	case digits == "" || strings.Trim(digits, "01234567") != "":
		return fmt.Errorf("convolution %.40q is not a polynomial in octal, such as 133", b.Convolution)
	case err != nil:
		return fmt.Errorf("convolution %.40q has more than the limit of %d coefficients", b.Convolution, plan.MaxMemory+1)
	case value == 0:
		return fmt.Errorf("convolution %.40q is zero: its first coefficient must be 1", b.Convolution)
	}
	if b.convolution = mirror(value); b.convolution == 1 {
		b.convolution = 0
	}
	b.Convolution = ""
	if b.convolution != 0 {
		b.Convolution = strconv.FormatUint(mirror(b.convolution), 8)
	}
	return nil
}

// mirror reverses a number's bits from its highest 1 down.
func mirror(value uint64) uint64 { return bits.Reverse64(value) >> bits.LeadingZeros64(value) }

// parities checks the dynamic frozen bits, and returns them in increasing order.
func (b *builder) parities(info positions.Set) (parities []plan.Parity, err error) {
	const name = option.Name("dynamic_frozen")
	constraints := b.DynamicFrozen
	if b.parent != nil {
		constraints = b.parent.constraints(info)
	}
	if len(constraints) == 0 {
		return nil, nil
	}
	frozen := make([]int, len(constraints))
	for i, c := range constraints {
		frozen[i] = c.Position
	}
	if _, err := positions.NewSet(name, frozen, b.length); err != nil {
		return nil, err
	}
	shortened, _ := positions.NewSet("shortened", b.shortened, b.length) // choosePattern has checked the list
	for _, c := range constraints {
		sources := slices.Sorted(slices.Values(c.Sources))
		if err := checkConstraint(c.Position, sources, info, shortened); err != nil {
			return nil, option.Errorf("%s: position %d %w", name, option.Position(c.Position), err)
		}
		if len(sources) > 0 {
			parities = append(parities, plan.Parity{Position: int32(c.Position), Sources: positions.Convert[int32](sources)})
		}
	}
	terms := 0
	for _, parity := range parities {
		terms += len(parity.Sources)
	}
	if terms > maxTerms {
		return nil, fmt.Errorf("the dynamic frozen bits are sums of %d terms in all, and the limit is %d", terms, maxTerms)
	}
	slices.SortFunc(parities, func(a, b plan.Parity) int { return cmp.Compare(a.Position, b.Position) })
	return parities, checkConstraints(len(parities), b.length)
}

// maxTerms keeps every code small enough to be saved and loaded.
const maxTerms = 1 << 21

// checkConstraint returns the rest of a sentence about a position.
func checkConstraint(position int, sources []int, info, shortened positions.Set) error {
	switch {
	case info[position]:
		return option.Errorf("carries information, so it is not a frozen bit")
	case shortened[position] && len(sources) > 0:
		return option.Errorf("is shortened, so the receiver must know its input, which cannot depend on the message")
	}
	for i, source := range sources {
		switch {
		case source >= position:
			return option.Errorf("depends on %d, which is not an earlier position", source)
		case source < 0 || !info[source]:
			return option.Errorf("depends on %d, which is not an information position", source)
		case i > 0 && source == sources[i-1]:
			return option.Errorf("lists %d twice", source)
		}
	}
	return nil
}

func (c *Code) constraints() (constraints []Constraint) {
	for _, parity := range c.layout().Segments[0].Parities {
		constraints = append(constraints, Constraint{int(parity.Position), positions.Convert[int](parity.Sources)})
	}
	return constraints
}
