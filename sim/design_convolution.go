package sim

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"time"

	"github.com/polarfec/polarfec/internal/distance"
	"github.com/polarfec/polarfec/internal/plan"
)

// drawConvolution returns a dense polynomial whose state fits one lane of a kernel.
func (d *designer) drawConvolution() string {
	const memory = 15
	for {
		if taps := 1<<memory | d.random.Uint64N(1<<memory) | 1; bits.OnesCount64(taps) >= memory/2 {
			return strconv.FormatUint(taps, 8)
		}
	}
}

// bestConvolutions tries random polynomials for a time, and returns the few
// with the fewest light words, best first. Counting those is far quicker than sending frames.
func (d *designer) bestConvolutions(ctx context.Context, span time.Duration, keep int) ([]*candidate, error) {
	const steps, ownAdvantage = 1 << 19, 0.97 // the swaps so far have suited the present polynomial
	type scored struct {
		*candidate
		bound float64
	}
	end, all := time.Now().Add(span), []scored{{d.best, 0}}
	words, err := wordsOf(ctx, d.best)
	if err != nil {
		return nil, err
	}
	heaviest := 0 // of the words that can be counted in so many steps
	for weight := 2; weight <= d.N; weight += 2 {
		counts, complete := words.Spectrum(ctx, weight, steps)
		if !complete {
			break
		}
		heaviest, all[0].bound = weight, ownAdvantage*d.unionBound(counts)
	}
	for len(all) < keep || all[0].bound > 0 && time.Now().Before(end) {
		rivals := make([]scored, d.threads)
		for i := range rivals {
			config := d.best.config
			config.Convolution, rivals[i].bound = d.drawConvolution(), math.Inf(1)
			if rivals[i].candidate, err = newCandidate(config); err != nil {
				return nil, err
			}
		}
		err := d.inParallel(ctx, len(rivals), func(i int) error {
			words, err := wordsOf(ctx, rivals[i].candidate)
			if err != nil {
				return err
			}
			if counts, complete := words.Spectrum(ctx, heaviest, 2*steps); complete {
				rivals[i].bound = d.unionBound(counts)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		all = append(all, rivals...)
		slices.SortStableFunc(all, func(a, b scored) int { return cmp.Compare(a.bound, b.bound) })
		all = all[:min(len(all), keep)]
	}
	best := make([]*candidate, len(all))
	for i, one := range all {
		best[i] = one.candidate
	}
	return best, nil
}

// raceConvolutions lets frames choose among the best polynomials, since light words do not say when a list loses the right path.
func (d *designer) raceConvolutions(ctx context.Context) error {
	const entrants = 8
	d.stage = "comparing convolutions"
	field, err := d.bestConvolutions(ctx, d.span(convolutionShare/5), entrants)
	if err != nil {
		return err
	}
	if !slices.Contains(field, d.best) {
		field[len(field)-1] = d.best
	}
	d.best, err = d.race(ctx, field, &d.point, d.span(convolutionShare), d.TargetFER)
	return err
}

func wordsOf(ctx context.Context, c *candidate) (*distance.Code, error) {
	layout := (*plan.Code)(c.code).Layout()
	return distance.OfSegment(ctx, layout, layout.Segments[0])
}

// unionBound returns how often an ideal decoder would prefer one of some words, counted by weight, to the one sent.
func (d *designer) unionBound(counts []int64) (sum float64) {
	esn0 := d.link.meanLLR(d.point.ebn0) / 4
	for weight, count := range counts {
		sum += float64(count) * math.Erfc(math.Sqrt(float64(weight)*esn0)) / 2
	}
	return sum
}
