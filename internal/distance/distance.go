// Package distance finds the lightest words of a compiled code, as it is sent.
//
// The search is that of Li, Shen and Tse, "An adaptive successive cancellation list decoder for
// polar codes with cyclic redundancy check", with a bound on the metric in place of the list.
package distance

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/polarfec/polarfec/internal/gf2"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
	"github.com/polarfec/polarfec/internal/runner"
)

// Limits on a code, whose words are held as a matrix.
const (
	MaxMotherLength = 1 << 16
	MaxMatrixBits   = 1 << 26
)

// A Code is one segment of a code, with its CRC and its constraints as one subspace.
type Code struct {
	words           *gf2.Basis // their inputs u, each with its first 1 as its pivot
	weights, floors []int64
}

// Weights returns how often each codeword position is sent. A shortened one outweighs all the
// others together, since no word has a 1 there.
func Weights(layout *plan.Layout) []int64 {
	weights := make([]int64, layout.MotherLength)
	if layout.Transmit == nil {
		return slices.Repeat([]int64{1}, len(weights))
	}
	for _, position := range layout.Transmit {
		weights[position]++
	}
	for _, position := range layout.Shortened {
		weights[position] = int64(layout.N + 1)
	}
	return weights
}

// Floors returns for each input the least weight of any word whose u starts there.
func Floors(layout *plan.Layout) []int64 {
	floors := Weights(layout)
	positions.Butterfly(floors, func(a, b int64) (int64, int64) { return min(a, b), a + b })
	return floors
}

// Generator calls a function with the codeword of each message that has a single 1, less that of
// the message with none. It stops at the function's first error.
func Generator(code *plan.Code, each func(row []byte) error) error {
	size := runner.SizeOf(code)
	encoder, err := runner.NewEncoder(code, size, false, "")
	if err != nil {
		return err
	}
	message, offset := make([]byte, size.K), make([]byte, size.N)
	err = encoder.Encode(offset, message, nil)
	for i := 0; i < len(message) && err == nil; i++ {
		row := make([]byte, size.N)
		message[i] = 1
		if err := encoder.Encode(row, message, nil); err != nil {
			return err
		}
		message[i] = 0
		for j, bit := range offset {
			row[j] ^= bit
		}
		err = each(row)
	}
	return err
}

// OfSegment prepares a segment of a layout for searches.
func OfSegment(ctx context.Context, layout *plan.Layout, segment plan.Segment) (*Code, error) {
	length, k := layout.MotherLength, len(segment.Positions)-layout.CRC.Width
	if length > MaxMotherLength || k > MaxMatrixBits/length {
		return nil, fmt.Errorf("the search for the minimum distance is limited to a mother length of %d, and to %d for k times that length, but they are %d and %d",
			MaxMotherLength, MaxMatrixBits, length, int64(k)*int64(length))
	}
	shortened := make(positions.Set, length)
	for _, position := range layout.Shortened {
		shortened[position] = true
	}
	whole := *layout // with nothing punctured, so that a word gives its inputs
	whole.Segments, whole.Transmit = []plan.Segment{segment}, positions.Convert[int32](shortened.Others())
	whole.N = len(whole.Transmit)
	compiled, err := plan.Compile(whole, nil)
	if err != nil {
		return nil, err
	}
	c := &Code{gf2.NewBasis(length, gf2.First), Weights(layout), Floors(layout)}
	return c, Generator(compiled, func(row []byte) error {
		word := gf2.NewVector(length)
		for i := range gf2.Pack(row).Ones() {
			word.Flip(int(whole.Transmit[i]))
		}
		plan.Transform(word)
		c.words.Include(word)
		return ctx.Err()
	})
}

// Spectrum counts the words of each weight up to a limit. It reports false if the steps run out.
func (c *Code) Spectrum(ctx context.Context, limit int, steps int64) (counts []int64, complete bool) {
	w, counts := c.newWalk(ctx), make([]int64, limit+1)
	w.steps = steps
	return counts, w.run(int64(limit), func(weight int64) { counts[weight]++ })
}

// Lightest is what a search knows of the lightest words. codec.Distance documents it.
type Lightest struct {
	Weight     int
	Count      uint64
	Exact      bool
	LowerBound int
}

// Lightest searches for about that many steps, or until the context ends.
func (c *Code) Lightest(ctx context.Context, steps int64) Lightest {
	w, best := c.newWalk(ctx), c.lightestRow()
	search := func(limit int) bool {
		var count uint64 // of this pass, which meets the words of earlier ones again
		return w.run(int64(limit), func(weight int64) {
			if int(weight) < best.Weight {
				best.Weight, best.Count, count = int(weight), 0, 0
			}
			count++
			w.limit, best.Count = weight, max(best.Count, count)
		})
	}

	// A pass that finds nothing raises the lower bound. The limit rises faster while passes stay cheap.
	reserve := steps / 8
	w.steps = steps - reserve
	for stride, lastCost := 0, int64(0); ; {
		limit, before := min(best.LowerBound+stride, best.Weight), w.steps
		if !search(limit) {
			break
		}
		if best.Weight <= limit {
			return Lightest{best.Weight, best.Count, true, best.Weight}
		}
		best.LowerBound = int(min(w.dropped, int64(best.Weight)))
		if cost := before - w.steps; cost < 2*lastCost {
			stride, lastCost = stride+1+stride/2, cost
		} else {
			stride, lastCost = stride/2, cost
		}
	}

	// The rest goes to the upper bound, as a short look at the words that start at each input.
	if ctx.Err() == nil && best.Weight > best.LowerBound {
		w.steps, w.quota = reserve, 1+reserve/int64(c.words.Rank())
		search(best.Weight)
	}
	return best
}

// lightestRow returns the bounds that need no search.
func (c *Code) lightestRow() Lightest {
	best := Lightest{Weight: math.MaxInt, Count: 1, LowerBound: math.MaxInt}
	for input, floor := range c.floors {
		word := slices.Clone(c.words.Row(input))
		if word == nil {
			continue
		}
		plan.Transform(word)
		weight := 0
		for position := range word.Ones() {
			weight += int(c.weights[position])
		}
		best.Weight, best.LowerBound = min(best.Weight, weight), min(best.LowerBound, int(floor))
	}
	return best
}

// Beside returns what is known of a frame that has both parts.
func (a Lightest) Beside(b Lightest) Lightest {
	if b.Weight < a.Weight {
		a, b = b, a
	}
	if b.Weight == a.Weight {
		a.Count += b.Count
	}
	a.Exact = a.Exact && (b.Exact || b.LowerBound > a.Weight)
	a.LowerBound = min(a.LowerBound, b.LowerBound)
	return a
}
