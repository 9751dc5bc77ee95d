package codefile

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func refuses(t *testing.T, input string, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("%.80q: got %v, want an error with %q", input, err, cause)
	}
}

// encode takes and gives strings of 0 and 1. The message repeats as often as needed.
func encode(code *codec.Code, message string) string {
	bits, codeword := make([]byte, code.K()), make([]byte, code.N())
	for i := range bits {
		bits[i] = message[i%len(message)] - '0'
	}
	must(0, must(code.NewEncoder(codec.EncoderOptions{})).Encode(codeword, bits))
	return string(bytes.Map(func(bit rune) rune { return bit + '0' }, codeword))
}

func TestSamplesGiveTheSameCodewordsForEver(t *testing.T) {
	for name, want := range map[string]string{
		"generator-v3.json": "10110100", // rows 0, 2 and 3
		"plain-v1.json":     "010011001110",
		"pac-v2.json":       "110010001000",
		"dynamic-v2.json":   "1110100011100111",
		"chain-v2.json":     "100001010111010001101101101111100000",
		"sci2-v2.json":      "100000001010000111111111000010101100011100000111",
		"dci-v1.json":       "100111111000110111000101101111000010101110101111000101110110111011111001011111011010110011110100100011100110",
	} {
		sample := must(os.ReadFile("testdata/" + name))
		fromWindows := append([]byte("\ufeff"), bytes.ReplaceAll(sample, []byte("\n"), []byte("\r\n"))...)
		for _, text := range [][]byte{sample, fromWindows} {
			code := must(Unmarshal(text))
			if got := encode(code, "101100111000"); got != want {
				t.Errorf("%s encodes to %s, want %s", name, got, want)
			}
			saved := must(Marshal(code))
			again := must(Unmarshal(saved))
			if encode(again, "101100111000") != want || again.String() != code.String() || strings.Contains(name, "v3") && !bytes.Equal(saved, sample) {
				t.Errorf("%s is saved as %s", name, saved)
			}
		}
	}
}

func TestEveryKindOfCodeSurvives(t *testing.T) {
	codes := []*codec.Code{nr.BCH(), must(nr.UCI(401, 1201)), must(nr.DCI(40, 216, 0)), must(nr.DCI(40, 216, 1))}
	for _, scheme := range codec.RateMatchings() {
		config := codec.Config{N: 100, K: 30, CRC: "crc11", Construction: "ga", RateMatching: scheme}
		if scheme == "shorten-permuted" {
			config.Permutation = []int{3, 2, 6, 5, 0, 1, 4}
		}
		codes = append(codes, must(codec.New(config)))
	}
	for i, code := range codes {
		loaded := must(Unmarshal(must(Marshal(code))))
		if encode(loaded, "1101001") != encode(code, "1101001") || loaded.String() != code.String() {
			t.Errorf("%v comes back as %v, or with other codewords", code, loaded)
		}
		for j, other := range codes {
			if Equal(loaded, other) != (i == j) {
				t.Errorf("Equal(%v, %v) is %v", loaded, other, i != j)
			}
		}
	}
	if !Equal(must(codec.New(codec.Config{N: 8, K: 4})), must(codec.New(codec.Config{N: 8, InfoPositions: []int{7, 6, 5, 3}}))) {
		t.Error("the same code by two designs is not equal")
	}
	for _, none := range []*codec.Code{nil, {}} {
		_, err := Marshal(none)
		refuses(t, "no code", err, "no code")
	}
}

func TestAStoredCodeLoadsHoweverPoor(t *testing.T) {
	const stored = `{"format":"polarfec-code","version":1,"n":32,"mother_length":32,"crc":"0x1021",
		"info_positions":[0,1,2,3,4,5,6,8,9,10,12,16,17,18,20,24]}`
	code := must(Unmarshal([]byte(stored)))
	if warnings := code.Warnings(); code.K() != 4 || len(warnings) != 2 || !strings.Contains(warnings[1], "swapped") {
		t.Errorf("%v has the warnings %q", code, warnings)
	}
}

func TestTheLargestCodeFits(t *testing.T) {
	if testing.Short() {
		t.Skip("slow: a million positions")
	}
	const length = 1 << 20
	values := slices.Repeat([]int{1}, length-1)
	code := must(codec.New(codec.Config{N: 2, K: 1, MotherLength: length, RateMatching: "shorten-last", FrozenValues: values}))
	if !Equal(must(Unmarshal(must(Marshal(code)))), code) {
		t.Error("it came back changed")
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	const head = `{"format":"polarfec-code","version":1,`
	for text, cause := range map[string]string{
		"":        "empty",
		"3 5 6 7": "expected an object",
		`{"n":8}`: "not a code file",
		`{"format":"polarfec-curves","curves":[]}`:                                `not a code file: its format is "polarfec-curves"`,
		`{"format":"polarfec-code","pac":1,"version":4}`:                          "version 4, and this release reads up to version 3",
		head + `"n":2,"mother_length":2,"info_positions":[0],"generator":["11"]}`: "does not have its info_positions",
		head + `"n":2,"mother_length":2,"info_positions":[1],"generator":["1x"]}`: "only 0 and 1",
		`{"format":"polarfec-code"}`:                                              "needs a version",
		head + `"n":8,"k":4}`:                                                     "neither info_positions nor a channel",
		head + `"n":8,"construction":"pw"}`:                                       `unknown field "construction"`,
		head + `"n":8,"info_positions":[7]}`:                                      "needs both n and mother_length",
		head + `"n":6,"mother_length":8,"info_positions":[3]}`:                    "is not n = 6",
		head + `"n":8,"mother_length":8,"info_positions":[7,7]}`:                  "position 7 is repeated",
		head + `"n":8,"channel":"bch"}`:                                           "mixes",
		head + `"channel":"uci","a":12,"e":17}`:                                   "E from 21",
		head + `"n":8,"info_positions":[3,5`:                                      "cut short",
		head + strings.Repeat(",", 4<<20):                                         "more than any code has",
		strings.Repeat(" ", MaxSize+1):                                            "limit of 32 MiB",
	} {
		_, err := Unmarshal([]byte(text))
		refuses(t, text, err, cause)
	}
}

func FuzzUnmarshal(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/plain-v1.json")))
	f.Add(must(os.ReadFile("testdata/dci-v1.json")))
	f.Add(must(os.ReadFile("testdata/pac-v2.json")))
	f.Add(must(os.ReadFile("testdata/dynamic-v2.json")))
	f.Add(must(os.ReadFile("testdata/generator-v3.json")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if code, err := Unmarshal(data); err == nil {
			if again := must(Unmarshal(must(Marshal(code)))); !Equal(again, code) || encode(again, "110") != encode(code, "110") {
				t.Error("saving changed the code")
			}
		}
	})
}
