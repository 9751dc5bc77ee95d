package codec

import (
	"encoding/json"
	"slices"

	"github.com/polarfec/polarfec/codec/ratematch"
)

// A Config describes a code. N and K are enough; every other zero value is a
// default. An option that the chosen construction or scheme would ignore is an
// error. Positions are in natural order, from 0, even if BitReversed is set.
//
// A set of positions may also be a mask, with a 0 or 1 for each position of the mother code.
// For InfoPositions and FrozenPositions the value at position 0 means frozen, whichever it is,
// unless the last position has it too and no bits are left out: then 1 marks the kind that is named.
//
// The JSON names are the keywords of Python, and errors use them too.
type Config struct {
	// N counts transmitted bits, and may be any number.
	N int `json:"n"`
	// K counts message bits, without the CRC. It may be left out if the positions are given.
	K int `json:"k,omitempty"`
	// CRC is a name such as "crc24c", or a polynomial with its top term, such as "0x11021".
	// One that seems to be in another notation is an error, unless CRCWidth is given.
	CRC string `json:"crc,omitempty"`
	// Systematic puts the message and the CRC at the information positions of the codeword.
	Systematic bool `json:"systematic,omitempty"`
	// BitReversed sends the codeword in bit-reversed order, as GNU Radio does.
	BitReversed bool `json:"bit_reversed,omitempty"`
	// Label is what [Code.String] returns. A code file keeps the code's description here.
	Label string `json:"label,omitempty"`

	// Construction is one of [Constructions]. The default is "pw".
	Construction string `json:"construction,omitempty"`
	// Beta is the base of "pw", "hpw", "epw" and "ipw".
	Beta float64 `json:"beta,omitempty"`
	// EPWConstants are the constants a to h of "epw".
	EPWConstants []float64 `json:"epw_constants,omitempty"`
	// NMax is the N_max of "ipw". The default is the mother length.
	NMax int `json:"n_max,omitempty"`
	// Phi is the function that "ga" uses: "exact", the default, or "two-piece".
	Phi string `json:"phi,omitempty"`
	// DesignEbN0 is the Eb/N0 in dB for which "ga", "bhattacharyya" and "tal-vardy"
	// design, as in new(2.5). With no design channel at all, they take the Eb/N0 at
	// which SC is estimated to lose one frame in a thousand.
	DesignEbN0 *float64 `json:"design_ebn0,omitempty"`
	// DesignEsN0 gives the design channel as Es/N0 in dB instead.
	DesignEsN0 Profile `json:"design_esn0,omitempty"`
	// DesignErasure gives it as an erasure probability, for "bhattacharyya" and "tal-vardy".
	DesignErasure Profile `json:"design_erasure,omitempty"`

	// Order replaces the construction. It lists every input, least reliable
	// first, for the mother length or a longer one.
	Order []int `json:"order,omitempty"`
	// InfoPositions replaces the construction. The message and then the CRC fill
	// these inputs in increasing order, however they are listed.
	InfoPositions []int `json:"info_positions,omitempty"`
	// FrozenPositions gives the information positions as those that it leaves out.
	FrozenPositions []int `json:"frozen_positions,omitempty"`
	// FrozenValues holds a 0 or 1 for each of FrozenPositions, or else for each
	// frozen position in increasing order. The default is zeros.
	FrozenValues []int `json:"frozen_values,omitempty"`

	// MotherLength is the power of two behind N. By default it follows from the rate matching.
	MotherLength int `json:"mother_length,omitempty"`
	// RateMatching is one of [RateMatchings]. By default it follows from the rate.
	RateMatching string `json:"rate_matching,omitempty"`
	// Punctured replaces RateMatching with codeword positions that are not sent.
	Punctured []int `json:"punctured,omitempty"`
	// Shortened does the same with positions that frozen bits fix.
	Shortened []int `json:"shortened,omitempty"`
	// Permutation says for "shorten-permuted" where each bit of an index moves, lowest first.
	Permutation []int `json:"permutation,omitempty"`
	// PunctureDraws says where "puncture-random" picks. The default is anywhere.
	PunctureDraws []ratematch.Draw `json:"puncture_draws,omitempty"`
	// PunctureSeed is the seed of "puncture-random".
	PunctureSeed uint64 `json:"puncture_seed,omitempty"`
	// InfoSet says how the information set answers to the rate matching:
	//   - "rebuild", the default, shows the pattern to a construction that designs for a channel, then does as "skip";
	//   - "skip" takes the mother code's order and passes over the inputs that the pattern rules out;
	//   - "keep" takes the set of the mother code as it is.
	InfoSet string `json:"info_set,omitempty"`
	// AllowCatastrophic accepts a code that would be refused as ruinous: puncturing that leaves an
	// information position no capacity or costs over 2 dB, or positions that a known slip explains.
	AllowCatastrophic bool `json:"allow_catastrophic,omitempty"`

	// Convolution makes a PAC code. It is a polynomial in octal, such as "133", whose
	// leftmost bit is c_0. The bits are placed in v, and u_i is the sum of c_j·v_(i-j).
	Convolution string `json:"convolution,omitempty"`
	// DynamicFrozen lists the frozen bits that are parities of earlier inputs.
	DynamicFrozen []Constraint `json:"dynamic_frozen,omitempty"`
	// DesignDistance is that of the extended BCH code of which "ebch" takes a
	// subcode. The default is the greatest that leaves room for the message.
	DesignDistance int `json:"design_distance,omitempty"`

	// CRCStart is the first value of the CRC's register, which catalogues call "init".
	CRCStart uint32 `json:"crc_start,omitempty"`
	// CRCXor is added to the CRC at the end, as their "xorout" is.
	CRCXor uint32 `json:"crc_xor,omitempty"`
	// CRCReflected reverses each 8 message bits on their way into the register, and the
	// remainder on its way out, as their "refin" and "refout" do.
	CRCReflected bool `json:"crc_reflected,omitempty"`

	// DesignFlip gives the design channel of "tal-vardy" as the probability that a bit is flipped.
	DesignFlip Profile `json:"design_flip,omitempty"`
	// DesignLLRs gives it as samples of any symmetric channel's LLRs, at any scale. Their signs
	// are as if zeros had been sent: negate each LLR whose bit was a 1.
	DesignLLRs []float64 `json:"design_llrs,omitempty"`

	// CRCWidth is the number of CRC bits. With it, CRC may lack its top term, as in catalogues.
	CRCWidth int `json:"crc_width,omitempty"`
	// DesignListSize is the list size for which the code is meant. A decoder that names none has it.
	DesignListSize int `json:"design_list_size,omitempty"`

	// basis is that of plan.Layout. Only [FromGenerator] sets it, and it is never changed.
	basis [][]uint64
}

// A Profile is one value for all transmitted bits, or N values, one for each.
type Profile []float64

// UnmarshalJSON reads a list, or a bare number as a list of one.
func (p *Profile) UnmarshalJSON(data []byte) error {
	if len(data) > 0 && data[0] != '[' && data[0] != 'n' {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	return json.Unmarshal(data, (*[]float64)(p))
}
