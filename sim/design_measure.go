package sim

import (
	"context"
	"fmt"
	"math"

	"github.com/polarfec/polarfec/codec"
)

// compare measures a code and the default one by ordinary simulation.
func (d *designer) compare(ctx context.Context, code *codec.Code) (DesignReport, error) {
	const rest = 1 - swapsEnd
	d.stage = "measuring the gain"
	checks := []string{d.CRC}
	if code.CRCWidth() == 0 {
		checks = []string{"crc6", "crc11", "crc16", ""}
	}
	var defaults []*candidate
	for _, check := range checks {
		if c, err := newCandidate(codec.Config{N: d.N, K: d.K, CRC: check}); err == nil { // else it does not fit
			defaults = append(defaults, c)
		}
	}
	r, start := DesignReport{Code: code, FER: d.point.fer}, d.point
	rival, err := d.race(ctx, defaults, &start, d.span(rest/5), r.FER)
	if err != nil {
		return r, err
	}
	r.Default = rival.code
	if r.EbN0, err = d.measure(ctx, code, d.point, 2*rest/5); err != nil {
		return r, err
	}
	r.DefaultEbN0, err = d.measure(ctx, r.Default, d.move(start, r.FER), 2*rest/5)
	gain, margin := r.DefaultEbN0.Value-r.EbN0.Value, math.Hypot(r.EbN0.High-r.EbN0.Value, r.DefaultEbN0.High-r.DefaultEbN0.Value)
	r.Gain = Estimate{gain, gain - margin, gain + margin}
	return r, err
}

// measure searches for the Eb/N0 at which a code has the point's frame error rate. A short
// run first says where to start, and how many errors each point of the search can afford.
func (d *designer) measure(ctx context.Context, code *codec.Code, point operatingPoint, share float64) (Estimate, error) {
	const trialShare, likelyPoints, fewestErrors, plentyOfErrors = 0.05, 4, 30, 20000
	run := func(e Experiment) (*Curve, error) {
		e.Code, e.Decoder, e.EbN0, e.Seed = code, d.link.Decoder, []float64{point.ebn0}, d.random.Uint64()
		curve, err := NewCurve(e)
		if err != nil {
			return nil, err
		}
		return curve, curve.Run(ctx, d.threads, func() error { d.report(); return nil })
	}
	seconds := share * d.MaxSeconds
	curve, err := run(Experiment{MaxErrors: plentyOfErrors, MaxFrames: math.MaxInt32, MaxSeconds: trialShare * seconds})
	if err != nil {
		return Estimate{}, err
	}
	trial := curve.Points[0]
	point = d.aim(point, int(trial.FrameErrors), int(trial.Frames), point.fer)
	affordable := point.fer * float64(trial.Frames) / trial.Seconds * seconds / likelyPoints

	curve, err = run(Experiment{TargetFER: point.fer, MaxErrors: int64(max(fewestErrors, min(plentyOfErrors, affordable)))})
	if err != nil {
		return Estimate{}, err
	}
	found, ok := curve.Threshold()
	if !ok {
		return Estimate{}, fmt.Errorf("%v loses a share of %v of its frames at no Eb/N0", code, point.fer)
	}
	return found, nil
}
