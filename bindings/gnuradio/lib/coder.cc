#include "coder.h"

#include <algorithm>
#include <functional>
#include <future>
#include <stdexcept>
#include <vector>

namespace gr::polarfec {
namespace {

size_t frames_done(polarfec_status status, const polarfec_error &error, size_t frames) {
    if (status == POLARFEC_OK)
        return frames;
    return status == POLARFEC_ERROR_VALUE ? error.frame : 0;
}

class encoding final : public coder {
public:
    explicit encoding(const polarfec_code *code)
        : coder(direction::encode, polarfec_code_k(code), polarfec_code_n(code), 1) {
        if (polarfec_encoder_create(&d_encoder, code, nullptr, &d_error) != POLARFEC_OK)
            throw std::invalid_argument(d_error.message);
    }
    ~encoding() override { polarfec_encoder_free(d_encoder); }

private:
    outcome code_alone(const void *in, uint8_t *out, size_t frames) override {
        const polarfec_status status =
            polarfec_encode(d_encoder, out, frames * output_size, static_cast<const uint8_t *>(in),
                            frames * input_size, &d_error);
        if (status == POLARFEC_OK)
            return {frames, 0, "", true};
        return {frames_done(status, d_error, frames), 1, d_error.message, false};
    }

    polarfec_error d_error{};
    polarfec_encoder *d_encoder = nullptr;
};

class decoding final : public coder {
public:
    decoding(const polarfec_code *code, const polarfec_decoder_options &options, bool append_ok,
             size_t batch)
        : coder(direction::decode, polarfec_code_n(code), polarfec_code_k(code) + append_ok, batch),
          d_k(polarfec_code_k(code)), d_append_ok(append_ok) {
        if (options.packed)
            throw std::invalid_argument("gr-polarfec gives a byte for each bit, not packed bits");
        if (polarfec_decoder_create(&d_decoder, code, &options, &d_error) != POLARFEC_OK)
            throw std::invalid_argument(d_error.message);

        // Frames that arrive together are decoded side by side, if their copy stays in the cache.
        const size_t cached_values = 1 << 16, most_lanes = 32;
        const size_t width = std::max(batch, std::min(cached_values / input_size, most_lanes));
        d_llrs.resize(width * input_size);
        d_messages.resize(width * d_k);
        d_results.resize(width);
    }
    ~decoding() override { polarfec_decoder_free(d_decoder); }

private:
    outcome code_alone(const void *in, uint8_t *out, size_t frames) override {
        const auto *soft = static_cast<const float *>(in);
        outcome result;
        for (size_t &next = result.frames; next < frames;) {
            d_error.status = POLARFEC_OK;
            next += decode_some(soft + next * input_size, out + next * output_size, frames - next,
                                result.ok);
            if (d_error.status != POLARFEC_OK) {
                std::fill_n(out + next * output_size, output_size, 0);
                next++;
                result.refused++;
                result.fault = d_error.message;
                result.ok = false;
            }
        }
        return result;
    }

    // Decodes at least one frame, unless d_error tells of a fault. Returns how many were decoded,
    // and clears `ok` if one of them failed its CRC.
    size_t decode_some(const float *soft, uint8_t *out, size_t frames, bool &ok) {
        frames = std::min(frames, d_results.size());

        // To polarfec, positive means 0.
        std::transform(soft, soft + frames * input_size, d_llrs.begin(), std::negate<>());

        const polarfec_status status =
            polarfec_decode(d_decoder, d_messages.data(), d_messages.size(), d_results.data(),
                            frames, d_llrs.data(), frames * input_size, POLARFEC_FLOAT32, &d_error);
        const size_t done = frames_done(status, d_error, frames);
        for (size_t i = 0; i < done; i++, out += output_size) {
            std::copy_n(&d_messages[i * d_k], d_k, out);
            if (d_append_ok)
                out[d_k] = d_results[i].ok;
            ok &= d_results[i].ok;
        }
        return done;
    }

    const size_t d_k;
    const bool d_append_ok;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_messages;
    std::vector<polarfec_result> d_results;
    polarfec_error d_error{};
    polarfec_decoder *d_decoder = nullptr;
};

// Shares out the frames of each call among equal decoders, so that none waits for a full round.
class threaded final : public coder {
public:
    explicit threaded(const std::vector<sptr> &parts)
        : coder(direction::decode, parts[0]->input_size, parts[0]->output_size,
                parts[0]->batch * parts.size()),
          d_parts(parts) {}

private:
    outcome code_alone(const void *in, uint8_t *out, size_t frames) override {
        const auto *soft = static_cast<const float *>(in);
        const size_t share = (frames + d_parts.size() - 1) / d_parts.size();
        std::vector<std::future<outcome>> shares;
        for (size_t first = 0; first < frames; first += share) {
            // The caller's thread takes the first share, when it asks for that outcome.
            const auto policy = first == 0 ? std::launch::deferred : std::launch::async;
            shares.push_back(std::async(policy, &coder::code, d_parts[shares.size()],
                                        soft + first * input_size, out + first * output_size,
                                        std::min(share, frames - first)));
        }

        outcome whole;
        for (std::future<outcome> &pending : shares) {
            const outcome part = pending.get();
            whole.frames += part.frames;
            whole.refused += part.refused;
            whole.ok &= part.ok;
            if (part.refused > 0)
                whole.fault = part.fault;
        }
        return whole;
    }

    const std::vector<sptr> d_parts;
};

} // namespace

coder::coder(direction way, size_t input_size, size_t output_size, size_t batch)
    : decodes(way == direction::decode), item_size(decodes ? sizeof(float) : 1),
      input_size(input_size), output_size(output_size), batch(batch) {}

coder::sptr coder::encoder(const polarfec_code *code) { return std::make_shared<encoding>(code); }

coder::sptr coder::decoder(const polarfec_code *code, const polarfec_decoder_options &options,
                           bool append_ok, size_t batch, size_t threads) {
    const size_t most_threads = 256;
    if (threads < 1 || threads > most_threads)
        throw std::invalid_argument("threads must be from 1 to " + std::to_string(most_threads));
    // The scheduler counts a buffer's bytes in an int.
    const size_t most_values = 1 << 24;
    if (batch < 1 || batch > most_values / threads / std::max<size_t>(polarfec_code_n(code), 1))
        throw std::invalid_argument("batch must be at least 1, and batch times "
                                    "threads times n at most 2^24");

    std::vector<sptr> parts;
    while (parts.size() < threads)
        parts.push_back(std::make_shared<decoding>(code, options, append_ok, batch));
    return threads == 1 ? parts[0] : std::make_shared<threaded>(parts);
}

outcome coder::code(const void *in, uint8_t *out, size_t frames) {
    const std::lock_guard lock(d_mutex);
    return code_alone(in, out, frames);
}

} // namespace gr::polarfec
