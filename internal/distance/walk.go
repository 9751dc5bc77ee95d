package distance

import (
	"context"
	"math"
	"math/bits"

	"github.com/polarfec/polarfec/internal/gf2"
)

// A walk is a depth-first min-sum decoder whose channel LLRs are the positions' weights. A path's
// metric is then the least weight of any word that starts with its inputs, and it never falls, so
// dropping the paths above a limit loses no word up to that limit.
type walk struct {
	ctx   context.Context
	words *gf2.Basis
	// Each node of the tree has its own part of its stage's row, so going back needs no undoing.
	llrs, signs [][]int64
	pending     gf2.Vector // the value that the inputs so far give each later frozen one

	limit   int64
	dropped int64 // the least metric above the limit
	found   func(weight int64)

	steps       int64 // that are left
	stepsToStop int64 // the current subtree is abandoned when steps has fallen to this
	quota       int64 // unless 0, the steps for the words that start at any one input
}

func (c *Code) newWalk(ctx context.Context) *walk {
	length := len(c.weights)
	w := &walk{ctx: ctx, words: c.words, pending: gf2.NewVector(length)}
	for range bits.Len(uint(length)) {
		w.llrs, w.signs = append(w.llrs, make([]int64, length)), append(w.signs, make([]int64, length))
	}
	copy(w.llrs[len(w.llrs)-1], c.weights)
	return w
}

// run reports each word up to a weight to found, and returns whether it came to the end.
func (w *walk) run(limit int64, found func(weight int64)) bool {
	w.limit, w.dropped, w.found = limit, math.MaxInt64, found
	leading := make([]int64, len(w.llrs[0]))
	for i := range leading {
		leading[i] = w.llr(i)
		w.decide(i, 0)
	}
	w.steps -= int64(len(leading))
	for i := len(leading) - 1; i >= 0 && w.steps > 0; i-- {
		if w.words.Row(i) == nil {
			continue
		}
		if w.stepsToStop = 0; w.quota > 0 {
			w.stepsToStop = max(0, w.steps-w.quota)
		}
		w.branch(i, -1, leading[i])
	}
	return w.steps > 0
}

// branch gives an information input a value, which is 0 or all ones, and goes on from there.
func (w *walk) branch(i int, value, metric int64) {
	if metric > w.limit {
		w.dropped = min(w.dropped, metric)
		return
	}
	w.decide(i, value)
	if value == 0 {
		w.descend(i+1, metric)
		return
	}
	row, pending := w.words.Row(i)[i/64:], w.pending[i/64:]
	pending.Add(row)
	w.descend(i+1, metric)
	pending.Add(row)
}

func (w *walk) descend(i int, metric int64) {
	const stepsPerLook = 1 << 14 // at the context
	for ; i < len(w.llrs[0]); i++ {
		if w.steps <= w.stepsToStop {
			return
		}
		if w.steps--; w.steps%stepsPerLook == 0 && w.ctx.Err() != nil {
			w.steps = 0
		}
		llr := w.llr(i)
		likely, penalty := llr>>63, max(llr, -llr)
		if w.words.Row(i) != nil {
			w.branch(i, likely, metric)
			w.branch(i, ^likely, metric+penalty)
			return
		}
		var value int64
		if w.pending.Has(i) {
			value = -1
		}
		if metric += penalty & (value ^ likely); metric > w.limit {
			w.dropped = min(w.dropped, metric)
			return
		}
		w.decide(i, value)
	}
	w.found(metric)
}

// llr returns that of an input, given those before it.
func (w *walk) llr(i int) int64 {
	stage := len(w.llrs) - 1
	if i > 0 {
		stage = bits.TrailingZeros(uint(i))
		size := 1 << stage
		out, signs := w.llrs[stage][i:][:size], w.signs[stage][i-size:][:size]
		left, right := w.llrs[stage+1][i-size:][:size], w.llrs[stage+1][i:][:size]
		for j, sign := range signs {
			out[j] = right[j] + (left[j] ^ sign) - sign
		}
	}
	for stage--; stage >= 0; stage-- {
		size := 1 << stage
		out, left, right := w.llrs[stage][i:][:size], w.llrs[stage+1][i:][:size], w.llrs[stage+1][i+size:][:size]
		for j, a := range left {
			b := right[j]
			sign := (a ^ b) >> 63
			out[j] = (min(max(a, -a), max(b, -b)) ^ sign) - sign
		}
	}
	return w.llrs[0][i]
}

// decide sets an input, and the word of each node that it completes.
func (w *walk) decide(i int, value int64) {
	w.signs[0][i] = value
	if i == len(w.signs[0])-1 {
		return
	}
	for stage := range bits.TrailingZeros(uint(i + 1)) {
		size := 1 << stage
		start := i + 1 - 2*size
		halves, whole := w.signs[stage][start:i+1], w.signs[stage+1][start:i+1]
		for j, right := range halves[size:] {
			whole[j], whole[size+j] = halves[j]^right, right
		}
	}
}
