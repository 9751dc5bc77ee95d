package nr

import (
	"cmp"
	"math"
)

// A sum of bursts passes the CRC if any one of them is strong, whatever the others hold. Its frame
// number is then that burst's, counted on at 20 ms a burst. This file checks that the bursts bear that out.
// capi/nr_bch.c does the same for C.

// The log-likelihood ratios at which the bursts are taken to be 20 ms apart, and not to be.
const (
	proven  = 8
	refuted = -4
)

// share is how well a burst is expected to fit, against the best one, which is the best partly by luck.
const share = 0.8

// A match says how well a burst fits the codeword that it should hold.
type match struct {
	correlation float64
	perfect     float64 // what that would be if every sign agreed
	energy      float64
}

// score is the square, with its sign, of the correlation in standard deviations of noise.
func (m match) score() float64 {
	if m.energy == 0 {
		return 0
	}
	return m.correlation * math.Abs(m.correlation) / m.energy
}

// confirms reports whether the last burst holds a payload that was decoded under a guess of its phase.
func (s *series[T]) confirms(payload [bchA]byte, phase int) bool {
	if phase == 0 {
		return packPayload(payload) != 0 // LLRs that merely lean positive decode to zeros
	}
	// Under a wrong guess the bursts are still codewords, but each shows another phase than the guessed one.
	if phaseOf(&payload) != phase {
		return false
	}
	var matches [phases]match
	best, unit := 0, s.largest()
	for age := range s.count() {
		matches[age] = s.match(age, s.cell.earlier(payload, age), unit)
		if age <= phase && matches[age].score() > matches[best].score() {
			best = age
		}
	}
	return s.cell.earlier(payload, best) != 0 && (best == 0 || inStep(&matches, best))
}

// inStep reports whether the other bursts fit as the best one does, and not as they would fit a wrong
// codeword. It asks the newest first, and older ones for as long as the answer is open.
func inStep(matches *[phases]match, best int) bool {
	// On one scale, a burst's correlation is in proportion to its noise: a half of it, for true LLRs.
	signal := matches[best].correlation
	gain := share * signal / max(matches[best].energy-signal*signal/bchE, 0)
	evidence, alone := 0.0, true
	for age, m := range matches {
		if age == best || m.energy == 0 {
			continue
		}
		// The correlation has this mean or else 0, and the energy as its variance.
		mean := min(gain*m.energy, m.perfect)
		evidence += (m.correlation - mean/2) * mean / m.energy
		if evidence > proven || evidence < refuted {
			return evidence > proven
		}
		alone = false
	}
	return alone // all the others were missed, which leaves the caller's word for the spacing
}

// largest returns the largest finite magnitude, or 1 if that is 0.
func (s *series[T]) largest() (largest float64) {
	for _, llr := range s.llrs {
		if size := math.Abs(s.value(llr)); size > largest && size <= math.MaxFloat64 {
			largest = size
		}
	}
	return cmp.Or(largest, 1)
}

// match counts LLRs in a unit that keeps their squares in range, and a certainty as one unit.
func (s *series[T]) match(age int, payload uint32, unit float64) (m match) {
	word := s.generator.encode(payload)
	for i, llr := range s.burst(age) {
		value := max(-1, min(s.value(llr)/unit, 1))
		m.correlation += value * word.sign(i)
		m.perfect += math.Abs(value)
		m.energy += value * value
	}
	return m
}

// earlier returns, first bit lowest, the payload that was sent so many bursts before this one.
func (c Cell) earlier(payload [bchA]byte, age int) uint32 {
	c.scramble(&payload)
	places, sfn := payloadPattern[sfnAt:halfFrameAt], 0
	for _, place := range places {
		sfn = sfn<<1 | int(payload[place])
	}
	sfn -= 2 * age // only its low bits are kept, so it wraps
	for i, place := range places {
		payload[place] = byte(sfn >> (len(places) - 1 - i) & 1)
	}
	c.scramble(&payload)
	return packPayload(payload)
}
