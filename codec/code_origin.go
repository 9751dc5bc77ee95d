package codec

import (
	"fmt"
	"strings"

	"github.com/polarfec/polarfec/internal/label"
	"github.com/polarfec/polarfec/internal/plan"
)

// An origin is what a code that is not a 5G channel was built from.
type origin struct {
	Config
	rateMatched bool
}

func (c *Code) origin() (origin, bool) {
	o, ok := (*plan.Code)(c).Origin().(origin)
	return o, ok
}

// String describes the code in a line, such as "(200, 100) crc11 ga at 2 dB shorten-last".
func (c *Code) String() string { return label.OfCode((*plan.Code)(c)).String() }

// describeChannel names a design channel that is not an Eb/N0.
func (o origin) describeChannel() string {
	switch {
	case len(o.DesignFlip) == 1:
		return fmt.Sprintf("at flip %v", o.DesignFlip[0])
	case len(o.DesignErasure) == 1:
		return fmt.Sprintf("at erasure %v", o.DesignErasure[0])
	case len(o.DesignEsN0) == 1:
		return fmt.Sprintf("at Es/N0 %v dB", o.DesignEsN0[0])
	}
	return "for own channel"
}

// Describe is for [label.OfCode].
func (o origin) Describe() label.Label {
	if o.Label != "" {
		return label.Stored(o.Label)
	}
	l := label.Label{}.Addf(label.Size, "(%d, %d)", o.N, o.K)
	add := func(condition bool, words string) {
		if condition && words != "" {
			l = l.Addf(label.Other, " %s", words)
		}
	}
	add(true, o.CRC[strings.Index(o.CRC, ":")+1:]) // a polynomial with its top term shows its width
	add(o.CRCReflected, "reflected")
	add(true, o.Construction)
	add(o.Order != nil, "own order")
	add(o.hasPositions(), "own positions")
	if o.Beta != 0 {
		l = l.Addf(label.Other, " beta %v", o.Beta)
	}
	if o.DesignEbN0 != nil {
		l = l.Addf(label.Design, " at %v dB", *o.DesignEbN0)
	}
	if o.Construction == "tal-vardy" && o.DesignEbN0 == nil {
		l = l.Addf(label.Design, " %s", o.describeChannel())
	}
	add(o.DesignDistance != 0, fmt.Sprintf("distance %d", o.DesignDistance))
	add(o.Convolution != "", "PAC "+o.Convolution)
	add(len(o.DynamicFrozen) > 0, "dynamic")
	add(o.basis != nil, "own generator")
	add(o.rateMatched, o.RateMatching)
	add(len(o.Punctured) > 0, "punctured")
	add(len(o.Shortened) > 0, "shortened")
	add(o.Systematic, "systematic")
	add(o.BitReversed, "bit-reversed")
	return l
}
