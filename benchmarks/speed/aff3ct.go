//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/codec/crc"
)

const peerName = "aff3ct"

// A peerDecoder is one of the simulator's fast decoders, all of which are systematic.
type peerDecoder struct {
	kind, simd string // its --dec-type and --dec-simd
	bits       int    // of an LLR
}

// A simulator is the contender that runs the stock aff3ct program. That makes its
// own frames and times each of its tasks, so only the coding itself is counted.
type simulator struct {
	program   string
	arguments []string
	tasks     []string // whose times add up to the work
	k         int
	timing    timing
}

// errDeclined means that the peer runs, but has no decoder for a work and a code.
var errDeclined = errors.New("the peer cannot do this")

// fastestPeer races the work's decoders in each program, in turns of some
// milliseconds, and returns the fastest with a clean record.
func (b *bench) fastestPeer(frames *frameSet, w work) (*simulator, error) {
	trialFrames := max(groupFrames, (1<<21)/(frames.n*w.listSize))
	var able []contender
	for _, program := range b.peers {
		for _, decoder := range w.peer {
			s, err := newSimulator(program, decoder, frames, w)
			if err != nil {
				return nil, err
			}
			s.timing.Frames = trialFrames
			if err := s.turn(); err == nil {
				able = append(able, s)
			} else if !strings.Contains(err.Error(), "only supports") { // some lengths and instruction sets
				return nil, err
			}
		}
	}
	if len(able) == 0 {
		return nil, errDeclined
	}
	trials, err := b.race(able)
	if err != nil {
		return nil, err
	}
	winner := 0
	for i, trial := range trials {
		if trial.ratioTo(trials[winner]) > 1 {
			winner = i
		}
	}
	fastest := able[winner].(*simulator)
	fastest.timing.Turns, fastest.timing.Frames = nil, max(trialFrames, b.framesFor(frames.benchCode, w))
	return fastest, nil
}

func newSimulator(program string, d peerDecoder, frames *frameSet, w work) (*simulator, error) {
	code, err := codec.New(frames.config(true))
	if err != nil {
		return nil, err
	}
	order, err := codefile.MarshalAFF3CT(codefile.OrderOf(code), "awgn", 1)
	if err != nil {
		return nil, err
	}
	orderPath := filepath.Join(frames.folder, "order.pc")
	if err := os.WriteFile(orderPath, order, 0o600); err != nil {
		return nil, err
	}
	check, err := crc.Parse(frames.crc)
	if err != nil {
		return nil, err
	}

	s := &simulator{program: program, k: frames.k, tasks: []string{"decode_siho"},
		timing: timing{Work: w.name, Code: frames.name, Contender: peerName, Systematic: true,
			Variant: fmt.Sprintf("%s %s, %d bits, %s", d.kind, d.simd, d.bits, filepath.Base(program))}}
	if w.input == packedBits {
		s.tasks, s.timing.Variant = []string{"build", "encode"}, fmt.Sprintf("%d bits, %s", d.bits, filepath.Base(program))
	}
	// Its K includes the CRC, but its Eb/N0 counts message bits alone, as ours does.
	s.arguments = strings.Fields(fmt.Sprintf(`--sim-cde-type POLAR --sim-threads 1 --sim-stats --ter-freq 0
		--sim-prec %d -N %d -K %d -m %v -M %[4]v --mnt-max-fe 1000000000
		--src-implem FAST --chn-implem FAST --mdm-implem FAST
		--crc-poly %#x --crc-size %d --crc-implem FAST
		--dec-implem FAST --dec-type %s --dec-simd %s --dec-lists %d --enc-fb-gen-method FILE`,
		d.bits, frames.n, frames.k+check.Width(), frames.ebn0, check.LowTerms(), check.Width(), d.kind, d.simd, w.listSize))
	s.arguments = append(s.arguments, "--enc-fb-awgn-path", orderPath)
	if d.bits == 16 {
		// Its default of 6 bits is meant for the 8-bit decoders, and would cost errors here.
		s.arguments = append(s.arguments, "--qnt-bits", "8", "--qnt-dec", "2")
	}
	return s, nil
}

// turn decodes the same frames each time, so that turns differ only in their speed.
func (s *simulator) turn() error {
	output, err := execute(s.program, append(s.arguments, "--sim-max-fra", strconv.Itoa(s.timing.Frames))...)
	if err != nil {
		return err
	}
	outcome, err := readSimulation(string(output), s.tasks)
	if err != nil {
		return fmt.Errorf("%s: %w, in:\n%s", s.program, err, output)
	}
	s.timing.Frames, s.timing.FrameErrors = outcome.frames, outcome.frameErrors
	s.timing.record(outcome.micros, s.k)
	return nil
}

func (s *simulator) result() timing { return s.timing }

type simulation struct {
	frames, frameErrors int
	micros              float64 // for each frame
}

// readSimulation finds the counts and the tasks' mean latencies in the simulator's two tables.
func readSimulation(output string, tasks []string) (s simulation, err error) {
	number := func(cell string) float64 {
		value, problem := strconv.ParseFloat(cell, 64)
		err = errors.Join(err, problem)
		return value
	}
	missing := len(tasks)
	for line := range strings.Lines(output) {
		cells := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("| \n", r) })
		switch {
		case len(cells) >= 7 && !strings.HasPrefix(line, "#"): // Es/N0, Eb/N0, frames, bit errors, frame errors, ...
			s.frames, s.frameErrors = int(number(cells[2])), int(number(cells[4]))
		case len(cells) == 13 && s.frames > 0: // #, module, task, timer, calls, ..., mean, least and most latency
			for _, task := range tasks {
				if cells[2] == task {
					s.micros += number(cells[10]) * number(cells[4]) / float64(s.frames)
					missing--
				}
			}
		}
	}
	if err == nil && (missing != 0 || s.micros == 0) {
		err = fmt.Errorf("found no time for %s", strings.Join(tasks, " and "))
	}
	return s, err
}
