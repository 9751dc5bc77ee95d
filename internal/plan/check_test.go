package plan

import (
	"strings"
	"testing"
)

// Kernels trust a plan, so nothing that could lead one out of bounds may compile.
func TestCompileRefusesBrokenLayouts(t *testing.T) {
	sound := func() Layout {
		return Layout{N: 8, MotherLength: 8, Segments: []Segment{{Positions: []int32{3, 5, 6, 7}}}}
	}
	if _, err := Compile(sound(), nil); err != nil {
		t.Fatal(err)
	}
	parity := func(position int32, sources ...int32) func(*Layout) {
		return func(l *Layout) { l.Segments[0].Parities = []Parity{{position, sources}} }
	}
	for words, damage := range map[string]func(*Layout){
		"mother length 12":            func(l *Layout) { l.MotherLength = 12 },
		"mother length 2097152":       func(l *Layout) { l.MotherLength = 2 * MaxMotherLength },
		"0 segments":                  func(l *Layout) { l.Segments = nil },
		"n = 9 does not fit":          func(l *Layout) { l.N = 9 },
		"n = 0 does not fit":          func(l *Layout) { l.N, l.Transmit = 0, []int32{} },
		"more than 32768 times":       func(l *Layout) { l.N, l.Transmit = 1<<19, make([]int32, 1<<19) },
		"codeword position 8":         func(l *Layout) { l.N, l.Transmit = 1, []int32{8} },
		"codeword position -1":        func(l *Layout) { l.Shortened = []int32{-1} },
		"position 9 is used":          func(l *Layout) { l.Segments[0].Positions[0] = 9 },
		"position 5 is used twice":    func(l *Layout) { l.FrozenOnes = []int32{5} },
		"no room for a message":       func(l *Layout) { l.CRC = CRC{Width: 4, Polynomial: 3} },
		"invalid CRC":                 func(l *Layout) { l.CRC = CRC{Width: 33, Polynomial: 3} },
		"degree 2":                    func(l *Layout) { l.CRC = CRC{Width: 2, Polynomial: 7} },
		"RNTI 0x4":                    func(l *Layout) { l.CRC = CRC{Width: 2, Polynomial: 3, MaskWidth: 2, Mask: 4} },
		"position 6 is used twice":    parity(6),
		"depends on 5":                parity(4, 5),
		"depends on 2":                parity(4, 2),
		"no systematic form":          func(l *Layout) { l.Segments[0].Positions, l.Convolution, l.Systematic = []int32{2}, 0b1101101, true },
		"above the limit of 16777216": func(l *Layout) { l.Segments[0].Parities = make([]Parity, MaxMatrixBits/8+1) },
		"must start with 1":           func(l *Layout) { l.Convolution = 6 },
		"both a convolution and":      func(l *Layout) { parity(4, 3)(l); l.Convolution = 3 },
		"does not fit a CRC of 2":     func(l *Layout) { l.CRC = CRC{Width: 2, Polynomial: 3, Xor: 4} },
	} {
		layout := sound()
		damage(&layout)
		if _, err := Compile(layout, nil); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got error %v, want one with %q", err, words)
		}
	}
}
