package main

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
)

// A frame is a line of decode --json.
type frame struct {
	Frame, Path, SFN int
	HalfFrame        int `json:"half_frame"`
	OK               bool
	Metric           *float64
	RNTI             *int
	Bits             string
}

func TestEveryFormatCarriesFrames(t *testing.T) {
	const code = " -n 45 -k 13 --crc crc6 "
	// More than one read's worth in the wider formats.
	messages := strings.Repeat("1011001110001\n0000000000000\n1111111111111\n", 300)
	inNewDirectory(t, nil)
	for _, format := range slices.Concat(framefile.BitFormats, framefile.RawLLRs) {
		flags := "--input-format " + string(format)
		if slices.Contains(framefile.BitFormats, format) {
			flags += " --hard"
			bits := output(t, output(t, messages, "encode"+code), "decode --hard"+code+"--output-format "+string(format))
			expectOutput(t, bits, "encode"+code+"--input-format "+string(format), strings.TrimSpace(output(t, messages, "encode"+code)))
		}
		piped := output(t, messages, "encode"+code+"--output-format "+string(format))
		if output(t, messages, "encode"+code+"-o file --output-format "+string(format)); readFile(t, "file") != piped {
			t.Errorf("%s differs between a file and a pipe", format)
		}
		expectOutput(t, "", "decode file"+code+flags, strings.TrimSpace(messages))
	}
}

func TestFilesOfNumPyDecodeAlike(t *testing.T) {
	paths, _ := filepath.Glob("internal/framefile/testdata/llr-*")
	if len(paths) < 10 {
		t.Fatal("the samples are missing")
	}
	want := output(t, "", "decode internal/framefile/testdata/llr-savetxt.txt -L 16 --arithmetic float"+codeA)
	for _, path := range paths {
		if r := polarfec(t, "", "decode -L 16 --arithmetic float "+path+codeA); r.stdout != want || r.status != statusOK {
			t.Errorf("%s: %+v, want %q", path, r, want)
		}
	}
}

func TestFailedFramesAreNamedAndKept(t *testing.T) {
	const code = " -n 32 -k 4 --crc crc16 "
	good := noiseless(output(t, "1011", "encode"+code))
	// A codeword of the same polar code whose CRC bits are wrong.
	bad := noiseless(output(t, "1100"+strings.Repeat("0", 16), "encode -n 32 -k 20"))
	want := result{"1011\n1100\n1011\n", "polarfec: frame 1 failed the CRC\npolarfec: 1 of 3 frames failed the CRC\n", statusNegative}
	if got := polarfec(t, good+bad+good, "decode"+code); got != want {
		t.Errorf("got %+v", got)
	}
	want.stderr = "polarfec: 1 of 3 frames failed the CRC\n"
	if got := polarfec(t, good+bad+good, "decode -q"+code); got != want {
		t.Errorf("quiet: got %+v", got)
	}
	inNewDirectory(t, nil)
	got := polarfec(t, good+bad+good, "decode --json -o out.txt"+code)
	if frames := jsonLines[frame](t, got.stdout); got.status != statusNegative || len(frames) != 3 || !frames[0].OK || frames[1].OK || frames[2].Frame != 2 {
		t.Errorf("JSON: got %+v", got)
	}
	if file := readFile(t, "out.txt"); file != want.stdout {
		t.Errorf("the file has %q", file)
	}
	if got := polarfec(t, strings.NewReplacer("-4", "4", "4", "-4").Replace(good), "decode"+code); !strings.Contains(got.stderr, "--negate") {
		t.Errorf("the wrong sign: got %+v", got)
	}
}

func TestAnErrorKeepsTheFramesBeforeIt(t *testing.T) {
	const count = 9000 // more than a batch
	frames := output(t, strings.Repeat("1011\n", count), "encode --output-format float32"+codeA)
	inNewDirectory(t, nil)
	for tail, want := range map[string]string{
		frames[:13]: "frame 9000 is cut off after 3 of its 8 values",
		frames[:8] + "\x00\x00\xc0\x7f" + frames[:52]: "frame 9000, index 2: the LLR is NaN",
	} {
		r := polarfec(t, frames+tail, "decode --input-format float32 -o out.npy"+codeA)
		if r.status != statusError || !strings.Contains(r.stderr, "standard input: "+want) {
			t.Errorf("got %+v, want %q", r, want)
		}
		expectOutput(t, "", "encode out.npy -n 4 -k 4 --systematic --output-format hex", strings.TrimSpace(strings.Repeat("b\n", count)))
	}
}

func TestAMistakeLeavesFilesAlone(t *testing.T) {
	files := map[string]string{"in.txt": "1011\n", "out.txt": "precious"}
	inNewDirectory(t, files)
	for line, want := range map[string]string{
		"encode in.txt -o in.txt":                    "would overwrite an input",
		"encode in.txt -o ./in.txt":                  "would overwrite an input",
		"encode missing.txt -o out.txt":              "missing.txt",
		"encode . -o out.txt":                        "read .",
		"decode in.txt -o out.txt":                   "cut off",
		"encode in.txt -o out.txt --output-format x": `cannot write "x"`,
		"encode in.txt -o out.txt --input-format x":  "cannot be read as x",
		"encode in.txt -o out.bin":                   "give --output-format",
		"decode in.txt -o out.f32":                   `decode cannot write "float32"`,
		"encode in.txt -o missing/out.txt":           "missing/out.txt",
	} {
		expectRefusal(t, "", line+codeA, want)
	}
	for name, text := range files {
		if readFile(t, name) != text {
			t.Errorf("%s has changed", name)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != len(files) {
		t.Errorf("the directory has %v", entries)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestAFailedWriteIsAnError(t *testing.T) {
	for _, line := range []string{"encode", "encode --json", "encode --output-format npy", "decode --hard", "decode --hard --json", "construct", "construct -o -"} {
		if status := run(strings.Fields(line+" -n 4 -k 4"), strings.NewReader("1011"), fullDisk{}, io.Discard); status != statusError {
			t.Errorf("%s: status %d", line, status)
		}
	}
}

func TestNegatingTheSmallestInteger(t *testing.T) {
	const code = " -n 2 -k 2 --systematic --negate "
	expectOutput(t, "\x80\x7f", "decode --input-format int8"+code, "01")
	expectOutput(t, "\x00\x80\xff\x7f", "decode --input-format int16"+code, "01")
}

func TestInt8Certainty(t *testing.T) {
	// One value of 127 against three of -100, in a repetition code.
	const llrs, line = "\x7f\x9c\x9c\x9c", "decode -n 4 -k 1 --input-format int8"
	expectOutput(t, llrs, line, "1")
	expectOutput(t, llrs, line+" --int8-certainty", "0")
	expectRefusal(t, "127 1 1 1", "decode -n 4 -k 1 --int8-certainty", "needs int8 input")
}

func TestBitsGivenAsLLRsAreNoticed(t *testing.T) {
	expectRefusal(t, "10100101", "decode"+codeA, "--hard")
	expectRefusal(t, "1,0,1,0,0,1,0,1", "decode"+codeA, "--hard")
	expectOutput(t, "10100111", "decode --hard -L 16"+codeA, "1011") // with one bit flipped
}

func TestAnInfiniteMetricIsNull(t *testing.T) {
	if got := jsonLines[frame](t, output(t, "Inf -Inf", "decode -n 2 -k 1 --arithmetic float --json"))[0]; got.Metric != nil {
		t.Errorf("the metric is %v", *got.Metric)
	}
}

func TestRNTIs(t *testing.T) {
	const dci = " --nr dci -a 16 -e 216 "
	var sent string
	for _, rnti := range []string{"0x4601", "65535", "7"} {
		sent += output(t, "1011001110001111", "encode"+dci+"--rnti "+rnti)
	}
	inNewDirectory(t, nil)
	output(t, "", "construct -o dci.json --rnti 7"+dci)
	for flags, want := range map[string][]int{
		dci:                              {-1, -1, -1},
		dci + "--rnti 17921":             {0x4601, -1, -1},
		dci + "--rnti 0xffff,0x4601":     {0x4601, 0xffff, -1},
		dci + "--rnti any":               {0x4601, 0xffff, 7},
		" --code dci.json":               {-1, -1, 7},
		" --code dci.json --rnti 0xffff": {-1, 0xffff, -1},
	} {
		var got []int
		for _, f := range jsonLines[frame](t, polarfec(t, sent, "decode --hard --json"+flags).stdout) {
			if got = append(got, -1); f.RNTI != nil && f.OK && f.Bits == "1011001110001111" {
				got[len(got)-1] = *f.RNTI
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", flags, got, want)
		}
	}
}

func TestBlindDecodingKeepsTheFramesBeforeANaN(t *testing.T) {
	const dci = " --nr dci -a 16 -e 108 -L 8 "
	var llrs []byte
	for _, bit := range output(t, strings.Repeat("1011001110001111\n", 80), "encode --nr dci -a 16 -e 108 --rnti 7 --output-format bytes") {
		llrs = binary.LittleEndian.AppendUint32(llrs, math.Float32bits(float32(1-2*bit)))
	}
	binary.LittleEndian.PutUint32(llrs[4*(70*108+3):], math.Float32bits(float32(math.NaN())))
	got := polarfec(t, string(llrs), "decode --input-format float32 --json --rnti 3,7"+dci)
	frames := jsonLines[frame](t, got.stdout)
	if len(frames) != 70 || slices.ContainsFunc(frames, func(f frame) bool { return !f.OK }) || !strings.Contains(got.stderr, "frame 70, index 3") {
		t.Errorf("got %d frames and %q", len(frames), got.stderr)
	}
}

func TestEncodeAndDecodeRefusals(t *testing.T) {
	for line, want := range map[string]string{
		"encode --nr dci -a 40 -e 216 --rnti 1,2":                     "only decode",
		"encode --nr dci -a 40 -e 216 --rnti 65536":                   "from 0 to 65535",
		"encode --nr dci -a 40 -e 216 --rnti 1e02":                    "from 0 to 65535",
		"decode --nr uci -a 40 -e 216 --rnti any":                     "only to a DCI",
		"decode -n 8 -k 4 --rnti 1":                                   "only to a DCI",
		"encode --nr bch --cell-id 1":                                 "both --cell-id and --lmax",
		"encode --nr bch --sfn 1":                                     "both --cell-id and --lmax",
		"decode --nr bch --cell-id 1008 --lmax 8":                     "--cell-id must be from 0 to 1007",
		"decode -n 8 -k 4 --lmax 8":                                   "only to the BCH",
		"encode --nr bch --cell-id 1 --lmax 8 --sfn 16":               "frame 0: bits 1 to 6",
		"decode -n 8 -k 4 --whole-list":                               "needs --json",
		"decode -n 64 -k 4 --crc crc6 --whole-list --json --adaptive": "--adaptive does not apply",
		"decode -n 8 -k 4 --hard --negate":                            "--hard reads bits",
		"decode -n 8 -k 4 --json --output-format npy":                 "needs -o",
		"decode -n 8 -k 4 --arithmetic double":                        "double",
		"decode -n 8 -k 4 --kernel mmx":                               "mmx",
		"encode -n 8 -k 4 --kernel mmx":                               "mmx",
		"decode -n 8 -k 4 -L 1025":                                    "1024",
		"decode -n 1048576 -k 4 -L 1024":                              "limit",
	} {
		expectRefusal(t, strings.Repeat("0", 24), line, want)
	}
}
