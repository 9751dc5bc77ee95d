// Package inspect finds input that is not LLRs.
//
// Bits, probabilities and offset bytes all decode to the zero codeword, which passes its CRC, and so
// do the frames of a researcher who sends that word on purpose. What tells them apart is that the
// former hide another codeword: less their mean, they decode to it. A frame's evidence is how many
// bits that codeword says of its values, beyond what it takes to name the codeword. For true zeros,
// on a channel with no memory, evidence of t bits has a chance of about 2^-t.
package inspect

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/polarfec/polarfec/codec"
)

// A History is what the earlier frames of one decoder's input have shown. It starts as the zero value.
type History struct {
	Evidence float64 // in bits, since it last fell to 0
	Frames   float64 // that have been inspected
	Word     uint64  // a hash of the last one's codeword
}

// add counts a frame. A channel that favours some positions leads to one codeword again and again, which is no news.
func (h *History) add(bits float64, word []byte) {
	hash := uint64(crc32.ChecksumIEEE(word))
	if hash != h.Word {
		h.Evidence += bits
	}
	h.Evidence, h.Frames, h.Word = max(h.Evidence, bits, 0), h.Frames+1, hash
}

// An Inspector is the scratch memory with which one goroutine inspects the input of one code.
type Inspector struct {
	code     *codec.Code
	decoder  *codec.Decoder
	encoder  *codec.Encoder
	centred  []float32 // the frame less its mean, and then the negative of that
	messages []byte
	words    []byte
}

// New returns an Inspector for a code.
func New(code *codec.Code) (*Inspector, error) {
	// Its message should be the inputs u, in which a channel's patterns are sparse.
	if plain, ok := code.Explicit(); ok && plain.Systematic {
		plain.Systematic, plain.K, plain.CRC, plain.CRCStart, plain.CRCXor, plain.CRCReflected = false, 0, "", 0, 0, false
		if twin, err := codec.New(plain); err == nil {
			code = twin
		}
	}
	decoder, err := code.NewDecoder(codec.DecoderOptions{ListSize: 1})
	if err != nil {
		return nil, err
	}
	encoder, err := code.NewEncoder(codec.EncoderOptions{})
	n, k := code.N(), code.K()
	return &Inspector{
		code: code, decoder: decoder, encoder: encoder,
		centred: make([]float32, 2*n), messages: make([]byte, 2*k), words: make([]byte, 2*n),
	}, err
}

// Frames returns an error if whole frames, with those before them, are shown not to be LLRs.
// It looks at a sample, and goes on only while the evidence grows, so true zeros cost little.
func Frames[T codec.LLR](in *Inspector, h *History, llrs []T) error {
	const mostFrames, proof = 64, 24
	n := in.code.N()
	frames := len(llrs) / n
	looks, patience := min(frames, mostFrames), 1+float64(frames/1024)
	if h.Frames < mostFrames { // later, the caller is known to send true zeros
		patience += min(3, float64(frames)/16)
	}
	isUnbroken := h.Frames == 0 // every frame so far, all in this call, gave evidence
	for i := 0; i < looks && (patience > 0 || h.Evidence > 0); i++ {
		frame := llrs[i*frames/looks*n:][:n]
		share := negativeShare(frame)
		if share > 0.25 || !centre(in.centred, frame) {
			continue
		}
		bits, word := in.evidence()
		if showsInSigns(frame, word) {
			bits = math.Inf(-1)
		}
		h.add(bits, word)
		isUnbroken = isUnbroken && bits > 0
		if share > 0 {
			patience--
		} else { // which is rare in true noise, so it is worth more looks
			patience -= 1.0 / 16
		}
		// The proof grows with the frames, so that true zeros are hardly ever refused, however many are sent.
		if h.Evidence >= proof+2*math.Log2(h.Frames) {
			return h.refusal(codec.CheckLLRs(frame))
		}
	}
	// A short code cannot give that much. So a first call needs less, if its values also look like bits.
	if k := in.code.K(); isUnbroken && h.Evidence >= max(2, float64(k)/4) && 2*k <= n && areLikeBits(llrs) {
		if doubt := codec.CheckLLRs(llrs); doubt != nil {
			return h.refusal(doubt)
		}
	}
	return nil
}

// showsInSigns reports whether the values at a codeword's ones, or at its zeros, are negative on the
// whole. The frame then holds that codeword as LLRs do, and only happens to start with positive values.
func showsInSigns[T codec.LLR](frame []T, word []byte) bool {
	var sums [2]float64
	for i, llr := range frame {
		sums[word[i]&1] += float64(llr)
	}
	return !(sums[0] >= 0 && sums[1] >= 0)
}

// areLikeBits reports values of only two kinds, unless those are erasures and an LLR other than 1.
func areLikeBits[T codec.LLR](llrs []T) bool {
	low, high := slices.Min(llrs), slices.Max(llrs)
	return (low != 0 || high == 1) && !slices.ContainsFunc(llrs, func(llr T) bool { return llr != low && llr != high })
}

// refusal uses up the evidence, and names the cause if the values show it.
func (h *History) refusal(doubt error) error {
	h.Evidence = 0
	if doubt != nil {
		return fmt.Errorf("the input is not LLRs: %w", doubt)
	}
	return errors.New("the input is not LLRs: it decodes as the all-zero codeword, but holds another around an offset: " +
		"subtract that, and compute 1 - 2x in a signed type, since in unsigned bytes -1 is 255")
}

// negativeShare looks at the first values. For an ordinary message it is near a half.
func negativeShare[T codec.LLR](frame []T) float64 {
	const sample = 64
	frame, negatives := frame[:min(len(frame), sample)], 0
	for _, llr := range frame {
		if llr < 0 {
			negatives++
		}
	}
	return float64(negatives) / float64(len(frame))
}

// centre writes the frame less its mean, at a deviation of 1, and then its negative. It reports false if
// the frame has no spread. A value that is not finite is a known bit, which says nothing of an offset.
func centre[T codec.LLR](centred []float32, frame []T) bool {
	var count, sum, squares float64
	for _, llr := range frame {
		if value := float64(llr); math.Abs(value) < math.MaxFloat32 {
			count, sum, squares = count+1, sum+value, squares+value*value
		}
	}
	mean := sum / count
	variance := squares/count - mean*mean
	if !(variance > 1e-12*mean*mean) {
		return false
	}
	gain := 1 / math.Sqrt(variance)
	for i, llr := range frame {
		var own float32
		if value := float64(llr); math.Abs(value) < math.MaxFloat32 {
			own = float32((value - mean) * gain)
		}
		centred[i], centred[len(frame)+i] = own, -own
	}
	return true
}

// evidence decodes the centred frame with each sign, and returns the better codeword and the bits that it gives.
func (in *Inspector) evidence() (bits float64, word []byte) {
	n, k := in.code.N(), in.code.K()
	_ = codec.Decode(in.decoder, in.messages, nil, in.centred) // the values are finite, and the sizes fit
	_ = in.encoder.Encode(in.words, in.messages)
	better, told := 0, information(in.centred[:n], in.words[:n])
	if other := information(in.centred[:n], in.words[n:]); other > told {
		better, told = 1, other
	}
	word, bits = in.words[better*n:][:n], told-float64(k+1)
	// Fades and bursts of erasures match the simplest codewords, which have few inputs set. The last is only a sign.
	if ones := bytes.Count(in.messages[better*k:][:k-1], []byte{1}); bits <= 0 || 4*ones <= k {
		return min(bits, -1), word
	}
	// A long codeword copies only a part of a channel's pattern. A short one is often regular by itself.
	caution := min(8, float64(n)/64)
	irregular := bits - caution*regularity(word, in.code.MotherLength())
	// At a low rate every codeword is regular. One that accounts for all of the frame still tells by its message.
	if 4*k <= n && told > 0.9*float64(n) {
		return max(irregular, min(bits, float64(k)/2)), word
	}
	return irregular, word
}
