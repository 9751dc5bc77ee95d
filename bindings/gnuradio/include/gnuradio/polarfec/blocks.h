// polarfec's own blocks, for the encoders and decoders of fec.h. Unlike gr-fec's, they check every
// length, have no MTU, and pass the CRC's verdict on. Blocks that share an object take turns.
//
// Each function throws std::invalid_argument for an object that polarfec did not make.
#ifndef INCLUDED_POLARFEC_BLOCKS_H
#define INCLUDED_POLARFEC_BLOCKS_H

#include <gnuradio/block.h>
#include <gnuradio/polarfec/fec.h>
#include <gnuradio/polarfec/packing.h>

namespace gr::polarfec {

// These code all the frames that have arrived, and never wait for more. A decoder's batch only
// enlarges the buffers, so that as many codewords can gather. At a byte that is neither 0 nor 1,
// the encoder logs an error and ends its stream. Items after the last whole frame are logged too.
block_sptr stream_encoder(const fec::generic_encoder::sptr &encoder);
block_sptr stream_decoder(const fec::generic_decoder::sptr &decoder);

// The rest take packets of one or more frames. Any other packet is logged as an error and dropped,
// as is one with a byte that is neither 0 nor 1. A decoder marks each packet with "crc_ok", which
// is true if all of its frames passed their CRC.

// Packets in a tagged stream. "crc_ok" is a tag on the first item.
block_sptr tagged_encoder(const fec::generic_encoder::sptr &encoder,
                          const std::string &length_tag = "packet_len",
                          packing bits = packing::none);
block_sptr tagged_decoder(const fec::generic_decoder::sptr &decoder,
                          const std::string &length_tag = "packet_len",
                          packing bits = packing::none);

// PDUs, from the port "in" to the port "out". "crc_ok" is added to the metadata.
block_sptr async_encoder(const fec::generic_encoder::sptr &encoder, packing bits = packing::none);
block_sptr async_decoder(const fec::generic_decoder::sptr &decoder, packing bits = packing::none);

} // namespace gr::polarfec

#endif
