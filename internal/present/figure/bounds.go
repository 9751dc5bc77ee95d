package figure

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/sim"
	"github.com/polarfec/polarfec/sim/bounds"
)

// BoundNames are the lines of theory that a figure can show.
var BoundNames = []string{"rcu", "meta-converse", "normal", "union"}

// A bound is a frame error rate that theory gives at each value of an experiment's axis.
type bound struct {
	name string
	at   func(value float64) float64
	// ofCode is set for the bound of one code, which belongs beside its points.
	// That of all codes lies to their noisy side.
	ofCode bool
}

// addBounds adds each bound once for each size of code, or each code, and each channel of the curves.
// A bound that holds for only some of them leaves a note for the others.
func (f *Figure) addBounds(ctx context.Context, curves []*sim.Curve, names []string) error {
	maker := boundMaker{ctx: ctx, curves: curves}
	for _, name := range names {
		if !slices.Contains(BoundNames, name) {
			return fmt.Errorf("unknown bound %q: choose from %s", name, strings.Join(BoundNames, ", "))
		}
		var refusals []string
		for _, c := range curves {
			b, err := maker.make(name, &c.Experiment)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				refusals = append(refusals, fmt.Sprintf("the bound %s cannot be drawn for %q: %v", name, legendName(c, curves), err))
				continue
			}
			b.name += channelIfMixed(c, curves)
			if !slices.ContainsFunc(f.Series, func(s Series) bool { return s.Theory && s.Name == b.name }) {
				f.addBound(b, c.Experiment.Channel)
			}
		}
		if len(refusals) == len(curves) {
			return errors.New(refusals[0])
		}
		f.Notes = append(f.Notes, refusals...)
	}
	return nil
}

// addBound draws a bound over the rates that the figure shows.
func (f *Figure) addBound(b bound, channel string) {
	left, right, highest := math.Inf(1), math.Inf(-1), 0.0
	for _, series := range f.Series {
		for _, p := range series.Points {
			if !series.Theory {
				left, right, highest = min(left, p.X), max(right, p.X), max(highest, p.High)
			}
		}
	}
	if left > right {
		return
	}
	const widestGap, steps = 5, 60 // dB
	noisy, clean := left-widestGap, right
	if b.ofCode {
		noisy = left
	}
	bottom, top := f.Heights()
	if highest = min(highest, 0.9); f.XLim != nil || f.YLim != nil {
		highest = top
	}
	if f.XLim != nil {
		left, noisy, clean = f.XLim[0], f.XLim[0], f.XLim[1]
	}
	if worst, discrete := map[string]float64{"bec": 1, "bsc": 0.5}[channel]; discrete {
		noisy, clean = worst, min(max(left, 0), worst)
	}
	from, to := b.fallsTo(min(highest, 0.999), noisy, clean), b.fallsTo(bottom, noisy, clean)
	series := Series{Name: b.name, Theory: true}
	for i := range steps + 1 {
		x := min(from, to) + math.Abs(to-from)*float64(i)/steps
		series.Points = append(series.Points, Point{x, sim.Estimate{Value: b.at(x)}})
	}
	if b.at(noisy) < bottom {
		f.Notes = append(f.Notes, fmt.Sprintf("%q lies below the figure, which a lower ylim would mend", b.name))
	}
	f.Series = append(f.Series, series)
}

// fallsTo returns where between two channels the bound falls to a rate, or else the nearer of them.
func (b bound) fallsTo(rate, noisy, clean float64) float64 {
	for range 20 {
		if middle := (noisy + clean) / 2; b.at(middle) > rate {
			noisy = middle
		} else {
			clean = middle
		}
	}
	return clean
}

// A boundMaker searches each code for its lightest words only once.
type boundMaker struct {
	ctx      context.Context
	curves   []*sim.Curve
	codes    []*codec.Code
	lightest []codec.Distance // of each of those
}

func (m *boundMaker) make(name string, e *sim.Experiment) (bound, error) {
	n, k := e.Code.N(), e.Code.K()
	size := fmt.Sprintf("(%d, %d)", n, k)
	switch {
	case math.IsNaN(e.Limit(0)):
		return bound{}, errors.New("its channel, or the size of its code, is not known")
	case name == "normal" && e.SNROffsets != nil: // it is this curve's alone
		return bound{name: "normal approximation for " + e.Name(), at: e.Limit}, nil
	case name == "normal":
		return bound{name: "normal approximation " + size, at: e.Limit}, nil
	}
	bitsPerSymbol, binary := map[string]int{"bpsk": 1, "qpsk": 2}[e.Modulation]
	if e.Channel != "awgn" || !binary || e.SNROffsets != nil {
		return bound{}, errors.New("it holds for BPSK and QPSK over AWGN, with one SNR for all bits")
	}

	b, rate := bound{name: "RCU bound " + size}, bounds.RCU
	switch name {
	case "meta-converse":
		b.name, rate = "meta-converse "+size, bounds.MetaConverse
	case "union":
		lightest, err := m.lightestOf(e)
		if err != nil {
			return bound{}, err
		}
		b = bound{name: m.unionName(e.Code, size, lightest), ofCode: true}
		rate = func(n, k int, ebn0 float64) (float64, error) { return bounds.Union(n, k, lightest, ebn0) }
	}
	var gap float64 // from the axis to Eb/N0
	if e.Axis() == "esn0" {
		gap = 10 * math.Log10(float64(n)/float64(bitsPerSymbol*k))
	}
	b.at = func(value float64) float64 {
		result, _ := rate(n, k, min(max(value+gap, -60), 100)) // the size is checked below
		return result
	}
	_, err := rate(n, k, 0)
	return b, err
}

func (m *boundMaker) lightestOf(e *sim.Experiment) (codec.Distance, error) {
	if e.Imported != nil {
		return codec.Distance{}, errors.New("it is that of one code, and imported counts have none")
	}
	if e.Redesign {
		return codec.Distance{}, errors.New("it is that of one code, and this curve has another at each point")
	}
	at := slices.IndexFunc(m.codes, func(code *codec.Code) bool { return codefile.Equal(code, e.Code) })
	if at < 0 {
		lightest, err := e.Code.MinimumDistance(m.ctx, 0)
		if err != nil {
			return lightest, err
		}
		at, m.codes, m.lightest = len(m.codes), append(m.codes, e.Code), append(m.lightest, lightest)
	}
	if !m.lightest[at].Exact {
		return codec.Distance{}, errors.New("the search did not find all of the code's lightest words, so it could be far too low: leave it out")
	}
	return m.lightest[at], nil
}

// unionName names the code in full only if the figure has others.
func (m *boundMaker) unionName(code *codec.Code, size string, lightest codec.Distance) string {
	if slices.ContainsFunc(m.curves, func(c *sim.Curve) bool {
		return c.Experiment.Imported == nil && c.Experiment.Code.String() != code.String()
	}) {
		size = code.String()
	}
	return fmt.Sprintf("union bound %s: %d words of weight %d", size, lightest.Count, lightest.Weight)
}
