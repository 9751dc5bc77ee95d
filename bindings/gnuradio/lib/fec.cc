// A coder in the form that gr-fec's blocks want.
#include <gnuradio/polarfec/fec.h>

#include "coder.h"
#include "fault_log.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

namespace gr::polarfec {
namespace {

// The quotient, rounded down to a double for a `side` of -1 and up for +1.
double quotient(double dividend, double divisor, int side) {
    const double nearest = dividend / divisor;
    const double excess = std::fma(nearest, divisor, -dividend);
    return excess * side < 0 ? std::nextafter(nearest, side * INFINITY) : nearest;
}

// Base is one of gr-fec's two interfaces. Its blocks hand over what they call a frame, and want the
// answer at once. Here that is a run of codewords: one in a stream, or all those of a packet.
template <class Base> class fec_object final : public Base, public coder_holder {
public:
    fec_object(const char *name, coder::sptr held, bool unpacked)
        : Base(name), coder_holder(std::move(held)), d_unpacked(unpacked) {}

    int get_input_size() override { return d_codewords * d_coder->input_size; }

    int get_output_size() override {
        if (!d_reports_misfit)
            return d_codewords * d_coder->output_size;
        // An encoder drops the packet, because zeros are a codeword. A decoder cannot: the
        // asynchronous block sends that many bits whatever is written.
        return d_coder->decodes ? *d_packet_bits : 0;
    }

    // The tagged and asynchronous blocks give each packet's message bits here. After a `false`, one
    // packet that is not whole frames would stop an asynchronous block for good.
    bool set_frame_size(unsigned bits) override {
        const size_t codewords = bits / message_bits();
        const size_t most = INT_MAX / std::max(d_coder->input_size, d_coder->output_size);
        d_packet_bits = bits;
        d_misfit = bits % message_bits() != 0 || codewords == 0 || codewords > most;
        d_codewords = d_misfit ? 1 : codewords;
        d_reports_misfit = d_misfit;
        return true;
    }

    double rate() override {
        const bool first = !std::exchange(d_rate_given, true);
        if (first) {
            // No block says whether it packs. Of those that take packets, only the asynchronous
            // decoder and the packed asynchronous encoder ask for the rate before they give a size.
            d_may_pack = !d_packet_bits && !d_unpacked;
            // A tagged block's constructor has just given its MTU as a size, which must not linger.
            d_codewords = 1;
            d_misfit = false;
        }
        // A decoding block goes on to correct the next packet's length by our two sizes, so those
        // must be in the ratio of the rate.
        d_reports_misfit = false;
        // The blocks truncate. They divide their MTU by a decoder's first answer and multiply
        // lengths by all others, so rounding to the nearest could lose a packet its last bit.
        const int side = first && d_coder->decodes ? -1 : +1;
        return quotient(d_coder->output_size, d_coder->input_size, side);
    }

    // GNU Radio 3.10.5 declares the first and 3.10.12 the second, so neither can say `override`.
    void generic_work(void *in, void *out) { generic_work(static_cast<const void *>(in), out); }
    void generic_work(const void *in, void *out) {
        auto *bits = static_cast<uint8_t *>(out);
        if (d_misfit) {
            std::fill_n(bits, d_coder->decodes ? *d_packet_bits : 0, 0);
            d_misfits.add(1, "its length stands for " + std::to_string(*d_packet_bits) +
                                 " message bits, which is not whole frames of " +
                                 std::to_string(message_bits()));
            return;
        }
        if (d_may_pack && d_packet_bits && get_output_size() % 8 != 0)
            throw std::runtime_error(loss_by_packing());
        const outcome result = d_coder->code(in, bits, d_codewords);
        if (result.frames < d_codewords)
            throw std::runtime_error(bad_frame(result.fault));
        d_zeroed.add(result.refused, result.fault);
    }

private:
    size_t message_bits() const {
        return d_coder->decodes ? d_coder->output_size : d_coder->input_size;
    }

    std::string loss_by_packing() {
        const std::string loss = "a packed block would lose the last of this packet's " +
                                 std::to_string(get_output_size()) + " bits: use ";
        if (!d_coder->decodes)
            return loss + "polarfec.async_encoder, which pads them";
        return loss + "polarfec.async_decoder, which pads them, or make the decoder with "
                      "unpacked=True if this block does not pack";
    }

    const bool d_unpacked; // the user says that the block does not pack
    bool d_may_pack = false;
    size_t d_codewords = 1;
    std::optional<unsigned> d_packet_bits; // none in a stream
    bool d_misfit = false;                 // the packet is not whole frames
    bool d_reports_misfit = false;         // and get_output_size() tells its size
    bool d_rate_given = false;
    fault_log d_zeroed{this->d_logger, frames_zeroed};
    fault_log d_misfits{this->d_logger,
                        d_coder->decodes ? "packet(s) replaced by zeros" : "packet(s) dropped"};
};

} // namespace

fec::generic_encoder::sptr encoder(const polarfec_code *code) {
    return std::make_shared<fec_object<fec::generic_encoder>>("polarfec_encoder",
                                                              coder::encoder(code), false);
}

fec::generic_decoder::sptr decoder(const polarfec_code *code,
                                   const polarfec_decoder_options &options, bool append_ok,
                                   size_t batch, size_t threads, bool unpacked) {
    return std::make_shared<fec_object<fec::generic_decoder>>(
        "polarfec_decoder", coder::decoder(code, options, append_ok, batch, threads), unpacked);
}

} // namespace gr::polarfec
