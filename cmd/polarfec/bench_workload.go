package main

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/codec"
)

// A workload is random messages and what a receiver makes of them.
type workload struct {
	code     *codec.Code
	options  codec.DecoderOptions
	frames   int
	messages []byte // packed, if the options say so
	decode   func(d *codec.Decoder, messages []byte, results []codec.Result, first int) error
}

func newWorkload(code *codec.Code, options codec.DecoderOptions, ebn0 float64, llrType framefile.Format) (*workload, error) {
	// Enough frames that branch predictors cannot learn them, and few enough that a pass is short.
	const mostFrames, mostWork = 1024, 1 << 23
	n, k := code.N(), code.K()
	work := max(n, code.MotherLength()) * max(options.ListSize, 8)
	if options.Arithmetic != "fixed" {
		work *= 4
	}
	w := &workload{code: code, options: options, frames: min(mostFrames, max(1, mostWork/work))}

	random := rand.New(rand.NewPCG(1, 0))
	w.messages = make([]byte, w.frames*k)
	for i := range w.messages {
		w.messages[i] = byte(random.Uint32() & 1)
	}
	codewords := make([]byte, w.frames*n)
	encoder, err := code.NewEncoder(codec.EncoderOptions{Kernel: options.Kernel})
	if err == nil {
		err = encoder.Encode(codewords, w.messages)
	}
	if err != nil {
		return nil, err
	}
	if options.Packed {
		w.messages = framefile.Pack(w.messages, k)
	}
	mean := 4 * float64(k) / float64(n) * math.Pow(10, ebn0/10)
	deviation := math.Sqrt(2 * mean)
	llrs := make([]float64, len(codewords))
	for i, bit := range codewords {
		llrs[i] = mean*(1-2*float64(bit)) + deviation*random.NormFloat64()
	}
	// Integers have a fixed step and range, so a receiver scales its LLRs to fit them.
	quantise := func(largest float64) func(float64) float64 {
		return func(llr float64) float64 {
			return max(-largest, min(largest, math.Round(llr*largest/(mean+4*deviation))))
		}
	}
	same := func(llr float64) float64 { return llr }
	switch llrType {
	case framefile.Float32:
		setLLRs[float32](w, llrs, same)
	case framefile.Float64:
		setLLRs[float64](w, llrs, same)
	case framefile.Int16:
		setLLRs[int16](w, llrs, quantise(math.MaxInt16))
	case framefile.Int8:
		setLLRs[int8](w, llrs, quantise(math.MaxInt8))
	default:
		return nil, fmt.Errorf("unknown --llr-type %.40q: choose from %s", llrType, framefile.Join(framefile.RawLLRs))
	}
	return w, nil
}

func setLLRs[T codec.LLR](w *workload, exact []float64, convert func(float64) float64) {
	n, llrs := w.code.N(), make([]T, len(exact))
	for i, llr := range exact {
		llrs[i] = T(convert(llr))
	}
	w.decode = func(d *codec.Decoder, messages []byte, results []codec.Result, first int) error {
		return codec.Decode(d, messages, results, llrs[first*n:][:len(results)*n])
	}
}

// timings returns the tasks of a kernel, ready to be timed. It decodes all
// frames once, which counts the errors and warms the caches.
func (w *workload) timings(kernel string) ([]*timing, error) {
	options := w.options
	options.Kernel = kernel
	decoder, err := w.code.NewDecoder(options)
	if err != nil {
		return nil, err
	}
	encoder, err := w.code.NewEncoder(codec.EncoderOptions{Packed: options.Packed, Kernel: kernel})
	if err != nil {
		return nil, err
	}
	k, n := len(w.messages)/w.frames, w.code.N() // in bytes
	if options.Packed {
		n = (n + 7) / 8
	}
	codewords, decoded, results := make([]byte, w.frames*n), make([]byte, len(w.messages)), make([]codec.Result, w.frames)
	encode := func(first, count int) error {
		return encoder.Encode(codewords[first*n:][:count*n], w.messages[first*k:][:count*k])
	}
	decode := func(first, count int) error {
		return w.decode(decoder, decoded[first*k:][:count*k], results[first:][:count], first)
	}
	if err := decode(0, w.frames); err != nil {
		return nil, err
	}
	frameErrors := 0
	for i := range w.frames {
		if !bytes.Equal(decoded[i*k:][:k], w.messages[i*k:][:k]) {
			frameErrors++
		}
	}
	var timings []*timing
	for _, batch := range slices.Compact([]int{w.frames, 1}) {
		timings = append(timings,
			&timing{Task: "encode", Kernel: kernel, Batch: batch, call: encode},
			&timing{Task: "decode", Kernel: decoder.Options().Kernel, Batch: batch, call: decode, FrameErrors: &frameErrors})
	}
	return timings, nil
}
