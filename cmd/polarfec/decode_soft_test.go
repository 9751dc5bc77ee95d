package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"
)

// The single parity check of length 4, whose true a-posteriori values are by brute force.
const (
	parityCheck = "decode -n 4 --info-positions 1,2,3 "
	parityLLRs  = "-3.98828125 -1.267578125 2.4482421875 2.05078125\n"
)

func TestSoftJSONHasTheTrueValues(t *testing.T) {
	var got struct {
		LLR        []float64
		MessageLLR []float64 `json:"message_llr"`
		Wrong      float64   `json:"error_probability"`
	}
	if err := json.Unmarshal([]byte(output(t, parityLLRs, parityCheck+"-L 8 --arithmetic exact --soft --json")), &got); err != nil {
		t.Fatal(err)
	}
	values := append(append(got.LLR, got.MessageLLR...), got.Wrong)
	for i, want := range []float64{-4.751199, -2.735786, 3.336606, 3.030944, -3.182427, 2.756834, 3.030944, 0.074869} {
		if math.Abs(values[i]-want) > 1e-5 {
			t.Errorf("got %+v", got)
		}
	}
}

func TestLLRFilesReadBack(t *testing.T) {
	t.Chdir(t.TempDir())
	const scan = parityCheck + "--algorithm scan "
	output(t, "-4 -1 2 3\n1 1 1 1\n", scan+"--llr-output want.txt --message-llr-output message.csv")
	if got := readFile(t, "want.txt") + readFile(t, "message.csv"); got != "-5 -3 3 4\n2 2 2 2\n-3,3,4\n2,2,2\n" {
		t.Errorf("got %q", got)
	}
	for _, name := range []string{"llrs.npy", "llrs.f32", "llrs.f64", "llrs.csv"} {
		output(t, "4 1 -2 -3\n-1 -1 -1 -1\n", scan+"--negate --llr-output "+name)
		// With nothing frozen, SCAN gives its input back.
		output(t, "", "decode -n 4 -k 4 --algorithm scan --llr-output back.txt "+name)
		if got := readFile(t, "back.txt"); got != "5 3 -3 -4\n-2 -2 -2 -2\n" {
			t.Errorf("%s holds %q", name, got)
		}
	}
}

func TestDecisionLLRsWithAndWithoutAGenie(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("sent.txt", []byte("000\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for flags, want := range map[string]string{"": "1 -3 4 10\n", "--genie sent.txt": "1 -3 -2 0\n"} {
		output(t, "-4 -1 2 3", parityCheck+"--decision-llr-output got.txt "+flags)
		if got := readFile(t, "got.txt"); got != want {
			t.Errorf("with %q it gave %q", flags, got)
		}
	}
}

func TestSoftFlagMistakes(t *testing.T) {
	t.Chdir(t.TempDir())
	for flags, words := range map[string]string{
		"--hard --soft --json":                    "set --llr-scale",
		"--llr-output a.i8":                       "end its name in",
		"--llr-output a.txt -o a.txt":             "would overwrite",
		"--llr-output a --message-llr-output ./a": "would overwrite",
		"--genie a.txt":                           "only to --decision-llr-output",
		"-L 2 --decision-llr-output a.txt":        "size 1",
		"--soft --json --whole-list":              "cannot go with --whole-list",
		"--algorithm bp -L 2":                     "--list-size is 2",
		"--algorithm scan --json --whole-list":    "keep no list",
	} {
		if got := polarfec(t, "1 1 0 0", parityCheck+flags); !strings.Contains(got.stderr, words) || got.stdout != "" {
			t.Errorf("%s gave %+v", flags, got)
		}
	}
	if files, _ := os.ReadDir("."); len(files) > 0 {
		t.Errorf("a mistake left %v", files)
	}
}
