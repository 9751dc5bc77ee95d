package sim

import "slices"

// decoderRevision goes up when a release changes what a decoder makes of a
// frame. That of every decoder in 0.1.0 is 0.
func (e *Experiment) decoderRevision() int {
	if e.Decoder.Arithmetic == "fixed" && e.Decoder.ListSize > 1 {
		return 1
	}
	return 0
}

// hasFormerDefault reports whether the arithmetic is one that 0.1.0 chose
// for an experiment that named none, and this release would not.
func (e *Experiment) hasFormerDefault() bool {
	return e.Decoder.Arithmetic == "float" && e.Decoder.ListSize > 32
}

// MixesDecoders reports whether running the curve will put new counts beside
// those of a release whose decoder gave other results, as the "fixed" lists of
// 0.1.0 did. Ask before the run: it is false once a new chunk has been counted,
// also when the curve is saved and resumed.
func (c *Curve) MixesDecoders() bool {
	hasCounts := slices.ContainsFunc(c.Points, func(p *Point) bool { return p.Frames > 0 })
	return hasCounts && !c.Done() && c.revision != c.Experiment.decoderRevision()
}
