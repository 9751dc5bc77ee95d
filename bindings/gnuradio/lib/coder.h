// What stands behind the objects of fec.h and the blocks of blocks.h: frames in, frames out.
#ifndef INCLUDED_POLARFEC_CODER_H
#define INCLUDED_POLARFEC_CODER_H

#include <polarfec.h>

#include <memory>
#include <mutex>
#include <string>

namespace gr::polarfec {

struct outcome {
    size_t frames = 0;  // that came out
    size_t refused = 0; // frames that polarfec refused
    std::string fault;  // what was wrong with the last of them
    bool ok = true;     // no frame was refused, and none failed its CRC
};

class coder {
public:
    using sptr = std::shared_ptr<coder>;
    enum class direction { encode, decode };

    // These throw std::invalid_argument.
    static sptr encoder(const polarfec_code *code);
    static sptr decoder(const polarfec_code *code, const polarfec_decoder_options &options,
                        bool append_ok, size_t batch, size_t threads);

    virtual ~coder() = default;

    // A decoder gives zeros for a frame that polarfec refuses, and goes on. An encoder stops before
    // such a frame, since a receiver could take any word in its place for a message. Blocks that
    // share a coder take turns.
    outcome code(const void *in, uint8_t *out, size_t frames);

    const bool decodes;
    const size_t item_size;               // bytes in an input item
    const size_t input_size, output_size; // items in a frame
    const size_t batch;                   // frames that should gather for one call

protected:
    coder(direction way, size_t input_size, size_t output_size, size_t batch);

private:
    virtual outcome code_alone(const void *in, uint8_t *out, size_t frames) = 0;

    std::mutex d_mutex;
};

// The objects of fec.h derive from this, so that a block can find the coder in one.
class coder_holder {
public:
    const coder::sptr &get_coder() const { return d_coder; }

protected:
    explicit coder_holder(coder::sptr held) : d_coder(std::move(held)) {}
    const coder::sptr d_coder;
};

} // namespace gr::polarfec

#endif
