#include "packet_coder.h"

#include <algorithm>

namespace gr::polarfec {
namespace {

// So that a corrupt length cannot take all memory.
constexpr size_t most_values = 1 << 28;

size_t bytes_for(size_t bits) { return (bits + 7) / 8; }

} // namespace

packet_coder::packet_coder(coder::sptr frames, packing bits)
    : d_coder(std::move(frames)), d_packing(bits) {
    if (bits != packing::none && d_coder->input_size < 8)
        throw std::invalid_argument("packed bits need frames of at least 8, but these have " +
                                    std::to_string(d_coder->input_size));
}

size_t packet_coder::frames_in(size_t items) const {
    const size_t frame = d_coder->input_size;
    const size_t values = unpacks() ? 8 * items : items;
    const size_t frames = values / frame;
    if (items > most_values || frames > most_values / std::max(frame, d_coder->output_size))
        throw bad_packet("its length of " + std::to_string(items) + " takes over 2^28 bits");

    const size_t used = frames * frame;
    const bool padded = d_packing != packing::none && values == 8 * bytes_for(used);
    if (frames == 0 || (values != used && !padded))
        throw bad_packet("its " + std::to_string(values) +
                         (d_coder->decodes ? " symbols" : " bits") + " are not whole frames of " +
                         std::to_string(frame));
    return frames;
}

outcome packet_coder::code(const void *in, size_t items, std::vector<uint8_t> &out) {
    const size_t frames = frames_in(items);
    if (unpacks()) {
        unpack(static_cast<const uint8_t *>(in), items);
        const auto padding = d_unpacked.begin() + frames * d_coder->input_size;
        if (std::count(padding, d_unpacked.end(), 1) > 0)
            throw bad_packet("its last " + std::to_string(d_unpacked.end() - padding) +
                             " bit(s) belong to no frame, and must be 0");
        in = d_unpacked.data();
    }

    out.resize(frames * d_coder->output_size);
    const outcome result = d_coder->code(in, out.data(), frames);
    if (result.frames < frames)
        throw bad_packet(result.fault);

    if (d_packing != packing::none)
        pack(out);
    return result;
}

void packet_coder::unpack(const uint8_t *bytes, size_t count) {
    d_unpacked.resize(8 * count);
    for (size_t i = 0; i < d_unpacked.size(); i++)
        d_unpacked[i] = bytes[i / 8] >> shift(i) & 1;
}

void packet_coder::pack(std::vector<uint8_t> &bits) const {
    const size_t count = bytes_for(bits.size());
    bits.resize(8 * count, 0);
    for (size_t i = 0; i < count; i++) {
        uint8_t byte = 0;
        for (size_t bit = 0; bit < 8; bit++)
            byte |= bits[8 * i + bit] << shift(bit);
        bits[i] = byte;
    }
    bits.resize(count);
}

} // namespace gr::polarfec
