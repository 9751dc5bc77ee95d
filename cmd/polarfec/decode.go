package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/inspect"
	"github.com/polarfec/polarfec/internal/runner"
)

type decodeCommand struct {
	flags   *codeFlags
	options *codec.DecoderOptions
	files   *streams
	frozen  *frameFrozen
	soft    softOutputs
	report  report

	negate, hard, wholeList bool

	code     *codec.Code
	decoder  *codec.Decoder
	messages []byte
	results  []codec.Result
}

func newDecodeCommand() *cobra.Command {
	d := &decodeCommand{}
	cmd := &cobra.Command{
		Use:   "decode [LLRS]",
		Short: "Turn LLRs into messages",
		Long: `Turn frames of n LLRs into messages of k bits, from a file or standard input.

An LLR is ln(P(0)/P(1)): positive means 0, zero is an erasure and Inf is
certainty. The scale does not matter, except to soft output and to --arithmetic exact.

Every frame gives a message. One that fails its CRC is named on standard error,
and makes the exit status 1. A bad value, a cut-off frame or input that is not LLRs
makes it 2, and the messages before that are kept.`,
		Example: `  echo -4 4 -4 4 4 -4 4 -4 | polarfec decode -n 8 --info-positions 3,5,6,7
  polarfec decode -n 1024 -k 488 --crc crc24c -L 8 llrs.npy -o messages.npy
  receiver | polarfec decode --code code.json -L 8 --input-format int16 --output-format packed | sink
  polarfec decode -n 128 -k 64 -L 8 llrs.npy --llr-output posterior.npy --json
  polarfec decode --nr dci -a 40 -e 216 -L 8 --rnti 0x4601,0xffff candidates.i8 --json
  polarfec decode --nr bch --cell-id 1 --lmax 8 -L 8 pbch.f32 --json`,
		Args: atMostOneFile,
		RunE: d.run,
	}
	d.files = addStreamFlags(cmd, framefile.Join(framefile.LLRFormats), "print a line of JSON for each frame, with its verdict and metric", framefile.BitFormats)
	d.frozen = addFrameFrozenFlag(cmd)
	d.options = addDecoderFlags(cmd)
	addGroup(cmd, "LLRs and verdicts", func(flags *pflag.FlagSet) {
		flags.BoolVar(&d.negate, "negate", false, "positive means 1 in the input, as in GNU Radio and Sionna")
		flags.BoolVar(&d.hard, "hard", false, "the input is bits, in any format that encode reads")
		flags.BoolVar(&d.options.Int8Certainty, "int8-certainty", false, "an int8 of ±127 or -128 is certain, as in srsRAN Project")
		flags.BoolVar(&d.wholeList, "whole-list", false, "with --json, print every path of the final list, best metric first")
		flags.BoolVarP(&d.report.quiet, "quiet", "q", false, "only count the frames that fail")
	})
	d.soft.addFlags(cmd, d.options)
	d.flags, d.report.bch = addCodeFlags(cmd), addBCHFlags(cmd, false)
	d.flags.manyRNTIs = true
	return cmd
}

func (d *decodeCommand) run(_ *cobra.Command, args []string) (err error) {
	if d.code, err = d.flags.code(); err != nil {
		return err
	}
	if err := d.checkWholeList(); err != nil {
		return err
	}
	defer func() { err = cmp.Or(d.soft.close(), err) }()
	if err := d.checkSoft(); err != nil {
		return err
	}
	if d.decoder, err = d.code.NewDecoder(*d.options); err != nil {
		return inDecoderFlags(err)
	}
	d.options.ListSize = d.decoder.Options().ListSize
	if d.options.Adaptive {
		d.flags.warnings.add(runner.AdaptiveAdvice(d.code.CRCWidth()))
	}
	k, err := d.report.bch.messageBits(d.code)
	if err != nil {
		return d.flags.inFlagNames(err)
	}
	if err := d.prepareCombining(); err != nil {
		return err
	}
	defer d.frozen.close()
	if err := d.frozen.open(d.code); err != nil {
		return err
	}
	d.report.files, d.report.code, d.report.negated = d.files, d.code, d.negate || d.hard
	in, err := d.files.open(args, d.code.N()*d.report.bch.bursts, k)
	if err == nil {
		err = d.decodeFile(in)
	}
	if err == nil {
		err = cmp.Or(d.frozen.checkEnd(), d.soft.genie.checkEnd())
	}
	return cmp.Or(d.files.close(), err, d.report.verdict())
}

func (d *decodeCommand) checkWholeList() error {
	switch {
	case d.frozen.on() && (d.wholeList || d.blind()):
		return errors.New("--frame-frozen-values cannot go with --whole-list or with several RNTIs")
	case !d.wholeList:
		return nil
	case !d.files.json || d.files.toFile():
		return errors.New("--whole-list needs --json, and no -o")
	case d.blind():
		return errors.New("--whole-list takes one RNTI: each path's syndrome says which other it would match")
	}
	if flag := d.flags.firstGiven("adaptive", "crc-paths"); flag != "" {
		return errors.New(flag + " does not apply with --whole-list")
	}
	return nil
}

func (d *decodeCommand) blind() bool { return d.flags.rntis.Any || len(d.flags.rntis.Values) > 1 }

func (d *decodeCommand) decodeFile(in io.Reader) (err error) {
	var reader any
	if d.hard {
		reader, err = framefile.OpenBits(in, d.files.read)
	} else {
		reader, err = framefile.OpenLLRs(in, d.files.read)
	}
	if err != nil {
		return d.files.inputError(err)
	}
	if _, isInt8 := reader.(*framefile.Reader[int8]); d.options.Int8Certainty && !isInt8 {
		return errors.New("--int8-certainty needs int8 input, raw or in a .npy file: elsewhere, Inf is certainty")
	}
	switch reader := reader.(type) {
	case *framefile.Reader[byte]:
		return d.decodeBits(reader)
	case *framefile.Reader[int8]:
		return decodeLLRs(d, reader, math.MaxInt8)
	case *framefile.Reader[int16]:
		return decodeLLRs(d, reader, math.MaxInt16)
	case *framefile.Reader[float32]:
		return decodeLLRs(d, reader, 0)
	default:
		return decodeLLRs(d, reader.(*framefile.Reader[float64]), 0)
	}
}

func (d *decodeCommand) decodeBits(reader *framefile.Reader[byte]) error {
	var llrs []int8
	levels := [2]int8{1, -1}
	if d.negate {
		return errors.New("--negate applies to LLRs, and --hard reads bits")
	}
	return eachBatch(d.files, reader, func(bits []byte) error {
		llrs = resize(llrs, len(bits))
		for i, bit := range bits {
			llrs[i] = levels[bit&1]
		}
		return decodeBatch(d, llrs)
	})
}

// decodeLLRs takes the largest value of an integer type, which stands in for the
// negative of the smallest.
func decodeLLRs[T int8 | int16 | float32 | float64](d *decodeCommand, reader *framefile.Reader[T], largest T) error {
	inspector, err := inspect.New(d.code)
	if err != nil {
		return err
	}
	var history inspect.History
	return eachBatch(d.files, reader, func(llrs []T) error {
		if err := inspect.Frames(inspector, &history, llrs); err != nil {
			return d.files.inputError(fmt.Errorf("%w (for bits, add --hard)", err))
		}
		if d.negate {
			for i, llr := range llrs {
				if llrs[i] = -llr; llr < 0 && -llr < 0 {
					llrs[i] = largest
				}
			}
		}
		return decodeBatch(d, llrs)
	})
}

// decodeBatch decodes and reports whole frames, up to the first with a NaN.
func decodeBatch[T codec.LLR](d *decodeCommand, llrs []T) (err error) {
	switch {
	case d.wholeList:
		err = decodeLists(d, llrs)
	case d.report.bch.bursts > 1:
		err = decodeBursts(d, llrs)
	default:
		err = decodeMessages(d, llrs)
	}
	if bad, ok := errors.AsType[*codec.FrameError](err); ok {
		err = d.files.inputError(d.report.atNextFrame(bad))
	}
	return cmp.Or(d.report.flush(), err)
}

func decodeMessages[T codec.LLR](d *decodeCommand, llrs []T) (err error) {
	n, k := d.code.N(), d.code.K()
	frames := len(llrs) / n
	d.messages, d.results = resize(d.messages, frames*k), resize(d.results, frames)
	if d.blind() {
		err = decodeBlindly(d, llrs)
	} else {
		var frozenValues []byte
		if frozenValues, err = d.frozen.next(frames); err == nil {
			err = decodeSoftly(d, llrs, frozenValues)
		}
	}
	if errors.As(err, new(*codec.FrameError)) {
		frames = slices.IndexFunc(llrs, func(llr T) bool { return math.IsNaN(float64(llr)) }) / n
	} else if err != nil {
		return inDecoderFlags(err)
	}
	err = cmp.Or(d.soft.write(frames, d.negate), err)
	for i, result := range d.results[:frames] {
		if d.report.soft = d.report.soft[:0]; d.files.json {
			d.report.soft = d.soft.appendJSON(d.report.soft, i)
		}
		d.report.addFrame(d.messages[i*k:][:k], result)
	}
	return err
}

// decodeBlindly makes each frame a candidate of one call, so that they are decoded side by side.
func decodeBlindly[T codec.LLR](d *decodeCommand, llrs []T) error {
	n, k := d.code.N(), d.code.K()
	candidates := make([]nr.Candidate[T], len(d.results))
	for i := range candidates {
		candidates[i] = nr.Candidate[T]{Code: d.code, LLRs: llrs[i*n:][:n], Message: d.messages[i*k:][:k]}
	}
	_, err := nr.BlindDecode(d.decoder, candidates, &d.flags.rntis)
	for i := range candidates {
		d.results[i] = candidates[i].Result
	}
	return err
}

func decodeLists[T codec.LLR](d *decodeCommand, llrs []T) error {
	d.messages, d.results = resize(d.messages, d.options.ListSize*d.code.K()), resize(d.results, d.options.ListSize)
	for frame := range slices.Chunk(llrs, d.code.N()) {
		paths, err := codec.DecodeList(d.decoder, d.messages, d.results, frame)
		if err != nil {
			return err
		}
		d.report.addList(d.messages, d.results[:paths])
		if err := d.report.flush(); err != nil { // the lists of a whole batch could fill the memory
			return err
		}
	}
	return nil
}
