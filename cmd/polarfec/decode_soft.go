package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/codec"
)

// An llrOutput is some LLRs of each frame, and the file that takes them, if there is one.
type llrOutput struct {
	flag, path string
	length     int // of a frame
	values     []float32
	file       *os.File
	writer     *framefile.LLRWriter
}

// softOutputs are what decode can say of a frame beyond its message and its verdict.
type softOutputs struct {
	codeword, message, decisions llrOutput
	errorProbabilities           []float32
	genie                        sideFile
}

func (s *softOutputs) all() []*llrOutput { return []*llrOutput{&s.codeword, &s.message, &s.decisions} }

func (s *softOutputs) addFlags(cmd *cobra.Command, o *codec.DecoderOptions) {
	s.codeword.flag, s.message.flag, s.decisions.flag = "llr-output", "message-llr-output", "decision-llr-output"
	addGroup(cmd, "Soft output, which needs true LLRs", func(flags *pflag.FlagSet) {
		flags.BoolVar(&o.Soft, "soft", false, "with --json, add each frame's error probability and a-posteriori LLRs")
		flags.Var(parsed(&o.LLRScale, "number", parsePositive), "llr-scale", "the true LLR that an input of 1 stands for; integers and --hard must state it")
		flags.StringVar(&s.codeword.path, s.codeword.flag, "", "write the a-posteriori LLRs of the n transmitted bits to this `file`: txt, csv, npy, f32 or f64")
		flags.StringVar(&s.message.path, s.message.flag, "", "write those of the k message bits to this `file`")
		flags.StringVar(&s.decisions.path, s.decisions.flag, "", "write the LLR on which SC decides each input to this `file`")
		flags.StringVar(&s.genie.path, "genie", "", "a `file` of the messages that were sent, which correct those decisions")
	})
}

// checkSoft settles whether soft output is wanted, and refuses what cannot go with it.
func (d *decodeCommand) checkSoft() error {
	s := &d.soft
	toFile := s.codeword.path != "" || s.message.path != ""
	d.options.Soft = d.options.Soft || toFile
	switch {
	case (d.options.Soft || s.decisions.path != "") && (d.wholeList || d.blind()):
		return errors.New("soft output cannot go with --whole-list or with several RNTIs")
	case s.decisions.path != "" && d.frozen.on():
		return errors.New("--decision-llr-output cannot go with --frame-frozen-values")
	case s.genie.on() && s.decisions.path == "":
		return errors.New("--genie applies only to --decision-llr-output")
	}
	s.codeword.length, s.message.length, s.decisions.length = d.code.N(), d.code.K(), d.code.MotherLength()
	for _, o := range s.all() {
		switch {
		case o.path == "":
			continue
		case o.path == "-":
			return fmt.Errorf("--%s needs a file: --soft --json prints LLRs", o.flag)
		case !slices.Contains(framefile.SoftFormats, o.format()):
			return fmt.Errorf("--%s cannot write %s: end its name in .txt, .csv, .npy, .f32 or .f64", o.flag, o.path)
		}
	}
	return s.genie.openRows(d.code.K())
}

func (o *llrOutput) format() framefile.Format {
	if filepath.Ext(o.path) == "" {
		return framefile.Text
	}
	return framefile.FormatOf(o.path)
}

func (o *llrOutput) room(frames int) []float32 {
	o.values = resize(o.values, frames*o.length)
	return o.values
}

// decodeSoftly is Decode with whatever more the flags ask for. The frozen values may be nil.
func decodeSoftly[T codec.LLR](d *decodeCommand, llrs []T, frozenValues []byte) error {
	s, frames := &d.soft, len(d.results)
	var failure error
	if s.decisions.path != "" {
		genie, err := s.genie.next(frames)
		if err != nil {
			return err
		}
		failure = codec.DecisionLLRs(d.decoder, s.decisions.room(frames), llrs, genie)
	}
	switch {
	case d.options.Soft:
		if d.decoder.Options().Iterations == 0 {
			s.errorProbabilities = resize(s.errorProbabilities, frames)
		}
		soft := codec.Soft{LLRs: s.codeword.room(frames), MessageLLRs: s.message.room(frames), ErrorProbabilities: s.errorProbabilities}
		return cmp.Or(failure, codec.DecodeSoft(d.decoder, d.messages, d.results, soft, llrs, frozenValues))
	case frozenValues != nil:
		return codec.DecodeWithFrozen(d.decoder, d.messages, d.results, llrs, frozenValues)
	}
	return cmp.Or(failure, codec.Decode(d.decoder, d.messages, d.results, llrs))
}

// write hands the first frames to the files. With negate, positive means 1, as it did in the input.
func (s *softOutputs) write(frames int, negate bool) (err error) {
	for _, o := range s.all() {
		for i := 0; negate && i < len(o.values); i++ {
			o.values[i] = -o.values[i]
		}
		if o.path != "" && frames > 0 {
			err = cmp.Or(err, o.write(o.values[:frames*o.length]))
		}
	}
	return err
}

// write opens the file at the first frame, so that a mistake on the command line leaves an old one alone.
func (o *llrOutput) write(llrs []float32) (err error) {
	if o.writer == nil {
		var out io.Writer
		if o.file, out, err = createOutput(o.path); err != nil {
			return err
		}
		if o.writer, err = framefile.NewLLRWriter(out, o.format(), o.length); err != nil {
			o.writer = nil
			return err
		}
	}
	return o.writer.Write(llrs)
}

// appendJSON adds a frame's fields to a line, but for the LLRs that a file takes.
func (s *softOutputs) appendJSON(line []byte, frame int) []byte {
	if s.errorProbabilities != nil {
		line = fmt.Appendf(line, `,"error_probability":%s`, jsonNumber(float64(s.errorProbabilities[frame]), 32))
	}
	for i, o := range []*llrOutput{&s.codeword, &s.message} {
		if o.values != nil && o.path == "" {
			line = fmt.Appendf(line, `,%q:[`, []string{"llr", "message_llr"}[i])
			line = append(framefile.AppendNumbers(line, o.values[frame*o.length:][:o.length], ','), ']')
		}
	}
	return line
}

func (s *softOutputs) close() (err error) {
	s.genie.close()
	for _, o := range s.all() {
		if o.writer != nil {
			err = cmp.Or(err, o.writer.Close())
		}
		if o.file != nil {
			err = cmp.Or(err, o.file.Close())
		}
	}
	return err
}
