// polarfec's encoder and decoder, for the blocks of blocks.h and those of gr-fec. Link with
// -lgnuradio-polarfec -lpolarfec.
//
// An object keeps its code alive, and must not be shared by blocks of gr-fec. A frame with a NaN is
// logged as an error and decodes to zeros. One with a byte that is neither 0 nor 1 is never
// encoded, and stops a block of gr-fec. docs/gnuradio.md tells what else those blocks do with bad
// packets.
#ifndef INCLUDED_POLARFEC_FEC_H
#define INCLUDED_POLARFEC_FEC_H

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <polarfec.h>

namespace gr::polarfec {

// Takes k bytes of 0 or 1, and gives n.
fec::generic_encoder::sptr encoder(const polarfec_code *code);

// Takes n soft symbols, of which positive means 1 as everywhere in GNU Radio, and gives k bytes of
// 0 or 1. With append_ok a further byte follows, which is 1 if the CRC passed. Throws
// std::invalid_argument if the options are not valid, or if they ask for packed bits.
//
// The frames of a packet, or those that have reached stream_decoder(), are shared among `threads`.
// That block's buffers hold `batch` frames for each thread.
//
// gr-fec's asynchronous block may pack its output, and then loses the bits after the last whole
// byte. So such a packet stops it with an error, unless `unpacked` says that it does not pack.
fec::generic_decoder::sptr decoder(const polarfec_code *code,
                                   const polarfec_decoder_options &options, bool append_ok = false,
                                   size_t batch = 1, size_t threads = 1, bool unpacked = false);

} // namespace gr::polarfec

#endif
