package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/codec"
)

type encodeCommand struct {
	flags  *codeFlags
	files  *streams
	bch    *bchFlags
	frozen *frameFrozen
	kernel string

	code                       *codec.Code
	encoder                    *codec.Encoder
	frames                     int64 // done so far
	payloads, codewords, lines []byte
}

func newEncodeCommand() *cobra.Command {
	e := &encodeCommand{}
	cmd := &cobra.Command{
		Use:   "encode [MESSAGES]",
		Short: "Turn messages into codewords",
		Long: `Turn messages of k bits into codewords of n bits, from a file or standard input.

Text may hold 1011, 1 0 1 1 or 1,0,1,1, with a message on each line. The raw
formats float32, float64, int16 and int8 write BPSK symbols, +1 for 0 and -1 for
1, which decode reads as LLRs.`,
		Example: `  echo 1011 | polarfec encode -n 8 --info-positions 3,5,6,7
  polarfec encode -n 1024 -k 488 --crc crc24c messages.npy -o codewords.npy
  polarfec encode --code code.json --input-format packed payload.bin -o symbols.f32
  echo 0123456789 | polarfec encode --nr dci -a 40 -e 216 --rnti 0x4601 --input-format hex`,
		Args: atMostOneFile,
		RunE: e.run,
	}
	e.files = addStreamFlags(cmd, framefile.Join(framefile.BitFormats), "print a line of JSON for each codeword",
		slices.Concat(framefile.BitFormats, framefile.RawLLRs))
	e.frozen = addFrameFrozenFlag(cmd)
	e.flags, e.bch = addCodeFlags(cmd), addBCHFlags(cmd, true)
	addGroup(cmd, otherFlags, func(flags *pflag.FlagSet) { kernelVar(flags, &e.kernel) })
	return cmd
}

func (e *encodeCommand) run(_ *cobra.Command, args []string) (err error) {
	if e.code, err = e.flags.code(); err != nil {
		return err
	}
	if e.encoder, err = e.code.NewEncoder(codec.EncoderOptions{Kernel: e.kernel}); err != nil {
		return err
	}
	k, err := e.bch.messageBits(e.code)
	if err != nil {
		return e.flags.inFlagNames(err)
	}
	defer e.frozen.close()
	if err := e.frozen.open(e.code); err != nil {
		return err
	}
	defer func() { err = cmp.Or(e.files.close(), err) }()
	in, err := e.files.open(args, k, e.code.N())
	if err != nil {
		return err
	}
	reader, err := framefile.OpenBits(in, e.files.read)
	if err != nil {
		return e.files.inputError(err)
	}
	encode := e.encode
	if e.bch.on() {
		encode = e.encodeMIBs
	}
	if err := eachBatch(e.files, reader, encode); err != nil {
		return err
	}
	return e.frozen.checkEnd()
}

func (e *encodeCommand) encodeMIBs(mibs []byte) (err error) {
	e.payloads = e.payloads[:0]
	for mib := range slices.Chunk(mibs, mibBits) {
		if e.payloads, err = e.bch.pack(e.payloads, mib); err != nil {
			err = fmt.Errorf("frame %d: %w", e.frames+int64(len(e.payloads)/e.code.K()), e.flags.inFlagNames(err))
			break
		}
	}
	return cmp.Or(e.encode(e.payloads), err)
}

func (e *encodeCommand) encode(messages []byte) error {
	e.codewords = resize(e.codewords, len(messages)/e.code.K()*e.code.N())
	if err := e.frozen.encode(e.encoder, e.codewords, messages, len(messages)/e.code.K()); err != nil {
		return err
	}
	first := e.frames
	e.frames += int64(len(messages) / e.code.K())
	if err := e.files.write(e.codewords); err != nil || !e.files.json {
		return err
	}
	e.lines = e.lines[:0]
	for codeword := range slices.Chunk(e.codewords, e.code.N()) {
		e.lines = appendSCI1CRC(fmt.Appendf(e.lines, `{"frame":%d`, first), e.code, messages[:e.code.K()])
		e.lines = append(framefile.AppendDigits(append(e.lines, `,"bits":"`...), codeword), "\"}\n"...)
		first, messages = first+1, messages[e.code.K():]
	}
	_, err := e.files.cmd.OutOrStdout().Write(e.lines)
	return err
}
