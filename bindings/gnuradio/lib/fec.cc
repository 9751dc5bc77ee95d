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
    void generic_work(const void *in, void *out) {
        auto *output = static_cast<uint8_t *>(out);
        if (code_frame(in, output) == POLARFEC_OK)
            return;
        // A block cannot fail without stopping the flowgraph. The log thins out as faults go on.
        std::fill_n(output, d_output_size, 0);
        d_refused++;
        if ((d_refused & (d_refused - 1)) == 0)
            this->d_logger->error("{:d} frame(s) replaced by zeros so far; the last: {:s}",
                                  d_refused, d_error.message);
    }

protected:
    frame_coder(const char *name, size_t input_size, size_t output_size)
        : Base(name), d_input_size(input_size), d_output_size(output_size) {}

    virtual polarfec_status code_frame(const void *in, uint8_t *out) = 0;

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
    polarfec_status code_frame(const void *in, uint8_t *out) override {
        return polarfec_encode(d_encoder, out, d_output_size, static_cast<const uint8_t *>(in),
                               d_input_size, &d_error);
    }

    polarfec_encoder *d_encoder = nullptr;
};

class decoder_impl final : public frame_coder<fec::generic_decoder> {
public:
    decoder_impl(const polarfec_code *code, const polarfec_decoder_options &options, bool append_ok)
        : frame_coder("polarfec_decoder", polarfec_code_n(code), polarfec_code_k(code) + append_ok),
          d_append_ok(append_ok), d_llrs(d_input_size) {
        if (options.packed)
            throw std::invalid_argument("gr-polarfec gives a byte for each bit, not packed bits");
        if (polarfec_decoder_create(&d_decoder, code, &options, &d_error) != POLARFEC_OK)
            throw std::invalid_argument(d_error.message);
    }
    ~decoder_impl() override { polarfec_decoder_free(d_decoder); }

private:
    polarfec_status code_frame(const void *in, uint8_t *out) override {
        // To polarfec, positive means 0.
        const auto *soft = static_cast<const float *>(in);
        std::transform(soft, soft + d_input_size, d_llrs.begin(), std::negate<>());

        polarfec_result result{};
        polarfec_status status =
            polarfec_decode(d_decoder, out, d_output_size, &result, 1, d_llrs.data(), d_llrs.size(),
                            POLARFEC_FLOAT32, &d_error);
        if (d_append_ok)
            out[d_output_size - 1] = result.ok;
        return status;
    }

    const bool d_append_ok;
    std::vector<float> d_llrs;
    polarfec_decoder *d_decoder = nullptr;
};

} // namespace

fec::generic_encoder::sptr encoder(const polarfec_code *code) {
    return std::make_shared<encoder_impl>(code);
}

fec::generic_decoder::sptr decoder(const polarfec_code *code,
                                   const polarfec_decoder_options &options, bool append_ok) {
    return std::make_shared<decoder_impl>(code, options, append_ok);
}

} // namespace gr::polarfec
