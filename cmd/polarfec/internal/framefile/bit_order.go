package framefile

import (
	"io"
	"math/bits"
)

// Mirrored streams reverse the bits of each byte, which turns [Packed] into its form with the lowest bit first.
type (
	MirroredReader struct{ io.Reader } // reads such a stream
	MirroredWriter struct{ io.Writer } // writes one
)

func (r MirroredReader) Read(data []byte) (int, error) {
	count, err := r.Reader.Read(data)
	appendMirrored(data[:0], data[:count])
	return count, err
}

func (w MirroredWriter) Write(data []byte) (int, error) {
	return w.Writer.Write(appendMirrored(make([]byte, 0, len(data)), data))
}

func appendMirrored(to, from []byte) []byte {
	for _, value := range from {
		to = append(to, bits.Reverse8(value))
	}
	return to
}
