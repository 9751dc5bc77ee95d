//go:build linux

package main

import (
	"fmt"

	"github.com/polarfec/polarfec/codec"
)

// A benchCode is a PW code and the channel on which it is timed.
type benchCode struct {
	name string
	n, k int
	crc  string
	ebn0 float64
}

var codes = []benchCode{
	{"A", 128, 64, "crc11", 2},
	{"B", 256, 117, "crc11", 2},
	{"C", 512, 232, "crc24c", 2},
	{"D", 1024, 488, "crc24c", 2},
	{"E", 1024, 830, "crc24c", 4},
	{"F", 2048, 1723, "crc32", 4},
	{longCode, 32768, 29460, "crc32", 4},
}

// longCode is reported alone, and stays out of the means.
const longCode = "G"

func (c benchCode) config(systematic bool) codec.Config {
	return codec.Config{N: c.n, K: c.k, CRC: c.crc, Systematic: systematic}
}

// An input is the form in which frames reach the library.
type input string

const (
	packedBits  input = "bits"
	float32LLRs input = "float32"
	int8LLRs    input = "int8"
)

// groupFrames is the size of a batch, and of a run of calls too short to be timed one by one.
const groupFrames = 32

// A work is one row of the table.
type work struct {
	name, title string
	input       input
	listSize    int
	adaptive    bool
	batch       int // frames in a call
	group       int // frames between two readings of the clock
	peer        []peerDecoder
}

const encodeWork = "encode"

var works = []work{
	{name: "sc", title: "SC, one frame", input: float32LLRs, listSize: 1, batch: 1, group: 1,
		peer: []peerDecoder{{"SC", "INTRA", 32}, {"SC", "INTRA", 16}}},
	batchWork("sc-batch", 16),
	batchWork("sc-batch-8", 8),
	listWork(2), listWork(4), listWork(8), listWork(16), listWork(32),
	{name: "adaptive", title: "Adaptive, up to 32", input: float32LLRs, listSize: 32, adaptive: true, batch: 1, group: 1,
		peer: peerListDecoders("ASCL")},
	{name: encodeWork, title: "Encoder with CRC, packed bits", input: packedBits, listSize: 1, batch: 1, group: groupFrames,
		peer: []peerDecoder{{"SC", "INTRA", 8}, {"SC", "INTRA", 32}}},
}

func batchWork(name string, peerBits int) work {
	return work{name: name, title: fmt.Sprintf("SC, a batch, int8 in (peer: %d bits)", peerBits),
		input: int8LLRs, listSize: 1, batch: groupFrames, group: groupFrames, peer: []peerDecoder{{"SC", "INTER", peerBits}}}
}

func listWork(size int) work {
	return work{name: fmt.Sprintf("list-%d", size), title: fmt.Sprintf("List %d", size),
		input: float32LLRs, listSize: size, batch: 1, group: 1, peer: peerListDecoders("SCL")}
}

// peerListDecoders leaves out 8 bits, with which the peer's error rate doubles on code D.
func peerListDecoders(kind string) []peerDecoder {
	return []peerDecoder{{kind, "INTRA", 16}, {kind, "INTRA", 32}, {kind + "_MEM", "INTRA", 16}, {kind + "_MEM", "INTRA", 32}}
}
