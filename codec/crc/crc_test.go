package crc

import (
	"fmt"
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
		"16:0x1021": "crc16", "8:0x07": "0x107", "24:0x00065B": "0x100065b", "12:0x1021": "12:0x1021", "16:crc16": "crc16",
		"0x84C11DB7": "0x84c11db7", "0x011021": "crc16", "0xA2B79": "0xa2b79", "8:0x1021": "does not fit", "11:crc16": "16 bits, not 11",
		"11": "is a number", "0x1234": "no constant term", "x:0x7": "before the colon", "33:0x7": "from 1 to 32",
		"crc8": "unknown crc", "4129": "is a number", "0x": "degree 1 to 32", "0x1": "degree 1 to 32",
		"0x200000001": "degree 1 to 32", "0x100": "only one term",
	} {
		c, err := Parse(text)
		if (err == nil && c.String() != want) || (err != nil && !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %v, %v; want %s", text, c, err, want)
		}
	}
}

func TestOtherNotationsGetEachReading(t *testing.T) {
	for text, readings := range map[string][]string{
		"0x1021": {"crc16", "12:0x1021"}, "0x8810": {"crc16"}, "0x07": {"0x107"}, "0x31": {"0x131"}, "0x4599": {"0xc599"},
		"0x00065B": {"0x100065b"}, "0x04C11DB7": {"crc32"}, "0xEDB88320": {"crc32"}, "0xA001": {"0x18005"},
		"0x8F6E37A0": {"0x11edc6f41", "0x105ec76f1"}, "32:0xEDB88320": {"crc32"}, "16:0xA001": {"0x18005", "0x1a001"},
	} {
		_, err := Parse(text)
		for _, reading := range readings {
			if err == nil || !strings.Contains(err.Error(), " "+reading+" (") {
				t.Errorf("%s gives %v, without %s", text, err, reading)
			}
		}
	}
}

func TestEveryPolynomialHasASpelling(t *testing.T) {
	for c := CRC(3); c < 1<<33; c += 1 + c/500 {
		if got, err := Parse(c.String()); got != c && c&(c-1) != 0 {
			t.Fatalf("%#x is spelt %v, which gives %v, %v", uint64(c), c, got, err)
		}
	}
	for _, c := range catalogued {
		if got, err := ParseWithWidth(fmt.Sprintf("%#x", c.LowTerms()), c.Width()); got != c {
			t.Errorf("%v, as catalogues print it, gives %v, %v", c, got, err)
		}
	}
}
