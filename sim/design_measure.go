package sim

import (
	"context"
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

// measure returns the Eb/N0 at which a code has the point's frame error rate. Short runs
// close in on it, so that the last and longest needs little help from the assumed slope.
func (d *designer) measure(ctx context.Context, code *codec.Code, point operatingPoint, share float64) (Estimate, error) {
	const plentyOfErrors, slopeDoubt = 20000, 0.3
	var margin float64
	for _, part := range []float64{0.05, 0.15, 0.8} {
		curve, err := NewCurve(Experiment{
			Code: code, Decoder: d.link.Decoder, EbN0: []float64{point.ebn0}, Seed: d.random.Uint64(),
			MaxErrors: int64(part * plentyOfErrors), MaxFrames: math.MaxInt32, MaxSeconds: part * share * d.MaxSeconds,
		})
		if err != nil {
			return Estimate{}, err
		}
		if err := curve.Run(ctx, d.threads, func() error { d.report(); return nil }); err != nil {
			return Estimate{}, err
		}
		errors, before := int(curve.Points[0].FrameErrors), point.ebn0
		point = d.aim(point, errors, int(curve.Points[0].Frames), point.fer)
		margin = zScore/math.Sqrt(max(float64(errors), 0.5))/d.slope(point.fer) + slopeDoubt*math.Abs(point.ebn0-before)
	}
	return Estimate{point.ebn0, point.ebn0 - margin, point.ebn0 + margin}, nil
}
