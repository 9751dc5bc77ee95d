package codec

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/polarfec/polarfec/codec/ratematch"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

// RateMatchings returns the names that [Config.RateMatching] takes.
func RateMatchings() []string {
	return []string{
		"puncture-first", "puncture-last", "puncture-least-reliable", "puncture-random",
		"shorten-last", "shorten-bit-reversed", "shorten-permuted", "shorten-most-reliable-reversed",
		"repeat",
	}
}

// chooseMother settles the mother length.
func (b *builder) chooseMother() error {
	above, below := 1<<bits.Len(uint(b.N-1)), 1<<(bits.Len(uint(b.N))-1)
	dropped := len(b.Punctured) + len(b.Shortened)
	switch {
	case dropped > 0:
		b.length = b.N + dropped
		if positions.CheckLength("", b.length) != nil || b.length != cmp.Or(b.MotherLength, b.length) {
			return fmt.Errorf("n = %d and %d punctured or shortened positions make %d, which is not the mother length, a power of two up to %d",
				b.N, dropped, b.length, plan.MaxMotherLength)
		}
	case b.MotherLength != 0:
		b.length = b.MotherLength
	case b.RateMatching == "repeat":
		b.length = min(below, plan.MaxMotherLength)
	case above > plan.MaxMotherLength:
		return option.Errorf("n = %d is above the largest mother length, %d: only %s repeat goes further", b.N, plan.MaxMotherLength, option.Name("rate_matching"))
	case b.RateMatching == "" && b.Construction != "" && b.K > 0 && repeatsWell(b.N, b.dimension(), below):
		b.length = below
	default:
		b.length = above
	}
	switch {
	case b.RateMatching == "repeat" && b.N < b.length:
		return option.Errorf("repeat needs n = %d to be at least %s = %d", b.N, option.Name("mother_length"), b.length)
	case (b.N-1)/b.length >= plan.MaxRepeats:
		return option.Errorf("n = %d repeats %s = %d more than %d times", b.N, option.Name("mother_length"), b.length, plan.MaxRepeats)
	case b.RateMatching != "repeat" && b.RateMatching != "" && b.N > b.length:
		return option.Errorf("%s needs n = %d to be at most %s = %d", b.RateMatching, b.N, option.Name("mother_length"), b.length)
	}
	return nil
}

// repeatsWell is the rule of TS 38.212: repeating a shorter mother code halves
// the work, and costs little if few bits repeat or its rate is very low.
func repeatsWell(n, dimension, shorter int) bool {
	return (8*n <= 9*shorter && 16*dimension < 9*n) || 8*dimension <= shorter
}

// defaultScheme punctures only if the construction can adapt to the pattern.
// With a fixed order, puncturing loses up to several dB.
func (b *builder) defaultScheme() string {
	switch {
	case b.N > b.length:
		return "repeat"
	case 16*b.dimension() > 7*b.N:
		return "shorten-last"
	case b.seesChannel():
		return "puncture-first"
	}
	return "shorten-bit-reversed"
}

// choosePattern settles which positions are sent, and in what order.
func (b *builder) choosePattern() error {
	b.punctured, b.shortened = b.Punctured, b.Shortened
	if b.N != b.length && len(b.punctured)+len(b.shortened) == 0 {
		b.RateMatching = cmp.Or(b.RateMatching, b.defaultScheme())
	}
	if b.N != b.length && b.RateMatching != "" || b.Permutation != nil || b.PunctureDraws != nil {
		pattern, err := b.namedPattern()
		if err != nil {
			return err
		}
		if strings.HasPrefix(b.RateMatching, "shorten") {
			b.shortened = pattern
		} else {
			b.punctured = pattern
		}
	}
	if b.N == b.length && !b.BitReversed {
		return nil
	}
	if err := ratematch.CheckShortened(b.length, b.shortened); err != nil {
		return err
	}
	dropped, err := positions.NewSet("punctured", b.punctured, b.length)
	if err != nil {
		return err
	}
	for _, position := range b.shortened {
		if dropped[position] {
			return option.Errorf("position %d is both punctured and shortened", option.Position(position))
		}
		dropped[position] = true
	}
	b.transmit = make([]int32, 0, b.N)
	for place := 0; len(b.transmit) < b.N; place++ {
		position := place & (b.length - 1)
		if b.BitReversed {
			position = positions.Reverse(position, b.length)
		}
		if !dropped[position] {
			b.transmit = append(b.transmit, int32(position))
		}
	}
	return nil
}

// namedPattern returns the positions that the scheme drops.
func (b *builder) namedPattern() ([]int, error) {
	count := b.length - b.N
	switch b.RateMatching {
	case "puncture-first":
		return positions.Span(0, count), nil
	case "puncture-last", "shorten-last":
		return positions.Span(b.N, b.length), nil
	case "puncture-random":
		return ratematch.Random(b.length, count, b.PunctureDraws, b.PunctureSeed)
	case "puncture-least-reliable":
		order, err := b.motherOrder()
		return order[:min(count, len(order))], err
	case "shorten-bit-reversed":
		return b.reversed(positions.Span(b.N, b.length)), nil
	case "shorten-permuted":
		return ratematch.Permute(b.length, positions.Span(b.N, b.length), b.Permutation)
	case "shorten-most-reliable-reversed":
		order, err := b.motherOrder()
		return b.reversed(order[min(b.N, len(order)):]), err
	}
	return nil, nil
}

func (b *builder) reversed(pattern []int) []int {
	for i, position := range pattern {
		pattern[i] = positions.Reverse(position, b.length)
	}
	return pattern
}

// checkShortened refuses information on an input that shortening must freeze.
func (b *builder) checkShortened(info positions.Set) error {
	for _, position := range b.shortened {
		if info[position] {
			return option.Errorf("invalid shortening: position %d is shortened, so input %d must be frozen, but it carries information", option.Position(position), position)
		}
	}
	return nil
}

// ruledOut returns the inputs that the pattern leaves no capacity, or fixes.
func (b *builder) ruledOut() positions.Set {
	set := make(positions.Set, b.length)
	for _, position := range slices.Concat(b.useless(), b.shortened) {
		set[position] = true
	}
	return set
}

func (b *builder) useless() []int {
	if len(b.punctured) == 0 {
		return nil
	}
	useless, _ := ratematch.Useless(b.length, b.punctured) // choosePattern has checked the list
	return useless
}
