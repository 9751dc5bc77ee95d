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
		"searches.json --thresholds":                "(16, k) pw, SC",
	} {
		got := polarfec(t, "", "plot -o figure.svg "+flags)
		if svg, _ := os.ReadFile("figure.svg"); got.status != statusOK || !strings.Contains(string(svg), want) {
			t.Errorf("%s gave %+v, and no %q", flags, got, want)
		}
	}
	for flags, cause := range map[string]string{
		"-o f.svg":                           "name a results file",
		"sweeps.json":                        "name the figure",
		"sweeps.json -o sweeps.json":         ".svg, .png or .pdf",
		"figure.svg -o f.svg":                "not a results file",
		"sweeps.json -o f.svg --ber --limit": "cannot go with --ber",
		"sweeps.json -o f.svg --label a":     "once for each curve",
		"sweeps.json -o f.svg --thresholds":  "from searches",
	} {
		expectRefusal(t, "", "plot "+flags, cause)
	}
}
