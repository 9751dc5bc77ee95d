package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/ratematch"
	"github.com/polarfec/polarfec/internal/distance"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

// An input has two merits. A list keeps the right path only through reliable
// inputs, and the code has few light words only if their rows are heavy.
type input struct {
	position               int
	reliability, heaviness float64
}

// usableInputs returns those that the code's rate matching does not rule out.
func (d *designer) usableInputs(code *codec.Code) ([]input, error) {
	risks, err := code.ErrorProbabilities(d.point.ebn0)
	if err != nil {
		return nil, err
	}
	weights := distance.Floors((*plan.Code)(code).Layout())
	for _, position := range code.Shortened() {
		weights[position] = 0
	}
	var inputs []input
	for position, weight := range weights {
		if weight > 0 {
			inputs = append(inputs, input{position, math.Sqrt(-math.Log(max(risks[position], 1e-300))), math.Log2(float64(weight))})
		}
	}
	return inputs, nil
}

// bestFirst returns the positions in the order of their reliability plus a multiple of their heaviness.
func bestFirst(inputs []input, blend float64) []int {
	merit := func(i input) float64 { return i.reliability + blend*i.heaviness }
	var order []int
	for _, i := range slices.SortedStableFunc(slices.Values(inputs), func(a, b input) int { return cmp.Compare(merit(b), merit(a)) }) {
		order = append(order, i.position)
	}
	return order
}

// blends run from the profile of Reed and Muller to that of SC.
var blends = []float64{0.6, 4, 2, 1.4, 1, 0.8, 0.45, 0.3, 0.15, 0}

// patterns returns the kinds of rate matching that are worth a try.
func (d *designer) patterns() []codec.Config {
	const drawn = 6
	stages := bits.Len(uint(d.N - 1))
	if d.N == 1<<stages {
		return []codec.Config{{}}
	}
	patterns := []codec.Config{{RateMatching: "shorten-last"}, {RateMatching: "shorten-bit-reversed"}, {RateMatching: "puncture-first"}, {RateMatching: "repeat"}}
	for range drawn {
		// A pattern that shortens well is the mirror image of one that punctures well.
		shortened, _ := ratematch.Permute(1<<stages, positions.Span(d.N, 1<<stages), d.random.Perm(stages)) // they are valid
		punctured := make([]int, len(shortened))
		for i, position := range shortened {
			punctured[i] = 1<<stages - 1 - position
		}
		patterns = append(patterns, codec.Config{Shortened: shortened}, codec.Config{Punctured: punctured})
	}
	return patterns
}

// startingPoints returns the distinct profiles of each blend, with each kind of rate matching.
func (d *designer) startingPoints() (starts []*candidate, err error) {
	convolution, known := d.drawConvolution(), map[string]bool{}
	for _, pattern := range d.patterns() {
		pattern.N, pattern.K, pattern.CRC, pattern.Construction = d.N, d.K, d.CRC, "pw"
		plain, err := codec.New(pattern)
		if err != nil {
			continue // the message is too long for a shorter mother code
		}
		inputs, err := d.usableInputs(plain)
		if err != nil {
			return nil, err
		}
		config, _ := plain.Explicit()
		config.Convolution = convolution
		for _, blend := range blends {
			config.InfoPositions = slices.Sorted(slices.Values(bestFirst(inputs, blend)[:len(config.InfoPositions)]))
			if key := fmt.Sprint(config); !known[key] {
				start, err := newCandidate(config)
				if err != nil {
					return nil, err
				}
				known[key], starts = true, append(starts, start)
			}
		}
	}
	return starts, nil
}

// race returns the candidate that loses the fewest frames, or the leader if the context
// ends. Each heat drops the worse half, and moves the point towards a frame error rate.
func (d *designer) race(ctx context.Context, field []*candidate, point *operatingPoint, span time.Duration, target float64) (*candidate, error) {
	const warmUps, warmUpShare = 2, 8 // short heats that only find the point
	heats := max(1, bits.Len(uint(len(field)-1)))
	span /= time.Duration(heats + 1)
	for heat := -warmUps; heat < heats; heat++ {
		own := span
		if heat < 0 {
			own /= warmUpShare
		}
		frames, err := d.heat(ctx, field, point.ebn0, time.Now().Add(own))
		if err != nil {
			return field[0], err
		}
		slices.SortStableFunc(field, fewestLost)
		if heat >= 0 {
			field = field[:(len(field)+1)/2]
		}
		*point = d.aim(*point, len(field[0].lost), frames, visibleRate(2*frames, target))
	}
	return field[0], nil
}

// heat gives all the candidates the same fresh frames until a time, and returns how many.
func (d *designer) heat(ctx context.Context, field []*candidate, ebn0 float64, end time.Time) (frames int, err error) {
	const plentyOfErrors = 4000
	for _, c := range field {
		c.lost = nil
	}
	for err == nil && (frames == 0 || time.Now().Before(end) && len(slices.MinFunc(field, fewestLost).lost) < plentyOfErrors) {
		more := min(max(32, frames/4), frameBlock)
		frames, err = frames+more, d.try(ctx, field, d.freshFrames(more), ebn0, true)
	}
	return frames, err
}

// frameBlock bounds the fresh frames that are in memory at once.
const frameBlock = 1 << 18

// frozenOf returns the inputs that a candidate could use, but does not.
func (d *designer) frozenOf(c *candidate) ([]input, error) {
	inputs, err := d.usableInputs(c.code)
	info, _ := positions.NewSet("", c.config.InfoPositions, c.code.MotherLength()) // the code has been built from them
	return slices.DeleteFunc(inputs, func(i input) bool { return info[i.position] }), err
}
