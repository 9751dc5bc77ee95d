package sim

import (
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/statistical"
)

func redesigned(t *testing.T, e Experiment) *Experiment {
	t.Helper()
	e.Code, e.Redesign = newCode(t, codec.Config{N: 128, K: 56, Construction: "tal-vardy", DesignEbN0: new(9.0)}), true
	return &must(NewCurve(e))(t).Experiment
}

func TestTalVardyIsRedesignedForTheChannelItself(t *testing.T) {
	for value, c := range map[float64]struct {
		Experiment
		want codec.Config
	}{
		0.07: {Experiment{Channel: "bsc", Probability: []float64{0.07}}, codec.Config{DesignFlip: codec.Profile{0.07}}},
		0.4:  {Experiment{Channel: "bec", Probability: []float64{0.4}}, codec.Config{DesignErasure: codec.Profile{0.4}}},
		1:    {Experiment{EbN0: []float64{1}}, codec.Config{DesignEbN0: new(1.0)}},
	} {
		e := redesigned(t, c.Experiment)
		c.want.N, c.want.K, c.want.Construction = 128, 56, "tal-vardy"
		if got := must(e.codeAt(value))(t); !codefile.Equal(got, newCode(t, c.want)) || codefile.Equal(got, e.Code) {
			t.Errorf("%s at %v gave %v", e.Channel, value, got)
		}
	}
}

// The estimate is for the exact rule, and runs a little high because it takes errors for independent.
func TestEstimatesAgreeWithSimulation(t *testing.T) {
	statistical.Test(t)
	for _, given := range []Experiment{
		{Channel: "bsc", Probability: []float64{0.05}},
		{Channel: "bec", Probability: []float64{0.37}},
		{Channel: "rayleigh", EbN0: []float64{5}},
	} {
		given.Decoder.Arithmetic, given.MaxErrors = "exact", 100
		e := redesigned(t, given)
		value := e.values()[0]
		channel := codec.Channel{Name: e.Channel, Probability: value}
		if !e.discrete() {
			channel = codec.Channel{LLRs: e.sampleLLRs(value)}
		}
		estimate := must(must(e.codeAt(value))(t).EstimateFEROn(t.Context(), channel, nil))(t)
		if fer := complete(t, *e, 1).Points[0].FER(); estimate < fer.Low || estimate > 1.25*fer.High {
			t.Errorf("%s: the estimate is %.3g, and the rate %+v", e.Channel, estimate, fer)
		}
	}
}

func TestChannelsAtTheirExtremesStillGetACode(t *testing.T) {
	for _, given := range []Experiment{
		{Channel: "bsc", Probability: []float64{0, 0.5}},
		{Channel: "rayleigh", EbN0: []float64{minSNR, maxSNR}},
	} {
		e := redesigned(t, given)
		for _, value := range e.values() {
			must(e.codeAt(value))(t)
		}
	}
}

func TestOnlyTalVardyIsRedesignedForTheBSC(t *testing.T) {
	e := Experiment{Channel: "bsc", Probability: []float64{0.02}, Redesign: true}
	for _, construction := range []string{"ga", "bhattacharyya"} {
		e.Code = newCode(t, codec.Config{N: 128, K: 56, Construction: construction})
		if _, err := NewCurve(e); err == nil || !strings.Contains(err.Error(), "use the construction tal-vardy") {
			t.Errorf("%s got %v", construction, err)
		}
		// A file may hold such a curve, and must still open.
		must(Unmarshal(must(Marshal(&Curve{Experiment: e}))(t)))(t)
	}
}

func TestARedesignedCurveKeepsItsConstruction(t *testing.T) {
	e := redesigned(t, Experiment{Channel: "bsc", Probability: []float64{0.07}, MaxErrors: 5})
	data := must(Marshal(complete(t, *e, 1)))(t)
	if name := must(Unmarshal(data))(t)[0].Name(); name != "(128, 56) tal-vardy redesigned, SC" {
		t.Errorf("%s came from %s", name, data)
	}
}
