package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

// combining finds where each number of bursts loses one broadcast in a hundred, between two points around it.
func combining(out io.Writer, effort float64) error {
	const oneBurst, margin = -10.93, 0.3
	fmt.Fprintln(out, "| Bursts | Es/N0 for 1 % lost | Gain |\n|--:|--:|--:|")
	var first float64
	for bursts := 1; bursts <= 4; bursts++ {
		low, frames := oneBurst-10*math.Log10(float64(bursts))-margin, int(5e4*effort)
		worse, err := lostBroadcasts(bursts, low, frames)
		better, otherErr := lostBroadcasts(bursts, low+2*margin, frames)
		if err = cmp.Or(err, otherErr); err != nil {
			return err
		}
		esn0 := low + 2*margin*math.Log(worse/0.01)/math.Log(worse/better)
		first = cmp.Or(first, esn0)
		fmt.Fprintf(out, "| %d | %.1f dB | %.1f dB |\n", bursts, esn0, first-esn0)
	}
	return nil
}

// spacing counts what a receiver of four bursts says when they are not as it assumes. The Es/N0
// takes each whole dB from -18 to 1 in turn, and the first burst falls anywhere.
func spacing(out io.Writer, effort float64) (failed error) {
	calls := int(2e4 * effort)
	fmt.Fprintln(out, "| Period | Steady: right, wrong | Fading: right, wrong | Last missed: right, wrong |\n|--:|--:|--:|--:|")
	for _, period := range []int{20, 5, 10, 40, 80, 160, -20} {
		fmt.Fprintf(out, "| %d ms |", period)
		for _, a := range []air{{}, {fading: true}, {missesLast: true}} {
			a.bursts, a.period = 4, period
			right, wrong, err := a.receive(calls, func(call int, random *rand.Rand) (float64, int) {
				return float64(call%20 - 18), 5 * random.IntN(2048)
			})
			if err != nil {
				return err
			}
			fmt.Fprintf(out, " %d, %d |", right, wrong)
			if wrong > 1+calls/2000 {
				failed = errors.Join(failed, fmt.Errorf("%+v: %d wrong broadcasts in %d calls", a, wrong, calls))
			}
		}
		fmt.Fprintln(out)
	}
	return failed
}

// lostBroadcasts sends bursts from anywhere in one period, and returns the share that the receiver loses.
func lostBroadcasts(bursts int, esn0 float64, calls int) (float64, error) {
	right, wrong, err := air{bursts: bursts, period: 20}.receive(calls, func(_ int, random *rand.Rand) (float64, int) {
		return esn0, 20 * random.IntN(5-bursts)
	})
	if wrong > 0 {
		err = errors.New("a wrong broadcast was accepted")
	}
	return 1 - float64(right)/float64(calls), err
}

// An air is how a cell's bursts reach the receiver.
type air struct {
	bursts     int
	period     int  // in ms, and negative if the newest comes first
	fading     bool // Rayleigh, anew for each burst
	missesLast bool
}

// receive counts the right and the wrong broadcasts that are OK. Each call draws an Es/N0, and the time of its first burst in ms.
func (a air) receive(calls int, draw func(call int, random *rand.Rand) (esn0 float64, start int)) (right, wrong int, err error) {
	encoder, encoderErr := nr.BCH().NewEncoder(codec.EncoderOptions{})
	decoder, err := nr.NewDecoder(codec.DecoderOptions{ListSize: 8})
	if err = cmp.Or(encoderErr, err); err != nil {
		return 0, 0, err
	}
	random, cell := rand.New(rand.NewPCG(1, 1)), nr.Cell{ID: 726, LMax: 4}
	coded, llrs := make([]byte, 864), make([]float32, 0, a.bursts*864)
	for call := range calls {
		var sent nr.Broadcast
		for i := 7; i < len(sent.MIB); i++ {
			sent.MIB[i] = byte(random.IntN(2))
		}
		esn0, start := draw(call, random)
		llrs = llrs[:0]
		for burst := range a.bursts {
			setTime(&sent, start+burst*a.period)
			payload, err := nr.PackBCH(cell, sent)
			if err = cmp.Or(err, encoder.Encode(coded, payload[:])); err != nil {
				return 0, 0, err
			}
			amplitude := math.Sqrt(2 * math.Pow(10, esn0/10))
			if a.fading {
				amplitude *= math.Sqrt(random.ExpFloat64())
			}
			for _, bit := range coded {
				llrs = append(llrs, float32(2*amplitude*(amplitude*(1-2*float64(bit))+random.NormFloat64())))
			}
		}
		if a.missesLast {
			clear(llrs[len(llrs)-864:])
		}
		switch heard, result, err := nr.DecodeBCH(decoder, cell, llrs); {
		case err != nil:
			return 0, 0, err
		case result.OK && heard == sent:
			right++
		case result.OK:
			wrong++
		}
	}
	return right, wrong, nil
}

// setTime gives a broadcast the timing bits of a time in ms.
func setTime(b *nr.Broadcast, time int) {
	const cycle = 10 * 1024
	time = (time + cycle) % cycle
	b.SFN, b.HalfFrame = time/10, time/5%2
	for i := 1; i <= 6; i++ {
		b.MIB[i] = byte(b.SFN >> (10 - i) & 1)
	}
}
