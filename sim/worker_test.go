package sim

import (
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
)

// A list that holds every codeword is maximum likelihood. No other decoder may claim more ML errors than it makes.
func TestMLErrorsAreThoseOfAFullList(t *testing.T) {
	for _, config := range []codec.Config{{N: 16, K: 6}, {N: 21, K: 3, CRC: "0xb", Systematic: true}, {N: 32, K: 6, Convolution: "133"}} {
		e := Experiment{Code: newCode(t, config), EbN0: []float64{0}, MaxErrors: frameLimit, MaxFrames: 1000}
		sc := complete(t, e, 1).Points[0]
		e.Decoder = codec.DecoderOptions{ListSize: 64, Arithmetic: "float"}
		ml := complete(t, e, 1).Points[0]
		if ml.MLErrors != ml.FrameErrors || ml.MLBound() != ml.FER() {
			t.Errorf("%v: the full list has %+v", e.Code, ml.Counts)
		}
		if sc.MLErrors == 0 || sc.MLErrors > ml.MLErrors || sc.MLErrors >= sc.FrameErrors {
			t.Errorf("%v: SC has %+v beside %d errors of maximum likelihood", e.Code, sc.Counts, ml.FrameErrors)
		}
	}
}

// The shares were measured with an independent bit-by-bit decoder.
func TestTheMLShareOfAPACCode(t *testing.T) {
	statistical.Test(t)
	code := newCode(t, codec.Config{N: 128, K: 64, Construction: "reed-muller", Convolution: "133"})
	for listSize, share := range map[int]float64{8: 0.04, 32: 0.25} {
		e := Experiment{Code: code, Decoder: codec.DecoderOptions{ListSize: listSize}, EbN0: []float64{2.5}, MaxErrors: 200}
		p := complete(t, e, 0).Points[0]
		near(t, "ML errors", p.MLErrors, p.FrameErrors, share)
	}
}

func TestATieIsNoMLError(t *testing.T) {
	p := complete(t, Experiment{Code: newCode(t, codec.Config{N: 2, K: 1}), Channel: "bsc", Probability: []float64{0.2}, MaxErrors: 2000}, 1).Points[0]
	near(t, "frames with one flip or two", p.FrameErrors, p.Frames, 0.2)
	near(t, "frames with two flips", p.MLErrors, p.Frames, 0.2*0.2)
}
