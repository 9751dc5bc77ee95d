package nr

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/polarfec/polarfec/codec/crc"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
)

const (
	maxSegmentE = 8192
	maxSCI2E    = 4096
	maxDCI      = 140
	minPayload  = 12 // a shorter DCI is padded, and a shorter UCI is not polar coded
	bchA, bchE  = 32, 864
	// The E of the PSBCH, by the cyclic prefix.
	normalPSBCH, extendedPSBCH = 1782, 1386

	downlinkStages = 9
	crcPaths       = 8
	// leadingOnes is what 24 of them leave in the register of CRC24C.
	leadingOnes = 0x32E241
)

// A chain is a setting of the steps that all channels share. capi/nr_channels.c has the same rules for C.
type chain struct {
	Config // checked, and with its defaults filled in

	segments, stageLimit                int
	check                               plan.CRC
	interleavesInput, interleavesOutput bool
}

// k counts a segment's bits of payload, filler, padding and CRC.
func (c *chain) k() int { return (c.A+c.segments-1)/c.segments + c.check.Padding + c.check.Width }

func (c *chain) parityChecks() int {
	if k := c.k(); k >= 18 && k <= 25 {
		return 3
	}
	return 0
}

func (c *chain) minE() int { return c.segments * (c.k() + c.parityChecks()) }

func (c *chain) setCRC(check crc.CRC) {
	c.check.Width, c.check.Polynomial = check.Width(), check.LowTerms()
}

// chainOf applies a channel's rules. Each is a departure from those of the BCH.
func chainOf(config Config) (c chain, err error) {
	c = chain{Config: config, segments: 1, stageLimit: downlinkStages, check: plan.CRC{Paths: crcPaths}, interleavesInput: true}
	c.setCRC(crc.CRC24C)
	switch config.Channel {
	case "dci":
		err = c.dci()
	case "uci":
		err = c.uci()
	case "bch":
		if c.A, c.E = cmp.Or(c.A, bchA), cmp.Or(c.E, bchE); c.A != bchA || c.E != bchE {
			err = fmt.Errorf("the BCH has A = %d and E = %d, not A = %d and E = %d", bchA, bchE, c.A, c.E)
		}
	case "psbch":
		if c.A, c.E = cmp.Or(c.A, bchA), cmp.Or(c.E, normalPSBCH); c.A != bchA || (c.E != normalPSBCH && c.E != extendedPSBCH) {
			err = fmt.Errorf("the PSBCH has A = %d and E = %d or %d, not A = %d and E = %d", bchA, normalPSBCH, extendedPSBCH, c.A, c.E)
		}
	case "sci1":
		err = c.sci("a first-stage SCI", maxSegmentE)
	case "sci2":
		c.interleavesOutput = true
		err = c.sci("a second-stage SCI", maxSCI2E)
	case "chain":
		err = c.bare()
	default:
		return c, fmt.Errorf("unknown channel %.40q: choose dci, uci or bch, the sidelink's psbch, sci1 or sci2, or chain", config.Channel)
	}
	switch {
	case c.Channel != "dci" && c.RNTI != 0:
		err = errors.New("rnti applies only to a DCI")
	case c.Channel != "chain" && (c.CRC != "" || c.NMax != 0 || c.InputInterleaver || c.ChannelInterleaver):
		err = fmt.Errorf("the standard fixes the CRC, n_max and the interleavers of %s: they are free only in a chain", c.Channel)
	}
	return c, err
}

func (c *chain) dci() error {
	if err := checkA("a DCI", c.A, 1, maxDCI); err != nil {
		return err
	}
	c.check.Start, c.check.Padding = leadingOnes, max(0, minPayload-c.A)
	c.check.MaskWidth, c.check.Mask = 16, uint16(c.RNTI)
	return cmp.Or(c.checkE("a DCI", c.minE(), maxSegmentE), checkBelow("rnti", c.RNTI, math.MaxUint16+1))
}

func (c *chain) sci(name string, maxE int) error {
	c.check.Start = leadingOnes
	return cmp.Or(checkA(name, c.A, minPayload, maxDCI), c.checkE(name, c.minE(), maxE))
}

func (c *chain) uci() error {
	if err := checkA("a polar-coded UCI", c.A, minPayload, MaxA); err != nil {
		return err
	}
	c.stageLimit, c.interleavesInput, c.interleavesOutput = maxStages, false, true
	if c.setCRC(crc.CRC11); c.A < 20 {
		c.setCRC(crc.CRC6)
	}
	// The smallest E has two segments only if A demands it; the largest, if A allows it.
	c.segments = uciSegments(c.A, 0)
	minE, most := c.minE(), uciSegments(c.A, MaxE)
	c.segments = uciSegments(c.A, c.E)
	return c.checkE("a UCI", minE, most*maxSegmentE+most-1)
}

func uciSegments(a, e int) int {
	if a >= 1013 || (a >= 360 && e >= 1088) {
		return 2
	}
	return 1
}

func (c *chain) bare() error {
	if c.CRC == "" { // libraries differ on the default, and a receiver with another one gets wrong bits
		return errors.New("a chain needs a crc: choose crc24c as in the downlink, crc11 or crc6 as in the uplink, any other, or none")
	}
	check, err := crc.Parse(c.CRC)
	if err != nil {
		return err
	}
	if c.NMax = cmp.Or(c.NMax, downlinkStages); c.NMax != downlinkStages && c.NMax != maxStages {
		return option.Errorf("%s must be %d or %d, not %d: it is log2 of the largest mother length", option.Name("n_max"), downlinkStages, maxStages, c.NMax)
	}
	c.setCRC(check)
	c.check.Paths = 0
	c.stageLimit, c.interleavesInput, c.interleavesOutput = c.NMax, c.InputInterleaver, c.ChannelInterleaver

	maxK, limit := 1<<c.NMax, "this n_max"
	if c.InputInterleaver {
		maxK, limit = len(inputPattern), "the input interleaver"
	}
	if c.A < 1 || c.A > maxK-check.Width() {
		return fmt.Errorf("a chain with %s and %d CRC bits has A from 1 to %d, not %d", limit, check.Width(), maxK-check.Width(), c.A)
	}
	return c.checkE("this chain", c.minE(), maxSegmentE)
}

func checkA(name string, a, low, high int) error {
	if a < low || a > high {
		return fmt.Errorf("%s has A from %d to %d, not %d", name, low, high, a)
	}
	return nil
}

func (c *chain) checkE(name string, low, high int) error {
	if c.E < low || c.E > high {
		return fmt.Errorf("%s with A = %d has E from %d to %d, not %d", name, c.A, low, high, c.E)
	}
	return nil
}
