package sim

import (
	"math"

	"github.com/polarfec/polarfec/internal/strictmath"
)

// A measure returns the finished point at a value, or nil to end the walk.
type measure func(value float64) *Point

// walk asks for the experiment's points in order.
func (c *Curve) walk(at measure) {
	e := &c.Experiment
	if e.TargetFER != 0 {
		e.search(at)
		return
	}
	values := e.values()
	if len(values) == 0 {
		for i := e.nearLimit(); e.onGrid(i) <= maxSNR && len(values) < MaxPoints; i++ {
			values = append(values, e.onGrid(i))
		}
	}
	for _, value := range values {
		if p := at(value); p == nil || e.lowEnough(p) {
			return
		}
	}
}

// lowEnough reports whether a sweep ends at a point.
func (e *Experiment) lowEnough(p *Point) bool {
	frames := float64(p.Frames)
	return float64(p.FrameErrors) < e.MinFER*frames || float64(p.BitErrors) < e.MinBER*frames*float64(e.Code.K())
}

// onGrid returns a multiple of the step, rounded so that 3 × 0.1 is 0.3.
func (e *Experiment) onGrid(steps int) float64 { return math.Round(float64(steps)*e.Step*1e9) / 1e9 }

// nearLimit returns the place on the grid where the best possible code of this
// size would lose a tenth of its frames. Nothing of interest lies below it.
func (e *Experiment) nearLimit() int {
	low, high := int(-2/e.Step), int(maxSNR/e.Step)
	for high-low > 1 {
		if middle := (low + high) >> 1; e.Limit(e.onGrid(middle)) > 0.1 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// search looks for the two neighbours on the grid whose frame error rates lie on
// either side of the target. Points with many errors are cheap, so it climbs
// towards the target from them and tries not to overshoot.
func (e *Experiment) search(at measure) (above, below *Point) {
	var i int
	if start := e.values(); len(start) > 0 {
		i = int(math.Round(start[0] / e.Step))
	} else {
		i = e.nearLimit()
	}
	target, stride := strictmath.Log(e.TargetFER), math.Max(1, math.Round(1/e.Step))
	var before *Point // the point that was above before the present one
	var low, high int // the places of above and below
	for range MaxPoints {
		if e.checkValue(e.onGrid(i)) != nil {
			break
		}
		p := at(e.onGrid(i))
		switch {
		case p == nil:
			return nil, nil
		case float64(p.FrameErrors) >= e.TargetFER*float64(p.Frames):
			before, above, low = above, p, i
		default:
			below, high = p, i
		}
		switch {
		case above == nil:
			i = high - int(stride)
		case below != nil && high-low == 1:
			return above, below
		case below != nil:
			i = min(max(int(math.Round(crossing(above, below, target)/e.Step)), low+1), high-1)
		case before != nil && logFER(before) > logFER(above):
			// The curve bends down, so a straight line would go too far.
			distance := (crossing(before, above, target) - above.Value) / e.Step
			i = low + int(min(max(0.7*distance, 1), stride))
		default:
			i = low + int(stride)
		}
	}
	return nil, nil
}

// logFER takes a point with no errors to have had half of one.
func logFER(p *Point) float64 {
	return strictmath.Log(max(float64(p.FrameErrors), 0.5) / float64(p.Frames))
}

// crossing returns the value at which the line through two points meets a logFER.
func crossing(a, b *Point, target float64) float64 {
	drop := logFER(a) - logFER(b)
	if drop <= 0 {
		return (a.Value + b.Value) / 2
	}
	return a.Value + float64((b.Value-a.Value)*(logFER(a)-target))/drop
}

// Threshold returns the result of a search: the SNR, on the experiment's axis,
// at which the logarithm of the frame error rate, interpolated between the
// neighbouring points, meets the target. It returns false for a sweep, before
// the search is done, and if no SNR reaches the target.
func (c *Curve) Threshold() (Estimate, bool) {
	e := &c.Experiment
	if e.TargetFER == 0 || !c.Done() {
		return Estimate{}, false
	}
	above, below := e.search(c.find)
	if above == nil {
		return Estimate{}, false
	}
	target := strictmath.Log(e.TargetFER)
	value := min(crossing(above, below, target), below.Value)

	// Neighbours are too close to give the slope: take it from a point well above.
	far := above
	for _, p := range c.Points {
		if p.Value < above.Value && p.Frames > 0 && (far == above || logFER(p) >= target+1) {
			far = p
		}
	}
	slope := (logFER(far) - logFER(below)) / (below.Value - far.Value)
	share := (value - above.Value) / (below.Value - above.Value)
	deviation := math.Hypot((1-share)/math.Sqrt(float64(above.FrameErrors)), share/math.Sqrt(max(float64(below.FrameErrors), 0.5)))
	margin := maxSNR - minSNR
	if slope > 0 {
		margin = min(margin, zScore*deviation/slope)
	}
	return Estimate{value, value - margin, value + margin}, true
}

// find returns the point at a value, or nil.
func (c *Curve) find(value float64) *Point {
	for _, p := range c.Points {
		if p.Value == value {
			return p
		}
	}
	return nil
}
