#include <gnuradio/polarfec/fec.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <stdexcept>
#include <vector>

namespace gr::polarfec {
namespace {

// What an encoder and a decoder have in common. Base is one of gr-fec's two interfaces.
template <class Base> class frame_coder : public Base {
public:
    int get_input_size() override { return d_input_size; }
    int get_output_size() override { return d_output_size; }
    // The tagged and asynchronous blocks size their output by this.
    double rate() override { return double(d_output_size) / d_input_size; }
    bool set_frame_size(unsigned) override { return false; }

    // GNU Radio 3.10.5 declares the first and 3.10.12 the second, so neither can say `override`.
    void generic_work(void *in, void *out) { generic_work(static_cast<const void *>(in), out); }
    void generic_work(const void *in, void *out) { code_frame(in, static_cast<uint8_t *>(out)); }

protected:
    frame_coder(const char *name, size_t input_size, size_t output_size)
        : Base(name), d_input_size(input_size), d_output_size(output_size) {}

    virtual void code_frame(const void *in, uint8_t *out) = 0;

    // A block cannot fail without stopping the flowgraph. The log thins out as faults go on.
    void replace_by_zeros(uint8_t *out, size_t size) {
        std::fill_n(out, size, 0);
        d_refused++;
        if ((d_refused & (d_refused - 1)) == 0)
            this->d_logger->error("{:d} frame(s) replaced by zeros so far; the last: {:s}",
                                  d_refused, d_error.message);
    }

    const size_t d_input_size, d_output_size;
    polarfec_error d_error{};

private:
    uint64_t d_refused = 0;
};

class encoder_impl final : public frame_coder<fec::generic_encoder> {
public:
    explicit encoder_impl(const polarfec_code *code)
        : frame_coder("polarfec_encoder", polarfec_code_k(code), polarfec_code_n(code)) {
        if (polarfec_encoder_create(&d_encoder, code, nullptr, &d_error) != POLARFEC_OK)
            throw std::invalid_argument(d_error.message);
    }
    ~encoder_impl() override { polarfec_encoder_free(d_encoder); }

private:
    void code_frame(const void *in, uint8_t *out) override {
        if (polarfec_encode(d_encoder, out, d_output_size, static_cast<const uint8_t *>(in),
                            d_input_size, &d_error) != POLARFEC_OK)
            replace_by_zeros(out, d_output_size);
    }

    polarfec_encoder *d_encoder = nullptr;
};

// gr-fec hands over one of its frames at a time and wants the answer at once. So the only way to
// decode codewords side by side is to call a batch of them one frame.
class decoder_impl final : public frame_coder<fec::generic_decoder> {
public:
    decoder_impl(const polarfec_code *code, const polarfec_decoder_options &options, bool append_ok,
                 size_t batch)
        : frame_coder("polarfec_decoder", batch * polarfec_code_n(code),
                      batch * (polarfec_code_k(code) + append_ok)),
          d_n(polarfec_code_n(code)), d_k(polarfec_code_k(code)), d_append_ok(append_ok),
          d_llrs(d_input_size), d_messages(batch * d_k), d_results(batch) {
        if (options.packed)
            throw std::invalid_argument("gr-polarfec gives a byte for each bit, not packed bits");
        if (polarfec_decoder_create(&d_decoder, code, &options, &d_error) != POLARFEC_OK)
            throw std::invalid_argument(d_error.message);
    }
    ~decoder_impl() override { polarfec_decoder_free(d_decoder); }

private:
    void code_frame(const void *in, uint8_t *out) override {
        // To polarfec, positive means 0.
        const auto *soft = static_cast<const float *>(in);
        std::transform(soft, soft + d_input_size, d_llrs.begin(), std::negate<>());

        const size_t batch = d_results.size(), stride = d_k + d_append_ok;
        for (size_t next = 0; next < batch;) {
            const size_t decoded = decode_from(next);
            for (size_t i = 0; i < decoded; i++, next++) {
                std::copy_n(&d_messages[i * d_k], d_k, out + next * stride);
                if (d_append_ok)
                    out[next * stride + d_k] = d_results[i].ok;
            }
            if (next < batch)
                replace_by_zeros(out + next++ * stride, stride);
        }
    }

    // Returns how many codewords were decoded before one was refused.
    size_t decode_from(size_t first) {
        const size_t count = d_results.size() - first;
        const polarfec_status status =
            polarfec_decode(d_decoder, d_messages.data(), d_messages.size(), d_results.data(),
                            count, &d_llrs[first * d_n], count * d_n, POLARFEC_FLOAT32, &d_error);
        return status == POLARFEC_OK ? count : status == POLARFEC_ERROR_VALUE ? d_error.frame : 0;
    }

    const size_t d_n, d_k;
    const bool d_append_ok;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_messages;
    std::vector<polarfec_result> d_results;
    polarfec_decoder *d_decoder = nullptr;
};

} // namespace

fec::generic_encoder::sptr encoder(const polarfec_code *code) {
    return std::make_shared<encoder_impl>(code);
}

fec::generic_decoder::sptr decoder(const polarfec_code *code,
                                   const polarfec_decoder_options &options, bool append_ok) {
    return decoder(code, options, append_ok, 1);
}

fec::generic_decoder::sptr decoder(const polarfec_code *code,
                                   const polarfec_decoder_options &options, bool append_ok,
                                   size_t batch) {
    // gr-fec counts a frame's bytes in an int.
    const size_t most_values = 1 << 24;
    if (batch < 1 || batch > most_values / std::max<size_t>(polarfec_code_n(code), 1))
        throw std::invalid_argument("batch must be at least 1, and batch times n at most 2^24");
    return std::make_shared<decoder_impl>(code, options, append_ok, batch);
}

} // namespace gr::polarfec
