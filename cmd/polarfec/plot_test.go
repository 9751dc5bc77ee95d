package main

import (
	"os"
	"strings"
	"testing"
)

func TestPlot(t *testing.T) {
	t.Chdir(t.TempDir())
	simulated(t, "-n 16 -k 8 -L 1,2 --ebn0 0,2 --max-frames 100 -o sweeps.json")
	table := polarfec(t, "", "simulate -n 16 -k 4,8 --target-fer 0.1 --max-errors 10 -o searches.json").stdout
	if strings.Count(table, "±") != 4 {
		t.Errorf("two searches and their summary are missing from\n%s", table)
	}
	for flags, want := range map[string]string{
		"sweeps.json --limit":                       "normal approximation (16, 8)",
		"sweeps.json searches.json --ber":           "Bit error rate",
		"sweeps.json --label a --label b --title T": ">b<",
		"sweeps.json --bounds rcu,meta-converse":    "meta-converse (16, 8)",
		"sweeps.json --bounds union":                "union bound (16, 8): 28 words of weight 4",
		"sweeps.json --ml":                          "list 2: ML errors",
		"sweeps.json --size 7x3 --legend right":     `width="504pt" height="216pt"`,
		"sweeps.json --xlim -3,40 --ylim 1e-9,1":    ">−9<",
		"sweeps.json --xlabel Noise --ylabel Loss":  ">Loss<",
		"searches.json --thresholds":                "(16, k) pw, SC",
	} {
		got := polarfec(t, "", "plot -o figure.svg "+flags)
		if svg, _ := os.ReadFile("figure.svg"); got.status != statusOK || !strings.Contains(string(svg), want) {
			t.Errorf("%s gave %+v, and no %q", flags, got, want)
		}
	}
	for flags, cause := range map[string]string{
		"-o f.svg":                                         "name a results file",
		"sweeps.json":                                      "name the figure",
		"sweeps.json -o figure.json":                       ".svg, .png or .pdf",
		"figure.svg -o f.svg":                              "not a results file",
		"sweeps.json -o f.svg --ber --limit":               "cannot go with --ber",
		"sweeps.json -o f.svg --ber --ml":                  "--ml adds frame error rates",
		"searches.json -o f.svg --thresholds --bounds rcu": "cannot go with --bounds",
		"sweeps.json -o f.svg --bounds shannon":            "choose from rcu",
		"sweeps.json -o f.svg --size 800x600":              "2 to 20 inches",
		"sweeps.json -o f.svg --size 6":                    "two numbers",
		"sweeps.json -o f.svg --xlim 3,1":                  "--xlim is the low end",
		"sweeps.json -o f.svg --xlim 0,1e-320":             "too short",
		"sweeps.json -o f.svg --ylim 0,1":                  "--ylim must be above 0",
		"sweeps.json -o f.svg --legend top":                "choose from below",
		"sweeps.json -o f.svg --label a":                   "once for each curve",
		"sweeps.json -o f.svg --thresholds":                "from searches",
	} {
		expectRefusal(t, "", "plot "+flags, cause)
	}
}

func TestPlotSaysWhatItCouldNotShow(t *testing.T) {
	t.Chdir(t.TempDir())
	simulated(t, "-n 128 -k 32 --crc crc24c --ebn0 3 --max-frames 100 -o r.json")
	for flags, want := range map[string]string{
		"-o f.png --title 极化":             `the font lacks "极化"`,
		"-o f.svg --title 极化":             "",
		"-o f.svg --ml":                   "has no counted errors",
		"-o f.svg --limit --xlim 8,9":     "lies below the figure",
		"-o f.pdf --bounds rcu --title β": "",
	} {
		if got := polarfec(t, "", "plot r.json "+flags); got.status != statusOK || !strings.Contains(got.stderr, want) || want == "" && got.stderr != "" {
			t.Errorf("%s gave %+v, want the note %q", flags, got, want)
		}
	}
}
