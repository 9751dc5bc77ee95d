package sim

import (
	"context"
	"math"
	"math/bits"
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

// improveConvolution tries random polynomials until a time. Counting their light
// words tells them apart far sooner than frames would.
func (d *designer) improveConvolution(ctx context.Context, end time.Time) error {
	const steps, clearGain = 1 << 19, 0.97
	words, err := wordsOf(ctx, d.best)
	if err != nil {
		return err
	}
	heaviest, toBeat := 0, 0.0 // of the words that can be counted in so many steps
	for weight := 2; weight <= d.N; weight += 2 {
		counts, complete := words.Spectrum(ctx, weight, steps)
		if !complete {
			break
		}
		heaviest, toBeat = weight, clearGain*d.unionBound(counts)
	}
	for toBeat > 0 && time.Now().Before(end) {
		rivals, bounds := make([]*candidate, d.threads), make([]float64, d.threads)
		for i := range rivals {
			config := d.best.config
			config.Convolution = d.drawConvolution()
			if rivals[i], err = newCandidate(config); err != nil {
				return err
			}
		}
		err := d.inParallel(ctx, len(rivals), func(i int) error {
			words, err := wordsOf(ctx, rivals[i])
			if bounds[i] = math.Inf(1); err == nil {
				if counts, complete := words.Spectrum(ctx, heaviest, 2*steps); complete {
					bounds[i] = d.unionBound(counts)
				}
			}
			return err
		})
		if err != nil {
			return err
		}
		for i, bound := range bounds {
			if bound < toBeat {
				d.best, toBeat = rivals[i], bound
			}
		}
	}
	return nil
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
