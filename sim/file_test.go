package sim

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/codec/nr"
)

const sample = "testdata/results-v1.json"

func save(t *testing.T, name string, curves ...*Curve) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := Save(path, curves...); err != nil {
		t.Fatal(err)
	}
	return path
}

// Every release must open the samples whole. Those that are not outdated must give the same counts again.
func TestTheSampleFilesStillHold(t *testing.T) {
	checkSample(t, sample)
	checkSample(t, "testdata/results-v2.json")
	checkSample(t, "testdata/results-v2-channels.json")
	checkSample(t, "testdata/results-v3.json")
}

func checkSample(t *testing.T, sample string) {
	curves := must(Load(sample))(t)
	var got, want map[string]any
	if err := errors.Join(json.Unmarshal(must(Marshal(curves...))(t), &got), json.Unmarshal(must(os.ReadFile(sample))(t), &want)); err != nil {
		t.Fatal(err)
	}
	if lost := lostFrom(rounded(want["curves"]), rounded(got["curves"])); lost != "" {
		t.Errorf("%s: saving it again loses curves%s", sample, lost)
	}
	for _, c := range curves {
		if c.Experiment.own() && c.Experiment.Imported == nil {
			c.Experiment.OwnChannel = flips{}
			if same, err := must(NewCurve(c.Experiment))(t).sameChannel(c); !same {
				t.Error("the channel is not known again:", err)
			}
		}
		if c.Experiment.Imported == nil && !c.Outdated() {
			sameCounts(t, c.Name(), complete(t, c.Experiment, 0), c)
		}
	}
}

// lostFrom returns the path to the first value in some JSON that other JSON lacks, or "".
func lostFrom(stored, saved any) string {
	switch stored := stored.(type) {
	case map[string]any:
		fields, _ := saved.(map[string]any)
		for key, value := range stored {
			if lost := lostFrom(value, fields[key]); lost != "" && key != "version" && key != "decoder_revision" {
				return "." + key + lost
			}
		}
		return ""
	case string:
		if text, _ := saved.(string); strings.HasPrefix(stored, "0x") && strings.HasSuffix(text, ":"+stored) {
			return "" // a polynomial that now states its width
		}
	case []any:
		if items, _ := saved.([]any); len(items) == len(stored) {
			for i := range stored {
				if lost := lostFrom(stored[i], items[i]); lost != "" {
					return fmt.Sprintf("[%d]%s", i, lost)
				}
			}
			return ""
		}
	}
	if reflect.DeepEqual(stored, saved) {
		return ""
	}
	return fmt.Sprintf(" = %v", stored)
}

func TestPointsThatDifferByRoundingResume(t *testing.T) {
	step := 0.2
	e := Experiment{Code: must(codec.New(codec.Config{N: 16, K: 8}))(t), EbN0: []float64{6 * step}}
	path := save(t, "run.json", complete(t, e, 0))
	e.EbN0 = []float64{1.2}
	if !must(Resume(path, e))(t)[0].Done() {
		t.Error("the point would be run again")
	}
}

func TestResultsAreNotSavedAsAFigure(t *testing.T) {
	if err := Save(filepath.Join(t.TempDir(), "run.SVG")); err == nil || !strings.Contains(err.Error(), "plot draws") {
		t.Errorf("got %v", err)
	}
}

// rounded forgives the last digits of intervals, which differ between architectures.
func rounded(value any) any {
	switch value := value.(type) {
	case float64:
		return float32(value)
	case []any:
		for i := range value {
			value[i] = rounded(value[i])
		}
	case map[string]any:
		for key := range value {
			value[key] = rounded(value[key])
		}
	}
	return value
}

func TestARunResumesFromAnyChunk(t *testing.T) {
	search := small(t)
	search.Code = newCode(t, codec.Config{N: 50, K: 20, Construction: "ga"})
	search.EbN0, search.TargetFER, search.MaxErrors, search.MaxFrames, search.Redesign = nil, 0.05, 20, 0, true
	qam, own, flipSearch := small(t), small(t), search
	qam.Modulation, qam.Channel, qam.EbN0 = "16qam", "rayleigh", []float64{4, 8, 14}
	own.OwnChannel, own.EbN0, own.Points = flips{}, nil, []float64{0.1, 0.05, 0.001}
	flipSearch.Channel, flipSearch.Redesign = "bsc", false
	for _, e := range []Experiment{small(t), search, qam, own, flipSearch} {
		path, stop := filepath.Join(t.TempDir(), "results.json"), errors.New("stop")
		for runs := 0; ; runs++ {
			c := must(Resume(path, e))(t)[0]
			if c.Done() {
				if sameCounts(t, "a resumed run", c, complete(t, e, 1)); runs < 3 {
					t.Errorf("there were only %d runs", runs)
				}
				break
			}
			if err := errors.Join(c.Run(t.Context(), 2, func() error { return stop }), Save(path, c)); err.Error() != "stop" {
				t.Fatal(err)
			}
		}
	}
}

func TestARunMayBeExtended(t *testing.T) {
	short, long, added := small(t), small(t), small(t)
	short.EbN0, short.MaxErrors, short.MaxFrames = []float64{3}, 10, 77
	long.Label, added.Seed = "longer", 8
	curves := must(Resume(save(t, "results.json", complete(t, short, 0)), added, long))(t)
	if got := counts(curves[1])[3].Frames; got != 77 {
		t.Errorf("%d frames were kept, want 77", got)
	}
	sameCounts(t, "an extended run", finish(t, curves[1], 0), complete(t, long, 0))
}

func TestAnotherExperimentsFileIsRefused(t *testing.T) {
	path := save(t, "results.json", complete(t, small(t), 0))
	for cause, change := range map[string]func(*Experiment){
		"its code": func(e *Experiment) {
			e.Code = newCode(t, codec.Config{N: 50, K: 20, CRC: "0x43", RateMatching: "shorten-bit-reversed"})
		},
		"its decoder":    func(e *Experiment) { e.Decoder.ListSize = 4 },
		"its channel":    func(e *Experiment) { e.Channel = "rayleigh" },
		"its modulation": func(e *Experiment) { e.Modulation = "qpsk" },
		"its seed":       func(e *Experiment) { e.Seed++ },
		"given by ebn0":  func(e *Experiment) { e.EbN0, e.EsN0 = nil, e.EbN0 },
		"at ebn0 9":      func(e *Experiment) { e.EbN0 = e.EbN0[:2] },
	} {
		e := small(t)
		change(&e)
		if _, err := Resume(path, e); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
	for _, path := range []string{"file_test.go", t.TempDir(), save(t, "table.CSV")} {
		if _, err := Resume(path, small(t)); err == nil {
			t.Errorf("%s would be overwritten", path)
		}
	}
}

func TestAnOpenFileIsLockedAndCanBeAddedTo(t *testing.T) {
	t.Parallel() // it waits for the lock
	first, second := small(t), small(t)
	second.Seed++
	path := save(t, "results.json", complete(t, first, 0))
	file := must(Open(path))(t)
	if err := Save(path); err == nil || !strings.Contains(err.Error(), "another run") {
		t.Errorf("got %v", err)
	}
	if _, err := file.Resume(second); err == nil {
		t.Error("the first curve would be lost")
	}
	finish(t, must(file.Append(second))(t)[0], 0)
	if err := file.Save(); err != nil {
		t.Fatal(err)
	}
	file.Close()
	if file.Save() == nil {
		t.Error("a closed file was saved")
	}
	file = must(Open(path))(t)
	defer file.Close()
	if !must(file.Append(first))(t)[0].Done() || len(file.Curves) != 2 {
		t.Errorf("the file has %d curves", len(file.Curves))
	}
	sameCounts(t, "the added curve", file.Curves[1], complete(t, second, 0))
}

func TestLongCodesAreStoredAsMasks(t *testing.T) {
	slow(t)
	values := make([]int, 28)
	values[0], values[26] = 1, 1
	codes := []*codec.Code{
		newCode(t, codec.Config{N: 1 << 18, K: 200000}), newCode(t, codec.Config{N: 50, K: 30}), newCode(t, codec.Config{N: 2, K: 1}), nr.BCH(),
		newCode(t, codec.Config{N: 30, K: 4, RateMatching: "puncture-first", FrozenValues: values}),
	}
	var curves []*Curve
	for _, code := range slices.Concat(codes, codes[:1], codes[:1], codes[:1]) {
		curves = append(curves, must(NewCurve(Experiment{Code: code, EbN0: []float64{1}}))(t))
	}
	data := must(Marshal(curves...))(t)
	if len(data) > 4*(1<<16)+1e4 {
		t.Errorf("the file has %d bytes, and starts %.60s", len(data), data)
	}
	for i, c := range must(Unmarshal(data))(t)[:len(codes)] {
		if !codefile.Equal(c.Experiment.Code, codes[i]) || c.Experiment.Code.String() != codes[i].String() {
			t.Errorf("%v came back as another code", codes[i])
		}
	}
	for cause, masks := range map[string]string{"hexadecimal": `"info_positions": "4"`, "no mask": `"n": "40"`, "outside": `"info_positions": "20"`} {
		text := `{"code": {"format": "polarfec-code", "version": 1, "n": 2, "mother_length": 2}, "code_masks": {` + masks + `}}`
		if err := json.Unmarshal([]byte(text), new(Experiment)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

func TestWhatCouldNotBeKeptIsRefusedBeforeItRuns(t *testing.T) {
	e := small(t)
	for e.EbN0 = nil; len(e.EbN0) < MaxPoints; {
		e.EbN0 = append(e.EbN0, float64(len(e.EbN0))/100)
	}
	if _, err := Resume(filepath.Join(t.TempDir(), "new.json"), slices.Repeat([]Experiment{e}, 100)...); err == nil || !strings.Contains(err.Error(), "could take") {
		t.Errorf("got %v", err)
	}
}

func TestTheCRCPathsOfA5GCodeAreShown(t *testing.T) {
	e := Experiment{Code: must(nr.UCI(64, 128))(t), Decoder: codec.DecoderOptions{ListSize: 32}, EbN0: []float64{1}, MaxFrames: 64}
	c := complete(t, e, 0)
	table := string(must(os.ReadFile(save(t, "table.csv", c)))(t))
	if name := c.Experiment.Name(); name != "nr uci a=64 e=128, list 32, CRC on 8" || !strings.Contains(table, ",fixed,8,") {
		t.Errorf("got %q and %s", name, table)
	}
}

func TestAutosaveKeepsWhatHasEnded(t *testing.T) {
	e := small(t)
	e.EbN0, e.MaxFrames = []float64{0, 30}, frameLimit
	c, path := must(NewCurve(e))(t), filepath.Join(t.TempDir(), "results.json")
	autosave := Autosave(path, c)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	err := c.Run(ctx, 1, func() error {
		if saved, err := Load(path); err == nil && len(saved[0].Finished()) == 1 && saved[0].Current().Frames > 0 {
			cancel()
		}
		return autosave()
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the endless point was never saved: %v", err)
	}
}

func TestNoErrorsAreABoundAndALabelIsText(t *testing.T) {
	e := small(t)
	e.Label, e.Code = `=HYPERLINK("x"), 1`, newCode(t, codec.Config{N: 64, K: 20, Label: "@code"})
	c := complete(t, e, 0)
	if text := string(must(Marshal(c))(t)); strings.Count(text, `"fer": null`) != 1 || strings.Count(text, `"ber": null`) != 1 {
		t.Errorf("the last point's rates are not null in %s", text)
	}
	lines := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(save(t, "table.csv", c)))(t))).ReadAll())(t)
	for column, want := range map[string]string{"label": "'" + e.Label, "code": "'@code", "ebn0": "9", "frames": "1500", "fer": "", "fer_high": "0.0024562315", "ber": "", "seed": "7"} {
		if got := lines[3][slices.Index(lines[0], column)]; got != want {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}

func TestTheSampleTableStillHolds(t *testing.T) {
	var got strings.Builder
	if err := WriteCSV(&got, must(Load(sample))(t)...); err != nil {
		t.Fatal(err)
	}
	read := func(text string) [][]string { return must(csv.NewReader(strings.NewReader(text)).ReadAll())(t) }
	want := read(string(must(os.ReadFile("testdata/results-v1.csv"))(t)))
	for _, row := range want[1:] {
		row[0] += ", counted by 0.1.0"
	}
	// Later releases add columns at the end.
	if !slices.EqualFunc(read(got.String()), want, func(got, want []string) bool { return slices.Equal(got[:len(want)], want) }) {
		t.Errorf("the sample is written as\n%s", &got)
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	text := string(must(os.ReadFile(sample))(t))
	edited := func(old, with string) string { return strings.Replace(text, old, with, 1) }
	for cause, damaged := range map[string]string{
		"not a results file in JSON": text[:len(text)/2],
		"its format is":              `{"format": "polarfec-code"}`,
		"have version 4":             edited(`"version": 1`, `"version": 4`),
		"sead":                       edited(`"seed"`, `"sead"`),
		"impossible":                 edited(`"frames": `, `"frames": -`),
		"increasing order":           edited(`"points": [`, `"points": [{"value": 30},`),
		"point 0 has no value":       edited(`"points": [`, `"points": [null,`),
		"has no value":               edited(`"points": [`, `"points": [{"frames": 9},`),
		"frames: expected a whole":   edited(`"points": [`, `"points": [{"frames": "9"},`),
		"more than 10000":            edited(`"points": [`, `"points": [`+strings.Repeat("{},", 1e5)),
		"limited to 1000 curves":     edited(`"curves": [`, `"curves": [`+strings.Repeat("{},", MaxCurves)),
		"no code":                    edited(`"curves": [`, `"curves": [{},`),
	} {
		if _, err := Unmarshal([]byte(damaged)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
	if _, err := Unmarshal([]byte("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"))); err != nil {
		t.Errorf("as Windows saves it: %v", err)
	}
}

func FuzzUnmarshal(f *testing.F) {
	for _, c := range must(Load(sample))(f) {
		var compact bytes.Buffer
		if err := json.Compact(&compact, must(Marshal(c))(f)); err != nil {
			f.Fatal(err)
		}
		f.Add(compact.Bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		curves, err := Unmarshal(data)
		if err != nil {
			return
		}
		for i, again := range must(Unmarshal(must(Marshal(curves...))(t)))(t) {
			if len(again.Finished()) != len(curves[i].Finished()) || again.Done() != curves[i].Done() {
				t.Fatal("a curve changed when it was saved again")
			}
		}
	})
}
