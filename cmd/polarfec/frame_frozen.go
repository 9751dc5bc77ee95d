package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/codec"
)

// frameFrozen reads the frozen values of each frame from a file, in step with the frames.
type frameFrozen struct {
	path   string
	file   *os.File
	reader *framefile.Reader[byte]
	length int    // of a frame's values
	ahead  []byte // read, but not yet taken
}

func addFrameFrozenFlag(cmd *cobra.Command) *frameFrozen {
	f := &frameFrozen{}
	addGroup(cmd, "Files", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.path, "frame-frozen-values", "", "a `file` with a row of frozen values for each frame, in the format that its extension names, or else text or npy")
	})
	return f
}

func (f *frameFrozen) on() bool { return f.path != "" }

func (f *frameFrozen) open(code *codec.Code) (err error) {
	if !f.on() {
		return nil
	}
	if f.length = len(code.FrozenPositions()); f.length == 0 {
		return errors.New("--frame-frozen-values needs a code with frozen positions")
	}
	if f.file, err = os.Open(f.path); err != nil {
		return err
	}
	if f.reader, err = framefile.OpenBits(f.file, framefile.Options{Format: framefile.FormatOf(f.path), Length: f.length}); err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}

// next returns the values of that many frames.
func (f *frameFrozen) next(frames int) ([]byte, error) {
	for len(f.ahead) < frames*f.length {
		more, err := f.reader.Read()
		if errors.Is(err, io.EOF) {
			err = errors.New("it has fewer rows than there are frames")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.path, err)
		}
		f.ahead = append(f.ahead, more...)
	}
	values := f.ahead[:frames*f.length]
	f.ahead = f.ahead[len(values):]
	return values, nil
}

func (f *frameFrozen) close() {
	if f.file != nil {
		f.file.Close()
	}
}

func (f *frameFrozen) encode(encoder *codec.Encoder, codewords, messages []byte, frames int) error {
	if !f.on() {
		return encoder.Encode(codewords, messages)
	}
	values, err := f.next(frames)
	if err != nil {
		return err
	}
	return encoder.EncodeWithFrozen(codewords, messages, values)
}

func decodeFrames[T codec.LLR](d *decodeCommand, llrs []T, frames int) error {
	if !d.frozen.on() {
		return codec.Decode(d.decoder, d.messages, d.results, llrs)
	}
	values, err := d.frozen.next(frames)
	if err != nil {
		return err
	}
	return codec.DecodeWithFrozen(d.decoder, d.messages, d.results, llrs, values)
}
