package main

import (
	"os"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec/codefile"
)

func TestNoOutputReplacesAnInput(t *testing.T) {
	files := map[string]string{
		"m.txt": "1011\n", "f.txt": "0110\n", "llr.txt": "-4 4 -4 4 4 -4 4 -4\n", "list.txt": "3,5,6,7\n", "rule.txt": "4=3\n",
		"g.txt": "1111\n0101\n", "one.txt": "2\n", "table.svg": "ebn0,frames,frame_errors\n1,10,1\n",
		"c.json": output(t, "", "construct -n 8 -k 4 -o -"), "other.json": output(t, "", "construct -n 8 -k 3 -o -"),
	}
	inNewDirectory(t, files)
	if err := os.Link("f.txt", "link.txt"); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{
		"encode -n 8 -k 4 m.txt -o ./m.txt",
		"encode -n 8 -k 4 m.txt --frame-frozen-values f.txt -o link.txt",
		"encode -n 8 --info-positions @list.txt m.txt -o list.txt",
		"decode --code c.json llr.txt -o c.json --output-format text",
		"decode -n 8 -k 4 llr.txt --genie m.txt --decision-llr-output d.txt -o m.txt",
		"decode -n 8 --info-positions @list.txt llr.txt --llr-output list.txt",
		"decode -n 8 -k 4 llr.txt --llr-output new.txt -o ./new.txt",
		"construct frozen-positions --code c.json -o c.json",
		"construct --generator g.txt -o g.txt",
		"construct -n 8 -k 4 --construction ga --design-esn0 @one.txt -o one.txt",
		"construct -n 8 -k 4 --dynamic-frozen @rule.txt --dynamic-frozen 2=1 -o rule.txt",
		"simulate --code c.json --code other.json -o c.json",
		"plot table.svg -o table.svg",
	} {
		expectRefusal(t, "", line, "would overwrite")
	}
	for name, text := range files {
		if readFile(t, name) != text {
			t.Errorf("%s was changed", name)
		}
	}
	// A word that only happens to be a file's name is no input.
	for range 2 {
		output(t, "", "construct -n 8 -k 4 --label mine -o mine")
	}
}

func TestOnlyResultsReplaceResults(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"r.json", "r.csv"} {
		output(t, "", "simulate -n 8 -k 4 --ebn0 1 -o "+name)
		before := readFile(t, name)
		for _, line := range []string{"construct", "construct frozen-positions", "design", "encode --output-format text"} {
			expectRefusal(t, "1011", line+" -n 8 -k 4 -o "+name, "holds the results of a simulation")
		}
		if readFile(t, name) != before {
			t.Errorf("%s was changed", name)
		}
	}
}

func TestDesignPrintsACodeThatItCannotSave(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("SKIPPED: this system has no /dev/full")
	}
	r := polarfec(t, "", "design -n 16 -k 8 --max-seconds 0.1 -o /dev/full")
	if _, err := codefile.Unmarshal([]byte(r.stdout)); err != nil || r.status != statusError || !strings.Contains(r.stderr, "printed instead") {
		t.Errorf("got %+v: %v", r, err)
	}
}
