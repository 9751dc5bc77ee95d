package framefile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/polarfec/polarfec/internal/files/npy"
	"github.com/polarfec/polarfec/internal/files/textual"
)

// Options say how to read a file.
type Options struct {
	// Format may be empty for a .npy file or text, which are told apart by their start.
	Format Format
	// Stated says that the user named the format. One that only an extension suggests must fit what the file holds.
	Stated bool
	// Length is the number of values in a frame.
	Length int
	// Flatten takes the values of a table or an array in order, whatever its
	// shape. By default each row is a frame, unless there is one row or one column.
	Flatten bool
	// DecimalComma reads 1,5 as one number even where it could be two.
	DecimalComma bool
	// Warn, if set, is told of a guess that could be wrong.
	Warn func(message string)
}

// A Value is a bit or an LLR.
type Value interface {
	byte | int8 | int16 | float32 | float64
}

// A source appends the values that one read of its file gives, which may be
// none. Those that come with an error are good. It ends with io.EOF.
type source[T any] func(values []T) ([]T, error)

// A Reader reads frames in batches.
type Reader[T Value] struct {
	more   source[T]
	length int
	queue  []T
	taken  int   // values of the queue that the last Read returned
	frames int64 // returned so far
	err    error
}

// Read returns one or more whole frames, which the caller may change until the
// next call. It waits for no more input than the first needs, so a live stream
// is not held up. All good frames come before an error, or io.EOF.
func (r *Reader[T]) Read() ([]T, error) {
	r.queue, r.taken = slices.Delete(r.queue, 0, r.taken), 0
	for len(r.queue) < r.length && r.err == nil {
		r.queue, r.err = r.more(r.queue)
	}
	if frames := len(r.queue) / r.length; frames > 0 {
		r.taken, r.frames = frames*r.length, r.frames+int64(frames)
		return r.queue[:r.taken], nil
	}
	partial := errors.Is(r.err, io.ErrUnexpectedEOF)
	switch {
	case !partial && !errors.Is(r.err, io.EOF):
		return nil, r.err
	case partial || len(r.queue) > 0:
		return nil, fmt.Errorf("frame %d is cut off after %d of its %d values", r.frames, len(r.queue), r.length)
	case r.frames == 0:
		return nil, errors.New("there are no frames")
	}
	return nil, io.EOF
}

func newReader[T Value](more source[T], o Options) *Reader[T] {
	// With this room, a raw file of long frames too gives enough to fill a decoder's lanes.
	const batchFrames, mostValues = 32, 1 << 20
	return &Reader[T]{more: more, length: o.Length, queue: make([]T, 0, min(batchFrames*min(o.Length, mostValues), mostValues))}
}

// OpenBits returns a reader of bits, one in each byte.
func OpenBits(file io.Reader, o Options) (*Reader[byte], error) {
	in, err := newInput(file, &o)
	if err != nil {
		return nil, err
	}
	var bits source[byte]
	switch o.Format {
	case Text, CSV:
		bits = onlyBits(newTextReader(in, o, bitWords).more, o.Length)
	case Hex:
		bits = onlyBits(newTextReader(in, o, hexWords).more, o.Length)
	case NPY:
		bits, err = npyBits(in, o)
	case Bytes:
		bits = onlyBits(raw[byte](in), o.Length)
	case Packed:
		bits = unpack(raw[byte](in), o.Length)
	default:
		err = fmt.Errorf("bits cannot be read as %.40s: choose from %s", o.Format, Join(BitFormats))
	}
	return newReader(bits, o), err
}

// OpenLLRs returns a *[Reader] of int8, int16, float32 or float64: the file's own
// type if it is among those, so that nothing is converted.
func OpenLLRs(file io.Reader, o Options) (any, error) {
	in, err := newInput(file, &o)
	if err != nil {
		return nil, err
	}
	switch o.Format {
	case Text, CSV:
		return newReader(newTextReader(in, o, llrWords).more, o), nil
	case NPY:
		return npyLLRs(in, o)
	case Float32:
		return newReader(raw[float32](in), o), nil
	case Float64:
		return newReader(raw[float64](in), o), nil
	case Int16:
		return newReader(raw[int16](in), o), nil
	case Int8:
		return newReader(raw[int8](in), o), nil
	}
	return nil, fmt.Errorf("LLRs cannot be read as %.40s: choose from %s, or add --hard to decode bits", o.Format, Join(LLRFormats))
}

// An input is a file whose start has been looked at.
type input struct {
	*bufio.Reader
	file io.Reader
}

// newInput settles the format, and refuses one that the file's start contradicts.
func newInput(file io.Reader, o *Options) (input, error) {
	in := input{bufio.NewReader(file), file}
	start, err := in.Peek(1)
	if err != nil && !errors.Is(err, io.EOF) {
		return in, err
	}
	if len(start) > 0 && start[0] == npy.Magic[0] && (o.Format == "" || o.Format == NPY) {
		_, _ = in.Peek(len(npy.Magic)) // the next read reports an error
	}
	start, _ = in.Peek(in.Buffered())
	isNPY := bytes.HasPrefix(start, []byte(npy.Magic))
	switch {
	case isNPY && o.Format != "" && o.Format != NPY:
		return in, fmt.Errorf("this is a .npy file, not %s: give --input-format npy", o.Format)
	case isNPY:
		o.Format = NPY
	case textual.BinaryFormat(start) != "" && slices.Contains([]Format{"", NPY, Text, CSV}, o.Format):
		return in, fmt.Errorf("this is %s: save one array as .npy or CSV", textual.BinaryFormat(start))
	case o.Format == "":
		o.Format = Text
	}
	if !o.Stated && slices.Contains(RawLLRs, o.Format) && looksLikeNumbers(start) {
		return in, fmt.Errorf("this is text, but its extension means raw %s: give --input-format text, or %[1]s if it is raw after all", o.Format)
	}
	return in, nil
}

// looksLikeNumbers is next to never true of raw LLRs: half of them are negative,
// and those of a clean word of zeros are all the same.
func looksLikeNumbers(start []byte) bool {
	const digits, separators, fewest = "0123456789", ",; \t\n", 8
	text := textual.Clean(start)
	return len(text) >= fewest && strings.ContainsAny(text, digits) && strings.ContainsAny(text, separators) &&
		strings.Trim(text, digits+separators+"+-.eE[]") == ""
}

func (o *Options) warn(message string) {
	if o.Warn != nil {
		o.Warn(message)
	}
}

// convert makes a source of one type from that of another.
func convert[From, To any](more source[From], appendAll func([]To, []From) ([]To, error)) source[To] {
	var batch []From
	return func(values []To) ([]To, error) {
		var end, err error
		batch, end = more(batch[:0])
		if values, err = appendAll(values, batch); err != nil {
			return values, err
		}
		return values, end
	}
}

// onlyBits refuses values other than 0 and 1.
func onlyBits[T byte | float64](more source[T], length int) source[byte] {
	var seen int64
	return convert(more, func(bits []byte, values []T) ([]byte, error) {
		bits = slices.Grow(bits, len(values))
		for i, value := range values {
			bit := byte(value) & 1
			if T(bit) != value {
				at := seen + int64(i)
				return bits, fmt.Errorf("frame %d, index %d: a bit must be 0 or 1, not %v", at/int64(length), at%int64(length), value)
			}
			bits = append(bits, bit)
		}
		seen += int64(len(values))
		return bits, nil
	})
}

// unpack refuses spare bits that are set: the file would be one unbroken
// stream of bits, and some of them would be lost.
func unpack(more source[byte], length int) source[byte] {
	var frame int64
	missing := length // from that frame
	return convert(more, func(bits, packed []byte) ([]byte, error) {
		for _, b := range packed {
			count := min(8, missing)
			if b<<count != 0 {
				return bits, fmt.Errorf("frame %d: the %d spare bits after its %d are not 0, but each packed frame starts on a byte", frame, 8-count, length)
			}
			bits = append(bits, b>>7, b>>6&1, b>>5&1, b>>4&1, b>>3&1, b>>2&1, b>>1&1, b&1)[:len(bits)+count]
			if missing -= count; missing == 0 {
				frame, missing = frame+1, length
			}
		}
		return bits, nil
	})
}
