//go:build linux

package main

import (
	"math"
	"slices"
	"testing"
)

// The layout is that of aff3ct 3.0.2. The figures are made up: 16 frames go in each of 64 calls.
const simulatorOutput = `# The simulation is running...
#     Es/N0 |    Eb/N0 ||      FRA |       BE |       FE |      BER |      FER ||  SIM_THR |    ET/RT
      -1.22 |     2.00 ||     1024 |     2321 |       63 | 4.76e-03 | 6.15e-02 ||    3.351 | 00h00'00
#       MODULE |              TASK |   TIMER ||    CALLS |     TIME |   PERC ||  AVERAGE |  MINIMUM |  MAXIMUM ||  AVERAGE |  MINIMUM |  MAXIMUM
#      Encoder |            encode |       * ||       64 |     0.01 |   4.18 ||   172.07 |    10.96 |   270.47 ||    80.00 |    73.79 |    93.47
#          CRC |             build |       * ||       64 |     0.00 |   1.74 ||   196.53 |     9.40 |   345.61 ||    16.00 |    11.41 |    51.90
#      Decoder |       decode_siho |       * ||       64 |     0.00 |   1.67 ||   204.80 |     9.11 |   269.17 ||     8.00 |     7.81 |    53.57
`

func TestReadSimulation(t *testing.T) {
	for micros, tasks := range map[float64][]string{0.5: {"decode_siho"}, 6: {"build", "encode"}} {
		got, err := readSimulation(simulatorOutput, tasks)
		if want := (simulation{1024, 63, micros}); err != nil || got != want {
			t.Errorf("%v: got %v, %v, want %v", tasks, got, err, want)
		}
	}
	for _, output := range []string{"", "usage: aff3ct [options]\n", simulatorOutput} {
		if got, err := readSimulation(output, []string{"encode", "absent"}); err == nil {
			t.Errorf("a missing task gave %v", got)
		}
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
