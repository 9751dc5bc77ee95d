package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/sim"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, config codec.Config, e sim.Experiment) *sim.Curve {
	t.Helper()
	var err error
	e.Code, err = codec.New(config)
	check(t, err)
	e.MaxFrames = 200
	c, err := sim.NewCurve(e)
	check(t, err)
	check(t, c.Run(t.Context(), 1, nil))
	return c
}

func render(t *testing.T, f *Figure, name string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, f.Save(path))
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

// texts returns the text in an SVG, which must be well formed and hold only finite numbers.
func texts(t *testing.T, f *Figure) (all []string) {
	t.Helper()
	svg := render(t, f, "figure.svg")
	if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
		t.Error("the SVG has a number that is not finite")
	}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		}
		check(t, err)
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			all = append(all, string(text))
		}
	}
}

var tiny = codec.Config{N: 16, K: 8}

func TestLabelsStayText(t *testing.T) {
	const label = `<script>alert("β")</script> & $x^2$`
	curves := []*sim.Curve{run(t, tiny, sim.Experiment{Label: label + "\x00", EbN0: []float64{0, 2, 20}})}
	f, err := ErrorRates(curves, false)
	check(t, err)
	f.Title = "]]><b>"
	f.AddLimits(curves)
	got := texts(t, f)
	for _, want := range []string{label + " ", f.Title, "Eb/N0 (dB)", "Frame error rate", "normal approximation (16, 8)"} {
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
	picture, err := png.Decode(bytes.NewReader(render(t, f, "figure.PNG")))
	if check(t, err); picture.Bounds().Dx() != 1100 {
		t.Errorf("the PNG has the size %v", picture.Bounds())
	}
	if pdf := render(t, f, "figure.pdf"); !bytes.HasPrefix(pdf, []byte("%PDF-")) {
		t.Errorf("the PDF starts with %.8q", pdf)
	}
}

func TestAnSVGNamesFontsToFallBackOn(t *testing.T) {
	f, err := ErrorRates([]*sim.Curve{run(t, tiny, sim.Experiment{EbN0: []float64{0}})}, false)
	check(t, err)
	svg := string(render(t, f, "figure.svg"))
	if all, safe := strings.Count(svg, "<text"), strings.Count(svg, "Times New Roman"); all == 0 || safe != all {
		t.Errorf("%d of %d texts name a second font", safe, all)
	}
}

func TestDegenerateCurvesAreDrawn(t *testing.T) {
	for name, e := range map[string]sim.Experiment{
		"one bound":   {EbN0: []float64{30}},
		"all lost":    {Channel: "bec", Probability: []float64{1}},
		"both ends":   {Channel: "bsc", Probability: []float64{0, 0.5}},
		"the extreme": {Channel: "rayleigh", EsN0: []float64{-60, 100}},
		"very close":  {EbN0: []float64{1, 1 + 1e-12}}, // a sweep keeps 13 digits
	} {
		curves := []*sim.Curve{run(t, tiny, e)}
		f, err := ErrorRates(curves, false)
		check(t, err)
		if f.AddLimits(curves); !slices.Contains(texts(t, f), "10") {
			t.Errorf("%s: the axis has no decades", name)
		}
	}
}

func TestSearchesAreJoinedAcrossK(t *testing.T) {
	var curves []*sim.Curve
	for _, k := range []int{12, 4} {
		for _, construction := range []string{"pw", "ga"} {
			curves = append(curves, run(t, codec.Config{N: 16, K: k, Construction: construction}, sim.Experiment{TargetFER: 0.1}))
		}
	}
	f, err := Thresholds(curves)
	check(t, err)
	want, _ := curves[3].Threshold()
	if len(f.Series) != 2 || f.Series[1].Name != "(16, k) ga, SC" || f.Series[1].Points[0] != (Point{4, want}) {
		t.Errorf("got %+v", f.Series)
	}
}

func TestWhatCannotBeDrawnIsRefused(t *testing.T) {
	ebn0, esn0 := run(t, tiny, sim.Experiment{EbN0: []float64{0}}), run(t, tiny, sim.Experiment{EsN0: []float64{0}})
	errorOf := func(_ *Figure, err error) error { return err }
	for cause, err := range map[string]error{
		"no curves":          errorOf(ErrorRates(nil, false)),
		"cannot share":       errorOf(ErrorRates([]*sim.Curve{ebn0, esn0}, false)),
		"from searches":      errorOf(Thresholds([]*sim.Curve{ebn0})),
		".svg, .png or .pdf": new(Figure).Save("figure.jpg"),
		"no points":          new(Figure).Save(filepath.Join(t.TempDir(), "figure.svg")),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}
