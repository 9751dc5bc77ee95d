package sim

import (
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

// revisions has the checksum of the recorded counts of each counting revision. If the counts
// change, raise countingRevision and add a line. Never edit the line of one that was released.
var revisions = map[int]uint32{
	3: 0x5e032f50,
}

// Saved runs resume only while these hold, on every architecture and kernel.
func TestSeedsGiveTheRecordedCounts(t *testing.T) {
	code := newCode(t, codec.Config{N: 100, K: 50, CRC: "crc6", Construction: "ga", RateMatching: "shorten-last"})
	list, two := codec.DecoderOptions{ListSize: 4}, []float64{2}
	recorded := map[string]struct {
		Experiment
		want Counts
	}{
		"awgn":      {Experiment{Code: code, EbN0: two}, Counts{1000, 368, 4, 5473, 107779, 0}},
		"redesign":  {Experiment{Code: code, Decoder: list, Redesign: true, Modulation: "qpsk", EsN0: []float64{1.5}}, Counts{1000, 202, 9, 2807, 50815, 9}},
		"rayleigh":  {Experiment{Code: code, Decoder: list, Channel: "rayleigh", EbN0: []float64{4}}, Counts{1000, 137, 8, 2003, 38201, 5}},
		"bec":       {Experiment{Code: code, Decoder: list, Channel: "bec", Probability: []float64{0.35}}, Counts{1000, 69, 4, 1081, 21027, 0}},
		"bsc":       {Experiment{Code: code, Channel: "bsc", Probability: []float64{0.05}}, Counts{1000, 197, 2, 2140, 34744, 0}},
		"64qam":     {Experiment{Code: code, Decoder: list, Modulation: "64qam", EbN0: []float64{6}}, Counts{512, 179, 13, 2451, 43679, 5}},
		"faded qam": {Experiment{Code: code, Redesign: true, Channel: "rayleigh", Modulation: "16qam", Demapper: "max-log", EbN0: []float64{8}}, Counts{1000, 164, 1, 2084, 38146, 0}},
		"own":       {Experiment{Code: code, OwnChannel: flips{}, Points: []float64{0.05}}, Counts{1000, 180, 2, 1848, 27636, 0}},
		"5G":        {Experiment{Code: must(nr.DCI(40, 108, 0x4601))(t), Decoder: list, EbN0: []float64{3}}, Counts{1000, 308, 0, 3421, 52061, 0}},
		"adaptive":  {Experiment{Code: code, Decoder: codec.DecoderOptions{ListSize: 8, Adaptive: true}, EbN0: two}, Counts{1000, 67, 12, 1113, 22639, 5}},
		"float":     {Experiment{Code: code, Decoder: codec.DecoderOptions{ListSize: 2, Arithmetic: "float"}, EbN0: two}, Counts{512, 104, 2, 1562, 30148, 0}},
		"scan":      {Experiment{Code: code, Decoder: codec.DecoderOptions{Algorithm: "scan"}, EbN0: two}, Counts{1000, 425, 12, 5466, 99194, 1}},
		"bp":        {Experiment{Code: code, Decoder: codec.DecoderOptions{Algorithm: "bp"}, EbN0: two}, Counts{512, 185, 2, 2503, 47167, 0}},
	}
	checksum := crc32.NewIEEE()
	for _, name := range slices.Sorted(maps.Keys(recorded)) {
		e, want := recorded[name].Experiment, recorded[name].want
		fmt.Fprintln(checksum, name, want)
		for _, kernel := range codec.Kernels() {
			e.Decoder.Kernel, e.MaxFrames, e.Seed = kernel, 1000, 1
			if e.Decoder.Arithmetic == "float" { // which no kernel has
				e.Decoder.Kernel = ""
			}
			if got := complete(t, e, 0).Points[0].Counts; got != want {
				t.Errorf("%s on %s: got %v, want %v", name, kernel, got, want)
			}
		}
	}
	if got := checksum.Sum32(); got != revisions[countingRevision] {
		t.Errorf("these are not the counts of revision %d: raise countingRevision, and add %#08x to revisions", countingRevision, got)
	}
}

func TestOldCurvesNameTheReleaseThatCountedThem(t *testing.T) {
	v1 := string(must(os.ReadFile(sample))(t))
	for _, test := range []struct {
		file string
		want []string // for a fixed list, SC, and a fixed list
	}{
		{v1, []string{"0.1.0", "0.1.0", "0.1.0"}},
		{strings.Replace(v1, `"0.1.0"`, `"0.2.0"`, 1), []string{"0.1.0", "0.2.0", "0.1.0"}},
		{strings.NewReplacer(`"0.1.0"`, `"0.2.0"`, `"done"`, `"decoder_revision": 1, "done"`).Replace(v1), []string{"0.2.0", "0.2.0", "0.2.0"}},
	} {
		savedAgain := must(Marshal(must(Unmarshal([]byte(test.file)))(t)...))(t)
		for i, c := range must(Unmarshal(savedAgain))(t) {
			if !c.Outdated() || c.Name() != c.Experiment.Name()+", counted by "+test.want[i] {
				t.Errorf("got %q, want %s", c.Name(), test.want[i])
			}
		}
	}
}

func TestAnOldCurveIsKeptAndCountedAnew(t *testing.T) {
	for _, path := range []string{sample, "testdata/results-v2.json"} {
		old := must(Load(path))(t)
		e, path := old[0].Experiment, save(t, "old.json", old...)
		for run, take := range []func(*File, ...Experiment) ([]*Curve, error){(*File).Resume, (*File).Append, (*File).Resume} {
			file := must(Open(path))(t)
			c := must(take(file, e))(t)[0]
			if c.Outdated() || c.Done() != (run > 0) {
				t.Errorf("run %d of %q is done at its start: %t", run, c.Name(), c.Done())
			}
			sameCounts(t, "the new curve", finish(t, c, 0), complete(t, e, 0))
			if err := file.Save(); err != nil {
				t.Fatal(err)
			}
			file.Close()
		}
		now := must(Load(path))(t)
		if len(now) != len(old)+1 || string(must(Marshal(now[:len(old)]...))(t)) != string(must(Marshal(old...))(t)) {
			t.Errorf("the file has %d curves, or the old ones have changed", len(now))
		}
	}
}

func TestNothingIsAddedToAnOutdatedCurve(t *testing.T) {
	for _, revision := range []int{countingRevision - 1, countingRevision + 1} {
		c := must(NewCurve(small(t)))(t)
		chunk, _ := c.Next()
		outcome := must(must(NewWorker(c.Experiment))(t).Run(chunk))(t)
		c.counter.Revision = revision
		file := must(Open(save(t, "cut.json", c)))(t)
		c = file.Curves[0]
		if _, ok := c.Next(); ok || c.Add(outcome) == nil || c.Run(t.Context(), 1, nil) == nil || c.Points[0].Frames != 0 {
			t.Errorf("a curve of revision %d went on", revision)
		}
		for range 2 {
			if err := file.Renew(); err != nil || len(file.Curves) != 2 || file.Curves[1].Outdated() {
				t.Errorf("the file has %d curves: %v", len(file.Curves), err)
			}
		}
		file.Close()
	}
}

// The file has CRCs without their top term, a reversed order, and puncturing with no construction named.
func TestAnOldFileOpensThoughItsCodesWouldBeRefused(t *testing.T) {
	checkSample(t, "testdata/poor-codes-v1.json")
}
