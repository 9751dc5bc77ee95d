package codec

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/internal/distance"
	"github.com/polarfec/polarfec/internal/option"
)

// A Distance is what is known of a code's lightest words, other than the word of zeros.
type Distance struct {
	// Weight is the least that was found. It is the minimum distance, or else an upper bound on it.
	Weight int `json:"weight"`
	// Count is how many words of that weight were found.
	Count uint64 `json:"count"`
	// Exact says that no word is lighter, and that Count has all of them.
	Exact bool `json:"exact"`
	// LowerBound is a weight below which there is certainly no word.
	LowerBound int `json:"lower_bound"`
}

const defaultDistanceSteps = 200_000_000

// MinimumDistance searches for the lightest words of the code as it is sent, with
// its CRC, its dynamic frozen bits and its rate matching. A step decides one input,
// and 0 steps mean 200 million, which take a few seconds. If they run out, the
// result is a pair of bounds. If the context ends, its error comes with the bounds
// so far, or with zeros if there are none yet.
func (c *Code) MinimumDistance(ctx context.Context, maxSteps int64) (Distance, error) {
	if maxSteps < 0 {
		return Distance{}, option.Errorf("%s must not be negative, but is %d", option.Name("max_steps"), maxSteps)
	}
	if known, ok := c.distanceByFormula(); ok {
		return known, nil
	}
	var all distance.Lightest
	segments := c.layout().Segments
	for i, segment := range segments {
		words, err := distance.OfSegment(ctx, c.layout(), segment)
		if err != nil {
			return Distance{}, err
		}
		own := words.Lightest(ctx, cmp.Or(maxSteps, defaultDistanceSteps)/int64(len(segments)))
		if i > 0 {
			own = own.Beside(all)
		}
		all = own
	}
	if all.Exact {
		return Distance(all), nil
	}
	return Distance(all), ctx.Err()
}

// distanceByFormula serves plain codes of any length that obey the partial order. It is from Bardet,
// Dragoi, Otmani and Tillich, "Algebraic properties of polar codes from a new polynomial formalism".
func (c *Code) distanceByFormula() (Distance, bool) {
	l := c.layout()
	sentOnce := !slices.ContainsFunc(distance.Weights(l), func(weight int64) bool { return weight != 1 })
	if !sentOnce || l.CRC.Width > 0 || l.Convolution > 1 || len(l.Segments[0].Parities) > 0 {
		return Distance{}, false
	}
	info := c.InfoPositions()
	if violations, err := construct.Violations(l.MotherLength, info); err != nil || len(violations) > 0 {
		return Distance{}, false
	}
	weight, _ := construct.MinRowWeight(info)
	d := Distance{Weight: weight, Exact: true, LowerBound: weight}
	for _, position := range info {
		if 1<<bits.OnesCount(uint(position)) != weight {
			continue
		}
		exponent := 0
		for bit := 1; bit < l.MotherLength; bit *= 2 {
			if position&bit == 0 {
				exponent += 1 + bits.OnesCount(uint(position&(bit-1)))
			}
		}
		if exponent >= 64 || d.Count+1<<exponent < d.Count {
			d.Count, d.Exact = math.MaxUint64, false
			break
		}
		d.Count += 1 << exponent
	}
	return d, true
}
