// Package nr builds the polar codes of 5G NR, bit for bit as in 3GPP TS 38.212:
// downlink control (DCI), uplink control (UCI) and the broadcast channel (BCH).
//
// Each is an ordinary [codec.Code] whose K is the payload size A and whose N is
// the coded size E. Building one allocates, so a real-time thread should be
// handed codes that were prepared ahead.
package nr

import (
	"errors"
	"fmt"
	"math"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/crc"
	"github.com/polarfec/polarfec/internal/label"
	"github.com/polarfec/polarfec/internal/plan"
)

// The largest payload and coded size of any channel. UCI(MaxA, MaxE) is a code
// whose encoders and decoders have room for every other.
const (
	MaxA = 1706
	MaxE = 2*maxSegmentE + 1
)

const (
	maxSegmentE = 8192
	maxDCI      = 140
	minPayload  = 12 // a shorter DCI is padded, and a shorter UCI is not polar coded
	bchA, bchE  = 32, 864
	crcPaths    = 8
	// dciStart is what 24 leading ones leave in the CRC register.
	dciStart = 0x32E241
)

// A Config names a 5G code, for programs that hold the channel as data.
type Config struct {
	// Channel is "dci", "uci" or "bch".
	Channel string `json:"channel"`
	// A counts payload bits. The BCH may leave it out.
	A int `json:"a,omitempty"`
	// E counts coded bits. The BCH may leave it out.
	E int `json:"e,omitempty"`
	// RNTI masks the CRC of a DCI in calls that name no other.
	RNTI int `json:"rnti,omitempty"`
}

// String describes the code in a line.
func (c Config) String() string { return origin(c).Describe().String() }

// An origin is the Config that a code keeps.
type origin Config

// Describe is for [label.OfCode].
func (o origin) Describe() label.Label {
	l := label.Label{}.Addf(label.Other, "nr %s", o.Channel).Addf(label.Payload, " a=%d", o.A).Addf(label.Other, " e=%d", o.E)
	if o.Channel == "dci" {
		return l.Addf(label.Other, " rnti=0x%04x", o.RNTI)
	}
	return l
}

// ConfigOf returns what a code was built from, or false if it is not a 5G code.
func ConfigOf(code *codec.Code) (Config, bool) {
	if code == nil {
		return Config{}, false
	}
	config, ok := (*plan.Code)(code).Origin().(origin)
	return Config(config), ok
}

// DCI returns the code for a payload of 1 to 140 bits in e coded bits. On air e
// is 108 times the aggregation level. The RNTI is only a default: see [Encode]
// and [BlindDecode].
func DCI(a, e int, rnti uint16) (*codec.Code, error) {
	return New(Config{Channel: "dci", A: a, E: e, RNTI: int(rnti)})
}

// UCI returns the code for a payload of 12 to 1706 bits in e coded bits.
func UCI(a, e int) (*codec.Code, error) { return New(Config{Channel: "uci", A: a, E: e}) }

// BCH returns the code from 32 bits to 864. [PackBCH] makes those 32 bits.
func BCH() *codec.Code {
	code, err := New(Config{Channel: "bch"})
	if err != nil {
		panic(err) // it has no argument that could be wrong
	}
	return code
}

// New returns the code that a Config names.
func New(config Config) (*codec.Code, error) {
	var layout plan.Layout
	var err error
	switch {
	case config.Channel == "dci":
		layout, err = dciLayout(config.A, config.E, config.RNTI)
	case config.Channel != "uci" && config.Channel != "bch":
		err = fmt.Errorf("unknown channel %.40q: choose dci, uci or bch", config.Channel)
	case config.RNTI != 0:
		err = errors.New("rnti applies only to a DCI")
	case config.Channel == "uci":
		layout, err = uciLayout(config.A, config.E)
	case (config.A != 0 && config.A != bchA) || (config.E != 0 && config.E != bchE):
		err = fmt.Errorf("the BCH has A = %d and E = %d, not A = %d and E = %d", bchA, bchE, config.A, config.E)
	default:
		config.A, config.E = bchA, bchE
		layout = downlinkLayout(bchA, 0, bchE)
	}
	if err != nil {
		return nil, err
	}
	code, err := plan.Compile(layout, origin(config))
	return (*codec.Code)(code), err
}

func dciLayout(a, e, rnti int) (plan.Layout, error) {
	padding := max(0, minPayload-a)
	minE := a + padding + crc.CRC24C.Width()
	switch {
	case a < 1 || a > maxDCI:
		return plan.Layout{}, fmt.Errorf("a DCI has A from 1 to %d, not %d", maxDCI, a)
	case e < minE || e > maxSegmentE:
		return plan.Layout{}, fmt.Errorf("a DCI with A = %d has E from %d to %d, not %d", a, minE, maxSegmentE, e)
	case rnti < 0 || rnti > math.MaxUint16:
		return plan.Layout{}, fmt.Errorf("rnti must be from 0 to %d, not %d", math.MaxUint16, rnti)
	}
	layout := downlinkLayout(a, padding, e)
	layout.CRC.Start, layout.CRC.Padding = dciStart, padding
	layout.CRC.MaskWidth, layout.CRC.Mask = 16, uint16(rnti)
	return layout, nil
}

// downlinkLayout is the chain that DCI and BCH share. Padding is known to be
// zero, so it gets no place in the message and is decoded as frozen.
func downlinkLayout(a, padding, e int) plan.Layout {
	k := a + padding + crc.CRC24C.Width()
	b := newBlock(k, e, 9)
	positions := interleaveInput(increasing(b.mostReliable(k)))
	positions = append(positions[:a], positions[a+padding:]...)
	return b.layout(e, crc.CRC24C, b.selectBits(), plan.Segment{Positions: positions})
}

func uciLayout(a, e int) (plan.Layout, error) {
	if a < minPayload || a > MaxA {
		return plan.Layout{}, fmt.Errorf("a polar-coded UCI has A from %d to %d, not %d", minPayload, MaxA, a)
	}
	check, parities := crc.CRC11, 0
	if a < 20 {
		check, parities = crc.CRC6, 3
	}
	// The smallest E has two segments only if A demands it; the largest, if A allows it.
	dimension := func(segments int) int { return (a+segments-1)/segments + check.Width() }
	fewest, most := uciSegments(a, 0), uciSegments(a, MaxE)
	minE, maxE := fewest*(dimension(fewest)+parities), most*maxSegmentE+most-1
	if e < minE || e > maxE {
		return plan.Layout{}, fmt.Errorf("a UCI with A = %d has E from %d to %d, not %d", a, minE, maxE, e)
	}

	count := uciSegments(a, e)
	b := newBlock(dimension(count), e/count, 10)
	var segment plan.Segment
	if parities > 0 {
		segment = b.withParityChecks()
	} else {
		segment.Positions = increasing(b.mostReliable(b.k))
	}
	segments := []plan.Segment{segment, segment}[:count]
	// An odd payload is led by a filler bit, which is a known zero like DCI padding.
	segments[0].Positions = segment.Positions[a%count:]
	return b.layout(e, check, b.interleaveChannel(), segments...), nil
}

func uciSegments(a, e int) int {
	if a >= 1013 || (a >= 360 && e >= 1088) {
		return 2
	}
	return 1
}
