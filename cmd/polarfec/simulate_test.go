package main

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
	"github.com/polarfec/polarfec/sim"
)

// simulated runs simulate with --json, and returns its curves.
func simulated(t *testing.T, flags string) []*sim.Curve {
	t.Helper()
	curves, err := sim.Unmarshal([]byte(output(t, "", "simulate --json "+flags)))
	if err != nil {
		t.Fatalf("simulate %s: %v", flags, err)
	}
	return curves
}

func countsOf(c *sim.Curve) map[float64]sim.Counts {
	counts := map[float64]sim.Counts{}
	for _, p := range c.Points {
		counts[p.Value] = p.Counts
	}
	return counts
}

func TestSimulateNeedsNoArguments(t *testing.T) {
	got := polarfec(t, "", "simulate --max-frames 20")
	for _, want := range []string{"(1024, 488) crc24c pw, list 8; BPSK over AWGN", "Eb/N0 (dB)", "\n       1.25          20", "<1.68e-01", "µs a frame", "kernel"} {
		if !strings.Contains(got.stdout, want) || got.stderr != "" || got.status != statusOK {
			t.Errorf("%q is missing from %+v", want, got)
		}
	}
}

func TestSimulateComparesEveryCombination(t *testing.T) {
	for flags, want := range map[string][]string{
		"-n 16 -k 8 --construction pw,GA --design-ebn0 2 --beta 1.2 -L 1 -L 2": {
			"(16, 8) pw beta 1.2, SC", "(16, 8) pw beta 1.2, list 2", "(16, 8) ga at 2 dB, SC", "(16, 8) ga at 2 dB, list 2",
		},
		"-n 16 -k 8 --construction pw,ga,nr --design-ebn0 -1:2:3 --beta 1.1,1.3": {
			"(16, 8) pw beta 1.1, SC", "(16, 8) pw beta 1.3, SC", "(16, 8) ga at -1 dB, SC", "(16, 8) ga at 1 dB, SC", "(16, 8) ga at 3 dB, SC", "(16, 8) nr, SC",
		},
		"-n 16 -k 8 --modulation qpsk,16QAM --demapper exact,max-log":                    {"(16, 8) pw, SC", "(16, 8) pw, SC", "(16, 8) pw, SC, max-log"},
		"-n 16 -k 8 --modulation 64qam --interleaver random,none":                        {"(16, 8) pw, SC", "(16, 8) pw, SC, not interleaved"},
		"-n 16 -k 8 --construction ga,nr --redesign":                                     {"(16, 8) ga redesigned, SC", "(16, 8) nr, SC"},
		"-n 15 -k 4 --rate-matching shorten-last,puncture-random --puncture-seed 3":      {"(15, 4) pw shorten-last, SC", "(15, 4) pw puncture-random, SC"},
		"--nr dci -a 40 -e 108,216 --rnti 0x4601":                                        {"nr dci a=40 e=108 rnti=0x4601, SC", "nr dci a=40 e=216 rnti=0x4601, SC"},
		"-n 8 --info-positions 4,6,7,8 --one-based --arithmetic fixed,exact":             {"(8, 4) own positions, SC", "(8, 4) own positions, SC, exact"},
		"-n 8 -k 2,4 --label low,rate --label high --channel rayleigh --modulation qpsk": {"low,rate", "high"},
	} {
		var got []string
		for _, c := range simulated(t, flags+" --ebn0 2 --max-frames 10") {
			got = append(got, c.Experiment.Name())
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", flags, got, want)
		}
	}
}

func TestSimulateReadsRangesAsMATLABDoes(t *testing.T) {
	got := simulated(t, "-n 8 -k 4 --max-frames 1 --esn0 -0.3:0.1:0,5 --esn0 3:-1:1.5")[0].Experiment.EsN0
	if want := []float64{-0.3, -0.2, -0.1, 0, 5, 3, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSimulateKeepsAndExtendsItsFile(t *testing.T) {
	t.Chdir(t.TempDir())
	const code = "-n 32 -k 16 --seed 5 "
	simulated(t, code+"--ebn0 2 --max-frames 50 -o r.json")
	want := countsOf(simulated(t, code+"--ebn0 1,2 --threads 1")[0])
	for _, flags := range []string{code + "--ebn0 1,2 --threads 3 -o r.json", "r.json"} {
		if got := countsOf(simulated(t, flags)[0]); !maps.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", flags, got, want)
		}
	}
	before, _ := os.ReadFile("r.json")
	refused := polarfec(t, "", "simulate -n 32 -k 17 --ebn0 1,2 -o r.json")
	if after, _ := os.ReadFile("r.json"); !strings.Contains(refused.stderr, "another experiment") || !slices.Equal(before, after) {
		t.Errorf("another experiment gave %+v", refused)
	}
	simulated(t, "-n 32 -k 17 --ebn0 1 -o r.json --append")
	if both := simulated(t, "r.json"); len(both) != 2 || !maps.Equal(countsOf(both[0]), want) {
		t.Errorf("after --append the file has %d curves", len(both))
	}
	printed := polarfec(t, "", "simulate "+code+"--ebn0 1,2 --csv -o r.csv").stdout
	if saved, _ := os.ReadFile("r.csv"); string(saved) != printed || strings.Count(printed, "\n") != 3 {
		t.Errorf("printed %q and saved %q", printed, saved)
	}
}

func TestLeastLengthIsALowerBound(t *testing.T) {
	exact, tried := 0, 0
	for n := 40; n <= 140; n += 3 {
		for k := 1; k < n; k += 7 {
			config := codec.Config{N: n, K: k, RateMatching: []string{"", "", "repeat", "shorten-last"}[k%4]}
			code, err := codec.New(config)
			if err != nil {
				continue
			}
			got, want := leastLength(config), int64(max(n, code.MotherLength()))
			if tried++; got > want {
				t.Errorf("%v: got %d, want %d", code, got, want)
			} else if got == want {
				exact++
			}
		}
	}
	if exact < max(tried, 100)*9/10 {
		t.Errorf("only %d of %d are exact", exact, tried)
	}
}

func TestTablesOfOtherProgramsArePrintedAndDrawn(t *testing.T) {
	inNewDirectory(t, map[string]string{"aff3ct.txt": readFile(t, repository, "sim/testdata/aff3ct.txt")})
	if got := output(t, "", "simulate aff3ct.txt"); !strings.Contains(got, "AFF3CT (160, 64) SCL 8; BPSK over AWGN; imported") || !strings.Contains(got, "8.05e-04") {
		t.Errorf("got %s", got)
	}
	output(t, "", "simulate -n 8 -k 4 --ebn0 1,2 -o ours.csv")
	output(t, "", "plot aff3ct.txt ours.csv --limit -o both.svg")
	if figure := readFile(t, "both.svg"); !strings.Contains(figure, "AFF3CT (160, 64)") || !strings.Contains(figure, "(8, 4) pw, SC") {
		t.Error("a curve is missing from the legend")
	}
}

func TestSimulateCountsAnewBesideAnOldCurve(t *testing.T) {
	old := readFile(t, repository, "sim/testdata/list-64-v1.json")
	inNewDirectory(t, map[string]string{"old.json": old, "cut.json": strings.Replace(old, `"max_frames": 100`, `"max_frames": 200`, 1)})
	if got := output(t, "", "simulate old.json"); !strings.Contains(got, "counted by 0.1.0") || readFile(t, "old.json") != old {
		t.Errorf("got %s", got)
	}
	if got := output(t, "", "simulate -n 64 -k 24 --crc crc6 -L 64 --ebn0 1 --max-frames 200 -o old.json"); strings.Contains(got, "0.1.0") {
		t.Errorf("got %s", got)
	}
	for _, path := range []string{"old.json", "cut.json", "cut.json"} {
		both := simulated(t, path)
		if len(both) != 2 || both[0].Points[0].Frames != 100 || both[1].Outdated() || !both[1].Done() {
			t.Errorf("%s has %s", path, readFile(t, path))
		}
	}
	for _, labels := range []string{"", " --label A --label A"} {
		output(t, "", "plot old.json -o both.svg"+labels)
		if !strings.Contains(readFile(t, "both.svg"), "counted by 0.1.0") {
			t.Errorf("with%s, the legend does not name the release", labels)
		}
	}
}

func TestSimulateSaysThatASweepStoppedShort(t *testing.T) {
	statistical.Test(t)
	r := polarfec(t, "", "simulate -n 2 -k 1 --ebn0 20,30 --min-fer 1e-9")
	if r.status != statusOK || !strings.Contains(r.stderr, "stopped short of min_fer 1e-09") {
		t.Errorf("got %+v", r)
	}
}

func TestSimulateRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	for flags, cause := range map[string]string{
		"--ebn0 0:3:0.5":     "START:STEP:STOP",
		"--ebn0 0:3":         "START:STEP:STOP",
		"--ebn0 0:0:3":       "a step of 0",
		"--ebn0 0:1e-300:3":  "limited to 1000 points",
		"--ebn0 1,nan":       `"nan" is not a finite number`,
		"--ebn0 ,":           "empty",
		"--ebn0 1 --esn0 1":  "choose one",
		"--target-fer 2":     "--target-fer 2 is not between",
		"-L 1,x":             "not a whole number",
		"-L 1,2 --label one": "once for each curve",
		"--json --csv":       "not both",
		"-o -":               "--json",
		"-o /dev/fd/1":       "--json",
		"--append":           "needs -o",
		"--beta 1:0:2":       "a step of 0",
		"--snr-offsets 1,2":  "--snr-offsets has 2 values",
		"-n 8 -k 4 --construction ga --redesign --design-ebn0 1,2": "the same curve",
		// These codes could not even be built.
		"-n 600000 --crc none -k 400000" + strings.Repeat(",400000", 32): "add up to more than",
		"-o missing/r.json":                               "cannot write missing/r.json",
		"missing.json":                                    "no such file",
		"missing.json --seed 1":                           "--seed cannot go with a results file",
		"-n 8 -k 4 --redesign":                            "redesign needs",
		"-n 8 -k 4 --adaptive":                            "needs a code with a CRC",
		"-n 8 -k 4 --construction pw,hpw --design-ebn0 1": "--design-ebn0 applies only",
		"-L 1" + strings.Repeat(",1", 40) + " -k 1" + strings.Repeat(",1", 40): "more than 1000 curves",
	} {
		expectRefusal(t, "", "simulate "+flags, cause)
	}
}

func FuzzPoints(f *testing.F) {
	f.Add("0:0.5:3,7 -1e1")
	f.Fuzz(func(t *testing.T, text string) {
		var points []float64
		if pointsFlag(&points).Set(text) == nil && (len(points) == 0 || len(points) > sim.MaxPoints) {
			t.Errorf("%q gave %d points", text, len(points))
		}
	})
}
