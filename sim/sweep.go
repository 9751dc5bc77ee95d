package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/polarfec/polarfec/internal/strictmath"
)

// A measure returns the finished point at a value, or nil to end the walk.
type measure func(value float64) *Point

// walk asks for the experiment's points in order.
func (c *Curve) walk(at measure) {
	e := &c.Experiment
	if e.TargetFER != 0 {
		c.searchWithSlope(at)
		return
	}
	values := e.values()
	if len(values) == 0 {
		for i := c.nearLimit(); e.onGrid(i) <= maxSNR && len(values) < MaxPoints; i++ {
			values = append(values, e.valueAt(e.onGrid(i)))
		}
	}
	for _, value := range slices.Compact(values) { // a probability ends as 0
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

// Shortfall says so if a sweep ended only because the default MaxFrames gave
// no errors, and so has not shown a rate below MinFER or MinBER. Otherwise it returns "".
func (c *Curve) Shortfall() string {
	e := &c.Experiment
	if !c.Done() || len(c.behind) == 0 || e.MinFER+e.MinBER == 0 || e.MaxFrames != defaultMaxFrames {
		return ""
	}
	last := c.behind[len(c.behind)-1]
	fer, ber := last.FER().High, last.BER(e.Code.K()).High
	if last.FrameErrors > 0 || last.Frames < e.MaxFrames || fer <= e.MinFER || ber <= e.MinBER {
		return ""
	}
	name, wanted, shown := "min_fer", e.MinFER, fer
	if e.MinBER > e.MinFER {
		name, wanted, shown = "min_ber", e.MinBER, ber
	}
	return fmt.Sprintf("the sweep stopped short of %s %g: at %s %v, the default max_frames of %.0e gave no errors, "+
		"which shows only that the rate is under %.1e; raise max_frames to go lower", name, wanted, e.Axis(), last.Value, float64(e.MaxFrames), shown)
}

// A rung is a finished point at its level on the grid.
type rung struct {
	*Point
	level float64
}

// search looks for the two neighbours on the grid whose frame error rates lie on
// either side of the target. Points with many errors are cheap, so it climbs
// towards the target from them and tries not to overshoot.
func (c *Curve) search(at measure) (above, below *rung) {
	e := &c.Experiment
	var i int
	if start := e.values(); len(start) > 0 {
		i = int(math.Round(e.levelOf(start[0]) / e.Step))
	} else {
		i = c.nearLimit()
	}
	target, stride := strictmath.Log(e.TargetFER), math.Max(1, math.Round(1/e.Step))
	var before *rung  // the point that was above before the present one
	var low, high int // the places of above and below
	for range MaxPoints {
		level := e.onGrid(i)
		if level < minSNR || level > maxSNR {
			break
		}
		p := &rung{at(e.valueAt(level)), level}
		switch {
		case p.Point == nil:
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
			distance := (crossing(before, above, target) - above.level) / e.Step
			i = low + int(min(max(0.7*distance, 1), stride))
		default:
			i = low + int(stride)
		}
	}
	return nil, nil
}

// searchWithSlope is search, and then makes sure of a point that is well above the
// target. The interval needs the slope, and neighbours that were picked for their fall overstate it.
func (c *Curve) searchWithSlope(at measure) {
	e, highest := &c.Experiment, math.Inf(-1)
	noting := func(value float64) *Point {
		p := at(value)
		if p != nil {
			highest = max(highest, logFER(&rung{Point: p}))
		}
		return p
	}
	above, _ := c.search(noting)
	if above == nil || c.Outdated() { // which can get no more points
		return
	}
	const nearest, farthest = 0.25, 8.0 // dB
	for distance := nearest; distance <= farthest && highest < e.wellAboveTarget(); distance *= 2 {
		level := e.onGrid(int(math.Floor((above.level - distance) / e.Step)))
		if level < minSNR || noting(e.valueAt(level)) == nil {
			return
		}
	}
}

// wellAboveTarget returns a logFER that is far enough from the target to give a slope, and yet below 0.
func (e *Experiment) wellAboveTarget() float64 {
	target := strictmath.Log(e.TargetFER)
	return min(target+1, target/2)
}

// logFER takes a point with no errors to have had half of one.
func logFER(p *rung) float64 {
	return strictmath.Log(max(float64(p.FrameErrors), 0.5) / float64(p.Frames))
}

// crossing returns the level at which the line through two points meets a logFER.
func crossing(a, b *rung, target float64) float64 {
	drop := logFER(a) - logFER(b)
	if drop <= 0 {
		return (a.level + b.level) / 2
	}
	return a.level + float64((b.level-a.level)*(logFER(a)-target))/drop
}

// Threshold returns the result of a search: the value, on the experiment's axis,
// at which the logarithm of the frame error rate, interpolated between the
// neighbouring points, meets the target. It returns false for a sweep, before
// the search is done, and if no value reaches the target.
func (c *Curve) Threshold() (Estimate, bool) {
	e := &c.Experiment
	if e.TargetFER == 0 || !c.Done() {
		return Estimate{}, false
	}
	above, below := c.search(c.find)
	if above == nil {
		return Estimate{}, false
	}
	target := strictmath.Log(e.TargetFER)
	level := min(crossing(above, below, target), below.level)

	// Neighbours are too close to give the slope: take it from a point well above.
	far := above
	worstFirst := slices.Clone(c.Points)
	if e.discrete() {
		slices.Reverse(worstFirst)
	}
	for _, point := range worstFirst[:slices.Index(worstFirst, above.Point)] {
		if p := (&rung{point, e.levelOf(point.Value)}); p.Frames > 0 && (far == above || logFER(p) >= e.wellAboveTarget()) {
			far = p
		}
	}
	slope := (logFER(far) - logFER(below)) / (below.level - far.level)
	share := (level - above.level) / (below.level - above.level)
	deviation := math.Hypot((1-share)/math.Sqrt(float64(above.FrameErrors)), share/math.Sqrt(max(float64(below.FrameErrors), 0.5)))
	margin := maxSNR - minSNR
	if slope > 0 {
		margin = min(margin, zScore*deviation/slope)
	}
	worse, better := e.valueAt(level-margin), e.valueAt(level+margin)
	return Estimate{e.valueAt(level), min(worse, better), max(worse, better)}, true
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
