package nr

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/polarfec/polarfec/internal/option"
)

// A Cell holds what a receiver must know to read a cell's BCH payload.
type Cell struct {
	// ID is the physical cell identity, from 0 to 1007.
	ID int `json:"cell_id"`
	// LMax is the number of SS blocks in a half frame: 4, 8 or 64.
	LMax int `json:"lmax"`
}

// A Broadcast is the content of a BCH payload.
type Broadcast struct {
	// MIB is the broadcast message, a bit in each byte. Bits 1 to 6 are the top six bits of SFN.
	MIB [24]byte `json:"mib"`
	// SFN is the system frame number, from 0 to 1023.
	SFN int `json:"sfn"`
	// HalfFrame is 0 or 1.
	HalfFrame int `json:"half_frame"`
	// SSBIndex is below LMax. The payload leaves out its low three bits, which
	// come from the reference signal, so they unpack as 0.
	SSBIndex int `json:"ssb_index"`
	// KSSBMSB is bit 4 of the subcarrier offset. The payload leaves it out if LMax is 64.
	KSSBMSB int `json:"kssb_msb"`
}

// Where the fields lie before payloadPattern moves them, most significant bit first.
const (
	sfnAt       = 0 // 10 bits
	phaseAt     = 7 // the 2 bits of the SFN that choose the scrambling sequence
	halfFrameAt = 10
	ssbAt       = 11 // 3 bits
	mibAt       = 14 // bit 0, then bits 7 to 23
)

// PackBCH returns the 32 bits that the code of [BCH] encodes, one in each byte:
// the payload after the interleaving and first scrambling of clauses 7.1.1 and 7.1.2.
func PackBCH(cell Cell, b Broadcast) (payload [32]byte, err error) {
	err = cmp.Or(cell.check(), checkBits("mib", b.MIB[:]),
		checkBelow("sfn", b.SFN, 1024), checkBelow("half_frame", b.HalfFrame, 2),
		checkBelow("ssb_index", b.SSBIndex, cell.LMax), checkBelow("kssb_msb", b.KSSBMSB, 2))
	if err != nil {
		return payload, err
	}
	if top := number(b.MIB[1:7]); top != b.SFN>>4 {
		return payload, fmt.Errorf("bits 1 to 6 of the mib hold %d, but the top six bits of sfn = %d are %d", top, b.SFN, b.SFN>>4)
	}
	var fields [32]byte
	putNumber(fields[sfnAt:halfFrameAt], b.SFN)
	fields[halfFrameAt] = byte(b.HalfFrame)
	if cell.LMax == 64 {
		putNumber(fields[ssbAt:mibAt], b.SSBIndex>>3)
	} else {
		fields[ssbAt] = byte(b.KSSBMSB)
	}
	fields[mibAt] = b.MIB[0]
	copy(fields[mibAt+1:], b.MIB[7:])
	for i, to := range payloadPattern {
		payload[to] = fields[i]
	}
	cell.scramble(&payload)
	return payload, nil
}

// UnpackBCH undoes [PackBCH].
func UnpackBCH(cell Cell, payload [32]byte) (b Broadcast, err error) {
	if err := cmp.Or(cell.check(), checkBits("payload", payload[:])); err != nil {
		return b, err
	}
	cell.scramble(&payload)
	var fields [32]byte
	for i, from := range payloadPattern {
		fields[i] = payload[from]
	}
	b.SFN, b.HalfFrame = number(fields[sfnAt:halfFrameAt]), int(fields[halfFrameAt])
	if cell.LMax == 64 {
		b.SSBIndex = number(fields[ssbAt:mibAt]) << 3
	} else {
		b.KSSBMSB = int(fields[ssbAt])
	}
	b.MIB[0] = fields[mibAt]
	copy(b.MIB[1:7], fields[sfnAt:])
	copy(b.MIB[7:], fields[mibAt+1:])
	return b, nil
}

// scramble is its own inverse, because it spares the bits that choose the sequence.
func (c Cell) scramble(payload *[32]byte) {
	spared := []uint8{payloadPattern[phaseAt], payloadPattern[phaseAt+1], payloadPattern[halfFrameAt],
		payloadPattern[ssbAt], payloadPattern[ssbAt+1], payloadPattern[ssbAt+2]}
	if c.LMax != 64 {
		spared = spared[:3]
	}
	phase := int(2*payload[spared[0]] + payload[spared[1]])
	sequence := gold{1, uint32(c.ID)}
	for range 1600 + phase*(len(payload)-len(spared)) {
		sequence.next()
	}
	for i := range payload {
		if !slices.Contains(spared, uint8(i)) {
			payload[i] ^= sequence.next()
		}
	}
}

// gold holds the two shift registers of the pseudo-random sequence of TS 38.211.
type gold struct{ x1, x2 uint32 }

func (g *gold) next() byte {
	bit := byte(g.x1^g.x2) & 1
	g.x1 = g.x1>>1 | (g.x1^g.x1>>3)&1<<30
	g.x2 = g.x2>>1 | (g.x2^g.x2>>1^g.x2>>2^g.x2>>3)&1<<30
	return bit
}

func (c Cell) check() error {
	if c.LMax != 4 && c.LMax != 8 && c.LMax != 64 {
		return fmt.Errorf("lmax must be 4, 8 or 64, not %d", c.LMax)
	}
	return checkBelow("cell_id", c.ID, 1008)
}

func checkBelow(name option.Name, value, limit int) error {
	if value < 0 || value >= limit {
		return option.Errorf("%s must be from 0 to %d, not %d", name, limit-1, value)
	}
	return nil
}

func checkBits(name string, bits []byte) error {
	if i := slices.IndexFunc(bits, func(bit byte) bool { return bit > 1 }); i >= 0 {
		return fmt.Errorf("%s[%d] must be 0 or 1, not %d", name, i, bits[i])
	}
	return nil
}

func number(bits []byte) (value int) {
	for _, bit := range bits {
		value = value<<1 | int(bit)
	}
	return value
}

func putNumber(bits []byte, value int) {
	for i := range bits {
		bits[i] = byte(value >> (len(bits) - 1 - i) & 1)
	}
}
