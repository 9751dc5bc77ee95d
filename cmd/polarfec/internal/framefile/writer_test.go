package framefile

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var threeFrames = []byte{1, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0, 0}

func written(t rapid.TB, format Format, length int, bits []byte) []byte {
	var file bytes.Buffer
	w, err := NewWriter(&file, format, length)
	if err != nil {
		t.Fatal(err)
	}
	for _, err := range []error{w.Write(bits[:length]), w.Write(bits[length:]), w.Close()} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return file.Bytes()
}

func TestWrittenBytes(t *testing.T) {
	for format, want := range map[Format]string{
		Text:   "1011\n0010\n1100\n",
		CSV:    "1,0,1,1\n0,0,1,0\n1,1,0,0\n",
		Hex:    "b\n2\nc\n",
		NPY:    string(sample(t, "bits-uint8.npy")),
		Bytes:  string(sample(t, "bits-tofile.u8")),
		Packed: string(sample(t, "bits-packbits.bin")),
	} {
		if got := written(t, format, 4, threeFrames); string(got) != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
	for format, want := range map[Format]string{
		Int8: "\x01\xff", Int16: "\x01\x00\xff\xff", Float32: "\x00\x00\x80\x3f\x00\x00\x80\xbf",
		Float64: "\x00\x00\x00\x00\x00\x00\xf0\x3f\x00\x00\x00\x00\x00\x00\xf0\xbf",
	} {
		if got := written(t, format, 2, []byte{0, 1}); string(got) != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}

func TestNPYIsWholeBeforeClose(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "bits.npy"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	w, err := NewWriter(file, NPY, 4)
	if err != nil || w.Write(threeFrames[:4]) != nil || w.Write(threeFrames[4:]) != nil {
		t.Fatal("cannot write", err)
	}
	if got, _ := os.ReadFile(file.Name()); !bytes.Equal(got, sample(t, "bits-uint8.npy")) {
		t.Errorf("got %q", got)
	}
}

func TestBitsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		format := rapid.SampledFrom(BitFormats).Draw(t, "format")
		length := rapid.OneOf(rapid.IntRange(1, 70), rapid.IntRange(maxWord-1, 4*maxWord+1)).Draw(t, "length")
		pattern := rapid.SliceOfN(rapid.ByteRange(0, 1), 1, 37).Draw(t, "pattern")
		bits := bytes.Repeat(pattern, 3*length)[:length*rapid.IntRange(1, 3).Draw(t, "frames")]
		got, err := readBits(bytes.NewReader(written(t, format, length, bits)), Options{Format: format, Length: length})
		if err != nil || !slices.EqualFunc(got, bits, func(a float64, b byte) bool { return a == float64(b) }) {
			t.Fatalf("%d bits, %v", len(got), err)
		}
	})
}
