package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
)

// A sideFile has a row of bits for each frame, and is read in step with the frames.
type sideFile struct {
	path   string
	file   *os.File
	reader *framefile.Reader[byte]
	length int    // of a row
	ahead  []byte // read, but not yet taken
}

func (f *sideFile) on() bool { return f.path != "" }

func (f *sideFile) openRows(length int) (err error) {
	if !f.on() {
		return nil
	}
	f.length = length
	if f.file, err = os.Open(f.path); err != nil {
		return err
	}
	if f.reader, err = framefile.OpenBits(f.file, framefile.Options{Format: framefile.FormatOf(f.path), Length: length}); err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}

// next returns the rows of that many frames, or nil if no file was given.
func (f *sideFile) next(frames int) ([]byte, error) {
	if !f.on() {
		return nil, nil
	}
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

// checkEnd refuses rows that no frame has taken, since the two files then do not belong together.
// A pipe may be endless on purpose, so it is not asked.
func (f *sideFile) checkEnd() error {
	if !f.on() {
		return nil
	}
	if info := statOf(f.file); info == nil || !info.Mode().IsRegular() {
		return nil
	}
	if _, err := f.reader.Read(); len(f.ahead) > 0 || !errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: it has more rows than there are frames: give one row for each frame", f.path)
	}
	return nil
}

func (f *sideFile) close() {
	if f.file != nil {
		f.file.Close()
	}
}
