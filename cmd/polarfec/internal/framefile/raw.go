package framefile

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"unsafe"
)

// readSize is the bytes taken from a file at once, unless there is room for more.
// It stays in the cache, and is still a full batch for the decoders of short codes.
const readSize = 256 << 10

// A word is a number that is stored as it lies in memory.
type word interface {
	Value | uint16 | int32 | uint32 | int64 | uint64
}

func raw[T word](r io.Reader) source[T] { return rawInOrder[T](r, binary.LittleEndian) }

// rawInOrder reads straight into the memory of the values.
func rawInOrder[T word](r io.Reader, order binary.ByteOrder) source[T] {
	size := int(unsafe.Sizeof(T(0)))
	return func(values []T) ([]T, error) {
		values = slices.Grow(values, readSize/size)
		room := bytesOf(values[len(values):cap(values)])
		count, err := r.Read(room)
		if part := count % size; part != 0 { // a pipe may split a value
			var rest int
			if rest, err = io.ReadFull(r, room[count:][:size-part]); errors.Is(err, io.EOF) {
				err = io.ErrUnexpectedEOF
			}
			count += rest
		}
		values = values[:len(values)+count/size]
		reorder(values[len(values)-count/size:], order)
		return values, err
	}
}

func bytesOf[T word](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// reorder turns values from a byte order into the machine's, or back.
func reorder[T word](values []T, order binary.ByteOrder) {
	if probe := []byte{1, 0}; order.Uint16(probe) != binary.NativeEndian.Uint16(probe) {
		for i := range values {
			slices.Reverse(bytesOf(values[i : i+1]))
		}
	}
}
