package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

var errNoCode = errors.New("the experiment has no code")

// complete checks the experiment and fills its defaults in.
func (e *Experiment) complete() error {
	e.EbN0, e.EsN0, e.Probability, e.Points = tidy(e.EbN0), tidy(e.EsN0), tidy(e.Probability), tidy(e.Points)
	for _, check := range []func() error{e.completeCode, e.completeDecoder, e.completeChannel, e.completePoints, e.completeStop, e.checkRedesign} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (e *Experiment) completeCode() (err error) {
	if e.Imported != nil {
		e.Code, err = e.Imported.standIn()
	} else if e.Code == nil {
		err = errNoCode
	}
	return err
}

func (e *Experiment) completeDecoder() error {
	e.Decoder.BitOrder, e.Decoder.Soft = "", false // the buffers are the workers' own
	if e.Decoder.Algorithm == "list" {
		e.Decoder.Algorithm = "" // so that both spellings are one experiment
	}
	filled, err := runner.FilledOptions((*plan.Code)(e.Code), runner.Options(e.Decoder))
	if err != nil {
		return err
	}
	e.Decoder.ListSize, e.Decoder.Arithmetic, e.Decoder.Iterations = filled.ListSize, filled.Arithmetic, filled.Iterations
	// A code's own limit costs error rate, so labels and files must show it.
	if paths := (*plan.Code)(e.Code).Layout().CRC.Paths; e.Decoder.CRCPaths == 0 && paths < filled.ListSize {
		e.Decoder.CRCPaths = paths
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
	if e.OwnChannel != nil {
		e.markAsOwn()
	}
	e.Channel = cmp.Or(e.Channel, "awgn")
	var given []string
	for i, points := range [][]float64{e.EbN0, e.EsN0, e.Probability, e.Points} {
		if len(points) > 0 {
			given = append(given, axes[i])
		}
	}
	switch hasSNR := len(e.EbN0)+len(e.EsN0) > 0; {
	case !e.own() && channels[e.Channel] == nil:
		return fmt.Errorf("unknown channel %.40q: choose awgn, rayleigh, bec or bsc", e.Channel)
	case !e.own() && len(e.Points) > 0:
		return fmt.Errorf("points is for a channel of your own: %s takes ebn0, esn0 or probability", e.Channel)
	case !e.own() && e.discrete() && hasSNR:
		return fmt.Errorf("the points of the channel %s are given by probability, not by SNR", e.Channel)
	case !e.discrete() && len(e.Probability) > 0:
		return fmt.Errorf("probability is for the channels bec and bsc: %s takes ebn0 or esn0", e.Channel)
	case len(given) > 1:
		return fmt.Errorf("both %s and %s are given: choose one", given[0], given[1])
	case e.own() && len(given) == 0:
		return errors.New("a channel of your own needs its points, or a value to start a search from: give ebn0, esn0, probability or points")
	case e.own() && e.Redesign:
		return errors.New("redesign cannot know a channel of your own: design a code for it, and simulate that")
	case (e.own() || e.discrete()) && e.needsSymbols():
		return option.Errorf("demapper, interleaver and %s are for the channels awgn and rayleigh", option.Name("snr_offsets"))
	case hasSNR || !e.own() && !e.discrete():
		return e.completeSymbols()
	case e.Modulation != "":
		return fmt.Errorf("the channel %s has no modulation, since its points are not SNRs", e.Channel)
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
		if slices.Contains(values[:i], value) {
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
	case search && len(e.Points) > 0:
		return option.Errorf("%s must know which way the channel improves: give ebn0, esn0 or probability in place of points", option.Name("target_fer"))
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
	switch {
	case len(e.Points) > 0:
		low, high = -1e30, 1e30
	case e.Channel == "bsc":
		low, high = 0, 0.5
	case e.discrete():
		low, high = 0, 1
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
	e.MaxFrames = cmp.Or(e.MaxFrames, defaultMaxFrames)
	return nil
}
