package figure

import (
	"fmt"
	"math"
	"slices"

	"github.com/polarfec/polarfec/sim"
)

// AddLimits adds the finite-length limit for each size of code and each channel of the curves.
func (f *Figure) AddLimits(curves []*sim.Curve) {
	left, right, highest := math.Inf(1), math.Inf(-1), 0.0
	for _, series := range f.Series {
		for _, p := range series.Points {
			left, right, highest = min(left, p.X), max(right, p.X), max(highest, p.High)
		}
	}
	bottom, _ := f.Decades()
	for _, c := range curves {
		e := &c.Experiment
		name := fmt.Sprintf("normal approximation (%d, %d)", e.Code.N(), e.Code.K()) + channelIfMixed(c, curves)
		if left > right || slices.ContainsFunc(f.Series, func(s Series) bool { return s.Theory && s.Name == name }) {
			continue
		}
		// A limit lies to the noisy side of its curve, and is drawn over the same rates.
		const widestGap, steps = 5, 60 // dB
		noisy, clean := left-widestGap, right
		switch e.Channel {
		case "bec":
			noisy, clean = 1, left
		case "bsc":
			noisy, clean = 0.5, min(left, 0.5)
		}
		from, to := limitFalls(e, min(highest, 0.9), noisy, clean), limitFalls(e, math.Pow10(bottom), noisy, clean)
		limit := Series{Name: name, Theory: true}
		for i := range steps + 1 {
			x := min(from, to) + math.Abs(to-from)*float64(i)/steps
			limit.Points = append(limit.Points, Point{x, sim.Estimate{Value: e.Limit(x)}})
		}
		f.Series = append(f.Series, limit)
	}
}

// limitFalls returns where between two channels the limit falls to a rate, or else the nearer of them.
func limitFalls(e *sim.Experiment, rate, noisy, clean float64) float64 {
	for range 20 {
		if middle := (noisy + clean) / 2; e.Limit(middle) > rate {
			noisy = middle
		} else {
			clean = middle
		}
	}
	return clean
}
