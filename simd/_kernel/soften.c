// Soft output: from a list and its ledger, or from the graph of SCAN or BP, to the caller's LLRs.
#include "extract.h"
#include "graph.h"
#include "missed.h"
#include "source.h"

// The extrinsic part of an LLR stops at so many bits. Twice as far below 1 there are still normal
// numbers, so the host's handling of denormals has no say.
enum { LIMIT = 60 };

// bits_at is all ones where a packed vector has a one, from a position that is a multiple of INTS.
INLINE Ints bits_at(const uint64_t *words, size_t position) {
    Ints each;
    UNROLLED_FOR (int i = 0; i < INTS; i++) each[i] = 1 << i;
    Ints bits = ((const uint16_t *)words)[position / 16] >> position % 16;
    return (bits & each) == each;
}

INLINE Floats negated_where(Ints mask, Floats v) { return (Floats)((Ints)v ^ (mask & INT32_MIN)); }

// A Tally is the weight of the paths that have a 0, and of those that have a 1, at each position.
// The LLRs then take the place of the first.
typedef struct {
    Floats *zeros, *ones;
} Tally;

INLINE void add_path(Tally tally, const uint64_t *bits, size_t length, float weight, bool first) {
    for (size_t i = 0; i < length / INTS; i++) {
        Ints is_one = bits_at(bits, i * INTS), weights = (Ints)(Floats)weight;
        tally.zeros[i] = (first ? 0 : tally.zeros[i]) + (Floats)(weights & ~is_one);
        tally.ones[i] = (first ? 0 : tally.ones[i]) + (Floats)(weights & is_one);
    }
}

// posterior shares the missed weight between 0 and 1 as the prior LLR says.
INLINE Floats posterior(Floats zeros, Floats ones, float missed, Floats prior) {
    Ints negative = prior < 0;
    Floats agreeing = negative ? ones : zeros, contrary = negative ? zeros : ones;
    Floats strength = ABS(prior) * (float)LOG2_E, held = LESSER(strength, (Floats)LIMIT);
    Floats odds = exp2_of(-held);
    Floats llr = log2_of(agreeing * (1 + odds) + missed);
    llr -= log2_of(contrary * (1 + odds) + missed * odds);
    llr = contrary == 0 ? llr + (strength - held) : llr;
    return negated_where(negative, llr * (float)LN_2);
}

// A Request says which tallies the caller's outputs need. One that is not needed has no arrays.
typedef struct {
    Tally x, u;
} Request;

// weigh_list fills in the LLRs, of which those of x are extrinsic. It returns the probability that
// the best path that passes the CRC is wrong. The heaviest of those paths, or else the codewords
// that the list missed, weigh 1.
INLINE double weigh_list(const Job *job, const Block *block, const Choice *choice, Request r) {
    const Ledger *l = SCRATCH(Ledger, job, ledger);
    const uint64_t *x = SCRATCH(uint64_t, job, codeword), *u = SCRATCH(uint64_t, job, spare);
    const uint16_t *metrics = metrics_in(job, l->rows - 1, 0);
    size_t length = job->plan->size.length;
    float nats = l->nats[choice->frame];
    double per_level = nats * LOG2_E;
    double logarithm = log_missed(job, block, choice->frame, per_level);
    if (job->plan->crc_width > 0) {
        size_t lane = lane_of(job, choice->found, choice->frame, 0);
        extract(job, block, choice->found, lane, SCRATCH(uint64_t, job, rival));
        logarithm += shortfall(job, choice->frame, choice->input->channel, x);
    }
    logarithm -= job->plan->crc_width;
    double top = logarithm, best = 0, others = 0;
    for (size_t rank = 0; rank < choice->found->paths; rank++) {
        size_t lane = lane_of(job, choice->found, choice->frame, rank);
        double log_weight = -metrics[lane] * per_level;
        if (log_weight - top < -2 * LIMIT) break;
        if (!accepts(job, extract(job, block, choice->found, lane, SCRATCH(uint64_t, job, rival))))
            continue;
        top = GREATER(top, log_weight);
        float weight = exp2_of((float)(log_weight - top)).x;
        if (r.x.zeros) add_path(r.x, x, length, weight, best == 0);
        if (r.u.zeros) add_path(r.u, u, length, weight, best == 0);
        others += best == 0 ? 0 : weight;
        best = best == 0 ? weight : best;
    }
    float missed = exp2_of((float)GREATER(logarithm - top, -2.0 * LIMIT)).x;
    others += missed;
    missed = GREATER(missed, 0x1p-60f);
    _Static_assert(LIMIT == 60, "that is the least weight that keeps the limit");

    for (size_t i = 0; r.x.zeros && i < length / INTS; i++) {
        Floats prior = floats_of(choice->input->channel + i * INTS) * nats;
        Floats zeros = best > 0 ? r.x.zeros[i] : 0, ones = best > 0 ? r.x.ones[i] : 0;
        r.x.zeros[i] = posterior(zeros, ones, missed, prior) - prior;
    }
    for (size_t i = 0; r.u.zeros && i < length / INTS; i++)
        r.u.zeros[i] = best > 0 ? posterior(r.u.zeros[i], r.u.ones[i], missed, 0) : 0;
    return others / (best + others);
}

INLINE void rescale(Floats *llrs, const int16_t *levels, size_t length, float nats) {
    for (size_t i = 0; llrs && i < length / INTS; i++)
        llrs[i] = floats_of(levels + i * INTS) * nats;
}

// write_message_llrs picks them from the LLRs of the vector that holds the message.
INLINE void write_message_llrs(const Plan *p, const Block *block, char *out, const float *llrs) {
    const Move *m = TABLE(Move, p, block->moves), *end = m + block->moves.count;
    for (; m < end; m++) {
        if (m->message_word == words_of(p->size.k)) continue; // the CRC
        char *targets = out + 64 * sizeof(float) * m->message_word;
        const float *sources = llrs + 64 * m->code_word;
        uint64_t from = m->code_mask, to = m->message_mask;
        for (; from; from &= from - 1, to &= to - 1)
            STORE(targets + sizeof(float) * __builtin_ctzll(to), sources[__builtin_ctzll(from)]);
    }
}

INLINE Floats kept_finite(Floats v) {
    return LESSER(GREATER(v, (Floats)-__FLT_MAX__), (Floats)__FLT_MAX__);
}

// above leaves no denormal number, which some CPUs and hosts would flush.
INLINE Floats above(float least, Floats v) { return ABS(v) < least ? 0 : v; }

// add_values adds each received value, as a true LLR, to its position. The sums stay finite.
INLINE void add_values(const Job *job, Source s, int type, float *sums) {
    const Plan *p = job->plan;
    const uint32_t *transmit = TABLE(uint32_t, p, p->transmit);
    for (size_t i = 0; i < s.count; i += INTS) {
        Floats values = floats_at(s, i / STEP * STEP, i % STEP / INTS, type);
        values = above(0x1p-126f, values) * job->settings.llr_scale;
        values = kept_finite(above(0x1p-100f, values));
        if (p->grain == 0) STORE(sums + i, kept_finite(LOAD(Floats, sums + i) + values));
        for (size_t j = i; p->grain && j < MIN(s.count, i + INTS); j++) {
            float *sum = sums + (p->grain == 4 ? transmit[j / 4] + j % 4 : transmit[j]);
            *sum = LESSER(GREATER(*sum + values[j - i], -__FLT_MAX__), __FLT_MAX__);
        }
    }
}

// add_input turns extrinsic LLRs into a-posteriori ones. It adds the coset, and then the caller's
// own values, since the channel's levels are rounded and may be saturated.
INLINE void add_input(Job *job, size_t index, size_t segment, Floats *llrs) {
    const Plan *p = job->plan;
    const uint64_t *offset;
    find_coset(job, buffer_at(job, BUFFER_FROZEN_VALUES, index), &offset);
    for (size_t i = 0; offset && i < p->size.length / INTS; i++)
        llrs[i] = negated_where(bits_at(offset, i * INTS), llrs[i]);

    const uint8_t *frame = buffer_at(job, BUFFER_INPUT, index);
    Bytes tail[sizeof(double)];
    Source s = source_of(job, frame + segment * p->sent * bytes_of(job->llr_type), tail);
    add_values(job, s, job->llr_type, (float *)llrs);
}

// write_codeword_llrs redoes the rate matching.
INLINE void write_codeword_llrs(Job *job, size_t index, size_t segment, const Floats *llrs) {
    const Plan *p = job->plan;
    char *frame = buffer_at(job, BUFFER_CODEWORD_LLRS, index);
    char *out = frame + sizeof(float) * segment * p->sent;
    const uint32_t *transmit = TABLE(uint32_t, p, p->transmit);
    const float *values = (const float *)llrs;
    for (size_t i = 0; p->grain == 0 && i < p->sent / INTS; i++)
        STORE(out + i * sizeof(Floats), llrs[i]);
    for (size_t i = 0; p->grain == 1 && i < p->sent; i++)
        STORE(out + i * sizeof(float), values[transmit[i]]);
    for (size_t i = 0; p->grain == 4 && i < p->sent / 4; i++)
        STORE(out + 4 * i * sizeof(float), LOAD(VECTOR(float, 4), values + transmit[i]));
    if (p->size.n > p->num_segments * p->sent) // two segments leave a known bit over
        STORE(frame + sizeof(float) * (p->size.n - 1), LIMIT * (float)LN_2);
}

void soften(Job *job, const Block *block, const Choice *choice) {
    const Plan *p = job->plan;
    size_t length = p->size.length, vectors = length / INTS, segment = block != p->segments;
    char *message = buffer_at(job, BUFFER_MESSAGE_LLRS, choice->index);
    char *probability = buffer_at(job, BUFFER_ERROR_PROBABILITY, choice->index);
    bool codeword = job->buffers[BUFFER_CODEWORD_LLRS].data;
    if (!codeword && !message && !probability) return;

    Floats *beliefs = SCRATCH(Floats, job, beliefs);
    Request r = {0};
    if (codeword || (message && p->systematic)) r.x = (Tally){beliefs, beliefs + vectors};
    if (message && !p->systematic) r.u = (Tally){beliefs + 2 * vectors, beliefs + 3 * vectors};
    if (job->settings.iterations > 0) {
        float nats = SCRATCH(Ledger, job, ledger)->nats[0];
        rescale(r.x.zeros, layer(graph_of(job), p->stages), length, nats);
        rescale(r.u.zeros, graph_of(job).inputs, length, nats);
    } else {
        double wrong = weigh_list(job, block, choice, r);
        if (!choice->accepted) wrong = 1;
        if (probability && segment > 0) wrong += (1 - wrong) * LOAD(float, probability);
        if (probability) STORE(probability, (float)wrong);
    }
    if (r.x.zeros) add_input(job, choice->index, segment, r.x.zeros); // a coset is 0 at the message
    if (message) write_message_llrs(p, block, message, (float *)(p->systematic ? r.x : r.u).zeros);
    if (codeword) write_codeword_llrs(job, choice->index, segment, r.x.zeros);
}
