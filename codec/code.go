// Package codec encodes and decodes polar codes.
//
// [New] builds a [Code], which is immutable and may be shared. Each goroutine
// makes its own [Encoder] or [Decoder] from it, and those do not allocate.
// Package nr builds the codes of 5G, and package codefile saves and loads any code.
//
// The codeword is u·G, for G a Kronecker power of [[1,0],[1,1]], in natural
// order with indices from 0. An LLR is ln(P(0)/P(1)), so positive means 0.
package codec

import (
	"context"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

// A Code is a polar code with its CRC and rate matching, ready to run.
type Code plan.Code

// New builds the code that a Config describes.
func New(config Config) (*Code, error) { return NewContext(context.Background(), config, nil) }

// NewContext is [New] for "tal-vardy", which takes many seconds on the longest codes. It gives
// up with the context's error if that ends. Progress, unless nil, is called often with the share
// of the work that is done, from 0 to 1. The other constructions are quick, and use neither.
func NewContext(ctx context.Context, config Config, progress func(share float64)) (*Code, error) {
	b, err := newBuilder(watcher{ctx, progress}, config)
	if err != nil {
		return nil, err
	}
	return b.compile()
}

func (c *Code) layout() *plan.Layout { return (*plan.Code)(c).Layout() }

// N returns the number of transmitted bits.
func (c *Code) N() int { return c.layout().N }

// K returns the number of message bits, without the CRC.
func (c *Code) K() int {
	k := 0
	for _, segment := range c.layout().Segments {
		k += len(segment.Positions) - c.CRCWidth()
	}
	return k
}

// CRCWidth returns the number of CRC bits in each segment, or 0 if there is no CRC.
func (c *Code) CRCWidth() int { return c.layout().CRC.Width }

// MotherLength returns the length of the transform, a power of two.
func (c *Code) MotherLength() int { return c.layout().MotherLength }

// InfoPositions returns the inputs that carry the message and the CRC, in
// increasing order. For a 5G code with two segments they are those of the second.
func (c *Code) InfoPositions() []int { return c.info().Members() }

// FrozenPositions returns all other inputs, in increasing order. Dynamic frozen bits are among them.
func (c *Code) FrozenPositions() []int { return c.info().Others() }

func (c *Code) info() positions.Set {
	segments := c.layout().Segments
	return c.set(segments[len(segments)-1].Positions)
}

// Punctured returns the codeword positions that are neither sent nor known, in increasing order.
func (c *Code) Punctured() []int {
	if c.layout().Transmit == nil {
		return nil
	}
	return c.set(c.layout().Transmit, c.layout().Shortened).Others()
}

// Shortened returns the codeword positions that are not sent because the frozen
// bits fix them, in increasing order.
func (c *Code) Shortened() []int { return c.set(c.layout().Shortened).Members() }

func (c *Code) set(lists ...[]int32) positions.Set {
	set := make(positions.Set, c.MotherLength())
	for _, list := range lists {
		for _, position := range list {
			set[position] = true
		}
	}
	return set
}

// Config returns what the code was built from, with K filled in, and the
// construction, design Eb/N0 and rate matching if they were left to their
// defaults. It reports false for a 5G code.
func (c *Code) Config() (Config, bool) {
	origin, ok := c.origin()
	return option.Clone(origin.Config), ok
}

// Explicit returns a Config that lists every position, so that it gives the same
// codewords whatever becomes of constructions and defaults. It sets AllowCatastrophic, so that
// it always builds. Equal codes have equal explicit forms. It reports false for a 5G code.
func (c *Code) Explicit() (Config, bool) {
	origin, ok := c.origin()
	if !ok {
		return Config{}, false
	}
	config := Config{
		N: c.N(), K: c.K(), CRC: origin.CRC, Systematic: origin.Systematic, BitReversed: origin.BitReversed,
		MotherLength: c.MotherLength(), InfoPositions: c.InfoPositions(), Punctured: c.Punctured(), Shortened: c.Shortened(),
		Convolution: origin.Convolution, DynamicFrozen: c.constraints(),
		CRCStart: origin.CRCStart, CRCXor: origin.CRCXor, CRCReflected: origin.CRCReflected,
		DesignListSize: origin.DesignListSize, AllowCatastrophic: true, basis: origin.basis,
	}
	if len(c.layout().FrozenOnes) > 0 {
		ones, frozen := c.set(c.layout().FrozenOnes), c.FrozenPositions()
		config.FrozenValues = make([]int, len(frozen))
		for i, position := range frozen {
			if ones[position] {
				config.FrozenValues[i] = 1
			}
		}
	}
	return config, true
}
