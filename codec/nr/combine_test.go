package nr

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

// sendBursts returns the coded bits of a random broadcast, 20 ms apart from frame sfn on, and what the last says.
func sendBursts(random *rand.Rand, encoder *codec.Encoder, cell Cell, sfn, count int) (coded []byte, last Broadcast) {
	return sendInFrames(random, encoder, cell, []int{sfn, sfn + 2, sfn + 4, sfn + 6}[:count])
}

func sendInFrames(random *rand.Rand, encoder *codec.Encoder, cell Cell, frames []int) (coded []byte, last Broadcast) {
	last = Broadcast{[24]byte(randomBits(random, 24)), 0, random.IntN(2), random.IntN(cell.LMax), random.IntN(2)}
	var payloads []byte
	for _, sfn := range frames {
		last.SFN = sfn % 1024
		putNumber(last.MIB[1:7], last.SFN>>4)
		payload := must(PackBCH(cell, last))
		payloads = append(payloads, payload[:]...)
	}
	coded = make([]byte, len(frames)*bchE)
	must(0, Select(encoder, Config{Channel: "bch"}))
	must(0, encoder.Encode(coded, payloads))
	return coded, carried(cell, last)
}

// On a clean channel every wrong guess passes the CRC.
func TestBurstsMayStartAnywhere(t *testing.T) {
	random, encoder := rand.New(rand.NewPCG(4, 3)), must(NewEncoder(codec.EncoderOptions{}))
	for i, options := range []codec.DecoderOptions{
		{}, {ListSize: 8, Packed: true}, {ListSize: 32, Packed: true, BitOrder: "little"}, {ListSize: 8, Int8Certainty: true}, {Arithmetic: "float"},
	} {
		decoder, cell := must(NewDecoder(options)), Cell{ID: random.IntN(1008), LMax: []int{4, 8, 10, 20, 64}[i]}
		for sfn := 1008; sfn < 1024; sfn++ {
			for count := 1; count <= 4; count++ {
				coded, want := sendBursts(random, encoder, cell, sfn, count)
				llrs := modulate[int8](coded, 127)
				if missed := random.IntN(count); count > 1 && want.SFN&6 != 0 {
					clear(llrs[missed*bchE:][:bchE])
				}
				got, result, err := DecodeBCH(decoder, cell, llrs)
				same(t, []any{options, sfn, count}, []any{got, result.OK, err}, []any{want, true, nil})
			}
		}
	}
}

// An older burst that is strong makes a sum pass the CRC, with a frame number that was never sent.
func TestOtherSpacingsNeverGiveAWrongFrame(t *testing.T) {
	random, cell := rand.New(rand.NewPCG(4, 5)), Cell{ID: 726, LMax: 4}
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	for _, offsets := range [][]int{{0, 1, 2, 3}, {0, 4, 8, 12}, {0, 8, 16, 24}, {0, 16, 32, 48}, {6, 4, 2, 0}, {0, 4, 8}, {0, 2, 4, 8}} {
		for start := 1016; start < 1024; start++ {
			for _, amplitude := range []float64{2, 0.25, 0} { // the last burst is strong, too weak alone, or missed
				if amplitude == 0 && offsets[1] == 2 {
					continue // what was heard is 20 ms apart
				}
				var frames []int
				for _, offset := range offsets {
					frames = append(frames, start+offset)
				}
				coded, want := sendInFrames(random, encoder, cell, frames)
				llrs := trueLLRs(random, coded[:len(coded)-bchE], 2.2)
				llrs = append(llrs, trueLLRs(random, coded[len(coded)-bchE:], amplitude)...)
				got, result, err := DecodeBCH(decoder, cell, llrs)
				if amplitude < 1 && !result.OK {
					want = Broadcast{}
				}
				same(t, []any{frames, amplitude}, []any{got, result.Syndrome == 0, err}, []any{want, result.OK, nil})
			}
		}
	}
}

// trueLLRs sends bits at an amplitude through unit Gaussian noise.
func trueLLRs(random *rand.Rand, coded []byte, amplitude float64) []float64 {
	llrs := modulate(coded, amplitude)
	for i := range llrs {
		llrs[i] = 2 * amplitude * (llrs[i] + random.NormFloat64())
	}
	return llrs
}

func TestAMissedLastBurstFollowsFromTheOthersAtAnyScale(t *testing.T) {
	random, cell := rand.New(rand.NewPCG(4, 6)), Cell{ID: 726, LMax: 64}
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	for _, scale := range []float64{1e-30, 1, 1e30, math.Inf(1)} {
		coded, want := sendBursts(random, encoder, cell, 1020, 4) // only the third is of the last one's period
		llrs := modulate(coded, scale)
		clear(llrs[3*bchE:])
		got, _, err := DecodeBCH(decoder, cell, llrs)
		same(t, scale, []any{got, err}, []any{want, nil})
		same(t, "allocations", testing.AllocsPerRun(1, func() { _, _, _ = DecodeBCH(decoder, cell, llrs) }), 0)
	}
}

func TestAnOffsetIsNoBroadcast(t *testing.T) {
	random, decoder := rand.New(rand.NewPCG(4, 7)), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	for count := 1; count <= 4; count++ {
		for heard := 1; heard <= count; heard++ {
			llrs := trueLLRs(random, make([]byte, count*bchE), 0.5)
			clear(llrs[heard*bchE:])
			got, result, err := DecodeBCH(decoder, Cell{ID: 726, LMax: 4}, llrs)
			same(t, []int{count, heard}, []any{got, result.OK, result.Syndrome == 0, err}, []any{Broadcast{}, false, false, nil})
		}
	}
}

// One burst loses 1 frame in 100 at an Es/N0 of -10.93 dB. So should two at 3 dB less, and four at 6 dB less.
func TestCombiningGainsAllTheEnergy(t *testing.T) {
	const frames = 1000
	random, cell := rand.New(rand.NewPCG(4, 4)), Cell{ID: 726, LMax: 4}
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	for _, count := range []int{1, 2, 4} {
		amplitude, lost := math.Sqrt(2*math.Pow(10, -1.093)/float64(count)), 0
		for range frames {
			coded, want := sendBursts(random, encoder, cell, 8*random.IntN(128)+2*random.IntN(5-count), count)
			llrs := modulate(coded, amplitude)
			for i := range llrs {
				llrs[i] += random.NormFloat64()
			}
			got, result, err := DecodeBCH(decoder, cell, llrs)
			if must(0, err); !result.OK {
				want = Broadcast{}
				lost++
			}
			same(t, count, got, want)
		}
		if lost < 2 || lost > 22 {
			t.Errorf("%d bursts lose %d of %d frames, want about 10", count, lost, frames)
		}
	}
}

func TestBadBursts(t *testing.T) {
	decoder, cell := must(NewDecoder(codec.DecoderOptions{ListSize: 8})), Cell{LMax: 4}
	try := func(d *codec.Decoder, cell Cell, llrs []float64) error {
		_, result, err := DecodeBCH(d, cell, llrs)
		same(t, "ok", result.OK, false)
		return err
	}
	llrs := make([]float64, 5*bchE)
	must(0, try(decoder, cell, llrs[:4*bchE]))
	for _, count := range []int{0, bchE + 1, 5 * bchE} {
		refuses(t, try(decoder, cell, llrs[:count]), "not 1 to 4 bursts of 864")
	}
	refuses(t, try(decoder, Cell{}, llrs[:bchE]), "lmax")
	refuses(t, try(must(BCH().NewDecoder(codec.DecoderOptions{})), cell, llrs[:bchE]), "nr.NewDecoder")
	llrs[bchE+5] = math.NaN()
	refuses(t, try(decoder, cell, llrs[:2*bchE]), "frame 1, index 5: the LLR is NaN")
}
