// Package nr builds the polar codes of 5G NR, bit for bit as in 3GPP TS 38.212:
// downlink control (DCI), uplink control (UCI), the broadcast channel (BCH), and
// the sidelink's broadcast channel (PSBCH) and two stages of control (SCI).
//
// Each is an ordinary [codec.Code] whose K is the payload size A and whose N is
// the coded size E. Building one allocates. A receiver that learns A and E in
// the slot calls [Select], which does not.
package nr

import (
	"cmp"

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

// A Config names a 5G code, for programs that hold the channel as data.
type Config struct {
	// Channel is "dci", "uci", "bch", "psbch", "sci1" or "sci2". Or it is "chain", the bare
	// chain of clauses 5.3.1 and 5.4.1 with the free parameters of MATLAB's 5G Toolbox.
	Channel string `json:"channel"`
	// A counts payload bits. The BCH and the PSBCH may leave it out.
	A int `json:"a,omitempty"`
	// E counts coded bits. The BCH may leave it out, and the PSBCH then has 1782.
	E int `json:"e,omitempty"`
	// RNTI masks the CRC of a DCI in calls that name no other.
	RNTI int `json:"rnti,omitempty"`

	// The rest is only for "chain". It has three parity-check bits if A and the CRC
	// make 18 to 25 bits, and by default its decoders try the CRC on every path.

	// CRC is as in [codec.Config], with no leading ones and no mask. It has no default, but may be "none".
	CRC string `json:"crc,omitempty"`
	// NMax is log2 of the largest mother length: 9, the default, or 10.
	NMax int `json:"n_max,omitempty"`
	// InputInterleaver is the standard's I_IL. It takes at most 164 bits.
	InputInterleaver bool `json:"input_interleaver,omitempty"`
	// ChannelInterleaver is its I_BIL.
	ChannelInterleaver bool `json:"channel_interleaver,omitempty"`
}

// String describes the code in a line.
func (c Config) String() string { return origin(c).Describe().String() }

// An origin is the Config that a code keeps.
type origin Config

// Describe is for [label.OfCode].
func (o origin) Describe() label.Label {
	l := label.Label{}.Addf(label.Other, "nr %s", o.Channel).Addf(label.Payload, " a=%d", o.A).Addf(label.Other, " e=%d", o.E)
	if o.Channel == "dci" {
		l = l.Addf(label.Other, " rnti=0x%04x", o.RNTI)
	}
	if o.CRC != "" && o.CRC != "none" {
		l = l.Addf(label.Other, " %s", o.CRC)
	}
	if o.NMax != 0 {
		l = l.Addf(label.Other, " n_max=%d", o.NMax)
	}
	if o.InputInterleaver {
		l = l.Addf(label.Other, " input-interleaver")
	}
	if o.ChannelInterleaver {
		l = l.Addf(label.Other, " channel-interleaver")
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

// PSBCH returns the code of the sidelink's broadcast message of 32 bits, which has no
// outer step. e is 1782 with the normal cyclic prefix, and 1386 with the extended one.
func PSBCH(e int) (*codec.Code, error) { return New(Config{Channel: "psbch", E: e}) }

// SCI1 returns the code for a first-stage SCI of 12 to 140 bits in e coded bits. See also [SCI1CRC].
func SCI1(a, e int) (*codec.Code, error) { return New(Config{Channel: "sci1", A: a, E: e}) }

// SCI2 returns the code for a second-stage SCI of 12 to 140 bits in at most 4096 coded bits.
func SCI2(a, e int) (*codec.Code, error) { return New(Config{Channel: "sci2", A: a, E: e}) }

// SCI1CRC returns the 24 CRC bits of a first-stage SCI, first bit highest. The low 16 seed
// the scrambling of the second stage and of the data. The payload has a bit in each byte.
func SCI1CRC(payload []byte) (uint32, error) {
	if err := cmp.Or(checkA("a first-stage SCI", len(payload), minPayload, maxDCI), checkBits("payload", payload)); err != nil {
		return 0, err
	}
	register := uint32(leadingOnes)
	for _, bit := range payload {
		register = register<<1 ^ uint32(bit)<<24
		register ^= register >> 24 * uint32(crc.CRC24C)
	}
	return register, nil
}

// New returns the code that a Config names.
func New(config Config) (*codec.Code, error) {
	c, err := chainOf(config)
	if err != nil {
		return nil, err
	}
	if c.CRC != "" { // a code file has one spelling of each
		check, _ := crc.Parse(c.CRC)
		c.CRC = check.String()
	}
	code, err := plan.Compile(new(builder).layout(c), origin(c.Config))
	return (*codec.Code)(code), err
}
