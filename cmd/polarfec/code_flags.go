package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/crc"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/option"
)

// codeFlags describe a code in one of three ways: by the fields of a
// codec.Config, as a 5G channel, or as a saved file.
type codeFlags struct {
	config codec.Config
	nr     nr.Config
	file   string
	rntis  nr.RNTIs
	// The files of a matrix, to which config adds.
	generator, parityChecks string
	// manyRNTIs allows --rnti more than the one value that a code can hold.
	manyRNTIs bool

	lists
	cmd      *cobra.Command
	all      *pflag.FlagSet
	warnings warnings
	// configNames are the flags that fill config.
	configNames []string
}

// addCodeFlags adds the flags that describe a code.
func addCodeFlags(cmd *cobra.Command) *codeFlags {
	f := &codeFlags{cmd: cmd, all: cmd.Flags(), warnings: warnings{cmd: cmd}}
	for _, group := range []*pflag.FlagSet{
		addGroup(cmd, "Code", f.defineSizes),
		addGroup(cmd, "Construction (a list is 3,5,6,7 or @FILE)", f.defineConstruction),
		addGroup(cmd, "Dynamic frozen bits", f.defineDynamicFrozen),
		addGroup(cmd, "Rate matching, when n is not a power of two", f.defineRateMatching),
	} {
		group.VisitAll(func(flag *pflag.Flag) { f.configNames = append(f.configNames, flag.Name) })
	}
	f.configNames = slices.DeleteFunc(f.configNames, func(name string) bool { return name == "one-based" })
	addGroup(cmd, "A 5G channel or a saved code, in place of all those", f.defineOtherSources)
	return f
}

func (f *codeFlags) defineSizes(flags *pflag.FlagSet) {
	c := &f.config
	flags.VarP(whole(&c.N, 1), "n", "n", "transmitted bits, any number")
	flags.VarP(whole(&c.K, 1), "k", "k", "message bits, without the CRC")
	flags.Var(parsed(&c.CRC, "name", parseName), "crc", strings.Join(crc.Names(), ", ")+", or a polynomial with its top term, such as 0x11021")
	flags.Var(whole(&c.CRCWidth, 1), "crc-width", "the number of CRC bits, for a polynomial as catalogues print it: 0x1021 and 16")
	flags.Var(parsed(&c.CRCStart, "int", parseCRCValue), "crc-start", "the first value of the CRC's register, such as 0xffff")
	flags.Var(parsed(&c.CRCXor, "int", parseCRCValue), "crc-xor", "what is added to the CRC at the end")
	flags.BoolVar(&c.CRCReflected, "crc-reflected", false, "reflect each message byte and the remainder, as zlib's CRC-32 does")
	flags.BoolVar(&c.Systematic, "systematic", false, "put the message and the CRC at the information positions of the codeword")
	flags.BoolVar(&c.BitReversed, "bit-reversed", false, "send the codeword in bit-reversed order, as GNU Radio does")
}

func (f *codeFlags) defineConstruction(flags *pflag.FlagSet) {
	c := &f.config
	flags.Var(parsed(&c.Construction, "name", parseName), "construction", strings.Join(codec.Constructions(), ", ")+" (default pw)")
	flags.Var(parsed(&c.Beta, "float", parsePositive), "beta", "the base of pw, hpw, epw and ipw")
	flags.Var(parsed(&c.EPWConstants, "list", readNumbers), "epw-constants", "the constants a to h of epw")
	flags.Var(whole(&c.NMax, 1), "n-max", "the N_max of ipw (default the mother length)")
	flags.Var(parsed(&c.Phi, "name", parseName), "phi", "the function of ga: exact (the default) or two-piece")
	flags.Var(parsed(&c.DesignEbN0, "dB", optional(parseNumber)), "design-ebn0",
		"the Eb/N0 for which ga, bhattacharyya and tal-vardy design (default where SC loses one frame in a thousand)")
	flags.Var(parsed((*[]float64)(&c.DesignEsN0), "list", readNumbers), "design-esn0", "or the Es/N0 in dB: one value, or one for each transmitted bit")
	flags.Var(parsed((*[]float64)(&c.DesignErasure), "list", readNumbers), "design-erasure", "or the erasure probability, likewise, for bhattacharyya and tal-vardy")
	flags.Var(parsed((*[]float64)(&c.DesignFlip), "list", readNumbers), "design-flip", "or the probability of a bit flip, likewise, for tal-vardy")
	flags.Var(parsed(&c.DesignLLRs, "list", readNumbers), "design-llrs", "or samples of any channel's LLRs, signed as if zeros were sent, for tal-vardy")
	f.positionsVar(flags, &c.Order, "order", "your own order, least reliable first, or @FILE in AFF3CT's format")
	f.positionsVar(flags, &c.InfoPositions, "info-positions", "your own information positions, those of the CRC included")
	f.positionsVar(flags, &c.FrozenPositions, "frozen-positions", "your own frozen positions")
	flags.Var(parsed(&c.FrozenValues, "list", readBits), "frozen-values", "a 0 or 1 for each frozen position (default zeros)")
	flags.Var(whole(&c.DesignListSize, 1), "design-list-size", "the list size for which the code is meant, and so the default of -L")
	flags.BoolVar(&f.oneBased, "one-based", false, "count listed positions from 1, as MATLAB does")
}

func (f *codeFlags) defineRateMatching(flags *pflag.FlagSet) {
	c := &f.config
	flags.Var(parsed(&c.RateMatching, "name", parseName), "rate-matching", strings.Join(codec.RateMatchings(), ", ")+" (default by the rate)")
	flags.Var(whole(&c.MotherLength, 1), "mother-length", "the power of two behind n")
	f.positionsVar(flags, &c.Punctured, "punctured", "codeword positions that are not sent")
	f.positionsVar(flags, &c.Shortened, "shortened", "codeword positions that are not sent, because frozen bits fix them")
	flags.Var(parsed(&c.Permutation, "list", readIntegers), "permutation", "for shorten-permuted, where each bit of an index moves, lowest first")
	flags.Var(&value{kind: "draw", set: func(text string) error {
		draw, err := parseDraw(text)
		c.PunctureDraws = append(c.PunctureDraws, draw)
		return err
	}}, "puncture-draws", "where puncture-random picks, as count=20,0:64,128:192,bit-reversed; each part may be left out, and the flag repeated")
	flags.Var(parsed(&c.PunctureSeed, "uint64", parseSeed), "puncture-seed", "the seed of puncture-random")
	flags.Var(parsed(&c.InfoSet, "name", parseName), "info-set",
		"rebuild the information set for the pattern (the default), skip the inputs that it rules out, or keep the mother code's")
	flags.BoolVar(&c.AllowCatastrophic, "allow-catastrophic", false, "accept a code that would be refused as ruinous, for its puncturing or its positions")
}

func (f *codeFlags) defineOtherSources(flags *pflag.FlagSet) {
	f.defineChannel(flags)
	flags.Var(parsed(&f.rntis, "rnti", parseRNTIs), "rnti", "the RNTI of a DCI, such as 0x4601; decode also takes several, and any, as in 0x4601,any (default 0)")
	flags.StringVar(&f.file, "code", "", "a code `file` that construct saved")
}

// given reports whether any flag describes a code.
func (f *codeFlags) given() bool {
	return f.firstGiven(slices.Concat(f.configNames, nrFlagNames, []string{"rnti", "code"})...) != ""
}

// firstGiven returns the first of some flags that was given, as it is typed, or "".
func (f *codeFlags) firstGiven(names ...string) string {
	for _, name := range names {
		if f.all.Changed(name) {
			return dashed(name)
		}
	}
	return ""
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

// code builds the code. It may be called again after a flag has changed.
func (f *codeFlags) code() (*codec.Code, error) {
	code, err := f.codeWithoutRNTI()
	if err == nil && f.file != "" { // a stored code always loads
		f.warnings.add(code.Warnings()...)
	}
	if err != nil || !f.all.Changed("rnti") {
		return code, err
	}
	config, _ := nr.ConfigOf(code)
	switch {
	case config.Channel != "dci":
		return nil, errors.New("--rnti applies only to a DCI")
	case len(f.rntis.Values) == 1 && !f.rntis.Any:
		config.RNTI = int(f.rntis.Values[0])
	case !f.manyRNTIs:
		return nil, errors.New("only decode takes several RNTIs, or any")
	}
	return nr.New(config)
}

// codeOrDefault gives commands that measure something a code and a list to start with.
func (f *codeFlags) codeOrDefault(decoder *codec.DecoderOptions) (*codec.Code, error) {
	if f.given() {
		return f.code()
	}
	if !f.all.Changed("list-size") {
		decoder.ListSize = 8
	}
	return codec.New(codec.Config{N: 1024, K: 488, CRC: "crc24c"})
}

func (f *codeFlags) codeWithoutRNTI() (*codec.Code, error) {
	general, channel := f.firstGiven(f.configNames...), f.firstGiven(nrFlagNames...)
	switch {
	case f.all.Changed("code") && general+channel != "":
		return nil, fmt.Errorf("--code describes the whole code, so %s cannot go with it", f.firstGiven(slices.Concat(nrFlagNames, f.configNames)...))
	case f.all.Changed("code"):
		return loadCode(f.file)
	case f.nr.Channel == "" && channel != "":
		return nil, fmt.Errorf("%s needs --nr dci, uci or bch, or another of its channels", channel)
	case f.nr.Channel != "":
		return f.channelCode()
	case f.firstGiven("generator", "parity-checks") != "":
		return f.codeOfMatrix()
	}
	config, err := f.readConfig()
	if err != nil {
		return nil, err
	}
	if config.K == 0 && config.InfoPositions == nil && config.FrozenPositions == nil {
		return nil, errors.New("-k, the number of message bits, is missing")
	}
	progress, done := f.showProgress("constructing")
	defer done()
	code, err := codec.NewContext(f.cmd.Context(), config, progress)
	return code, f.inFlagNames(err)
}

// showProgress returns a function that draws a bar on a terminal, once the work has
// lasted long enough to be waited for, and one that takes the bar away.
func (f *codeFlags) showProgress(work string) (progress func(share float64), done func()) {
	status, start := &statusLine{}, time.Now()
	if quiet, _ := f.all.GetBool("quiet"); !quiet { // a command without the flag is not quiet
		status = newStatusLine(f.cmd.ErrOrStderr())
	}
	return func(share float64) {
		if time.Since(start) > time.Second/2 {
			status.show(func() string { return fmt.Sprintf("%s %s %.0f %%", work, progressBar(share), 100*share) })
		}
	}, status.clear
}

// readConfig returns the Config that the flags fill, with its lists read.
func (f *codeFlags) readConfig() (codec.Config, error) {
	if f.config.N == 0 {
		return codec.Config{}, errors.New("describe a code with -n and -k, with --nr, or with --code")
	}
	err := f.readPositions()
	return f.config, err
}

// inFlagNames rewords an error of the library, which says design_ebn0 for --design-ebn0.
func (f *codeFlags) inFlagNames(err error) error {
	err, namesPosition := option.Respell(err, func(name option.Name) string {
		// A name of one word reads as English.
		if flag := f.all.Lookup(string(name)); flag != nil && flag.Name != string(name) {
			return dashed(flag.Name)
		}
		return string(name)
	})
	if f.oneBased && namesPosition {
		return fmt.Errorf("%w (positions in this message count from 0)", err)
	}
	return err
}

func parseRNTIs(text string) (rntis nr.RNTIs, err error) {
	for word := range strings.SplitSeq(text, ",") {
		if strings.EqualFold(word, "any") {
			rntis.Any = true
			continue
		}
		rnti, err := parseWhole(word, 0)
		// 1e10 is more likely a hexadecimal RNTI than a power of ten.
		if err != nil || rnti > math.MaxUint16 || (strings.ContainsAny(word, "eE") && !strings.ContainsAny(word, "xX")) {
			return rntis, fmt.Errorf("an RNTI is from 0 to 65535, or 0x0000 to 0xffff, not %.40q", word)
		}
		rntis.Values = append(rntis.Values, uint16(rnti))
	}
	return rntis, nil
}
