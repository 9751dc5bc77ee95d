package codec_test

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

func highestFirst(data []byte) (unpacked []byte) {
	for i := range 8 * len(data) {
		unpacked = append(unpacked, data[i/8]>>(7-i%8)&1)
	}
	return unpacked
}

// The check values of Greg Cook's "Catalogue of parametrised CRC algorithms", for the text 123456789.
func TestCatalogueCheckValues(t *testing.T) {
	for name, entry := range map[string]struct {
		polynomial string
		start, xor uint32
		reflected  bool
		check      uint32
	}{
		"CRC-3/GSM":       {"0xb", 0, 7, false, 4},
		"CRC-5/USB":       {"0x25", 0x1f, 0x1f, true, 0x19},
		"CRC-16/IBM-3740": {"crc16", 0xffff, 0, false, 0x29b1},
		"CRC-16/IBM-SDLC": {"crc16", 0xffff, 0xffff, true, 0x906e},
		"CRC-16/RIELLO":   {"crc16", 0xb2aa, 0, true, 0x63d0},
		"CRC-16/DECT-R":   {"0x10589", 0, 1, false, 0x7e},
		"CRC-24/BLE":      {"0x100065b", 0x555555, 0, true, 0xc25a56},
		"CRC-32/BZIP2":    {"crc32", 0xffffffff, 0xffffffff, false, 0xfc891918},
		"CRC-32/ISO-HDLC": {"crc32", 0xffffffff, 0xffffffff, true, 0xcbf43926},
		"ARC, plus one":   {"0x18005", 0, 1, true, 0xbb3d ^ 1}, // the XOR follows the reflection
	} {
		config := codec.Config{N: 256, K: 72, Systematic: true, CRC: entry.polynomial, CRCStart: entry.start, CRCXor: entry.xor, CRCReflected: entry.reflected}
		code, message := mustBuild(t, config), highestFirst([]byte("123456789"))
		for _, kernel := range codec.Kernels() {
			var sent uint32
			codeword := mustEncode(t, code, kernel, message)
			for _, position := range code.InfoPositions()[72:] {
				sent = 2*sent + uint32(codeword[position])
			}
			requireEqual(t, name, sent, entry.check)
			requireRoundTrip(t, code, codec.DecoderOptions{ListSize: 4, Kernel: kernel}, message)
		}
	}
}

// Reflection is the same as reversing each byte of the message by hand, the short last one too.
func TestAReflectedCRCOfAnyLength(t *testing.T) {
	for _, k := range []int{3, 15, 64, 69, 100} {
		config := codec.Config{N: 256, K: k, CRC: "crc16", Systematic: true}
		plain, message := mustBuild(t, config), highestFirst([]byte("thirteen byte"))[:k]
		config.CRCReflected = true
		reversed := slices.Clone(message)
		for group := range slices.Chunk(reversed, 8) {
			slices.Reverse(group)
		}
		want, positions := mustEncode(t, plain, "", reversed), plain.InfoPositions()[k:]
		for _, kernel := range codec.Kernels() {
			got := mustEncode(t, mustBuild(t, config), kernel, message)
			for i, position := range positions {
				requireEqual(t, k, got[position], want[positions[15-i]])
			}
		}
	}
}

// A code with a CRC must send what one without it does, when it is given the bytes of zlib's CRC too.
func TestZlibsCRCInBothBitOrders(t *testing.T) {
	data := []byte("thirteen byte")
	sum := crc32.ChecksumIEEE(data)
	for order, framed := range map[string][]byte{
		"big":    binary.BigEndian.AppendUint32(slices.Clone(data), sum),
		"little": binary.LittleEndian.AppendUint32(slices.Clone(data), sum),
	} {
		config := codec.Config{N: 256, K: 8 * len(data), CRC: "crc32", CRCStart: 0xffffffff, CRCXor: 0xffffffff, CRCReflected: order == "big"}
		options, got, want := codec.EncoderOptions{Packed: true, BitOrder: order}, make([]byte, 32), make([]byte, 32)
		must(0, must(mustBuild(t, config).NewEncoder(options)).Encode(got, data))
		must(0, must(mustBuild(t, codec.Config{N: 256, K: 8 * len(framed)}).NewEncoder(options)).Encode(want, framed))
		requireEqual(t, order, got, want)
	}
}

func packLowestFirst(unpacked []byte, size int) (packed []byte) {
	for frame := range slices.Chunk(unpacked, size) {
		for group := range slices.Chunk(frame, 8) {
			var value byte
			for _, bit := range group {
				value = 2*value + bit
			}
			packed = append(packed, bits.Reverse8(value)>>(8-len(group)))
		}
	}
	return packed
}

func TestFrozenValuesForEachFrame(t *testing.T) {
	const frames = 5
	random := rand.New(rand.NewPCG(5, 6))
	for _, config := range []codec.Config{
		{N: 16, K: 5}, {N: 100, K: 45, CRC: "crc6", Systematic: true}, {N: 100, K: 45, Convolution: "133"},
		{N: 64, K: 36, Construction: "ebch"}, {N: 128, K: 64, Construction: "reed-muller", Convolution: "133", Systematic: true},
	} {
		code := mustBuild(t, config)
		count := len(code.FrozenPositions())
		messages, values := drawBits(random, frames*code.K()), drawBits(random, frames*count)
		var want []byte
		for frame := range frames {
			config.FrozenValues = nil
			for _, value := range values[frame*count:][:count] {
				config.FrozenValues = append(config.FrozenValues, int(value))
			}
			code = mustBuild(t, config) // the last one's own values must then make way
			want = append(want, mustEncode(t, code, "", messages[frame*code.K():][:code.K()])...)
		}
		llrs := make([]int8, len(want))
		for i, bit := range want {
			llrs[i] = 1 - 2*int8(bit)
		}
		for _, kernel := range codec.Kernels() {
			for order, format := range map[string]func([]byte, int) []byte{"": func(b []byte, _ int) []byte { return b }, "little": packLowestFirst} {
				sent, decoded := make([]byte, len(format(want, code.N()))), make([]byte, len(format(messages, code.K())))
				encoder := must(code.NewEncoder(codec.EncoderOptions{Kernel: kernel, Packed: order != "", BitOrder: order}))
				must(0, encoder.EncodeWithFrozen(sent, format(messages, code.K()), format(values, count)))
				requireEqual(t, code, sent, format(want, code.N()))
				decoder := must(code.NewDecoder(codec.DecoderOptions{ListSize: 4, Kernel: kernel, Packed: order != "", BitOrder: order}))
				must(0, codec.DecodeWithFrozen(decoder, decoded, nil, llrs, format(values, count)))
				requireEqual(t, code, decoded, format(messages, code.K()))
			}
		}
	}
}

func TestBadFraming(t *testing.T) {
	for words, config := range map[string]codec.Config{
		"crc_start applies only with a crc": {N: 64, K: 16, CRCStart: 1},
		"0x40 does not fit the 6 bits":      {N: 64, K: 16, CRC: "crc6", CRCXor: 64},
	} {
		_, err := codec.New(config)
		requireError(t, err, words)
	}
	code := mustBuild(t, codec.Config{N: 8, K: 4})
	_, err := code.NewEncoder(codec.EncoderOptions{Packed: true, BitOrder: "lsb"})
	requireError(t, err, "choose big or little")
	_, err = code.NewDecoder(codec.DecoderOptions{BitOrder: "little"})
	requireError(t, err, "only to packed bits")
}
