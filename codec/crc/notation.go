package crc

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// catalogued has the polynomials of up to 32 bits in the CRC RevEng catalogue, and those that have a name here.
var catalogued = []CRC{
	0xB, 0x13, 0x25, 0x29, 0x35, 0x43, 0x47, 0x59, 0x67, 0x6F, 0x89, 0xC5, 0xCF,
	0x107, 0x11D, 0x12F, 0x131, 0x139, 0x149, 0x19B, 0x1A7, 0x1D5,
	0x575, 0x633, 0x7D9, 0xB07, 0xB85, 0x180F, 0x1D31, 0x1F13, 0x3CF5, 0x4805, 0x602D, 0xC599, 0xE815,
	0x10589, 0x1080B, 0x11DCF, 0x13D65, 0x15935, 0x16F63, 0x1755B, 0x18005, 0x18BB7, 0x1A097, 0x1C867,
	0x3685B, 0x302899, 0x100065B, 0x1328B63, 0x15D6DCB, 0x6030B9C7, 0x84C11DB7,
	0x1000000AF, 0x11EDC6F41, 0x1741B8CD7, 0x18001801B, 0x1814141AB, 0x1A833982B, 0x1F4ACFB13,
	CRC6, CRC11, CRC16, CRC19, CRC24A, CRC24B, CRC24C, CRC32,
}

func (c CRC) isCatalogued() bool { return slices.Contains(catalogued, c) }

// A reading is a polynomial for which a constant of as many bits as the CRC may stand.
type reading struct {
	crc      CRC
	notation string
}

func (r reading) isCatalogued() bool { return r.crc.isCatalogued() }

// readings takes a constant that fits the width. It returns those that have a constant term, as every useful polynomial does.
func readings(constant uint64, width int) []reading {
	top := CRC(1) << width
	all := []reading{
		{top | CRC(constant), "as catalogues print it"},
		{top | CRC(bits.Reverse64(constant)>>(64-width)), "reversed"},
		{CRC(constant<<1 | 1), "in Koopman's form"},
	}
	all = slices.DeleteFunc(all, func(r reading) bool { return r.crc&1 == 0 || r.crc.Width() != width })
	return slices.CompactFunc(all, func(a, b reading) bool { return a.crc == b.crc })
}

// otherReadings returns what else a constant may mean, if it seems to lack its top term.
// It was written with some hexadecimal digits, whose leading zeros tell of a width.
func otherReadings(constant uint64, digits int) (others []reading) {
	length := bits.Len64(constant)
	isPadded, isEven := digits > (length+3)/4, constant&1 == 0
	if CRC(constant).isCatalogued() && (!isPadded || length%8 == 1) { // as 0x011021 is, to whole bytes
		return nil
	}
	for width := length; width <= maxWidth; width++ {
		all := readings(constant, width)
		fillsBytes := width == length && width%8 == 0
		if slices.ContainsFunc(all, reading.isCatalogued) || fillsBytes || width == 4*digits && (isPadded || isEven) {
			others = append(others, all...)
		}
	}
	return others
}

// isDoubtful reports whether the polynomial, in hex with no width, would be taken for a mistake.
func (c CRC) isDoubtful() bool { return c&1 == 0 || otherReadings(uint64(c), 0) != nil }

// checkTopTerm refuses a polynomial whose width was not stated, if it may be in another notation.
func checkTopTerm(text string, c CRC, digits int) error {
	others := otherReadings(uint64(c), digits)
	switch {
	case others != nil:
		return ambiguous(text, append(others, reading{c, "with its top term"}))
	case c&1 == 0:
		return fmt.Errorf("crc %s has no constant term, so it is in another notation: give the polynomial with all its terms, or %v if you mean this one", text, c)
	}
	return nil
}

// withWidth reads a constant whose width is stated. It may have its top term, or lack it.
func withWidth(text string, constant uint64, width int) (CRC, error) {
	if CRC(constant).Width() == width {
		return CRC(constant), nil
	}
	if bits.Len64(constant) > width {
		return 0, fmt.Errorf("crc %.40q does not fit a width of %d bits", text, width)
	}
	meant, all := CRC(constant)|1<<width, readings(constant, width)
	if meant.isCatalogued() || meant&1 == 1 && !slices.ContainsFunc(all, reading.isCatalogued) {
		return meant, nil
	}
	if meant&1 == 0 {
		all = append(all, reading{meant, "with no constant term"})
	}
	return 0, ambiguous(text, all)
}

// ambiguous gives the spelling of each reading. Where some are in the catalogue, those come first.
func ambiguous(text string, all []reading) error {
	var known, others []string
	for _, r := range all {
		cure := fmt.Sprintf("%v (%d bits, %s)", r.crc, r.crc.Width(), r.notation)
		if r.isCatalogued() {
			known = append(known, cure)
		} else {
			others = append(others, cure)
		}
	}
	return fmt.Errorf("crc %.40s seems to lack its top term, so say which polynomial it is: give %s", text, strings.Join(append(known, others...), ", or "))
}
