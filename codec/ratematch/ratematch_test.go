package ratematch

import (
	"math/bits"
	"slices"
	"strings"
	"testing"
)

// subsets calls check on every set of positions of a mother code of 8, as a list and as a mask.
func subsets(check func(set []int, mask uint)) {
	for mask := range uint(256) {
		var set []int
		for rest := mask; rest != 0; rest &= rest - 1 {
			set = append(set, bits.TrailingZeros(rest))
		}
		check(set, mask)
	}
}

// encode multiplies by the rows of the matrix, written out.
func encode(u uint) (x uint) {
	for i, row := range [8]uint{0x01, 0x03, 0x05, 0x0f, 0x11, 0x33, 0x55, 0xff} {
		x ^= u >> i & 1 * row
	}
	return x
}

// An input is useless if some word that starts there shows nothing on the air.
func TestUselessAgreesWithExhaustiveSearch(t *testing.T) {
	subsets(func(punctured []int, mask uint) {
		var want []int
		for u := uint(1); u < 256; u++ {
			if encode(u)&^mask == 0 {
				want = append(want, bits.TrailingZeros(u))
			}
		}
		slices.Sort(want)
		if got, err := Useless(8, punctured); err != nil || !slices.Equal(got, slices.Compact(want)) {
			t.Errorf("puncturing %v: got %v, %v; want %v", punctured, got, err, want)
		}
	})
}

func TestShorteningIsValidExactlyIfTheDroppedBitsAreZero(t *testing.T) {
	subsets(func(shortened []int, mask uint) {
		var seen uint
		for u := range uint(256) {
			seen |= encode(u &^ mask)
		}
		if err := CheckShortened(8, shortened); (err == nil) != (seen&mask == 0) {
			t.Errorf("shortening %v: %v", shortened, err)
		}
	})
}

func TestASeedGivesTheSamePatternForEver(t *testing.T) {
	got, err := Random(64, 6, []Draw{{Count: 2, Ranges: [][]int{{0, 8}}}, {Ranges: [][]int{{32, 64}}, BitReversed: true}}, 42)
	if want := []int{6, 7, 33, 37, 43, 51}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestDrawsAreUniformWithinTheirRanges(t *testing.T) {
	const seeds = 4000
	var counts [16]int
	for seed := range uint64(seeds) {
		pattern, _ := Random(16, 3, []Draw{{Ranges: [][]int{{0, 4}, {2, 5}, {15, 16}}, BitReversed: true}}, seed)
		for _, position := range pattern {
			counts[position]++
		}
	}
	for position, count := range counts {
		allowed := slices.Contains([]int{0, 8, 4, 12, 2, 15}, position)
		if (allowed && max(count-seeds/2, seeds/2-count) > 130) || (!allowed && count > 0) { // four standard deviations
			t.Errorf("position %d was drawn %d times in %d", position, count, seeds)
		}
	}
}

func TestBadDrawsNameTheCause(t *testing.T) {
	for cause, draws := range map[string][]Draw{
		"count of 5":          {{Count: 5}},
		"count of -1":         {{Count: -1}},
		"pick 3 positions":    {{Count: 3}},
		"its ranges have 2":   {{Ranges: [][]int{{0, 2}}}},
		"[0 17] is not":       {{Ranges: [][]int{{0, 17}}}},
		"[1]: [3] is not":     {{Count: 1}, {Ranges: [][]int{{3}}}},
		"more than the limit": make([]Draw, 65),
	} {
		if _, err := Random(16, 4, draws, 0); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}
