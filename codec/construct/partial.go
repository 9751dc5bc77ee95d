package construct

import (
	"fmt"
	"math/bits"

	"github.com/polarfec/polarfec/internal/positions"
)

// A Pair is two indices, the less reliable first.
type Pair [2]int

// Precedes reports whether index i is no more reliable than j on every
// symmetric binary channel: the universal partial order. That holds if turning
// zeros into ones and moving ones to higher places makes j of i. Two indices
// are unordered if neither precedes the other, as a negative one always is.
func Precedes(i, j int) bool {
	if i < 0 || j < 0 {
		return false
	}
	for ; i > 0; i, j = i>>1, j>>1 {
		if bits.OnesCount(uint(i)) > bits.OnesCount(uint(j)) {
			return false
		}
	}
	return true
}

// maxAnalysed bounds the tools whose time or result grows faster than the length.
const maxAnalysed = 1 << 16

func checkAnalysed(length, limit int) error {
	if length > limit {
		return fmt.Errorf("this analysis goes up to a mother length of %d, not %d", limit, length)
	}
	return checkLength(length)
}

// MinimalPairs returns, in increasing order, the fewest pairs from which the
// whole partial order follows. The length is at most 2^16.
func MinimalPairs(length int) ([]Pair, error) {
	if err := checkAnalysed(length, maxAnalysed); err != nil {
		return nil, err
	}
	return minimalPairs(length, func(Pair) bool { return true }), nil
}

// Violations returns the minimal pairs whose less reliable index carries
// information while the more reliable one is frozen. There are none exactly if
// the set respects the partial order.
func Violations(length int, infoPositions []int) ([]Pair, error) {
	if err := checkLength(length); err != nil {
		return nil, err
	}
	info, err := positions.NewSet("info_positions", infoPositions, length)
	if err != nil {
		return nil, err
	}
	return minimalPairs(length, func(p Pair) bool { return info[p[0]] && !info[p[1]] }), nil
}

func minimalPairs(length int, wanted func(Pair) bool) (pairs []Pair) {
	for i := range length {
		// A one moves up into a zero. Think of a spare one below bit 0.
		for movable := (2*i + 1) &^ i & (length - 1); movable != 0; movable &= movable - 1 {
			if pair := (Pair{i, i + max(1, movable&-movable/2)}); wanted(pair) {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// Extend takes an order from length N to 2N. Both halves keep the given order,
// and polarization weights with the given beta merge them; 0 means 2^(1/4).
// Open lists the neighbours from different halves that the partial order does
// not decide, so that only beta did.
func Extend(order []int, beta float64) (doubled []int, open []Pair, err error) {
	if err := positions.CheckOrder(order); err != nil {
		return nil, nil, err
	}
	half := len(order)
	if beta, err = checkBeta(2*half, beta, fourthRootOfTwo); err != nil {
		return nil, nil, err
	}
	weights := expand(2*half, 1, beta)
	doubled = make([]int, 0, 2*half)
	for lower, upper := order, order; len(lower)+len(upper) > 0; {
		if len(upper) == 0 || (len(lower) > 0 && weights[lower[0]] <= weights[upper[0]+half]) {
			doubled, lower = append(doubled, lower[0]), lower[1:]
		} else {
			doubled, upper = append(doubled, upper[0]+half), upper[1:]
		}
	}
	for at, j := range doubled[1:] {
		if i := doubled[at]; (i < half) != (j < half) && !Precedes(i, j) && !Precedes(j, i) {
			open = append(open, Pair{i, j})
		}
	}
	return doubled, open, nil
}
