// The LLR on which SC decides each input. Once the whole codeword is known, from a genie or from SC
// itself, no LLR waits for another: take it off the channel, and all partial sums are 0.
#include "extract.h"
#include "graph.h"
#include "ledger.h"

// find_codeword leaves it in the workspace. It fails at a genie's byte that is not a bit.
INLINE bool find_codeword(Job *job, const uint8_t *genie, const int16_t *channel) {
    const Plan *p = job->plan;
    uint64_t *message = SCRATCH(uint64_t, job, message);
    if (genie) {
        if (!read_bits(job, message, genie, p->size.k, STATUS_BAD_BIT)) return false;
        encode_segment(job, p->segments, reflect(p, p->mask), message,
                       SCRATCH(uint64_t, job, codeword));
        return true;
    }
    Search search;
    search.block = p->segments;
    search.channels[0] = channel;
    search.frames = search.list_size = 1;
    Codewords found = run_algorithm(job->settings.steps[0].single, job, &search);
    extract(job, p->segments, &found, 0, message);
    return true;
}

// sweep returns which of the two arrays has the inputs' LLRs. Each stage rotates the bits of the
// positions by one place, so that all stages are alike, and the last restores the order.
INLINE const int16_t *sweep(const Plan *p, int16_t *llrs, int16_t *next) {
    size_t half = p->size.length / 2;
    for (size_t stage = 0; stage < p->stages; stage++) {
        for (size_t i = 0; i < half; i += SHORTS) {
            Shorts a = LOAD(Shorts, llrs + i), b = LOAD(Shorts, llrs + half + i);
            STORE(next + 2 * i, side_by_side(F(a, b), ADD_SAT(a, b)));
        }
        int16_t *done = llrs;
        llrs = next;
        next = done;
    }
    return llrs;
}

void decisions(Job *job) {
    const Plan *p = job->plan;
    uint64_t *x = SCRATCH(uint64_t, job, codeword);
    for (size_t index = 0; index < job->frames; index++) {
        Input input = {.channel = SCRATCH(int16_t, job, channel)};
        Frame frame = frame_at(job, index);
        job->bad_frame = index;
        for (int depth = MAX_DEPTH;; depth = input.depth - 1) {
            if (!load(job, frame.buffers, 0, depth, &input)) return;
            note_scale(job, 0, &input);
            if (!find_codeword(job, buffer_at(job, BUFFER_GENIE, index), input.channel)) return;
            if (!is_refuted(job, &input)) break;
        }

        for (size_t i = 0; i < p->size.length; i += SHORTS) {
            Shorts *llrs = (Shorts *)(input.channel + i);
            *llrs = MASK_AT(Shorts, x, i) ? -*llrs : *llrs;
        }
        const int16_t *llrs = sweep(p, input.channel, SCRATCH(int16_t, job, repeats));
        for (size_t i = 0; i < p->coset.count; i++) x[i] ^= TABLE(uint64_t, p, p->coset)[i];
        for (size_t i = p->size.length / 64; i < 4; i++) x[i] = 0; // an encoder may leave rubbish
        transform((Quad *)x, (Quad *)x, quads_of(p));

        char *out = frame.buffers[BUFFER_OUTPUT];
        float nats = nats_of(job, &input);
        for (size_t i = p->shift; i < p->size.length; i++, out += sizeof(float)) {
            uint32_t sign = (uint32_t)(x[i / 64] >> i % 64) << 31;
            STORE(out, __builtin_bit_cast(uint32_t, llrs[i] * nats) ^ sign);
        }
    }
}
