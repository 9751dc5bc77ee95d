//go:build linux

package main

import (
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
)

// A frameSet is random messages of one code, sent with BPSK through Gaussian noise.
type frameSet struct {
	benchCode
	systematic bool
	count      int
	folder     string           // holds the code's file, its frozen set, and a file for each input
	want       map[input][]byte // the right output for each input
}

// int8Scale keeps the LLRs of every code of the suite well inside an int8.
const int8Scale = 4

func newFrameSet(scratch string, c benchCode, systematic bool, count int) (*frameSet, error) {
	code, err := codec.New(c.config(systematic))
	if err != nil {
		return nil, err
	}
	encoder, err := code.NewEncoder(codec.EncoderOptions{})
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(uint64(c.n), uint64(c.k)))
	messages, codewords := make([]byte, count*c.k), make([]byte, count*c.n)
	for i := range messages {
		messages[i] = byte(random.IntN(2))
	}
	if err := encoder.Encode(codewords, messages); err != nil {
		return nil, err
	}

	variance := float64(c.n) / (2 * float64(c.k) * math.Pow(10, c.ebn0/10))
	floats, bytes := make([]byte, 0, 4*len(codewords)), make([]byte, len(codewords))
	for i, bit := range codewords {
		llr := 2 / variance * (1 - 2*float64(bit) + math.Sqrt(variance)*random.NormFloat64())
		floats = binary.NativeEndian.AppendUint32(floats, math.Float32bits(float32(llr)))
		bytes[i] = byte(int8(max(-127, min(127, math.Round(int8Scale*llr)))))
	}

	saved, err := codefile.Marshal(code)
	if err != nil {
		return nil, err
	}
	frozen := make([]byte, c.n)
	for _, position := range code.FrozenPositions() {
		frozen[position] = 1
	}
	s := &frameSet{benchCode: c, systematic: systematic, count: count,
		want: map[input][]byte{packedBits: pack(codewords, c.n), float32LLRs: messages, int8LLRs: messages}}
	if s.folder, err = os.MkdirTemp(scratch, c.name); err != nil {
		return nil, err
	}
	return s, errors.Join(
		os.WriteFile(s.codePath(), saved, 0o600),
		os.WriteFile(s.frozenPath(), frozen, 0o600),
		os.WriteFile(s.inputPath(packedBits), pack(messages, c.k), 0o600),
		os.WriteFile(s.inputPath(float32LLRs), floats, 0o600),
		os.WriteFile(s.inputPath(int8LLRs), bytes, 0o600))
}

func (s *frameSet) codePath() string          { return filepath.Join(s.folder, "code.json") }
func (s *frameSet) frozenPath() string        { return filepath.Join(s.folder, "frozen") }
func (s *frameSet) inputPath(in input) string { return filepath.Join(s.folder, string(in)) }
func (s *frameSet) remove()                   { os.RemoveAll(s.folder) }

// pack puts eight bits in a byte, most significant first, and starts each frame on a byte.
func pack(bits []byte, frameBits int) []byte {
	stride := (frameBits + 7) / 8
	packed := make([]byte, len(bits)/frameBits*stride)
	for i, bit := range bits {
		frame, place := i/frameBits, i%frameBits
		packed[frame*stride+place/8] |= bit << (7 - place%8)
	}
	return packed
}
