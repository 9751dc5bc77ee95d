package main

import (
	"strings"
	"testing"
)

func TestTextIsNotTakenForRawLLRsByItsExtension(t *testing.T) {
	const decode = "decode -n 8 --info-positions 3,5,6,7 "
	inNewDirectory(t, map[string]string{"text.i8": "-4 4 -4 4 4 -4 4 -4     ", "tens.i8": strings.Repeat("\n", 16), "fifties.i8": strings.Repeat("2", 16)})
	expectRefusal(t, "", decode+"text.i8", "give --input-format text")
	expectOutput(t, "", decode+"text.i8 --input-format text", "1011")
	if r := polarfec(t, "", decode+"text.i8 --input-format int8"); strings.Contains(r.stderr, "is text") {
		t.Errorf("got %+v", r)
	}
	for _, clean := range []string{"tens.i8", "fifties.i8"} {
		expectOutput(t, "", decode+clean, "0000\n0000")
	}
}
