package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/polarfec/polarfec/internal/label"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
	"github.com/polarfec/polarfec/sim"
)

// AxisNames spell out [sim.Experiment.Axis].
var AxisNames = map[string]string{"ebn0": "Eb/N0 (dB)", "esn0": "Es/N0 (dB)", "probability": "Probability", "points": "Channel parameter"}

// commonAxis returns the name of the axis that all the curves share.
func commonAxis(curves []*sim.Curve) (string, error) {
	if len(curves) == 0 {
		return "", errors.New("there are no curves to draw")
	}
	axis := curves[0].Experiment.Axis()
	for _, c := range curves {
		if other := c.Experiment.Axis(); other != axis {
			return "", fmt.Errorf("curves against %s and against %s cannot share a figure", axis, other)
		}
	}
	return cmp.Or(AxisNames[axis], axis), nil
}

// ErrorRates draws the frame error rate of each curve, or its bit error rate.
func ErrorRates(curves []*sim.Curve, bits bool) (*Figure, error) {
	axis, err := commonAxis(curves)
	if err != nil {
		return nil, err
	}
	f := &Figure{XLabel: axis, YLabel: "Frame error rate", Logarithmic: true}
	if bits {
		f.YLabel = "Bit error rate"
	}
	for _, c := range curves {
		f.Series = append(f.Series, Series{Name: legendName(c, curves), Points: Rates(c, bits)})
	}
	return f, nil
}

// Rates returns a curve's frame error rates, or its bit error rates.
func Rates(c *sim.Curve, bits bool) (points []Point) {
	for _, p := range c.Points {
		switch {
		case p.Frames == 0:
		case bits:
			points = append(points, Point{p.Value, p.BER(c.Experiment.Code.K())})
		default:
			points = append(points, Point{p.Value, p.FER()})
		}
	}
	return points
}

// addFloors puts under each curve the rate of its errors that maximum likelihood would make too.
func (f *Figure) addFloors(curves []*sim.Curve) {
	measured := f.Series
	f.Series = nil
	for i, c := range curves {
		floor := Series{Name: measured[i].Name + ": ML errors", Floor: true}
		for _, p := range c.Points {
			if p.MLErrors > 0 {
				floor.Points = append(floor.Points, Point{p.Value, p.MLBound()})
			}
		}
		if f.Series = append(f.Series, measured[i]); len(floor.Points) > 0 {
			f.Series = append(f.Series, floor)
		} else {
			f.Notes = append(f.Notes, fmt.Sprintf("%q has no counted errors that maximum likelihood would make too", measured[i].Name))
		}
	}
}

func legendName(c *sim.Curve, all []*sim.Curve) string {
	return cmp.Or(ownLabel(c, all), c.Name()+channelIfMixed(c, all))
}

// ownLabel returns a curve's label, if it has one. Beside current curves, an outdated one's also names its release.
func ownLabel(c *sim.Curve, all []*sim.Curve) string {
	isCurrent := func(other *sim.Curve) bool { return other.Experiment.Imported == nil && !other.Outdated() }
	if c.Experiment.Label != "" && slices.ContainsFunc(all, isCurrent) {
		return c.Name()
	}
	return c.Experiment.Label
}

// channelIfMixed names a curve's channel if others in the figure have another.
func channelIfMixed(c *sim.Curve, all []*sim.Curve) string {
	channel := func(c *sim.Curve) string {
		return strings.TrimSpace(c.Experiment.Channel + " " + c.Experiment.Modulation)
	}
	if slices.ContainsFunc(all, func(other *sim.Curve) bool { return channel(other) != channel(c) }) {
		return ", " + channel(c)
	}
	return ""
}

// familyName returns the label, or else the name without the parts that change with k.
// The design's channel is one of those, unless the figure compares designs at one k.
func familyName(c *sim.Curve, all []*sim.Curve, keepDesign bool) string {
	e := &c.Experiment
	name := label.OfExperiment((*plan.Code)(e.Code), runner.Options(e.Decoder), e.Redesign)
	receiver := strings.TrimPrefix(c.Name(), name.String()) // what the curve adds, such as its demapper
	name = name.With(label.Size, fmt.Sprintf("(%d, k)", e.Code.N())).With(label.Payload, "")
	if !keepDesign {
		name = name.With(label.Design, "")
	}
	return cmp.Or(ownLabel(c, all), name.String()+receiver+channelIfMixed(c, all))
}

// comparesDesigns reports whether two curves of one k differ in their design's channel and in nothing else.
func comparesDesigns(curves []*sim.Curve) bool {
	type place struct {
		family string
		k      int
	}
	names := map[place]string{}
	for _, c := range curves {
		at := place{familyName(c, curves, false), c.Experiment.Code.K()}
		if other, taken := names[at]; taken && other != c.Experiment.Name() {
			return true
		}
		names[at] = c.Experiment.Name()
	}
	return false
}

// Thresholds draws the point that each search found against its code's k. Curves
// are joined if they have the same label, or have none and differ only in k.
func Thresholds(curves []*sim.Curve) (*Figure, error) {
	axis, err := commonAxis(curves)
	if err != nil {
		return nil, err
	}
	target := curves[0].Experiment.TargetFER
	f := &Figure{XLabel: "Message bits k", YLabel: fmt.Sprintf("%s for a frame error rate of %g", axis, target)}
	keepDesign := comparesDesigns(curves)
	for _, c := range curves {
		if c.Experiment.TargetFER != target || target == 0 {
			return nil, errors.New("thresholds are drawn from searches for one and the same target")
		}
		name := familyName(c, curves, keepDesign)
		at := slices.IndexFunc(f.Series, func(s Series) bool { return s.Name == name })
		if at < 0 {
			at, f.Series = len(f.Series), append(f.Series, Series{Name: name})
		}
		if threshold, ok := c.Threshold(); ok {
			f.Series[at].Points = append(f.Series[at].Points, Point{float64(c.Experiment.Code.K()), threshold})
		}
	}
	for _, series := range f.Series {
		slices.SortStableFunc(series.Points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	}
	return f, nil
}
