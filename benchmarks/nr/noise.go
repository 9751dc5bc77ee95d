package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

// listen decodes frames of unit Gaussian noise, on top of a random payload sent
// with an amplitude, and hands heard each verdict, and whether the payload came out.
func listen(code *codec.Code, options codec.DecoderOptions, rntis *nr.RNTIs, amplitude float64, frames int, heard func(r codec.Result, intact bool)) error {
	encoder, encoderErr := code.NewEncoder(codec.EncoderOptions{})
	decoder, err := code.NewDecoder(options)
	random, coded := rand.New(rand.NewPCG(1, 1)), make([]byte, code.N())
	slot := []nr.Candidate[float32]{{Code: code, LLRs: make([]float32, code.N()), Message: make([]byte, code.K())}}
	c, sent := &slot[0], make([]byte, code.K())
	for err = cmp.Or(encoderErr, err); err == nil && frames > 0; frames-- {
		if amplitude > 0 {
			for i := range sent {
				sent[i] = byte(random.IntN(2))
			}
			if err := encoder.Encode(coded, sent); err != nil {
				return err
			}
		}
		for i, bit := range coded {
			c.LLRs[i] = float32(amplitude*(1-2*float64(bit)) + random.NormFloat64())
		}
		_, err = nr.BlindDecode(decoder, slot, rntis)
		heard(c.Result, bytes.Equal(c.Message, sent))
	}
	return err
}

func falseAlarms(out io.Writer, effort float64) (failed error) {
	var many nr.RNTIs
	for rnti := range uint16(256) {
		many.Values = append(many.Values, 0x4601+rnti)
	}
	fmt.Fprintln(out, "| Code (A, E) | List | Expected rate | Noise frames | Expected | Measured |\n|---|--:|--:|--:|--:|--:|")
	for _, row := range []struct {
		channel
		note                          string
		rntis                         *nr.RNTIs
		listSize, checkBits, segments int
		frames                        float64
	}{
		{dci, ", one RNTI", nil, 8, 24, 1, 1e7},
		{dci, ", 256 RNTIs", &many, 8, 16, 1, 1e6},
		{bch, "", nil, 8, 24, 1, 4e6},
		{parityUCI, "", nil, 1, 6, 1, 1e5},
		{parityUCI, "", nil, 8, 6, 1, 1e5},
		{plainUCI, "", nil, 1, 11, 1, 1e6},
		{plainUCI, "", nil, 8, 11, 1, 1e6},
		{plainUCI, "", nil, 32, 11, 1, 2e5},
		{segmentsUCI, "", nil, 8, 11, 2, 1e6},
	} {
		code, err := nr.New(row.config)
		if err != nil {
			return err
		}
		frames, alarms := int(row.frames*effort), 0.0
		err = listen(code, codec.DecoderOptions{ListSize: row.listSize}, row.rntis, 0, frames, func(r codec.Result, _ bool) {
			if r.OK {
				alarms++
			}
		})
		if err != nil {
			return err
		}
		rate := math.Pow(1-math.Pow(1-math.Ldexp(1, -row.checkBits), float64(min(row.listSize, 8))), float64(row.segments))
		expected := rate * float64(frames)
		fmt.Fprintf(out, "| %s%s | %d | %.1e | %d | %.1f | %.0f |\n", row.name, row.note, row.listSize, rate, frames, expected, alarms)
		// Paths that differ only in the masked bits pass or fail together, which lowers the count.
		if math.Abs(alarms-expected) > 2+4*math.Sqrt(expected)+0.1*expected {
			failed = errors.Join(failed, fmt.Errorf("%s%s: %.0f false alarms, but %.1f are expected", row.name, row.note, alarms, expected))
		}
	}
	return failed
}

// crcPaths shows what a short UCI gains, and what it risks, by each path on which the CRC is tried.
func crcPaths(out io.Writer, effort float64) error {
	const ebn0 = 3
	b, err := newBench(parityUCI.config, 32)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "| `crc_paths` | Block errors | Noise that passes |\n|--:|--:|--:|")
	for b.crcPaths = 1; b.crcPaths <= b.listSize; b.crcPaths *= 2 {
		frames, alarms := int(2e5*effort), 0.0
		fer := b.fer("fixed", ebn0, float64(frames))
		err := listen(b.code, codec.DecoderOptions{ListSize: b.listSize, CRCPaths: b.crcPaths}, nil, 0, frames, func(r codec.Result, _ bool) {
			if r.OK {
				alarms++
			}
		})
		if err = cmp.Or(b.err, err); err != nil {
			return err
		}
		fmt.Fprintf(out, "| %d | %.2f %% | %.1f %% |\n", b.crcPaths, 100*fer, 100*alarms/float64(frames))
	}
	return nil
}
