//go:build linux

package main

import (
	"encoding/binary"
	"math"
	"reflect"
	"slices"
	"testing"
)

func TestATurnCountsWrongFramesAndTimes(t *testing.T) {
	frames := &frameSet{benchCode: benchCode{k: 2}, count: 4, want: map[input][]byte{int8LLRs: {0, 1, 1, 1, 0, 0, 1, 0}}}
	turn := timer{command: []string{"timer"}, frames: frames, work: work{input: int8LLRs, batch: 2, group: 2}, timing: timing{Frames: 4}}
	output := []byte{0, 1, 0, 0, 0, 0, 1, 0}
	for _, cut := range [][]byte{nil, output, append(slices.Clone(output), 1)} {
		if turn.read(cut) == nil {
			t.Errorf("%v was taken for frames and times", cut)
		}
	}
	for _, nanoseconds := range []uint64{1000, 5000} {
		output = binary.NativeEndian.AppendUint64(output, nanoseconds)
	}
	if err := turn.read(output); err != nil || turn.timing.FrameErrors != 1 || turn.timing.Micros != 1.5 {
		t.Errorf("got %+v, %v", turn.timing, err)
	}
}

func TestTheSummaryKeepsFormsAndTheLongCodeApart(t *testing.T) {
	got := summarise([]timing{
		{Work: "sc", Contender: "avx2", Code: "A", Systematic: true, Micros: 1, Ratio: 2, Frames: 10, FrameErrors: 3},
		{Work: "sc", Contender: "avx2", Code: "A", Micros: 5, Ratio: 6, Frames: 10, FrameErrors: 4},
		{Work: "sc", Contender: "avx2", Code: longCode, Systematic: true, Micros: 7, Ratio: 8, Frames: 10},
		{Work: "sc", Contender: peerName, Code: "A", Systematic: true, Micros: 2, Frames: 10},
	}, "sc", "avx2")
	if want := (summary{[]float64{1}, []float64{5}, []float64{2}, 10, 3, 8}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestReadFigures(t *testing.T) {
	got := readFigures("slot 0: RNTI 0x4601, quality 0.93\nfound 6\na slot, p50: 81.5 us\n")
	if want := []callTiming{{What: "a slot, p50", Value: 81.5, Unit: "us"}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGeometricMean(t *testing.T) {
	if got := geometricMean([]float64{1, 4, 16}); math.Abs(got-4) > 1e-12 {
		t.Errorf("got %v, want 4", got)
	}
}

func TestARatioIgnoresTheMachinesChangesOfSpeed(t *testing.T) {
	var ours, peer timing
	for _, round := range [][2]float64{{2, 20}, {1, 20}, {3, 30}, {4, 40}} {
		ours.record(round[0], 100)
		peer.record(round[1], 100)
	}
	if ratio := ours.ratioTo(peer); ratio != 10 || ours.Micros != 2.5 || ours.Mbps != 40 {
		t.Errorf("got a ratio of %v from %+v", ratio, ours)
	}
}
