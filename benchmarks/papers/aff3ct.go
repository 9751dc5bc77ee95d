package main

import (
	"fmt"
	"math"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/sim"
)

// A published point is a frame error rate and the number of errors behind it.
type published struct {
	ebn0, fer float64
	errors    int64
}

// A reference quotes two points of a curve in aff3ct/error_rate_references at
// commit 021a9e0, under POLAR/AWGN/BPSK: one for the tests, and one near 1e-4.
type reference struct {
	file        string
	config      codec.Config
	decoder     codec.DecoderOptions
	quick, deep published
}

func gaCode(k int, crc string) codec.Config {
	return codec.Config{N: 2048, K: k, CRC: crc, Construction: "ga", Systematic: true}
}

var references = []reference{
	{"SC/Polar_N128_K96_SC_NO_SYS_p32", codec.Config{N: 128, K: 96, Construction: "ga"},
		codec.DecoderOptions{}, published{4, 0.0182, 502}, published{5.75, 7.95e-5, 500}},
	{"SC/Polar_N1024_K512_SC_5G_intra_p32", codec.Config{N: 1024, K: 512, Construction: "nr", Systematic: true},
		codec.DecoderOptions{}, published{2, 0.102, 1371}, published{3.7, 8.01e-5, 500}},
	{"SC/Polar_N2048_K1723_SC_GA_intra_p32", gaCode(1723, ""),
		codec.DecoderOptions{}, published{3.75, 0.0668, 506}, published{4.5, 1.06e-3, 500}},
	{"SC/Polar_N4096_K2048_SC_GA_FB_NOISE_0_794_intra_p32", codec.Config{N: 4096, K: 2048, Construction: "ga", DesignEbN0: new(2.0), Systematic: true},
		codec.DecoderOptions{}, published{1.7, 0.0932, 533}, published{2.8, 1.01e-4, 500}},
	{"SCL/Polar_N2048_K1723_SCL_L32_NO_SPC_p32", gaCode(1723, ""),
		codec.DecoderOptions{ListSize: 32}, published{3.25, 0.0725, 105}, published{4.5, 1.19e-4, 100}},
	{"SCL/Polar_N2048_K1723_SCL_L32_CRC32_SPC4_p32", gaCode(1723, "crc32"),
		codec.DecoderOptions{ListSize: 32}, published{3.25, 0.0865, 106}, published{4, 4.52e-5, 100}},
	{"ASCL/Polar_N320_K160_ASCL_FA_L32_CRC24_SPC4_p32", codec.Config{N: 320, K: 136, CRC: "crc24a", Construction: "ga", RateMatching: "shorten-last", Systematic: true},
		codec.DecoderOptions{ListSize: 32, Adaptive: true}, published{2, 0.0706, 504}, published{3.5, 6.63e-5, 500}},
	{"ASCL/Polar_N2048_K1024_ASCL_L008_CRC32_SPC4_p32", gaCode(1024, "crc32"),
		codec.DecoderOptions{ListSize: 8, Adaptive: true}, published{1.3, 0.105, 221}, published{2.2, 1.2e-4, 200}},
	{"ASCL/Polar_N2048_K1024_ASCL_L032_CRC32_SPC4_p32", gaCode(1024, "crc32"),
		codec.DecoderOptions{ListSize: 32, Adaptive: true}, published{1.1, 0.129, 232}, published{2, 7.2e-5, 201}},
}

// at returns the trial for a point. GA with no design channel is redesigned for it, as AFF3CT does.
func (r reference) at(p published, errors, frames int64) trial {
	redesign := r.config.Construction == "ga" && r.config.DesignEbN0 == nil
	return trial{r.config, sim.Experiment{Decoder: r.decoder, Redesign: redesign, EbN0: []float64{p.ebn0}, MaxErrors: errors, MaxFrames: frames}}
}

// excess returns by how many standard deviations of the two counts ours is worse.
func (p published) excess(ours sim.Counts) float64 {
	errors := max(float64(ours.FrameErrors), 0.5)
	return math.Log(errors/float64(ours.Frames)/p.fer) / math.Sqrt(1/errors+1/float64(p.errors))
}

// aff3ct repeats the low end of AFF3CT's published GA and 5G curves.
func aff3ct(l *lab) error {
	var trials []trial
	for _, r := range references {
		trials = append(trials, r.at(r.deep, l.errors, int64(l.bits/float64(r.config.N))))
	}
	curves, err := l.measure("aff3ct", trials)
	if err != nil {
		return err
	}
	rows := [][]string{{"AFF3CT's file", "Eb/N0", "Its FER (errors)", "Ours (errors)", "Worse by, in standard deviations"}}
	for i, r := range references {
		ours := curves[i].Points[0]
		rows = append(rows, []string{
			"`" + r.file + "`", fmt.Sprint(r.deep.ebn0), fmt.Sprintf("%.2e (%d)", r.deep.fer, r.deep.errors),
			fmt.Sprintf("%.2e (%d)", ours.FER().Value, ours.FrameErrors), fmt.Sprintf("%+.1f", r.deep.excess(ours.Counts)),
		})
	}
	l.table(rows)
	return nil
}
