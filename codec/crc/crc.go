// Package crc names the cyclic redundancy checks that a code can carry.
//
// Unless a codec.Config says otherwise, all follow TS 38.212: the register starts
// at zero, the first message bit is the highest power, nothing is reflected or
// inverted, and the highest power of the remainder is sent first.
package crc

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// A CRC is a generator polynomial with its top term: bit i is the coefficient
// of x^i. The zero value is no check.
type CRC uint64

// The named CRCs. docs/papers.md says how CRC19 was read from a paper that misprints it.
const (
	CRC6   CRC = 0x61
	CRC11  CRC = 0xE21
	CRC16  CRC = 0x11021
	CRC19  CRC = 0x9F68B // of "Polarization Weight Family Methods for Polar Code Construction"
	CRC24A CRC = 0x1864CFB
	CRC24B CRC = 0x1800063
	CRC24C CRC = 0x1B2B117
	CRC32  CRC = 0x104C11DB7
)

const maxWidth = 32

var named = []struct {
	name string
	crc  CRC
}{
	{"crc6", CRC6}, {"crc11", CRC11}, {"crc16", CRC16}, {"crc19", CRC19},
	{"crc24a", CRC24A}, {"crc24b", CRC24B}, {"crc24c", CRC24C}, {"crc32", CRC32},
}

// Names returns the names that Parse knows.
func Names() []string {
	names := make([]string, len(named))
	for i, entry := range named {
		names[i] = entry.name
	}
	return names
}

// Parse reads one of [Names], or a polynomial of degree 1 to 32 in hex with its top term, such as
// "0x11021". The empty string and "none" are no check. After a width and a colon the top term may
// be left out, as catalogues do: "16:0x1021". Without one, a constant that is likely to lack its
// top term is an error, which gives each polynomial that it may stand for.
func Parse(text string) (CRC, error) { return ParseWithWidth(text, 0) }

// ParseWithWidth is [Parse] for a width that is given apart. A width of 0 is none.
func ParseWithWidth(text string, width int) (CRC, error) {
	before, constant, hasColon := strings.Cut(text, ":")
	if !hasColon {
		return parse(text, width)
	}
	stated, err := strconv.Atoi(before)
	if err != nil || stated == 0 {
		return 0, fmt.Errorf("crc %.40q must have its width before the colon, as in 16:0x1021", text)
	}
	c, err := parse(constant, stated)
	if err != nil {
		return 0, err
	}
	return c.ofWidth(width)
}

// ofWidth refuses a CRC that has not the width which was stated, if one was.
func (c CRC) ofWidth(width int) (CRC, error) {
	if width != 0 && c.Width() != width {
		return 0, fmt.Errorf("crc %v has %d bits, not %d", c, c.Width(), width)
	}
	return c, nil
}

// parse reads a name or a constant, with no colon.
func parse(text string, width int) (CRC, error) {
	if width < 0 || width > maxWidth {
		return 0, fmt.Errorf("the width of a crc must be from 1 to %d, not %d", maxWidth, width)
	}
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	if !isHex {
		c, err := parseName(text)
		if err != nil {
			return 0, err
		}
		return c.ofWidth(width)
	}
	constant, err := strconv.ParseUint(digits, 16, maxWidth+1)
	switch {
	case err != nil || constant == 0 || constant == 1 && width == 0:
		return 0, fmt.Errorf("crc %.40q is not a polynomial of degree 1 to %d in hex", text, maxWidth)
	case bits.OnesCount64(constant) == 1 && (width == 0 || CRC(constant).Width() == width):
		return 0, fmt.Errorf("crc %.40q has only one term, so it checks nothing", text)
	case width != 0:
		return withWidth(text, constant, width)
	}
	if err := checkTopTerm(text, CRC(constant), len(digits)); err != nil {
		return 0, err
	}
	return CRC(constant), nil
}

func parseName(text string) (CRC, error) {
	lower := strings.ToLower(text)
	if lower == "" || lower == "none" {
		return 0, nil
	}
	for _, entry := range named {
		if lower == entry.name {
			return entry.crc, nil
		}
	}
	problem := fmt.Sprintf("unknown crc %.40q", text)
	if _, err := strconv.Atoi(text); err == nil {
		problem = fmt.Sprintf("crc %.40s is a number, which could be a width or a polynomial", text)
	}
	return 0, fmt.Errorf(`%s: choose from %s, or give a polynomial in hex, such as "0x11021", or "0x1021" with its width`,
		problem, strings.Join(Names(), ", "))
}

// Width returns the number of check bits.
func (c CRC) Width() int { return bits.Len64(uint64(c) >> 1) }

// LowTerms returns the polynomial without its top term, as catalogues print it.
func (c CRC) LowTerms() uint32 { return uint32(c &^ (1 << c.Width())) }

// String returns what Parse reads: the name if there is one, and with the width if that is needed.
func (c CRC) String() string {
	if c == 0 {
		return "none"
	}
	for _, entry := range named {
		if c == entry.crc {
			return entry.name
		}
	}
	if c.isDoubtful() {
		return fmt.Sprintf("%d:%#x", c.Width(), uint64(c))
	}
	return fmt.Sprintf("%#x", uint64(c))
}
