package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/internal/present/render"
	"github.com/polarfec/polarfec/sim"
)

// A rateTable prints the points of a curve as they end.
type rateTable struct {
	out     io.Writer
	curve   *sim.Curve
	printed []*sim.Point
	before  sim.Point // the totals of earlier runs, which say nothing of this one's speed
}

const rateRow = "%11s %11s %7s %10s  %9s %-20s %9s %s"

func newRateTable(out io.Writer, c *sim.Curve) *rateTable {
	t, e := &rateTable{out: out, curve: c, before: totals(c)}, &c.Experiment
	fmt.Fprintln(out, render.Printable(heading(c)))
	fmt.Fprintf(out, rateRow+"\n", figure.AxisNames[e.Axis()], "Frames", "Errors", "Undetected", "FER", " (95% interval)", "BER", " (95% interval)")
	t.update()
	return t
}

func heading(c *sim.Curve) string {
	e := &c.Experiment
	channel, isOurs := map[string]string{"awgn": "AWGN", "rayleigh": "Rayleigh fading", "bec": "BEC", "bsc": "BSC"}[e.Channel]
	if !isOurs {
		channel = "channel " + e.Channel
	} else if e.Modulation != "" {
		channel = strings.Replace(strings.ToUpper(e.Modulation), "QAM", "-QAM", 1) + " over " + channel
	}
	if e.Imported != nil {
		return fmt.Sprintf("%s; %s; imported", c.Name(), channel)
	}
	return fmt.Sprintf("%s; %s; seed %d", c.Name(), channel, e.Seed)
}

func totals(c *sim.Curve) (sum sim.Point) {
	for _, p := range c.Points {
		sum.Frames += p.Frames
		sum.Seconds += p.Seconds
		sum.DecodeSeconds += p.DecodeSeconds
	}
	return sum
}

// update prints the points that have ended. A search jumps about, so its points wait for finish.
func (t *rateTable) update() {
	if t.curve.Experiment.TargetFER == 0 {
		for _, p := range t.curve.Finished()[len(t.printed):] {
			t.row(p)
		}
	}
}

func (t *rateTable) row(p *sim.Point) {
	t.printed = append(t.printed, p)
	fer, ferInterval := formatRate(p.FER())
	ber, berInterval := formatRate(p.BER(t.curve.Experiment.Code.K()))
	undetected := fmt.Sprint(p.UndetectedErrors)
	if t.curve.Experiment.Imported != nil && p.UndetectedErrors == 0 {
		undetected = "" // other programs do not count them
	}
	line := fmt.Sprintf(rateRow, formatValue(p.Value), fmt.Sprint(p.Frames), fmt.Sprint(p.FrameErrors), undetected,
		fer, ferInterval, ber, berInterval)
	fmt.Fprintln(t.out, strings.TrimRight(line, " "))
}

// formatValue uses two decimals if they are enough.
func formatValue(value float64) string {
	short, full := fmt.Sprintf("%.2f", value), fmt.Sprintf("%.9g", value)
	if strings.HasPrefix(short, full) {
		return short
	}
	return full
}

func formatRate(rate sim.Estimate) (value, interval string) {
	if rate.Value == 0 {
		return fmt.Sprintf("<%.2e", rate.High), ""
	}
	return fmt.Sprintf("%.2e", rate.Value), fmt.Sprintf(" (%.1e, %.1e)", rate.Low, rate.High)
}

// finish prints the remaining points, the result of a search, and the speed.
func (t *rateTable) finish() {
	t.update()
	c, e := t.curve, &t.curve.Experiment
	for _, p := range c.Points {
		if p.Frames > 0 && !slices.Contains(t.printed, p) {
			t.row(p)
		}
	}
	if e.TargetFER != 0 && c.Done() {
		fmt.Fprintf(t.out, "%s for a FER of %g: %s\n", figure.AxisNames[e.Axis()], e.TargetFER, formatThreshold(c))
	}
	now := totals(c)
	frames, decoding := float64(now.Frames-t.before.Frames), now.DecodeSeconds-t.before.DecodeSeconds
	if decoder, err := e.Code.NewDecoder(e.Decoder); err == nil && decoding > 0 {
		fmt.Fprintf(t.out, "%.0f frames in %.2f s. Decoding took %s µs a frame, or %s Mbit/s a core, on the %s kernel.\n",
			frames, now.Seconds-t.before.Seconds, threeDigits(1e6*decoding/frames),
			threeDigits(frames*float64(e.Code.K())/decoding/1e6), decoder.Options().Kernel)
	}
}

// threeDigits rounds, but never writes a large number with an exponent.
func threeDigits(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

func formatThreshold(c *sim.Curve) string {
	threshold, ok := c.Threshold()
	switch byProbability := c.Experiment.Axis() == "probability"; {
	case !ok && byProbability:
		return "no probability gives that rate"
	case !ok:
		return "no SNR gives that rate"
	case byProbability:
		return fmt.Sprintf("%.4g (%.4g to %.4g)", threshold.Value, threshold.Low, threshold.High)
	}
	return fmt.Sprintf("%.2f ± %.2f", threshold.Value, threshold.High-threshold.Value)
}

// printThresholds sums up a comparison of searches.
func printThresholds(out io.Writer, curves []*sim.Curve) {
	if len(curves) < 2 || slices.ContainsFunc(curves, func(c *sim.Curve) bool { return c.Experiment.TargetFER == 0 }) {
		return
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table)
	for _, c := range curves {
		e := &c.Experiment
		name := c.Name()
		if slices.ContainsFunc(curves, func(other *sim.Curve) bool { return other.Experiment.Modulation != e.Modulation }) {
			name += ", " + e.Modulation
		}
		fmt.Fprintf(table, "%s\t%s for %g:\t%s\n", render.Printable(name), figure.AxisNames[e.Axis()], e.TargetFER, formatThreshold(c))
	}
	table.Flush()
}
