package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/polarfec/polarfec/internal/option"
)

var errNoCode = errors.New("the experiment has no code")

// complete checks the experiment and fills its defaults in.
func (e *Experiment) complete() error {
	if e.Code == nil {
		return errNoCode
	}
	e.Decoder.BitOrder = "" // the buffers are the workers' own
	decoder, err := e.Code.NewDecoder(e.Decoder)
	if err != nil {
		return err
	}
	filled := decoder.Options()
	e.Decoder.ListSize, e.Decoder.Arithmetic = filled.ListSize, filled.Arithmetic
	e.EbN0, e.EsN0, e.Probability = tidy(e.EbN0), tidy(e.EsN0), tidy(e.Probability)
	for _, check := range []func() error{e.completeChannel, e.completePoints, e.completeStop, e.checkRedesign} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// tidy copies points to 13 digits, so that 6 × 0.2 and 1.2 are the same point when a run resumes.
func tidy(points []float64) []float64 {
	points = slices.Clone(points)
	for i, point := range points {
		points[i], _ = strconv.ParseFloat(strconv.FormatFloat(point, 'e', 12, 64), 64)
	}
	return points
}

func (e *Experiment) completeChannel() error {
	e.Channel = cmp.Or(e.Channel, "awgn")
	switch {
	case channels[e.Channel] == nil:
		return fmt.Errorf("unknown channel %q: choose awgn, rayleigh, bec or bsc", e.Channel)
	case e.discrete() && e.Modulation != "":
		return fmt.Errorf("the channel %s has no modulation", e.Channel)
	case e.discrete() && (len(e.Probability) == 0 || len(e.EbN0)+len(e.EsN0) > 0):
		return fmt.Errorf("the points of the channel %s are given by probability, not by SNR", e.Channel)
	case e.discrete():
		return nil
	case len(e.Probability) > 0:
		return fmt.Errorf("probability is for the channels bec and bsc: %s takes ebn0 or esn0", e.Channel)
	case len(e.EbN0) > 0 && len(e.EsN0) > 0:
		return errors.New("both ebn0 and esn0 are given: choose one")
	}
	e.Modulation = cmp.Or(e.Modulation, "bpsk")
	if e.Modulation != "bpsk" && e.Modulation != "qpsk" {
		return fmt.Errorf("unknown modulation %q: choose bpsk or qpsk", e.Modulation)
	}
	return nil
}

func (e *Experiment) completePoints() error {
	values := e.values()
	if len(values) > MaxPoints {
		return fmt.Errorf("the sweep has %d points, and the limit is %d", len(values), MaxPoints)
	}
	for i, value := range values {
		if err := e.checkValue(value); err != nil {
			return err
		}
		if i > 0 && value == values[i-1] {
			return fmt.Errorf("%s %v is in the sweep twice", e.Axis(), value)
		}
	}
	search := e.TargetFER != 0
	switch {
	case !(e.MinFER >= 0 && e.MinFER < 1):
		return option.Errorf("%s %v is not between 0 and 1", option.Name("min_fer"), e.MinFER)
	case !(e.MinBER >= 0 && e.MinBER < 1):
		return option.Errorf("%s %v is not between 0 and 1", option.Name("min_ber"), e.MinBER)
	case search && !(e.TargetFER >= 1e-12 && e.TargetFER < 1):
		return option.Errorf("%s %v is not between 1e-12 and 1", option.Name("target_fer"), e.TargetFER)
	case search && e.discrete():
		return option.Errorf("%s searches for an SNR, which the channel %s does not have", option.Name("target_fer"), e.Channel)
	case search && len(values) > 1:
		return fmt.Errorf("a search starts from one %s, not from %d", e.Axis(), len(values))
	case search && e.MinFER+e.MinBER != 0:
		return option.Errorf("%s and %s end a sweep, and %s asks for a search: choose one", option.Name("min_fer"), option.Name("min_ber"), option.Name("target_fer"))
	case e.Step != 0 && !(e.Step >= minStep && e.Step <= 10):
		return fmt.Errorf("step %v is outside %v to 10 dB", e.Step, minStep)
	case search:
		e.Step = cmp.Or(e.Step, 0.1)
	case len(values) > 0 && e.Step != 0:
		return fmt.Errorf("step is the grid of a search or an automatic sweep, but %s lists the points", e.Axis())
	case len(values) == 0:
		e.completeAutomaticSweep()
	}
	return nil
}

func (e *Experiment) completeAutomaticSweep() {
	switch n := e.Code.N(); { // long codes have steep curves
	case e.Step != 0:
	case n >= 8192:
		e.Step = 0.1
	case n >= 512:
		e.Step = 0.25
	default:
		e.Step = 0.5
	}
	if e.MinFER+e.MinBER == 0 {
		e.MinFER = 1e-3
	}
}

func (e *Experiment) checkValue(value float64) error {
	low, high := minSNR, maxSNR
	switch e.Channel {
	case "bec":
		low, high = 0, 1
	case "bsc":
		low, high = 0, 0.5
	}
	if !(value >= low && value <= high) {
		return fmt.Errorf("%s %v is outside %v to %v", e.Axis(), value, low, high)
	}
	return nil
}

func (e *Experiment) completeStop() error {
	switch {
	case e.MaxErrors < 0 || e.MaxErrors > frameLimit:
		return option.Errorf("%s %d is outside 1 to %.0e", option.Name("max_errors"), e.MaxErrors, float64(frameLimit))
	case e.MaxFrames < 0 || e.MaxFrames > frameLimit:
		return option.Errorf("%s %d is outside 1 to %.0e", option.Name("max_frames"), e.MaxFrames, float64(frameLimit))
	case !(e.MaxSeconds >= 0) || math.IsInf(e.MaxSeconds, 0):
		return option.Errorf("%s %v is not a length of time", option.Name("max_seconds"), e.MaxSeconds)
	}
	e.MaxErrors = cmp.Or(e.MaxErrors, 100)
	if e.TargetFER != 0 {
		// A point that has too few errors by then is known to be below the target.
		enough := min(math.Ceil(float64(e.MaxErrors)/e.TargetFER), float64(frameLimit))
		e.MaxFrames = cmp.Or(e.MaxFrames, int64(enough))
		if float64(e.MaxFrames)*e.TargetFER < 1 {
			return option.Errorf("%s %d is too few to see a frame error rate of %v", option.Name("max_frames"), e.MaxFrames, e.TargetFER)
		}
	}
	e.MaxFrames = cmp.Or(e.MaxFrames, 1e7)
	return nil
}
