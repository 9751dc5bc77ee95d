package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

func benched(t *testing.T, flags string) speeds {
	t.Helper()
	return jsonLines[speeds](t, output(t, "", "bench --json --seconds 1e-6 "+flags))[0]
}

// A repetition code is uncoded BPSK, which loses 7.9 % of its bits at 0 dB.
func TestBenchDecodesRealNoise(t *testing.T) {
	for _, flags := range []string{"", "--llr-type float64", "--llr-type int16 --packed", "--llr-type int8"} {
		s := benched(t, "-n 16 -k 1 --ebn0 0 "+flags)
		decode := s.Timings[len(s.Timings)-1]
		if rate := float64(*decode.FrameErrors) / float64(s.Frames); rate < 0.05 || rate > 0.11 || !(decode.Best > 0 && decode.Best <= decode.Median) {
			t.Errorf("%s: an error rate of %v, %+v", flags, rate, decode)
		}
	}
}

func TestBenchComparesKernelsOnTheSameFrames(t *testing.T) {
	var kernels []string
	var counts []int
	for _, m := range benched(t, "--nr uci -a 12 -e 40 -L 2 --all-kernels --packed").Timings {
		if m.Task == "decode" && m.Batch == 1 {
			kernels, counts = append(kernels, m.Kernel), append(counts, *m.FrameErrors)
		}
	}
	if !slices.Equal(kernels, codec.Kernels()) || len(slices.Compact(counts)) != 1 || counts[0] == 0 {
		t.Errorf("kernels %v, frame errors %v", kernels, counts)
	}
}

func TestBenchNeedsNoArguments(t *testing.T) {
	if testing.Short() {
		t.Skip("SKIPPED: slow on the portable kernel")
	}
	if got := output(t, "", "bench --seconds 1e-6"); !strings.HasPrefix(got, "(1024, 488) crc24c pw, list 8") || !strings.Contains(got, "= 2 dB") {
		t.Error(got)
	}
}

func TestBenchRefusals(t *testing.T) {
	for flags, want := range map[string]string{
		"--llr-type int4":                  "int4",
		"--seconds 1e9":                    "limited",
		"--ebn0 999":                       "-100 to 100",
		"--all-kernels --kernel portable":  "not both",
		"--all-kernels --arithmetic float": "fixed",
	} {
		expectRefusal(t, "", "bench -n 8 -k 4 "+flags, want)
	}
}

func TestInfoNamesTheKernelInUse(t *testing.T) {
	t.Setenv("POLARFEC_KERNEL", "portable")
	if got := jsonLines[info](t, output(t, "", "info --json"))[0]; got.Kernel != "portable" || got.Version != codec.Version {
		t.Errorf("%+v", got)
	}
	if got := output(t, "", "info"); !strings.Contains(got, "kernel          portable\n") {
		t.Error(got)
	}
	t.Setenv("POLARFEC_KERNEL", "mmx")
	expectRefusal(t, "", "info", `POLARFEC_KERNEL "mmx"`)
}
