package main

import (
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec/codefile"
)

func TestOneCodeByItsRulesAndByItsMatrices(t *testing.T) {
	const pac = " -n 16 --info-positions 6,7,10,11,12,13,14,15 --convolution 133"
	inNewDirectory(t, map[string]string{"rules.txt": "9 = 7\r\n10 = 7 + 8\r\n"})
	output(t, "", "construct generator-matrix -o g.txt"+pac)
	output(t, "", "construct parity-check-matrix -o h.txt"+pac)
	want := output(t, "", "construct -o - -n 16 --info-positions 6,7,10,11,12,13,14,15 --dynamic-frozen 8=6,9=6+7")
	for _, flags := range []string{
		"--parity-checks h.txt", "-n 16 --info-positions 7,8,11,12,13,14,15,16 --dynamic-frozen @rules.txt --one-based",
	} {
		expectOutput(t, "", "construct -o - "+flags, strings.TrimSpace(want))
	}
	output(t, "", "construct --generator g.txt -o g.json")
	for _, message := range []string{"10000000", "01101101"} {
		expectOutput(t, message, "encode --code g.json", strings.TrimSpace(output(t, message, "encode"+pac)))
	}
	expectOutput(t, "", "construct generator-matrix -n 4 -k 2 --json", "[[1,0,1,0],[1,1,1,1]]")
}

func TestMatricesAsPeopleSaveThem(t *testing.T) {
	inNewDirectory(t, map[string]string{
		"numpy.txt": "# G\n[[1 1 0 0]\n [0 0 1 1]]\n", "table.csv": "1,1,0,0\r\n0,0,1,1\r\n\r\n1,1,1,1\r\n",
		"two.txt": "1 2 0 0\n", "ragged.txt": "1100\n11\n",
	})
	expectOutput(t, "", "construct minimum-distance --generator numpy.txt", "2 (words: 2)")
	expectOutput(t, "", "construct minimum-distance --generator table.csv", "2 (words: 2)")
	for flags, words := range map[string]string{
		"--generator two.txt":                             "row 0 of the matrix",
		"--generator ragged.txt":                          "row 1 of the generator matrix has 2 entries",
		"--generator table.csv --parity-checks table.csv": "not both",
		"--generator table.csv --convolution 7":           "a matrix fixes the frozen bits",
		"-n 8 -k 4 --convolution 18":                      "not a polynomial in octal",
		"-n 8 -k 4 --dynamic-frozen 4:3":                  "not a rule such as",
		"-n 8 -k 4 --dynamic-frozen 4=5":                  "--dynamic-frozen: position 4 depends on 5",
	} {
		expectRefusal(t, "", "construct "+flags, words)
	}
}

func TestConstructTellsADistanceFromABound(t *testing.T) {
	for flags, words := range map[string]string{
		"-n 128 -k 64 --construction reed-muller --convolution 133": "16 (words: 3120)",
		"-n 128 -k 64 --construction ebch":                          "bounds: the search did not end",
		"-n 4096 -k 2000 --crc crc16":                               "not searched for",
		"-n 4096 -k 2048":                                           "16 (words: ",
	} {
		if text := output(t, "", "construct "+flags); !strings.Contains(text, words) {
			t.Errorf("%s gave %s", flags, text)
		}
	}
}

func TestFrozenValuesFromAFile(t *testing.T) {
	inNewDirectory(t, map[string]string{"values.txt": "0000\n0110\n"})
	const code, flag = " -n 8 -k 4", " --frame-frozen-values values.txt"
	sent := output(t, "1011\n", "encode"+code) + output(t, "1011\n", "encode --frozen-values 0110"+code)
	expectOutput(t, "1011\n1011\n", "encode"+code+flag, strings.TrimSpace(sent))
	expectOutput(t, sent, "decode --hard"+code+flag, "1011\n1011")
	expectRefusal(t, "1011\n1011\n1011\n", "encode"+code+flag, "fewer rows than there are frames")
}

func TestTheLowestBitFirst(t *testing.T) {
	expectOutput(t, "\x03", "encode -n 8 -k 4 --input-format packed --bit-order little", "00111100")
	expectRefusal(t, "1100", "encode -n 8 -k 4 --bit-order little", "only to the format packed")
}

func TestDesignGivesACodeFile(t *testing.T) {
	t.Chdir(t.TempDir())
	const design = "design -n 24 -k 12 --max-seconds 0.2 "
	if text := output(t, "", design+"-o best.json"); !strings.Contains(text, "gain") {
		t.Errorf("got %s", text)
	}
	piped := polarfec(t, "", design)
	for _, file := range []string{readFile(t, "best.json"), piped.stdout} {
		if code, err := codefile.Unmarshal([]byte(file)); err != nil || code.K() != 12 || !strings.Contains(piped.stderr, "gain") {
			t.Errorf("got %s, %v, beside %s", file, err, piped.stderr)
		}
	}
	if found := jsonLines[map[string]any](t, output(t, "", design+"--json"))[0]; found["gain"] == nil || found["code"] == nil {
		t.Errorf("got %v", found)
	}
	expectRefusal(t, "", "design -n 64", "needs -n")
	expectRefusal(t, "", "design -n 64 -k 32 --target-fer 2", "--target-fer 2")
	expectRefusal(t, "", "design -n 64 -k 32 -o missing/best.json", "cannot write")
}
