package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/internal/statistical"
)

func newLab(t *testing.T, g grid) *lab {
	return &lab{grid: g, ctx: t.Context(), results: t.TempDir(), figures: t.TempDir(), out: io.Discard}
}

func TestAFF3CTsPointsAreMet(t *testing.T) {
	statistical.Test(t)
	var trials []trial
	for _, r := range references {
		trials = append(trials, r.at(r.quick, r.quick.errors, 0))
	}
	curves, err := newLab(t, thin).measure("quick", trials)
	if err != nil {
		t.Fatal(err)
	}
	for i, r := range references {
		// A rate far better than AFF3CT's would mean too little noise.
		ours := curves[i].Points[0]
		if fer := ours.FER().Value; r.quick.excess(ours.Counts) > 3 || fer < r.quick.fer/2 {
			t.Errorf("%s at %v dB: the frame error rate is %.3g, and AFF3CT's is %.3g", r.file, r.quick.ebn0, fer, r.quick.fer)
		}
	}
}

// A picture is what stays the same in a figure however many frames were counted.
type picture struct {
	words   []string // of the axes and the legend, without digits
	colours []string // of the lines
}

func readFigure(t *testing.T, directory, name string) (p picture) {
	svg, err := os.ReadFile(filepath.Join(directory, name))
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range regexp.MustCompile(`>([^<]*)</(?:text|tspan)>`).FindAllSubmatch(svg, -1) {
		p.words = append(p.words, regexp.MustCompile(`\pL{2,}`).FindAllString(string(text[1]), -1)...)
	}
	for _, stroke := range regexp.MustCompile(`stroke(?::|=")#(\w{6})`).FindAllSubmatch(svg, -1) {
		p.colours = append(p.colours, strings.ToLower(string(stroke[1])))
	}
	return picture{slices.Compact(slices.Sorted(slices.Values(p.words))), slices.Compact(slices.Sorted(slices.Values(p.colours)))}
}

func TestEveryFigureOfTheManualIsDrawn(t *testing.T) {
	if testing.Short() {
		t.Skip("SKIPPED: -short leaves out the papers' experiments")
	}
	l := newLab(t, grid{sizes: 2, targetFER: 0.2, scErrors: 2, listErrors: 2, errors: 2, bits: 3e4, patterns: 2, frames: 8, designSeconds: 0.1})
	if err := l.run(nil); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../../docs/papers.md")
	if err != nil {
		t.Fatal(err)
	}
	more, err := os.ReadFile("../../docs/pretransformed.md")
	if err != nil {
		t.Fatal(err)
	}
	links := regexp.MustCompile(`figures/([\w-]+\.svg)`).FindAllStringSubmatch(string(page)+string(more), -1)
	if len(links) == 0 {
		t.Error("the page has no figures")
	}
	for _, link := range links {
		drawn, shown := readFigure(t, l.figures, link[1]), readFigure(t, "../../docs/figures", link[1])
		if !slices.Equal(drawn.words, shown.words) {
			t.Errorf("%s now has the words %q, but in the manual %q", link[1], drawn.words, shown.words)
		}
		if len(drawn.words) < 2 || !slices.Equal(drawn.colours, shown.colours) {
			t.Errorf("%s now has the colours %q, but in the manual %q", link[1], drawn.colours, shown.colours)
		}
	}
	if err := l.run([]string{"nothing"}); err == nil || !strings.Contains(err.Error(), "family-sc") {
		t.Errorf("an unknown experiment gave %v", err)
	}
}

func TestTheFullGridIsTheFamilysTable(t *testing.T) {
	for n, want := range map[int]int{64: 27, 128: 72, 256: 163, 512: 145, 1024: 99} {
		if got := len(full.dimensions(n)); got != want {
			t.Errorf("n = %d has %d sizes, want %d", n, got, want)
		}
	}
}

func TestSNRIsInterpolatedInTheLogarithm(t *testing.T) {
	points := []figure.Point{{X: 1, Estimate: around(1e-2, 1e-3)}, {X: 2, Estimate: around(1e-4, 1e-5)}}
	for rate, want := range map[float64]string{1e-3: "1.50 ± 0.02", 1e-5: "not reached"} {
		if got := snrFor(points, rate); got != want {
			t.Errorf("at %v: got %q, want %q", rate, got, want)
		}
	}
}
