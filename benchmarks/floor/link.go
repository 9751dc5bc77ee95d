package main

import (
	"bytes"
	"math"
	"math/rand/v2"

	"github.com/polarfec/polarfec/codec"
)

// A link is a code and a receiver. Its frames are numbered, and each is the same whenever it is drawn.
type link struct {
	code     *codec.Code
	receiver receiver
}

// lost returns those of the frames that a decoder gets wrong at an Es/N0 in dB.
func (l link) lost(options codec.DecoderOptions, snr float64, frames []int) (lost []int) {
	if len(frames) == 0 {
		return nil
	}
	n, k := l.code.N(), l.code.K()
	encoder, decoder := must(l.code.NewEncoder(codec.EncoderOptions{})), must(l.code.NewDecoder(options))
	message, codeword, decoded := make([]byte, k), make([]byte, n), make([]byte, k)
	floats, whole := make([]float32, n), make([]int8, n)
	deviation, rate := math.Sqrt(0.5/math.Pow(10, snr/10)), float64(k)/float64(n)
	for _, frame := range frames {
		random := rand.New(rand.NewPCG(uint64(frame), uint64(n+k)))
		for i := range message {
			message[i] = byte(random.Uint64() & 1)
		}
		check(encoder.Encode(codeword, message))
		for i, bit := range codeword {
			value := l.receiver.receive(random, 1-2*float64(bit), deviation, rate)
			floats[i], whole[i] = float32(value), int8(value)
		}
		if l.receiver.int8 {
			check(codec.Decode(decoder, decoded, nil, whole))
		} else {
			check(codec.Decode(decoder, decoded, nil, floats))
		}
		if !bytes.Equal(decoded, message) {
			lost = append(lost, frame)
		}
	}
	return lost
}

// waterfall returns the Es/N0 at which a decoder loses about a third of the frames.
func (l link) waterfall(options codec.DecoderOptions, frames []int) float64 {
	low, high := -20.0, 60.0
	for high-low > 0.5/math.Sqrt(float64(l.code.K())) { // a curve's width shrinks like this
		middle := (low + high) / 2
		if 3*len(l.lost(options, middle, frames)) > len(frames) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func firstFrames(count int) []int {
	frames := make([]int, count)
	for i := range frames {
		frames[i] = i
	}
	return frames
}

// Nothing here depends on input that was not checked, so an error is a bug.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
