//go:build linux

package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// A contender does one work on one code, in turns that alternate with the others'.
type contender interface {
	turn() error
	result() timing
}

// patience is the time after which a slow contender gets no more turns.
const patience = 5 * time.Second

// race gives the contenders their turns, and returns their results in the same order.
func (b *bench) race(contenders []contender) ([]timing, error) {
	spent := make([]time.Duration, len(contenders))
	for range b.rounds {
		for i, c := range contenders {
			if spent[i] < patience {
				start, startCPU := time.Now(), cpuTime()
				if err := c.turn(); err != nil {
					return nil, err
				}
				spent[i] += time.Since(start)
				b.raced += time.Since(start)
				b.racedOnCPU += cpuTime() - startCPU
			}
		}
	}
	var results []timing
	for _, c := range contenders {
		results = append(results, c.result())
	}
	return results, nil
}

// framesFor gives adaptive decoding more frames, because a few hard ones make up much of its time.
func (b *bench) framesFor(c benchCode, w work) int {
	if w.adaptive {
		return b.frames * max(1, 8192/max(c.n, 512))
	}
	return b.frames
}

// table times each work on each code.
func (b *bench) table(r *report) error {
	for _, c := range codes {
		if slices.Contains(b.codes, c.name) {
			if err := b.timeCode(r, c); err != nil {
				return err
			}
		}
	}
	b.printSummary(r)
	return nil
}

func (b *bench) timeCode(r *report, c benchCode) error {
	var forms []*frameSet
	for _, systematic := range []bool{true, false} {
		frames, err := newFrameSet(b.scratch, c, systematic, b.framesFor(c, work{adaptive: true}))
		if err != nil {
			return err
		}
		defer frames.remove()
		forms = append(forms, frames)
	}

	fmt.Printf("\nCode %s: n = %d, k = %d, %s, Eb/N0 = %v dB. Latencies are µs for a call.\n", c.name, c.n, c.k, c.crc, c.ebn0)
	fmt.Printf("%-11s %-9s %-11s %9s %8s %9s %9s %9s %8s %6s\n",
		"work", "kernel", "form", "µs/frame", "Mb/s", "p50", "p99", "p99.9", "FER", "ratio")
	for _, w := range works {
		if !slices.Contains(b.works, w.name) {
			continue
		}
		var contenders []contender
		for _, kernel := range b.kernels {
			for _, frames := range forms {
				contenders = append(contenders, b.newLibrary(frames, w, kernel))
			}
		}
		if len(b.peers) > 0 {
			switch peer, err := b.fastestPeer(forms[0], w); {
			case errors.Is(err, errDeclined):
				fmt.Printf("%-11s %-9s has no decoder for this code, which its means leave out\n", w.name, peerName)
			case err != nil:
				return err
			default:
				contenders = append(contenders, peer)
			}
		}
		results, err := b.race(contenders)
		if err != nil {
			return err
		}
		for _, t := range results {
			if peer := results[len(results)-1]; peer.Contender == peerName && t.Contender != peerName {
				t.Ratio = t.ratioTo(peer)
			}
			r.Timings = append(r.Timings, t)
			printTiming(t)
		}
	}
	return nil
}

func printTiming(t timing) {
	var l latency
	if t.Latency != nil {
		l = *t.Latency
	}
	form := map[bool]string{false: "plain", true: "systematic"}[t.Systematic]
	fer := fmt.Sprintf("%.2g", float64(t.FrameErrors)/float64(t.Frames))
	if t.Work == encodeWork && t.Contender == peerName {
		fer = "" // that of a decoder which was not timed
	}
	fmt.Printf("%-11s %-9s %-11s %9s %8s %9s %9s %9s %8s %6s %s\n", t.Work, t.Contender, form,
		figure(t.Micros), figure(t.Mbps), figure(l.P50), figure(l.P99), figure(l.P999), fer, figure(t.Ratio), t.Variant)
}

func (b *bench) printSummary(r *report) {
	fmt.Printf("\nGeometric means over the codes but %s. A ratio is the peer's time over ours, both systematic.\n", longCode)
	fmt.Printf("%-38s %-9s %9s %9s %6s %6s %7s\n", "work", "kernel", "µs/frame", "plain", "ratio", "least", "on "+longCode)
	for _, w := range works {
		if !slices.Contains(b.works, w.name) {
			continue
		}
		for _, kernel := range b.kernels {
			var micros, plain, ratios []float64
			var longRatio float64
			for _, t := range r.Timings {
				switch {
				case t.Work != w.name || t.Contender != kernel:
				case t.Code != longCode && t.Systematic:
					micros, ratios = append(micros, t.Micros), append(ratios, t.Ratio)
				case t.Code != longCode:
					plain = append(plain, t.Micros)
				case t.Systematic:
					longRatio = t.Ratio
				}
			}
			ratios = slices.DeleteFunc(ratios, func(ratio float64) bool { return ratio == 0 })
			least := 0.0
			if len(ratios) > 0 {
				least = slices.Min(ratios)
			}
			fmt.Printf("%-38s %-9s %9s %9s %6s %6s %7s\n", w.title, kernel, figure(geometricMean(micros)),
				figure(geometricMean(plain)), figure(geometricMean(ratios)), figure(least), figure(longRatio))
		}
	}
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}

// figure shows at least three digits of a measurement, or nothing if there is none.
func figure(value float64) string {
	if !(value > 0) {
		return ""
	}
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(value)))), value)
}
