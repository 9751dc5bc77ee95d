//go:build linux

package main

import (
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/polarfec/polarfec/codec/crc"
)

const peerName = "aff3ct"

// A peerCoder is one of the coders of timers/aff3ct.cpp, all of which are systematic.
type peerCoder struct {
	kind string
	bits int // of its numbers
}

// fastestPeer races the work's coders in each program, in a few short turns, and
// returns the fastest with a clean record.
func (b *bench) fastestPeer(frames *frameSet, w work) (*timer, error) {
	check, err := crc.Parse(frames.crc)
	if err != nil {
		return nil, err
	}
	input := w.input
	if input == int8LLRs {
		input = float32LLRs // which it quantises for itself
	}
	var timers []*timer
	for _, program := range b.peers {
		for _, coder := range w.peer {
			t := b.newTimer(frames, w, peerName, program, frames.frozenPath(), frames.inputPath(input), coder.kind,
				strconv.Itoa(coder.bits), strconv.Itoa(w.listSize), fmt.Sprintf("%#x", check.LowTerms()), strconv.Itoa(check.Width()))
			t.timing.Variant = fmt.Sprintf("%s, %d bits, %s", coder.kind, coder.bits, filepath.Base(program))
			timers = append(timers, t)
		}
	}
	if len(timers) == 1 {
		return timers[0], nil
	}

	const trialRounds, trialShare = 3, 8
	var trials []*timer
	for _, t := range timers {
		trial := *t
		trial.turnTime /= 2
		if w.listSize > 1 {
			trial.timing.Frames = roundUp(t.timing.Frames/trialShare, w.group)
		}
		trials = append(trials, &trial)
	}
	results, err := b.race(trials, min(b.rounds, trialRounds))
	if err != nil {
		return nil, err
	}
	winner := 0
	for i, result := range results {
		if result.ratioTo(results[winner]) > 1 {
			winner = i
		}
	}
	return timers[winner], nil
}
