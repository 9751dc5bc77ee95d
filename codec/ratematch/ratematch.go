// Package ratematch makes and checks the patterns of codeword positions that a
// code of any length leaves out. Most programs reach them by name, through
// codec.Config.
//
// The receiver knows nothing of a punctured position, and knows a shortened one
// for certain. Positions are in natural order, from 0, and length is that of the
// mother code.
package ratematch

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/positions"
)

// Useless returns the inputs that puncturing leaves with no capacity at all.
// There are as many as punctured positions. A pattern is catastrophic for a
// code that has information on one of them.
func Useless(length int, punctured []int) ([]int, error) {
	erased, err := newSet("punctured", punctured, length)
	if err != nil {
		return nil, err
	}
	positions.Butterfly(erased, func(a, b bool) (bool, bool) { return a || b, a && b })
	return erased.Members(), nil
}

// CheckShortened returns an error unless freezing the inputs with the same
// indices fixes every shortened position. That holds if setting any further bit
// of a member's index gives another member.
func CheckShortened(length int, shortened []int) error {
	set, err := newSet("shortened", shortened, length)
	if err != nil {
		return err
	}
	for _, position := range shortened {
		for bit := 1; bit < length; bit *= 2 {
			if !set[position|bit] {
				return option.Errorf("invalid shortening: position %d depends on input %d, so position %d must be shortened too", option.Position(position), position|bit, option.Position(position|bit))
			}
		}
	}
	return nil
}

// Permute moves bit j of each position's index to bit permutation[j]. A valid
// shortening pattern stays valid.
func Permute(length int, pattern, permutation []int) ([]int, error) {
	if _, err := newSet("pattern", pattern, length); err != nil {
		return nil, err
	}
	stages := positions.Stages(length)
	if len(permutation) != stages {
		return nil, fmt.Errorf("permutation has %d entries, but an index at mother length %d has %d bits", len(permutation), length, stages)
	}
	if _, err := positions.NewSet("permutation", permutation, stages); err != nil {
		return nil, err
	}
	permuted := make([]int, len(pattern))
	for i, position := range pattern {
		for from, to := range permutation {
			permuted[i] |= position >> from & 1 << to
		}
	}
	return permuted, nil
}

// A Draw picks positions at random from the union of some ranges.
type Draw struct {
	// Count is how many to pick. 0 means all that are still missing.
	Count int `json:"count,omitempty"`
	// Ranges holds pairs of a start and a stop, which is not included. None means the whole word.
	Ranges [][]int `json:"ranges,omitempty"`
	// BitReversed reads the ranges as places in the bit-reversed codeword.
	BitReversed bool `json:"bit_reversed,omitempty"`
}

// maxRanges bounds the draws, and the ranges in each.
const maxRanges = 64

// Random picks count distinct positions, in increasing order, by making each
// draw in turn. No draws means one from the whole word. A seed gives the same
// positions on every machine.
func Random(length, count int, draws []Draw, seed uint64) ([]int, error) {
	picked, err := newSet("punctured", nil, length)
	switch {
	case err != nil:
		return nil, err
	case count < 0:
		return nil, fmt.Errorf("cannot puncture %d positions", count)
	case len(draws) > maxRanges:
		return nil, option.Errorf("%d %s are more than the limit of %d", len(draws), option.Name("puncture_draws"), maxRanges)
	case len(draws) == 0:
		draws = []Draw{{}}
	}
	random, missing := rand.NewPCG(seed, 0), count
	for i, draw := range draws {
		pool, err := draw.pool(picked)
		if draw.Count == 0 {
			draw.Count = missing
		}
		switch {
		case err != nil:
			return nil, option.Errorf("%s[%d]: %w", option.Name("puncture_draws"), i, err)
		case draw.Count < 0 || draw.Count > missing:
			return nil, option.Errorf("%s[%d] has a count of %d, but %d positions are left to puncture", option.Name("puncture_draws"), i, draw.Count, missing)
		case draw.Count > len(pool):
			return nil, option.Errorf("%s[%d] needs %d positions, but its ranges have %d", option.Name("puncture_draws"), i, draw.Count, len(pool))
		}
		for range draw.Count {
			at := random.Uint64() % uint64(len(pool))
			picked[pool[at]] = true
			pool[at], pool = pool[len(pool)-1], pool[:len(pool)-1]
		}
		missing -= draw.Count
	}
	if missing > 0 {
		return nil, option.Errorf("%s pick %d positions, but %d are to be punctured", option.Name("puncture_draws"), count-missing, count)
	}
	return picked.Members(), nil
}

// pool returns the positions in the draw's ranges that are not yet picked.
func (d Draw) pool(picked positions.Set) ([]int, error) {
	length := len(picked)
	if len(d.Ranges) > maxRanges {
		return nil, fmt.Errorf("%d ranges are more than the limit of %d", len(d.Ranges), maxRanges)
	}
	if len(d.Ranges) == 0 {
		return picked.Others(), nil
	}
	cover := make([]int8, length+1) // the steps, and then the sums, of how many ranges hold a place
	for _, r := range d.Ranges {
		if len(r) != 2 || r[0] < 0 || r[0] >= r[1] || r[1] > length {
			return nil, fmt.Errorf("%v is not a range [start stop] with 0 <= start < stop <= %d", r[:min(len(r), 8)], length)
		}
		cover[r[0]]++
		cover[r[1]]--
	}
	for place := range length {
		cover[place+1] += cover[place]
	}
	return slices.DeleteFunc(picked.Others(), func(place int) bool {
		if d.BitReversed {
			place = positions.Reverse(place, length)
		}
		return cover[place] == 0
	}), nil
}

func newSet(name option.Name, list []int, length int) (positions.Set, error) {
	if err := positions.CheckLength("the mother length", length); err != nil {
		return nil, err
	}
	return positions.NewSet(name, list, length)
}
