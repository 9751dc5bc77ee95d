// Package framefile streams frames of bits or LLRs through files and pipes in
// constant memory. Its errors name the flags of the polarfec command.
package framefile

import (
	"path/filepath"
	"strings"
)

// A Format is a way to store frames.
type Format string

// The formats. Raw numbers are little-endian.
const (
	Text   Format = "text" // written as 1011, a frame a line; read as any table of numbers
	CSV    Format = "csv"  // written as 1,0,1,1; read as Text is
	Hex    Format = "hex"  // four bits a digit, a frame a line
	NPY    Format = "npy"
	Bytes  Format = "bytes"  // a bit in each byte
	Packed Format = "packed" // eight bits a byte, most significant first; each frame starts on a byte

	Float32 Format = "float32"
	Float64 Format = "float64"
	Int16   Format = "int16"
	Int8    Format = "int8"
)

// The formats that can hold each kind of frame.
var (
	BitFormats = []Format{Text, CSV, Hex, NPY, Bytes, Packed}
	RawLLRs    = []Format{Float32, Float64, Int16, Int8}
	LLRFormats = append([]Format{Text, CSV, NPY}, RawLLRs...)
)

var extensions = map[string]Format{
	".txt": Text, ".tsv": Text, ".csv": CSV, ".hex": Hex, ".npy": NPY, ".u8": Bytes,
	".f32": Float32, ".f64": Float64, ".i16": Int16, ".s16": Int16, ".i8": Int8, ".s8": Int8,
}

// FormatOf returns the format that a file's extension names, or "".
func FormatOf(path string) Format { return extensions[strings.ToLower(filepath.Ext(path))] }

// Join lists formats for a message.
func Join(formats []Format) string {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = string(format)
	}
	return strings.Join(names, ", ")
}
