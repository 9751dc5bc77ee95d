package plan

import (
	"fmt"
	"slices"

	"github.com/polarfec/polarfec/internal/gf2"
)

// A trellis is the machine of any parity checks. Its state has the running value of each
// check that is open. The last position of a check is frozen to the value that clears it,
// and the next check to open takes its place, even at that position.
type trellis struct {
	bits    int
	enters  map[int][]uint16 // by position: the checks that it enters, as a state
	closes  map[int]int      // by position: the bit of the state whose check ends there
	bearing []uint64
}

// newTrellis takes packed checks, whose last positions differ, and uses them up.
func newTrellis(checks [][]uint64, info []uint64) (machine, error) {
	if len(checks) == 0 {
		return nil, nil
	}
	minimiseSpans(checks)
	slices.SortFunc(checks, func(a, b []uint64) int { return gf2.First(a) - gf2.First(b) })
	t := &trellis{enters: map[int][]uint16{}, closes: map[int]int{}, bearing: make([]uint64, len(info))}
	var busyUntil []int
	for _, check := range checks {
		first, last := gf2.First(check), gf2.Last(check)
		bit := slices.IndexFunc(busyUntil, func(end int) bool { return end <= first })
		if bit < 0 {
			bit, busyUntil = len(busyUntil), append(busyUntil, 0)
		}
		if len(busyUntil) > MaxStateBits {
			return nil, fmt.Errorf("more than %d parity checks are open at position %d, which is the limit", MaxStateBits, first)
		}
		busyUntil[bit], t.closes[last] = last, bit
		for position := first; position <= last; position++ {
			t.bearing[position/64] |= (check[position/64] | info[position/64]) & (1 << (position % 64))
			if bitAt(check, position) != 0 {
				enters := t.enters[position]
				enters = append(enters, make([]uint16, max(0, bit/16+1-len(enters)))...)
				enters[bit/16] ^= 1 << (bit % 16)
				t.enters[position] = enters
			}
		}
	}
	t.bits = len(busyUntil)
	return t, nil
}

// minimiseSpans adds checks to later ones until no two start together. Then as few
// are open at each position as in any set of checks for the same code.
func minimiseSpans(checks [][]uint64) {
	slices.SortFunc(checks, func(a, b []uint64) int { return gf2.Last(a) - gf2.Last(b) })
	starting := map[int][]uint64{}
	for _, check := range checks {
		for starting[gf2.First(check)] != nil {
			gf2.Vector(check).Add(starting[gf2.First(check)])
		}
		starting[gf2.First(check)] = check
	}
}

func (t *trellis) stateBits() int    { return t.bits }
func (t *trellis) bearsOn() []uint64 { return t.bearing }
func (t *trellis) keeps() bool       { return true }

func (t *trellis) value(state []uint16, position int) uint16 {
	if bit, ok := t.closes[position]; ok {
		return state[bit/16] >> (bit % 16) & 1
	}
	return 0
}

func (t *trellis) step(state []uint16, position int, bit uint16) {
	if bit != 0 {
		for word, checks := range t.enters[position] {
			state[word] ^= checks
		}
	}
}

func (t *trellis) reads(start, size int) (read []int) {
	for position := start; position < start+size; position++ {
		if bit, ok := t.closes[position]; ok && !slices.Contains(read, bit) {
			read = append(read, bit)
		}
	}
	return read
}
