package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestSidelinkVectors(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(repository, "codec/nr/testdata/sidelink-vectors.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	type line struct {
		Channel, Payload, Coded, Bits string
		A, E, CRC                     int
	}
	for _, v := range jsonLines[line](t, string(text)) {
		code := fmt.Sprintf(" --json --nr %s -a %d -e %d", v.Channel, v.A, v.E)
		sent := jsonLines[line](t, output(t, v.Payload, "encode"+code))[0]
		heard := jsonLines[line](t, output(t, v.Coded, "decode --hard"+code))[0]
		if sent != (line{Bits: v.Coded, CRC: v.CRC}) || heard != (line{Bits: v.Payload, CRC: v.CRC}) {
			t.Errorf("%s: sent %+v and heard %+v", code, sent, heard)
		}
	}
}

func TestTheBareChain(t *testing.T) {
	expectOutput(t, "101100111000", "encode --nr chain -a 12 -e 36 --crc crc6 --n-max 10 --channel-interleaver", "100001010111010001101101101111100000")
	payload := strings.Repeat("1101", 8)
	expectOutput(t, payload, "encode --nr chain -a 32 -e 864 --crc crc24c --input-interleaver", strings.TrimSpace(output(t, payload, "encode --nr bch")))
	for line, want := range map[string]string{
		"--nr chain -a 12 -e 36":                        "a chain needs a crc",
		"--nr chain -a 12 -e 36 --crc 11":               "crc11",
		"--nr chain -a 12 -e 36 --crc none --n-max 512": "--n-max must be 9 or 10",
		"--nr chain -a 12 -e 36 --systematic":           "--systematic cannot go with --nr",
		"--nr sci2 -a 35":                               "needs -a, its payload bits, and -e",
		"--nr uci -a 12 -e 36 --input-interleaver":      "only with --nr chain",
		"-n 8 -k 4 --channel-interleaver":               "--channel-interleaver needs --nr",
	} {
		expectRefusal(t, "", "encode "+line, want)
	}
}

func TestAChainThatWasStoredWithNoCRCHasNone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "chain.json")
	if err := os.WriteFile(path, []byte(`{"format":"polarfec-code","version":2,"channel":"chain","a":12,"e":36,"n_max":9}`), 0o600); err != nil {
		t.Fatal(err)
	}
	want := output(t, "101100111000", "encode --nr chain -a 12 -e 36 --crc none")
	expectOutput(t, "101100111000", "encode --code "+path, strings.TrimSpace(want))
}

func TestAnyRNTIGoesWithAList(t *testing.T) {
	const dci = " --nr dci -a 12 -e 108 --rnti "
	sent := output(t, "101100111000", "encode"+dci+"7") + output(t, "101100111000", "encode"+dci+"0x4601")
	type heard struct {
		OK   bool
		RNTI int
	}
	for _, rntis := range []string{"0x4601,any", "ANY,9,0x4601"} {
		if got := jsonLines[heard](t, output(t, sent, "decode --hard --json"+dci+rntis)); !slices.Equal(got, []heard{{true, 7}, {true, 0x4601}}) {
			t.Errorf("%s: got %+v", rntis, got)
		}
	}
	expectRefusal(t, "", "encode"+dci+"7,any", "only decode")
}

func TestAnOffsetIsNoBroadcast(t *testing.T) {
	offset := strings.Repeat("1.5 1 -0.5 0.5 ", 2*864/4)
	for _, bursts := range []string{"1", "2"} {
		r := polarfec(t, offset, "decode --nr bch --cell-id 726 --lmax 4 -L 8 --json --bursts "+bursts)
		if r.status != statusNegative || strings.Contains(r.stdout, `"ok":true`) {
			t.Errorf("%s at a time: %+v", bursts, r)
		}
	}
}

func TestBurstsCombine(t *testing.T) {
	const cell, mib = " --nr bch --cell-id 726 --lmax 4", "010010001100011001001010"
	// Each burst keeps 40 of its LLRs, which are too few for the 56 bits of payload and CRC.
	var llrs []string
	for burst := range 4 {
		coded := output(t, mib, fmt.Sprintf("encode%s --sfn %d", cell, 584+2*burst))
		for i, bit := range strings.TrimSpace(coded) {
			llr := "0"
			if i < 840 && i%21 == 5*burst {
				llr = fmt.Sprint(1 - 2*(bit-'0'))
			}
			llrs = append(llrs, llr)
		}
	}
	input := strings.Join(llrs, "\n")
	type heard struct {
		OK   bool
		SFN  int
		Bits string
	}
	if got := jsonLines[heard](t, output(t, input, "decode -L 32 --json --bursts 4"+cell)); len(got) != 1 || got[0] != (heard{true, 590, mib}) {
		t.Errorf("got %+v", got)
	}
	if r := polarfec(t, input, "decode -L 32"+cell); r.status != statusNegative {
		t.Errorf("the bursts decode one by one: %+v", r)
	}
	llrs[900] = "nan"
	expectRefusal(t, strings.Join(llrs, "\n"), "decode --bursts 4"+cell, "frame 0, index 900")
	expectRefusal(t, input, "decode --bursts 5"+cell, "from 1 to 4, not 5")
	expectRefusal(t, input, "decode --bursts 2 --nr bch", "needs both --cell-id and --lmax")
}
