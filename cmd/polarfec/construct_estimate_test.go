package main

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

// The (4, 1) code is a repetition code, whose error rates have closed forms.
func TestEstimatesOnEachKindOfChannel(t *testing.T) {
	inNewDirectory(t, map[string]string{"llrs.txt": strings.Repeat("2\n", 90) + strings.Repeat("-2\n", 10)})
	const majority = 3*0.1*0.1 - 2*0.1*0.1*0.1 // a tie among four is as good as a vote among three
	for flags, want := range map[string]float64{
		"--channel bsc --probability 0.1":      majority,
		"--llrs @llrs.txt":                     majority,
		"--channel bec --probability 0.5":      1.0 / 32,
		"--ebn0 0 --snr-offsets 0,0,-300,-300": math.Erfc(math.Sqrt(0.5)) / 2,
		"--ebn0 -10 --snr-offsets 10,10,10,10": math.Erfc(1) / 2,
	} {
		words := strings.Fields(output(t, "", "construct estimate-fer -n 4 -k 1 "+flags))
		if got, err := strconv.ParseFloat(words[len(words)-1], 64); err != nil || math.Abs(got/want-1) > 1e-4 {
			t.Errorf("%s gave %v, not %v", flags, words, want)
		}
	}
	for flags, want := range map[string]string{
		"--channel bsc":                   "needs --ebn0, or --probability",
		"--probability 0.1":               "needs --ebn0, or --probability",
		"--ebn0 1 --snr-offsets 1,2":      "--snr-offsets has 2 values",
		"--ebn0 0 --llrs @llrs.txt":       "needs --ebn0, or --probability",
		"--channel bsc --probability 0.9": "from 0 to 0.5",
	} {
		expectRefusal(t, "", "construct estimate-fer -n 4 -k 1 "+flags, want)
	}
}

func TestAGaussianDesignForTheBSCIsRefused(t *testing.T) {
	const line = "simulate -n 64 -k 32 --redesign --channel bsc --probability 0.05 --max-frames 10 -L 1,2 --construction "
	expectRefusal(t, "", line+"ga", "use the construction tal-vardy")
	output(t, "", line+"tal-vardy")
}
