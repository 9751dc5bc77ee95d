#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/polarfec/blocks.h>

#include "fault_log.h"
#include "packet_coder.h"

#include <algorithm>

namespace gr::polarfec {
namespace {

template <class Object> coder::sptr coder_of(const std::shared_ptr<Object> &object) {
    const auto *holder = dynamic_cast<const coder_holder *>(object.get());
    if (!holder)
        throw std::invalid_argument("polarfec's blocks need an encoder or decoder from polarfec");
    return holder->get_coder();
}

io_signature::sptr streams(int count, size_t item_size) {
    return io_signature::make(count, count, item_size);
}

class coder_block : public block {
protected:
    coder_block(const std::string &kind, const coder::sptr &frames, int stream_count)
        : block("polarfec_" + kind + (frames->decodes ? "_decoder" : "_encoder"),
                streams(stream_count, frames->item_size), streams(stream_count, 1)),
          d_coder(frames) {
        set_relative_rate(uint64_t{frames->output_size}, uint64_t{frames->input_size});
    }

    // A flowgraph that is merely locked or stopped may go on later.
    bool has_ended() const { return detail() && detail()->done(); }

    const coder::sptr d_coder;
    const pmt::pmt_t d_verdict_key = pmt::intern("crc_ok");
    fault_log d_zeroed{d_logger, frames_zeroed};
    fault_log d_dropped{d_logger, "packet(s) dropped"};
};

class stream_block final : public coder_block {
public:
    explicit stream_block(const coder::sptr &frames) : coder_block("stream", frames, 1) {
        // The scheduler sizes the buffers on both sides by this.
        set_output_multiple(frames->batch * frames->output_size);
    }

    bool check_topology(int, int) override {
        // With a lower limit there would never be room for a frame.
        if (is_set_max_noutput_items() && max_noutput_items() < output_multiple())
            set_max_noutput_items(output_multiple());
        return true;
    }

    void forecast(int, gr_vector_int &required) override { required[0] = d_coder->input_size; }

    int general_work(int room, gr_vector_int &available, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override {
        const size_t frames =
            std::min(available[0] / d_coder->input_size, room / d_coder->output_size);
        const outcome result = d_coder->code(in[0], static_cast<uint8_t *>(out[0]), frames);
        // The frames before a bad one go out first, and the next call then begins with it.
        if (result.frames == 0 && result.refused > 0) {
            d_logger->error("{:s}", bad_frame(result.fault));
            return WORK_DONE;
        }
        if (d_coder->decodes)
            d_zeroed.add(result.refused, result.fault);
        consume_each(result.frames * d_coder->input_size);
        return result.frames * d_coder->output_size;
    }

    bool stop() override {
        const size_t left = has_ended() ? detail()->input(0)->items_available() : 0;
        if (left > 0 && left < d_coder->input_size)
            d_logger->error("the last {:d} item(s) were dropped: send whole frames of {:d}", left,
                            d_coder->input_size);
        return block::stop();
    }
};

// This gathers each packet in memory of its own. A tagged_stream_block would stall on a packet
// that is longer than a buffer, and end its thread at an item with no length tag.
class tagged_block final : public coder_block {
public:
    tagged_block(const coder::sptr &frames, const std::string &length_tag, packing bits)
        : coder_block("tagged", frames, 1), d_packets(frames, bits),
          d_length_key(pmt::intern(length_tag)) {
        if (length_tag.empty())
            throw std::invalid_argument("the length tag needs a name");
        set_tag_propagation_policy(TPP_DONT);
    }

    void forecast(int, gr_vector_int &required) override { required[0] = sending() ? 0 : 1; }

    int general_work(int room, gr_vector_int &available, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override {
        if (!sending() && available[0] > 0)
            consume_each(receive(static_cast<const uint8_t *>(in[0]), available[0]));

        const size_t count = std::min<size_t>(room, d_output.size() - d_sent);
        std::copy_n(d_output.begin() + d_sent, count, static_cast<uint8_t *>(out[0]));
        d_sent += count;
        return count;
    }

    bool stop() override {
        if (d_missing > 0 && d_keeping && has_ended())
            drop("the stream ended " + std::to_string(d_missing) + " item(s) before it did");
        return block::stop();
    }

private:
    bool sending() const { return d_sent < d_output.size(); }

    // Takes items up to the end of a packet or the next length tag, and returns how many.
    size_t receive(const uint8_t *in, size_t count) {
        const uint64_t first = nitems_read(0);
        get_tags_in_range(d_found, 0, first, first + 1, d_length_key);
        if (!d_found.empty())
            begin_packet(d_found.back().value);

        if (d_missing == 0) {
            count = items_before_next_length(first, count);
            d_skipped.add(count, "no \"" + pmt::symbol_to_string(d_length_key) +
                                     "\" tag covers item " + std::to_string(first));
            return count;
        }
        count = items_before_next_length(first, std::min(count, d_missing));
        d_missing -= count;
        if (d_keeping) {
            keep(in, first, count);
            if (d_missing == 0)
                end_packet();
        }
        return count;
    }

    size_t items_before_next_length(uint64_t first, size_t most) {
        get_tags_in_range(d_found, 0, first + 1, first + most, d_length_key);
        for (const tag_t &tag : d_found)
            most = std::min<size_t>(most, tag.offset - first);
        return most;
    }

    void begin_packet(const pmt::pmt_t &length) {
        if (d_missing > 0 && d_keeping)
            drop("the next one began " + std::to_string(d_missing) + " item(s) before its end");
        d_input.clear();
        d_tags.clear();
        d_missing = 0;
        try {
            if (pmt::is_uint64(length))
                d_missing = pmt::to_uint64(length);
            else if (pmt::is_integer(length) && pmt::to_long(length) >= 0)
                d_missing = pmt::to_long(length);
            else
                throw bad_packet("its length tag holds " + pmt::write_string(length));
            d_packets.frames_in(d_missing);
            d_keeping = true;
        } catch (const bad_packet &fault) {
            drop(fault.what());
        }
    }

    void keep(const uint8_t *in, uint64_t first, size_t count) {
        const uint64_t start = first - d_input.size() / d_coder->item_size;
        d_input.insert(d_input.end(), in, in + count * d_coder->item_size);
        get_tags_in_range(d_found, 0, first, first + count);
        for (tag_t &tag : d_found) {
            const bool outdated = d_coder->decodes && pmt::eq(tag.key, d_verdict_key);
            if (outdated || pmt::eq(tag.key, d_length_key))
                continue;
            tag.offset -= start;
            d_tags.push_back(tag);
        }
    }

    void end_packet() {
        const size_t items = d_input.size() / d_coder->item_size;
        d_sent = 0;
        try {
            const outcome result = d_packets.code(d_input.data(), items, d_output);
            d_zeroed.add(result.refused, result.fault);
            add_tags(items, result.ok);
        } catch (const bad_packet &fault) {
            d_output.clear();
            drop(fault.what());
        }
    }

    // The input's tags keep their place in the packet. One on the last item stays on the last.
    void add_tags(size_t items, bool ok) {
        const uint64_t start = nitems_written(0), length = d_output.size();
        add_item_tag(0, start, d_length_key, pmt::from_long(length));
        if (d_coder->decodes)
            add_item_tag(0, start, d_verdict_key, pmt::from_bool(ok));
        for (tag_t &tag : d_tags) {
            const bool last = tag.offset > 0 && tag.offset == items - 1;
            tag.offset = start + (last ? length - 1 : tag.offset * length / items);
            add_item_tag(0, tag);
        }
    }

    void drop(const std::string &cause) {
        d_keeping = false;
        d_dropped.add(1, cause);
    }

    packet_coder d_packets;
    const pmt::pmt_t d_length_key;
    fault_log d_skipped{d_logger, "item(s) skipped"};

    size_t d_missing = 0;   // items of the present packet that are still to come
    bool d_keeping = false; // it has not been dropped
    std::vector<uint8_t> d_input, d_output;
    size_t d_sent = 0;          // bytes of d_output
    std::vector<tag_t> d_tags;  // of d_input, with offsets from its start
    std::vector<tag_t> d_found; // scratch
};

class async_block final : public coder_block {
public:
    async_block(const coder::sptr &frames, packing bits)
        : coder_block("async", frames, 0), d_packets(frames, bits) {
        const pmt::pmt_t in_port = pmt::intern("in");
        message_port_register_in(in_port);
        message_port_register_out(d_out_port);
        set_msg_handler(in_port, [this](const pmt::pmt_t &message) {
            try {
                message_port_pub(d_out_port, answer(message));
            } catch (const bad_packet &fault) {
                d_dropped.add(1, fault.what());
            }
        });
    }

private:
    pmt::pmt_t answer(const pmt::pmt_t &message) {
        const auto is_payload = d_coder->decodes ? pmt::is_f32vector : pmt::is_u8vector;
        if (!pmt::is_pdu(message) || !is_payload(pmt::cdr(message)))
            throw bad_packet(std::string("it is not a PDU of ") +
                             (d_coder->decodes ? "float32" : "bytes"));

        const pmt::pmt_t payload = pmt::cdr(message);
        const size_t items = pmt::length(payload);
        d_packets.frames_in(items); // an empty vector has no elements to point to
        size_t bytes;
        const void *in = pmt::uniform_vector_elements(payload, bytes);
        const outcome result = d_packets.code(in, items, d_output);
        d_zeroed.add(result.refused, result.fault);

        pmt::pmt_t metadata = pmt::car(message);
        if (d_coder->decodes)
            metadata = pmt::dict_add(metadata, d_verdict_key, pmt::from_bool(result.ok));
        return pmt::cons(metadata, pmt::init_u8vector(d_output.size(), d_output));
    }

    packet_coder d_packets;
    const pmt::pmt_t d_out_port = pmt::intern("out");
    std::vector<uint8_t> d_output;
};

} // namespace

using gnuradio::make_block_sptr;

block_sptr stream_encoder(const fec::generic_encoder::sptr &encoder) {
    return make_block_sptr<stream_block>(coder_of(encoder));
}

block_sptr stream_decoder(const fec::generic_decoder::sptr &decoder) {
    return make_block_sptr<stream_block>(coder_of(decoder));
}

block_sptr tagged_encoder(const fec::generic_encoder::sptr &encoder, const std::string &length_tag,
                          packing bits) {
    return make_block_sptr<tagged_block>(coder_of(encoder), length_tag, bits);
}

block_sptr tagged_decoder(const fec::generic_decoder::sptr &decoder, const std::string &length_tag,
                          packing bits) {
    return make_block_sptr<tagged_block>(coder_of(decoder), length_tag, bits);
}

block_sptr async_encoder(const fec::generic_encoder::sptr &encoder, packing bits) {
    return make_block_sptr<async_block>(coder_of(encoder), bits);
}

block_sptr async_decoder(const fec::generic_decoder::sptr &decoder, packing bits) {
    return make_block_sptr<async_block>(coder_of(decoder), bits);
}

} // namespace gr::polarfec
