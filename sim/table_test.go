package sim

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const aff3ctSample = "testdata/aff3ct.txt"

// summary has all that a table tells of its curves.
func summary(curves []*Curve) (text string) {
	for _, c := range curves {
		e := &c.Experiment
		text += fmt.Sprintf("%s %v %s/%s %s", e.Name(), *e.Imported, e.Channel, e.Modulation, e.Axis())
		for _, p := range c.Points {
			text += fmt.Sprintf(" %v:%d,%d,%d", p.Value, p.Frames, p.FrameErrors, p.BitErrors)
		}
		text += ";"
	}
	return text
}

func TestTablesAreRead(t *testing.T) {
	trace := string(must(os.ReadFile(aff3ctSample))(t))
	edited := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(trace) }
	const name, counts = "AFF3CT (160, 64) SCL 8 {160 64} ", " 1.5:1250,100,1900 3:125431,101,1210 5:125000000,12,96;"
	const plain, bare = name + "awgn/bpsk ebn0" + counts, "file {0 0} own:awgn/bpsk ebn0 1.5:2500,10,0;"
	for _, test := range [][2]string{
		{trace, plain},
		{trace + trace, plain + plain},
		{edited("||", "|", "# ", "\x1b[1m# \x1b[0m", "     -0.98", "(WW) A warning\n -0.98 | 3.00 | 50 | 0 | 0 | 3e-04 | 2e-02 | 3.0 | 00h00'00 *\n -0.98"), plain},
		{edited("00h00'02", "00h00'02 *"), plain},
		{"[metadata]\ntitle=Mine, 2\n[trace]\n" + trace, "Mine, 2 {160 64} awgn/bpsk ebn0" + counts},
		{strings.SplitN(trace, "#\n", 2)[1], "file {0 64} own:awgn/bpsk ebn0" + counts},
		{edited("= BPSK", "= QAM", "symbol       = 1", "symbol = 4"), name + "awgn/16qam ebn0" + counts},
		{edited("= BPSK", "= PSK", "symbol       = 1", "symbol = 3"), name + "own:awgn 8psk/bpsk ebn0" + counts},
		{edited("EBN0", "ESN0"), name + "awgn/bpsk esn0 -2.48:1250,100,1900 -0.98:125431,101,1210 1.02:125000000,12,96;"},
		{edited("AWGN", "BEC", "BPSK", "OOK", "Es/N0 |    Eb/N0", "EP", "-2.48 |     1.50", "0.1", "-0.98 |     3.00", "0.2", "1.02 |     5.00", "0.3"),
			name + "bec/ probability 0.1:1250,100,1900 0.2:125431,101,1210 0.3:125000000,12,96;"},
		{"ebn0,frames,frame_errors\n1.5,2500,10\n", bare},
		{"My results\n\nEb/N0 (dB);Frames;Frame errors;\n1,5;2.500;10;\n;;;\nTotal;2.500;10\n", bare},
		{"# EbN0_dB frames errors\n1.5  2.5e3 10.0", bare},
		{`"","ebn0","frames","frame_errors"` + "\n" + `"1",1.5,"2,500",10`, bare},
		{"label\tpoints\tframes\tframe_errors\na\t1\t9\t2\n#b\t1\t9\t3\na\t2\t9\t1\n", "a {0 0} own/ points 1:9,2,0 2:9,1,0;#b {0 0} own/ points 1:9,3,0;"},
	} {
		if curves, err := readTables(test[0], "file"); err != nil || summary(curves) != test[1] {
			t.Errorf("got %s and %v, want %s from\n%s", summary(curves), err, test[1], test[0])
		}
	}
}

func TestBadTablesNameTheCause(t *testing.T) {
	const header = "ebn0;frames;frame_errors;fer\n"
	for cause, text := range map[string]string{
		"columns frames and frame_errors": "ebn0,fer\n1,0.1\n",
		"has no rows":                     header,
		"column named ebn0":               "snr,frames,frame_errors\n1,2,1\n",
		`line 3: frames is "many"`:        header + "1;9;1\n2;many;1\n",
		"needs a value":                   header + "1;9\n",
		"not a count":                     header + "1;9;0.5\n",
		"read in two ways":                header + "1;100.000;5\n",
		"the counts give 0.1":             header + "1;100;10;1e-2\n",
		"line 2 is cut short":             "# Eb/N0 | FRA | FE | FER\n 1 | 900 | 10",
		"has 5 cells":                     header + "1;5;100;10;0.1\n",
		"9 frames cannot have 10":         header + "1;9;10\n",
		"no code has n = 4 and k = 8":     "ebn0,frames,frame_errors,n,k\n1,2,1,4,8\n",
	} {
		if _, err := readTables(text, "file"); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

func TestOurOwnCSVIsReadBack(t *testing.T) {
	curves := must(Load(sample))(t)
	curves[0].Experiment.Label = "=a,\n\"b\""
	for i, back := range must(Load(save(t, "table.csv", curves...)))(t) {
		e, want := &back.Experiment, &curves[i].Experiment
		if e.Name() != curves[i].Name() || e.Axis() != want.Axis() || e.Limit(0.3) != want.Limit(0.3) || len(back.Points) != len(curves[i].Points) {
			t.Fatalf("%q came back as %+v", want.Name(), e)
		}
		for j, p := range back.Points {
			if p.BitErrorSquares = curves[i].Points[j].BitErrorSquares; p.Counts != curves[i].Points[j].Counts {
				t.Errorf("%q has %+v", e.Name(), p)
			}
		}
	}
}

func TestImportedCurvesAreSavedButNeverRun(t *testing.T) {
	bare := must(FromCounts(Measurement{Points: []Point{{Value: 2, Counts: Counts{Frames: 100, FrameErrors: 50}}}}))(t)
	curves := append(must(Load(aff3ctSample))(t), bare)
	path := save(t, "imported.json", curves...)
	back := must(Load(path))(t)
	if summary(back) != summary(curves) || !back[0].Done() || !back[1].Done() {
		t.Errorf("got %s, want %s", summary(back), summary(curves))
	}
	if esn0 := *back[0].rows()[0].EsN0; math.Abs(esn0+2.48) > 0.005 || back[1].rows()[0].EsN0 != nil {
		t.Errorf("Es/N0 is %v, and must be unknown without a size", esn0)
	}
	if ber := bare.Points[0].BER(1); ber.High < 0.5 {
		t.Errorf("bit errors that nobody counted are bounded by %v", ber.High)
	}
	if _, err := NewCurve(back[0].Experiment); err == nil {
		t.Error("the stand-in would be simulated")
	}
	copied := filepath.Join(t.TempDir(), "aff3ct.txt")
	if err := os.WriteFile(copied, must(os.ReadFile(aff3ctSample))(t), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, cause := range map[string]string{path: "were imported", copied: "would overwrite it"} {
		if _, err := Resume(path, small(t)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

func FuzzTables(f *testing.F) {
	f.Add(string(must(os.ReadFile(aff3ctSample))(f)))
	f.Add("label,probability,frames,frame_errors,bit_errors,n,k,channel\na,0.1,9,2,3,8,4,bsc\n")
	f.Fuzz(func(t *testing.T, text string) {
		if curves, err := readTables(text, "file"); err == nil && len(must(Unmarshal(must(Marshal(curves...))(t)))(t)) != len(curves) {
			t.Error("curves were lost")
		}
	})
}
