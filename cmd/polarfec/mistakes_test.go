package main

import (
	"strings"
	"testing"
)

// Each file stands for a kind that is common in polar-code projects. All mean the default (16, 8) code.
func TestOtherProjectsFiles(t *testing.T) {
	t.Chdir("testdata/mistakes")
	const positions, right = "construct info-positions -n 16 ", "7 9 10 11 12 13 14 15"
	for _, c := range []struct{ flags, stdout, stderr string }{
		{positions + "-k 8 --order @any-noise.pc", right, ""},
		{positions + "--frozen-positions @flags.txt", right, ""},
		{positions + "--info-positions @flags.txt", right, ""},
		{positions + "--info-positions @positions.npy", right, ""},
		{positions + "-k 8 --order @sequence.m", right, ""},
		{positions + "-k 8 --order @sequence.m --one-based", "8 10 11 12 13 14 15 16", ""},
		{positions + "--frozen-positions @frozen-from-one.txt --one-based", "8 10 11 12 13 14 15 16", ""},
		{positions + "--frozen-positions @frozen-from-one.txt", "", "the positions seem to count from 1"},
		{positions + "--frozen-positions @frozen-from-one.txt --allow-catastrophic", "0 8 10 11 12 13 14 15", ""},
		{positions + "-k 8 --order @best-first.txt", "", "the order seems reversed"},
		{positions + "-k 8 --order @ranked.csv", "", "this is a table of 2 columns"},
		{positions + "-k 8 --order @flags.txt", "", "give it as --frozen-positions"},
		{positions + "--info-positions 8,10,11,12,13,14,15,16", "", "may count from 1: subtract 1, or read it with --one-based"},
		{positions + "-k 2 --crc 0x21", "", "give crc6"},
		{positions + "-k 2 --crc 0x21 --crc-width 6", right, ""},
		{"decode -n 16 -k 2 --crc crc6 -L 8 --adaptive", "", "use a longer CRC"},
		{"decode -n 16 -k 8 llrs.mem", "", "two's complement"},
		{"decode -n 16 -k 8 codeword.csv", "", "add --hard"},
		{"decode -n 16 -k 8 codeword.csv --hard", "10110010", ""},
	} {
		got := polarfec(t, "", c.flags)
		if strings.TrimSpace(got.stdout) != c.stdout || !strings.Contains(got.stderr, c.stderr) || c.stderr == "" && got.stderr != "" {
			t.Errorf("%s gave %+v", c.flags, got)
		}
	}
}

func TestEscapeCodesInANameAreSpeltOut(t *testing.T) {
	if got := polarfec(t, "", "decode -n 8 -k 4 é\x1b[2J\x9b\u202e.txt").stderr; !strings.Contains(got, `é\x1b[2J\x9b\u202e.txt`) {
		t.Errorf("got %q", got)
	}
}
