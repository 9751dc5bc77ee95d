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
	"golang.org/x/term"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/internal/files/wholefile"
)

// streams are the input and the output of encode and decode.
type streams struct {
	cmd           *cobra.Command
	input, output string // paths, or "-"
	read          framefile.Options
	outputFormat  framefile.Format
	outputFormats []framefile.Format
	json          bool
	bitOrder      string

	inputFile, outputFile *os.File
	writer                *framefile.Writer
	length                int // of an output frame
}

func addStreamFlags(cmd *cobra.Command, inputHelp, jsonHelp string, outputFormats []framefile.Format) *streams {
	s := &streams{cmd: cmd, outputFormats: outputFormats}
	addGroup(cmd, "Files", func(flags *pflag.FlagSet) {
		flags.StringVarP(&s.output, "output", "o", "", "write to this `file` (default standard output)")
		flags.Var(parsed((*string)(&s.read.Format), "name", parseName), "input-format", inputHelp+" (default by the extension, or else text or npy)")
		flags.Var(parsed((*string)(&s.outputFormat), "name", parseName), "output-format", framefile.Join(outputFormats)+" (default by the extension, or else text)")
		flags.Var(parsed(&s.bitOrder, "name", parseName), "bit-order", "where a packed byte has its first bit: big (the default), or little, the lowest place")
		flags.BoolVar(&s.read.Flatten, "flatten", false, "read a table or an array row after row, even if its rows are not frames")
		flags.BoolVar(&s.read.DecimalComma, "decimal-comma", false, "read 1,5 as one number, even where it could be two")
		flags.BoolVar(&s.json, "json", false, jsonHelp)
	})
	return s
}

// open settles the formats and opens the input. The output waits for the first
// frame, so that a mistake on the command line leaves an old file alone.
func (s *streams) open(args []string, inLength, outLength int) (io.Reader, error) {
	s.input, s.length = slices.Concat(args, []string{"-"})[0], outLength
	s.read.Stated = s.read.Format != ""
	s.read.Format, s.read.Length = cmp.Or(s.read.Format, framefile.FormatOf(s.input)), inLength
	s.read.Warn = func(message string) { warn(s.cmd, "%s: %s", s.inputName(), message) }
	if err := cmp.Or(s.chooseOutputFormat(), s.checkBitOrder()); err != nil {
		return nil, err
	}
	in := s.cmd.InOrStdin()
	if s.input != "-" {
		file, err := os.Open(s.input)
		if err != nil {
			return nil, err
		}
		in, s.inputFile = file, file
	} else if isTerminal(in) {
		warn(s.cmd, "type frames of %d values, one on each line, and end with Ctrl-D", inLength)
	}
	if s.lowestFirst(s.read.Format) {
		in = framefile.MirroredReader{Reader: in}
	}
	return in, nil
}

func (s *streams) checkBitOrder() error {
	switch {
	case s.bitOrder != "" && s.bitOrder != "big" && s.bitOrder != "little":
		return fmt.Errorf("unknown --bit-order %.40q: choose big or little", s.bitOrder)
	case s.bitOrder == "little" && !s.lowestFirst(s.read.Format) && !s.lowestFirst(s.outputFormat):
		return errors.New("--bit-order applies only to the format packed")
	}
	return nil
}

func (s *streams) lowestFirst(format framefile.Format) bool {
	return s.bitOrder == "little" && format == framefile.Packed
}

func (s *streams) toFile() bool { return s.output != "" && s.output != "-" }

func (s *streams) chooseOutputFormat() error {
	if s.json && !s.toFile() && (s.outputFormat != "" || s.output == "-") {
		return errors.New("--json takes standard output, so any other format needs -o FILE")
	}
	choices := framefile.Join(s.outputFormats)
	s.outputFormat = cmp.Or(s.outputFormat, framefile.FormatOf(s.output))
	if s.outputFormat == "" && filepath.Ext(s.output) != "" {
		return fmt.Errorf("the extension of %s names no format: give --output-format, one of %s", s.output, choices)
	}
	s.outputFormat = cmp.Or(s.outputFormat, framefile.Text)
	isText := slices.Contains([]framefile.Format{framefile.Text, framefile.CSV, framefile.Hex}, s.outputFormat)
	switch {
	case !slices.Contains(s.outputFormats, s.outputFormat):
		return fmt.Errorf("%s cannot write %.40q: choose from %s", s.cmd.Name(), s.outputFormat, choices)
	case !isText && !s.toFile() && isTerminal(s.cmd.OutOrStdout()):
		return fmt.Errorf("%s is not for a terminal: give -o FILE, or a pipe", s.outputFormat)
	}
	return nil
}

func (s *streams) inputName() string {
	if s.input == "-" {
		return "standard input"
	}
	return s.input
}

// inputError names the input in an error, and turns its end into nil.
func (s *streams) inputError(err error) error {
	if _, named := errors.AsType[*os.PathError](err); named || err == nil {
		return err
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return fmt.Errorf("%s: %w", s.inputName(), err)
}

// write writes frames of bits, unless JSON has taken their place.
func (s *streams) write(bits []byte) (err error) {
	if len(bits) == 0 || (s.json && !s.toFile()) {
		return nil
	}
	if s.writer == nil {
		if s.writer, err = s.newWriter(); err != nil {
			s.writer = nil
			return err
		}
	}
	return s.writer.Write(bits)
}

func (s *streams) newWriter() (_ *framefile.Writer, err error) {
	out := appendOnly(s.cmd.OutOrStdout())
	if s.toFile() {
		if s.outputFile, out, err = createOutput(s.output); err != nil {
			return nil, err
		}
	}
	if s.lowestFirst(s.outputFormat) {
		out = framefile.MirroredWriter{Writer: out}
	}
	return framefile.NewWriter(out, s.outputFormat, s.length)
}

// createOutput opens a file for frames. Its writer can go back to a header only in a new regular file.
func createOutput(path string) (*os.File, io.Writer, error) {
	file, err := wholefile.Create(path)
	if err != nil {
		return nil, nil, err
	}
	if info := statOf(file); wholefile.IsDescriptor(path) || info == nil || !info.Mode().IsRegular() {
		return file, appendOnly(file), nil
	}
	return file, file, nil
}

// appendOnly hides WriteAt.
func appendOnly(out io.Writer) io.Writer { return struct{ io.Writer }{out} }

// close completes the output, with the frames that came before any error.
func (s *streams) close() (err error) {
	if s.inputFile != nil {
		s.inputFile.Close()
	}
	if s.writer != nil {
		err = s.writer.Close()
	}
	if s.outputFile != nil {
		err = cmp.Or(err, s.outputFile.Close())
	}
	return err
}

// batchValues bounds the output of a batch, which may be far larger than its input.
const batchValues = 1 << 20

// eachBatch hands all frames of the input to process, some at a time.
func eachBatch[T framefile.Value](s *streams, r *framefile.Reader[T], process func([]T) error) error {
	most := max(1, batchValues/max(s.length, s.read.Length)) * s.read.Length
	for {
		frames, err := r.Read()
		if err != nil {
			return s.inputError(err)
		}
		for batch := range slices.Chunk(frames, most) {
			if err := process(batch); err != nil {
				return err
			}
		}
	}
}

// resize returns a slice of the length, in the old one's memory if that will do.
func resize[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }

func statOf(stream any) os.FileInfo {
	if file, ok := stream.(*os.File); ok {
		if info, err := file.Stat(); err == nil {
			return info
		}
	}
	return nil
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
