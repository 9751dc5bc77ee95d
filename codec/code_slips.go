package codec

import (
	"math/bits"
	"slices"

	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/internal/positions"
)

// A slip is a way to misread another program's positions.
type slip struct {
	meant   positions.Set // the information set that undoing it gives
	message string
}

// findSlip describes a slip that turned a sound information set into the user's, or returns "".
// A set that is merely poor has none: its undoing must remove nearly all of its disorder.
func (b *builder) findSlip(info positions.Set) (message string) {
	if b.Construction != "" || b.Order == nil && !isOneOfMany(info) {
		return ""
	}
	judged, ruledOut := info, b.ruledOut()
	if b.Order != nil && b.N < b.length { // as the mother code would take it
		ranking, _ := construct.Nested(b.length, b.Order) // the code was built from it
		judged, _ = positions.NewSet("", ranking.Order[b.length-b.dimension():], b.length)
		clear(ruledOut)
	}
	if b.Convolution != "" && hasHeaviestRows(judged, ruledOut) {
		return ""
	}
	found := disorder(judged, ruledOut)
	if found < 3 {
		return ""
	}
	least := found / 8
	for _, s := range b.slips(judged, ruledOut) {
		if left := disorder(s.meant, ruledOut); left <= least && slices.Contains(s.meant, true) {
			least, message = left-1, s.message
		}
	}
	// A set that was chosen for a pattern may be out of order for a good reason.
	if message != "" && b.N < b.length && !b.losesOver(1, info) {
		return ""
	}
	return message
}

// hasHeaviestRows reports a Reed-Muller profile, which PAC codes fill up with any rows of the next weight.
func hasHeaviestRows(info, ruledOut positions.Set) bool {
	lightest, heaviestFrozen := len(info), 0
	for i, isInfo := range info {
		if weight := bits.OnesCount(uint(i)); isInfo {
			lightest = min(lightest, weight)
		} else if !ruledOut[i] {
			heaviestFrozen = max(heaviestFrozen, weight)
		}
	}
	return lightest >= heaviestFrozen
}

// isOneOfMany reports whether there are so many sets of a size that one hardly looks like a slip by chance.
func isOneOfMany(set positions.Set) bool {
	const many = 1 << 12
	count, sets := len(set.Members()), 1
	for i := 0; i < min(count, len(set)-count) && sets < many; i++ {
		sets = sets * (len(set) - i) / (i + 1)
	}
	return sets >= many
}

func (b *builder) slips(info, ruledOut positions.Set) []slip {
	where := func(isMeant func(i int) bool) positions.Set {
		set := make(positions.Set, b.length)
		for i := range set {
			set[i] = isMeant(i) && !ruledOut[i]
		}
		return set
	}
	all := []slip{
		{where(func(i int) bool { return info[i] && i > 0 }),
			"input 0, the least reliable, is an information position: if the list is from pandas, its header 0 was read as a position, so save it with header=False"},
		{where(func(i int) bool { return info[(i+1)%b.length] }),
			"the positions seem to count from 1, which makes a very poor code: subtract 1, or read them as one-based"},
		{where(func(i int) bool { return !info[i] }),
			"the information positions are the least reliable inputs: the order seems reversed, since it must start with the least reliable, or else the frozen and the information positions are swapped"},
		{where(func(i int) bool { return info[positions.Reverse(i, b.length)] }),
			"the positions seem to be bit-reversed, which makes a very poor code: reverse the bits of each index, since positions are always in natural order"},
	}
	if b.Order == nil {
		return all
	}
	ranks := slices.Sorted(slices.Values(b.Order[:b.length]))
	lowest, highest := ranks[b.dimension()-1], ranks[b.length-b.dimension()]
	const invert = "the order seems to give each input's rank, which makes a very poor code: invert it, so that it lists the inputs from the least reliable on"
	return append(all,
		slip{where(func(i int) bool { return b.Order[i] >= highest }), invert},
		slip{where(func(i int) bool { return b.Order[i] <= lowest }), invert})
}

// disorder counts the pairs in which an input is frozen though it is better, on every channel, than one
// that is not. An input gets better when its index gains a 1, or a 1 moves up by a place.
func disorder(info, ruledOut positions.Set) (count int) {
	isFrozen := func(i int) bool { return !info[i] && !ruledOut[i] }
	for worse, isInfo := range info {
		for zeros := uint(len(info) - 1 - worse); isInfo && zeros != 0; zeros &= zeros - 1 {
			bit := 1 << bits.TrailingZeros(zeros)
			if isFrozen(worse | bit) {
				count++
			}
			if worse&(bit/2) != 0 && isFrozen(worse+bit/2) {
				count++
			}
		}
	}
	return count
}
