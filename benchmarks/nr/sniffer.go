package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

const sentRNTI = 0x4601

var anyRNTI = &nr.RNTIs{Any: true}

// sniffer shows what accepting any RNTI costs at each level, and how much of that is the test of the quality.
func sniffer(out io.Writer, effort float64) (failed error) {
	const allowed = 0.3 // dB, from level 2 up
	fmt.Fprintln(out, "| Level | Listed RNTI | Any, by the CRC alone | Any | Cost of the quality test |\n|--:|--:|--:|--:|--:|")
	isOK := func(r codec.Result) bool { return r.OK && r.Syndrome == sentRNTI }
	// A frame that passes the CRC and is refused has its syndrome complemented.
	passes := func(r codec.Result) bool { return isOK(r) || r.Syndrome == ^uint32(sentRNTI) }
	for level := 1; level <= 16; level *= 2 {
		code, err := nr.DCI(40, 108*level, sentRNTI)
		if err != nil {
			return err
		}
		frames := int(5e4 * effort)
		listed, listedErr := threshold(code, nil, frames, isOK)
		byCRC, byCRCErr := threshold(code, anyRNTI, frames, passes)
		tested, err := threshold(code, anyRNTI, frames, isOK)
		if err = cmp.Or(listedErr, byCRCErr, err); err != nil {
			return err
		}
		fmt.Fprintf(out, "| %d | %.2f dB | %.2f dB | %.2f dB | %.2f dB |\n", level, listed, byCRC, tested, tested-byCRC)
		if level > 1 && !(tested-byCRC <= allowed) {
			failed = errors.Join(failed, fmt.Errorf("at level %d the test of the quality costs %.2f dB", level, tested-byCRC))
		}
	}
	return failed
}

// threshold returns the Eb/N0 at which one DCI in a hundred is lost at list 8, between two points around it.
func threshold(code *codec.Code, rntis *nr.RNTIs, frames int, found func(codec.Result) bool) (float64, error) {
	const step = 0.5
	worse := 1.0
	for ebn0 := 2.5; ; ebn0 += step {
		amplitude, lost := math.Sqrt(2*math.Pow(10, ebn0/10)*float64(code.K())/float64(code.N())), 0.0
		err := listen(code, codec.DecoderOptions{ListSize: 8}, rntis, amplitude, frames, func(r codec.Result, intact bool) {
			if !intact || !found(r) {
				lost++
			}
		})
		better := lost / float64(frames)
		if err != nil || better <= 0.01 {
			return ebn0 - step*math.Log(0.01/better)/math.Log(worse/better), err
		}
		worse = better
	}
}

// falseDCIs counts what a sniffer finds in slots of Gaussian noise, each with 44 candidates of four sizes.
func falseDCIs(out io.Writer, effort float64) (failed error) {
	const allowed = 0.05
	slots := int(1e4 * effort)
	fmt.Fprintln(out, "| A | Pass the CRC, a slot | `ok`, a slot |\n|---|--:|--:|")
	for _, sizes := range [][]int{{28, 32, 37, 39}, {39, 41, 44, 49}, {41, 49, 57, 66}, {57, 66, 72, 80}} {
		var passed, accepted float64
		for _, a := range sizes {
			for level, count := range []int{12, 12, 10, 6, 4} {
				code, err := nr.DCI(a, 108<<level, 0)
				if err != nil {
					return err
				}
				err = listen(code, codec.DecoderOptions{ListSize: 8}, anyRNTI, 0, slots*count, func(r codec.Result, _ bool) {
					if r.OK {
						accepted++
					}
					if r.OK || ^r.Syndrome <= math.MaxUint16 {
						passed++
					}
				})
				if err != nil {
					return err
				}
			}
		}
		passed, accepted = passed/float64(slots), accepted/float64(slots)
		fmt.Fprintf(out, "| %d, %d, %d, %d | %.1f | %.3f |\n", sizes[0], sizes[1], sizes[2], sizes[3], passed, accepted)
		if accepted >= allowed {
			failed = errors.Join(failed, fmt.Errorf("sizes %d: %.3f false DCIs a slot", sizes, accepted))
		}
	}
	return failed
}
