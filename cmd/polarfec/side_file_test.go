package main

import (
	"strings"
	"testing"
)

func TestSpareRowsAreRefused(t *testing.T) {
	const llrs = "-4 4 -4 4 4 -4 4 -4\n"
	inNewDirectory(t, map[string]string{"two.txt": "0110\n1011\n"})
	for line, frame := range map[string]string{
		"encode -n 8 -k 4 --frame-frozen-values two.txt":                  "1011\n",
		"decode -n 8 -k 4 --frame-frozen-values two.txt":                  llrs,
		"decode -n 8 -k 4 --genie two.txt --decision-llr-output llrs.txt": llrs,
	} {
		output(t, frame+frame, line)
		if r := polarfec(t, frame, line); r.status != statusError || !strings.Contains(r.stderr, "two.txt: it has more rows") {
			t.Errorf("%s: got %+v", line, r)
		}
	}
}
