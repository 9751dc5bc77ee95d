// Encoding.
#include "packed.h"

// match_on_info finds the codeword x that equals target on the information
// positions. Each round leaves errors only at positions of lower weight.
INLINE void match_on_info(Quad *x, const Quad *target, const uint64_t *info, Quad *spare,
                          size_t quads) {
    for (size_t i = 0; i < quads; i++) x[i] = 0, spare[i] = target[i];
    for (bool wrong = true; wrong;) {
        transform(spare, spare, quads);
        for (size_t i = 0; i < quads; i++) spare[i] &= LOAD(Quad, info + 4 * i);
        transform(spare, spare, quads);
        Quad left = 0;
        for (size_t i = 0; i < quads; i++) {
            x[i] ^= spare[i];
            left |= spare[i] = (x[i] ^ target[i]) & LOAD(Quad, info + 4 * i);
        }
        wrong = __builtin_reduce_or(left) != 0;
    }
}

INLINE void encode_segment(const Job *job, const Block *block, uint32_t mask, uint64_t *message,
                           uint64_t *x) {
    const Plan *p = job->plan;
    size_t words = p->size.length / 64, quads = quads_of(p);
    message[words_of(p->size.k)] = crc(p, block, message) ^ mask;

    uint64_t *u = SCRATCH(uint64_t, job, spare);
    for (size_t i = 0; i < quads; i++) ((Quad *)u)[i] = 0;
    for (const Move *m = TABLE(Move, p, block->moves), *end = m + block->moves.count; m < end;
         m++) {
        u[m->code_word] |= moved(message[m->message_word], m->message_mask, m->code_mask);
    }
    for (const uint64_t *check = TABLE(uint64_t, p, block->checks),
                        *end = check + block->checks.count;
         check < end; check += 1 + words) {
        uint64_t sum = 0;
        for (size_t i = 0; i < words; i++) sum ^= u[i] & check[1 + i];
        u[*check / 64] |= (uint64_t)__builtin_parityll(sum) << *check % 64;
    }

    if (p->systematic)
        match_on_info((Quad *)x, (Quad *)u, TABLE(uint64_t, p, block->info), (Quad *)u + quads,
                      quads);
    else
        transform((Quad *)x, (Quad *)u, quads);
    for (size_t i = 0; i < p->coset.count; i++) x[i] ^= TABLE(uint64_t, p, p->coset)[i];
}

// send appends a segment's transmitted bits to wire, which has at of them so far.
INLINE void send(const Plan *p, uint64_t *wire, size_t at, const uint64_t *x, unsigned grain) {
    const uint32_t *position = TABLE(uint32_t, p, p->transmit), *end = position + p->transmit.count;
    for (uint64_t word = at % 64 ? wire[at / 64] : 0; position < end; word = 0) {
        size_t index = at / 64;
        do {
            word |= (x[*position / 64] >> *position % 64 & ((1u << grain) - 1)) << at % 64;
            at += grain;
        } while (++position < end && at % 64 != 0);
        wire[index] = word;
    }
}

void encode(Job *restrict job) {
    const Plan *p = job->plan;
    uint64_t *message = SCRATCH(uint64_t, job, message), *x = SCRATCH(uint64_t, job, codeword);
    uint64_t *wire = p->grain ? SCRATCH(uint64_t, job, wire) : x;
    uint32_t mask = reflect(p, job->mask_count ? *job->masks : p->mask);
    for (size_t frame = 0; frame < job->frames; frame++) {
        const uint8_t *source = buffer_at(job, BUFFER_INPUT, frame);
        if (!read_bits(job, message, source, p->size.k)) {
            job->status = STATUS_BAD_BIT;
            job->bad_frame = frame;
            job->bad_index = 0;
            while (job->bad_index < p->size.k - 1 && source[job->bad_index] <= 1) job->bad_index++;
            return;
        }
        wire[(p->size.n - 1) / 64] = 0; // two segments may leave a bit over
        for (size_t segment = 0; segment < p->num_segments; segment++) {
            encode_segment(job, &p->segments[segment], mask, message, x);
            if (p->grain == 1) send(p, wire, segment * p->sent, x, 1);
            if (p->grain == 4) send(p, wire, segment * p->sent, x, 4);
        }
        write_bits(job, buffer_at(job, BUFFER_OUTPUT, frame), wire, p->size.n);
    }
}
