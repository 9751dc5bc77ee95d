package main

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/codec/ratematch"
)

func TestFlagsBuildTheCodeOfTheirConfig(t *testing.T) {
	inNewDirectory(t, map[string]string{
		"profile.csv": "\ufeffEs/N0\r\n-9,5;-9;4;4;4;0,5;-9;4\r\n",
		"matlab.txt":  "frozen = [1, 2, 3, 5];\r\n",
	})
	for flags, config := range map[string]codec.Config{
		"-n 0x40 -k 020 --crc CRC11 --systematic --bit_reversed":         {N: 64, K: 20, CRC: "crc11", Systematic: true, BitReversed: true},
		"--n 1e2 --k 40 --beta 1.7 --crc 0x13":                           {N: 100, K: 40, Beta: 1.7, CRC: "0x13"},
		"-n 256 -k 128 --construction ipw --n-max 4096":                  {N: 256, K: 128, Construction: "ipw", NMax: 4096},
		"-n 256 -k 99 --construction GA --phi two-piece --design-ebn0 0": {N: 256, K: 99, Construction: "ga", Phi: "two-piece", DesignEbN0: new(0.0)},
		"-n 64 -k 30 --construction epw --epw-constants 1,2,3,.4,1,4,-1,1": {
			N: 64, K: 30, Construction: "epw", EPWConstants: []float64{1, 2, 3, .4, 1, 4, -1, 1},
		},
		"-n 8 -k 3 --construction ga --design-esn0 @profile.csv": {N: 8, K: 3, Construction: "ga", DesignEsN0: codec.Profile{-9.5, -9, 4, 4, 4, 0.5, -9, 4}},
		"-n 8 --frozen-positions @matlab.txt --frozen-values 0,1,0,1 --one-based": {
			N: 8, FrozenPositions: []int{0, 1, 2, 4}, FrozenValues: []int{0, 1, 0, 1},
		},
		"-n 4 --frozen-positions []":                             {N: 4, K: 4},
		"-n 13 -k 4 --punctured 1 --shortened 15,16 --one-based": {N: 13, K: 4, Punctured: []int{0}, Shortened: []int{14, 15}},
		"-n 40 -k 8 --mother-length 16":                          {N: 40, K: 8, MotherLength: 16},
		"-n 13 -k 4 --rate-matching shorten-permuted --permutation 2,0,3,1 --one-based": {
			N: 13, K: 4, RateMatching: "shorten-permuted", Permutation: []int{2, 0, 3, 1},
		},
		"-n 40 -k 30 --rate-matching puncture-random --puncture-draws count=4,0:8,16:24,bit-reversed --puncture-draws 32:64 --puncture-seed 09 --info-set keep --allow-catastrophic": {
			N: 40, K: 30, RateMatching: "puncture-random", PunctureSeed: 9, InfoSet: "keep", AllowCatastrophic: true,
			PunctureDraws: []ratematch.Draw{{Count: 4, Ranges: [][]int{{0, 8}, {16, 24}}, BitReversed: true}, {Ranges: [][]int{{32, 64}}}},
		},
	} {
		want, err := codec.New(config)
		if err != nil {
			t.Fatal(flags, err)
		}
		output(t, "", "construct -o code.json "+flags)
		if got, err := loadCode("code.json"); err != nil || !codefile.Equal(got, want) {
			t.Errorf("%s: %v gave\n%s", flags, err, readFile(t, "code.json"))
		}
		expectOutput(t, "", "construct -o - --code code.json", strings.TrimSpace(readFile(t, "code.json")))
	}
}

// The values are those of "β-expansion: A Theoretical Framework for Fast and
// Recursive Construction of Polar Codes", or can be worked out by hand.
func TestAnalyses(t *testing.T) {
	const order16 = "0 1 2 4 8 3 5 6 9 10 12 7 11 13 14 15"
	for line, want := range map[string]string{
		"order -n 16":                                                   order16,
		"order -n 4 --one-based":                                        "1 2 3 4",
		"order -n 8 --beta 2 --json":                                    "[0,1,2,3,4,5,6,7]",
		"frozen-positions -n 8 -k 4":                                    "0 1 2 4",
		"info-positions -n 8 -k 4 --one-based":                          "4 6 7 8",
		"punctured -n 6 -k 2 --rate-matching puncture-first":            "0 1",
		"shortened -n 6 -k 2 --rate-matching shorten-bit-reversed":      "3 7",
		"shortened -n 8 -k 2 --json":                                    "[]",
		"extend -n 8":                                                   order16 + "\n# open: 8 3\n# open: 6 9\n# open: 12 7",
		"extend -n 4 --merge-beta 2 --json":                             `{"order":[0,1,2,3,4,5,6,7],"open":[[3,4]]}`,
		"minimal-pairs -n 8 --json":                                     "[[0,1],[1,2],[2,3],[2,4],[3,5],[4,5],[5,6],[6,7]]",
		"weights -n 4 --beta 3 --json":                                  `{"index":[0,1,2,3],"rank":[0,1,2,3],"weight":[0,1,3,4]}`,
		"violations -n 8 -k 4":                                          "",
		"precedes 3 5 --json":                                           `{"i":3,"j":5,"precedes":true,"follows":false}`,
		"difference -n 8 -k 4 4,2,1,0":                                  "the frozen sets are the same",
		"aff3ct -n 8 --construction bhattacharyya --design-erasure 0.5": "8\nbec\n0.5\n7 6 5 3 4 2 1 0",
		"aff3ct -n 4 -k 2 --construction ga --design-ebn0 0":            "4\nawgn\n1\n3 2 1 0",
	} {
		expectOutput(t, "", "construct "+line, want)
	}
	for line, want := range map[string]string{
		"violations -n 8 --info-positions 1,5,6,7": "1 2\n",
		"difference 0,1,2,4 0,1,2,3 --json":        `{"only_first":[4],"only_second":[3]}` + "\n",
		"precedes 3 4":                             "no: the partial order leaves 3 and 4 open\n",
	} {
		if r := polarfec(t, "", "construct "+line); r.stdout != want || r.status != statusNegative {
			t.Errorf("%s: %+v", line, r)
		}
	}
}

func TestNumericAnalyses(t *testing.T) {
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-3*b+5e-5 }
	column := func(line, name string) []float64 {
		return jsonLines[map[string][]float64](t, output(t, "", "construct --json "+line))[0][name]
	}
	// A repetition code is uncoded BPSK, which loses Q(sqrt(2 Eb/N0)).
	for _, c := range [][2][]float64{
		{column("estimate-fer -n 8 -k 1 --ebn0 0:4:4", "fer"), {0.07865, 0.0125}},
		{column("error-probabilities -n 8 -k 1 --ebn0 0", "error_probability")[7:], {0.07865}},
		{column("error-probabilities -n 4 -k 1 --ebn0 0", "frozen"), {1, 1, 1, 0}},
		{column("weights -n 8 --construction bhattacharyya --design-erasure 0.5", "weight"), {.9961, .8789, .8086, .3164, .6836, .1914, .1211, .0039}},
		{jsonLines[[]float64](t, output(t, "", "construct breakpoints -n 16 --json"))[0], {1.325, 1.466, 1.618, 1.839}},
	} {
		if !slices.EqualFunc(c[0], c[1], near) {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
	if got := output(t, "", "construct beta-interval -n 8 --beta 2 --json"); !strings.HasPrefix(got, `{"low":1.618`) || !strings.Contains(got, `"high":null`) {
		t.Errorf("the natural order: %s", got)
	}
	if got := output(t, "", "construct weights -n 6 -k 3 --construction ga --json"); !strings.Contains(got, "null,null]") {
		t.Errorf("shortened inputs: %s", got)
	}
}

func TestWhatIsPrintedReadsBack(t *testing.T) {
	inNewDirectory(t, nil)
	for _, size := range []string{" -n 128 -k 50 ", " -n 100 -k 50 --rate-matching shorten-last "} {
		code := size + "--construction ga --design-ebn0 -1"
		output(t, "", "construct -o code.json"+code)
		for save, load := range map[string]string{
			"order": "--order @list", "aff3ct": "--order @list", "aff3ct --one-based": "--order @list --one-based",
			"order --json": "--order @list", "info-positions --one-based": "--one-based --info-positions @list", "frozen-positions": "--frozen-positions @list",
		} {
			output(t, "", "construct "+save+" -o list"+code)
			expectOutput(t, "", "construct difference code.json"+size+load, "the frozen sets are the same")
		}
		expectOutput(t, "", "construct difference code.json code.json", "the frozen sets are the same")
	}
	output(t, "", "construct extend -n 8 -o list")
	expectOutput(t, "", "construct order -n 16 --order @list", strings.TrimSpace(output(t, "", "construct order -n 16")))
}

func TestDescription(t *testing.T) {
	expectOutput(t, "", "construct -n 7 -k 4 --rate-matching puncture-first --label Hamming", `code              Hamming
n                 7
k                 4
rate              0.5714
CRC bits          0
mother length     8
min distance      3 (words: 7)
min row weight    4 (rows: 3), of the mother code's transform alone
info positions    3 5 6 7
frozen positions  0 1 2 4
punctured         0`)
}

func TestConstructRefusals(t *testing.T) {
	inNewDirectory(t, map[string]string{"order.pc": "4\nawgn\n1\n3 2 1 0\n", "headless.pc": "awgn\n1\n3 2 1 0\n", "list.txt": "0 1\n2 x\n", "huge": "", "bad.json": "{"})
	output(t, "", "construct -n 4 -k 2 -o four.json")
	if err := os.Truncate("huge", codefile.MaxSize+1); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"":                                         "describe a code",
		"-n 8":                                     "-k, the number of message bits, is missing",
		"-n 8 -k 4 --crc crc6":                     "k = 4 and 6 CRC bits are more than n = 8",
		"-n 8 -k 4 --construction best":            `unknown construction "best"`,
		"-n 8 -k 4 --construction design_ebn0":     `"design_ebn0"`,
		"-n 8 -k 4 --design-ebn0 2":                "--design-ebn0 applies only",
		"-n 8 --info-positions 3,5,5":              "5 is repeated",
		"-n 8 --info-positions 3,9 --one-based":    "count from 0",
		"-n 8 --info-positions 0,1 --one-based":    "outside 1 to",
		"-n 8 --info-positions=":                   "no positions",
		"-n 8 --info-positions list.txt":           "write @list.txt",
		"-n 8 --info-positions @list.txt":          "--info-positions: list.txt: line 2",
		"-n 4 --frozen-positions @order.pc":        "give it to --order",
		"-n 4 -k 2 --order @headless.pc":           "not a length",
		"-n 4 -k 2 --order @huge":                  "limit",
		"-n 4 -k 2 --frozen-values 0,2":            "not 0 or 1",
		"-n 6 -k 2 --permutation 0,1.5":            "whole number",
		"-n 6 -k 2 --puncture-draws 1-4":           "START:STOP",
		"-n 7 --info-positions 0,7 --punctured 0":  "position 0 is left with no capacity (--allow-catastrophic",
		"-n 7 -k 2 --shortened 0":                  "invalid shortening: position 0",
		"-n 5000000 -k 2":                          "4194304",
		"--code huge":                              "limit",
		"--code bad.json":                          "bad.json",
		"--nr dci":                                 "needs -a",
		"--nr dci -n 216 -k 40":                    "-n cannot go with --nr",
		"--nr pdcch":                               "dci, uci or bch",
		"-a 40 -e 216":                             "needs --nr",
		"--nr dci -a 141 -e 216":                   "from 1 to 140",
		"order":                                    "-n, the length, is missing",
		"order --nr bch":                           "no order",
		"order -n 8 --construction ga":             "needs k",
		"estimate-fer -n 8 -k 4":                   "needs --ebn0",
		"error-probabilities -n 8 -k 4 --ebn0 1,2": "one value",
		"error-probabilities -n 8 -k 4 --ebn0 1e9": "ebn0",
		"difference 0,1":                           "two frozen sets",
		"difference -n 8 -k 4 four.json":           "mother lengths, 8 and 4",
		"-n 8 --info-positions missing.txt":        "nor @FILE",
		"difference missing.json 0,1":              "missing.json",
		"aff3ct -n 8 --json":                       "no JSON form",
		"beta-interval -n 4 --order 0,2,1,3":       "beta",
		"precedes 3 x":                             "not a whole number",
		"breakpoints -n 2048":                      "1024",
		"minimal-pairs -n 12":                      "power of two",
	} {
		expectRefusal(t, "", "construct "+line, want)
	}
}

// FuzzCommandLine gives flags any values. Files are out of its reach, and sizes stay small.
func FuzzCommandLine(f *testing.F) {
	var lines []string
	for _, a := range analyses {
		lines = append(lines, "construct "+strings.Fields(a.use)[0])
	}
	lines = append(lines, "construct", "encode", "decode", "decode --json", "decode --hard", "decode --json --whole-list")
	for i := range lines {
		f.Add(uint8(i), uint16(12), "-k 4 --ebn0 1", []byte("1011"))
		f.Add(uint8(i), uint16(0), "--nr dci -a 4 -e 40 --rnti 1,2", []byte(strings.Repeat("1 ", 40)))
		f.Add(uint8(i), uint16(6), "-k 2 --rate-matching puncture-random --puncture-draws count=1,0:2 --puncture-draws 2:4 --one-based", []byte("1 -1 0 Inf 2 3"))
		f.Add(uint8(i), uint16(8), "--frozen-positions 0,1 --frozen-values 01 --systematic --bit-reversed --crc 0x7", []byte("1011"))
		f.Add(uint8(i), uint16(4), "-k 2 --construction ga --design-esn0 1,2,3,4 --phi two-piece --info-set rebuild", []byte("10"))
		f.Add(uint8(i), uint16(4), "-k 2 -L 4 --input-format int8 --negate --int8-certainty --arithmetic exact", []byte("\x80\x7f\x00\x01"))
		f.Add(uint8(i), uint16(0), "--nr bch --cell-id 1 --lmax 64", []byte(strings.Repeat("0", 24)))
	}
	f.Fuzz(func(t *testing.T, which uint8, n uint16, flags string, stdin []byte) {
		line := lines[int(which)%len(lines)]
		if n %= 300; n > 0 {
			line += " -n " + strconv.Itoa(int(n))
		}
		cmd, args, _ := newRootCommand().Find(strings.Fields(line + " " + flags))
		if strings.ContainsAny(flags, "@/") || cmd.ParseFlags(args) != nil {
			return
		}
		size := func(name string) int {
			number := 0
			if flag := cmd.Flags().Lookup(name); flag != nil {
				number, _ = parseWhole(flag.Value.String(), 0)
			}
			return number
		}
		if cmd.Flags().Changed("output") || cmd.Flags().Changed("code") || max(size("n"), size("mother-length"), size("list-size")) > 300 {
			return
		}
		t.Chdir(t.TempDir())
		if r := polarfec(t, string(stdin), line+" "+flags); r.status == statusError && r.stderr == "" {
			t.Errorf("no message: %+v", r)
		}
	})
}
