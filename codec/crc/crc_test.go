package crc

import (
	"strings"
	"testing"
)

func TestNamedPolynomials(t *testing.T) {
	powers := map[string][]int{
		"crc6":   {6, 5, 0},
		"crc11":  {11, 10, 9, 5, 0},
		"crc16":  {16, 12, 5, 0},
		"crc19":  {19, 16, 15, 14, 13, 12, 10, 9, 7, 3, 1, 0},
		"crc24a": {24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0},
		"crc24b": {24, 23, 6, 5, 1, 0},
		"crc24c": {24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0},
		"crc32":  {32, 26, 23, 22, 16, 12, 11, 10, 8, 7, 5, 4, 2, 1, 0},
	}
	for _, name := range Names() {
		var low uint32
		for _, power := range powers[name][1:] {
			low |= 1 << power
		}
		if c, err := Parse(strings.ToUpper(name)); err != nil || c.Width() != powers[name][0] || c.LowTerms() != low || c.String() != name {
			t.Errorf("%s is %#x, %v", name, uint64(c), err)
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"": "none", "None": "none", "0X11021": "crc16", "0x107": "0x107", "0x1ffffffff": "0x1ffffffff",
		"crc8": "unknown crc", "4129": "unknown crc", "0x": "degree 1 to 32", "0x1": "degree 1 to 32",
		"0x200000001": "degree 1 to 32", "0x100": "only one term",
	} {
		c, err := Parse(text)
		if (err == nil && c.String() != want) || (err != nil && !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %v, %v; want %s", text, c, err, want)
		}
	}
}
