// From a packed v, which holds a segment's bits at their positions, to its codeword, and back.
#pragma once

#include "packed.h"

INLINE Product product(uint64_t a, uint64_t b) { return carryless((Product){a, 0}, b, 8); }

INLINE uint64_t unconvolved_at(const Plan *p, size_t word) {
    return p->unconvolved.count ? TABLE(uint64_t, p, p->unconvolved)[word] : 0;
}

// convolve turns v into u.
INLINE void convolve(const Plan *p, uint64_t *words) {
    uint64_t carry = 0;
    for (size_t i = 0; i < p->size.length / 64; i++) {
        Product u = product(words[i], p->convolution);
        words[i] ^= (words[i] ^ u.x ^ carry) & ~unconvolved_at(p, i);
        carry = u.y;
    }
}

// deconvolve is the reverse, for a v that is 0 at the unconvolved positions.
INLINE void deconvolve(const Plan *p, uint64_t *words) {
    uint64_t carry = 0;
    for (size_t i = 0; i < p->size.length / 64; i++) {
        uint64_t v = product(words[i] ^ carry, p->deconvolution).x, zeros = unconvolved_at(p, i);
        while (v & zeros) v ^= p->deconvolution << __builtin_ctzll(v & zeros);
        words[i] = v;
        carry = product(v, p->convolution).y;
    }
}

// encode_plainly writes the codeword of the form that is not systematic, and uses v up.
INLINE void encode_plainly(const Plan *p, const Block *block, uint64_t *x, uint64_t *v) {
    size_t words = p->size.length / 64;
    const uint64_t *check = TABLE(uint64_t, p, block->checks), *end = check + block->checks.count;
    for (; check < end; check += 1 + words) {
        uint64_t position = check[0], sum = 0;
        for (size_t i = 0; i < words; i++) sum ^= v[i] & check[1 + i];
        v[position / 64] ^= (uint64_t)__builtin_parityll(sum) << position % 64;
    }
    if (p->convolution) convolve(p, v);
    transform((Quad *)x, (Quad *)v, quads_of(p));
}

// With frozen zeros, encoding twice finds the codeword, or leaves errors only at positions of lower
// weight.
INLINE void match_in_rounds(Quad *x, const Quad *target, const uint64_t *info, Quad *spare,
                            size_t quads) {
    for (size_t i = 0; i < quads; i++) {
        x[i] = 0;
        spare[i] = target[i];
    }
    for (bool wrong = true; wrong;) {
        transform(spare, spare, quads);
        for (size_t i = 0; i < quads; i++) spare[i] &= LOAD(Quad, info + 4 * i);
        transform(spare, spare, quads);
        Quad left = 0;
        for (size_t i = 0; i < quads; i++) {
            x[i] ^= spare[i];
            spare[i] = (x[i] ^ target[i]) & LOAD(Quad, info + 4 * i);
            left |= spare[i];
        }
        wrong = __builtin_reduce_or(left) != 0;
    }
}

// sum_rows adds up those rows of a matrix at whose information position target has a 1. A short
// row's quad runs on into what follows it, and that part of x is never used.
INLINE void sum_rows(const Plan *p, const Block *block, Quad *x, const uint64_t *target,
                     Table matrix) {
    const uint64_t *info = TABLE(uint64_t, p, block->info), *rows = TABLE(uint64_t, p, matrix);
    size_t words = p->size.length / 64;
    for (size_t quad = 0; 4 * quad < words; quad++) {
        const uint64_t *first = rows + 4 * quad;
        Quad sum = 0;
        for (size_t i = 0; i < words; i++) {
            uint64_t ones = moved(target[i], info[i], UINT64_MAX);
            for (; ones; ones &= ones - 1) sum ^= LOAD(Quad, first + __builtin_ctzll(ones) * words);
            first += __builtin_popcountll(info[i]) * words;
        }
        x[quad] = sum;
    }
}

// encode_systematically writes the codeword that equals target on the information positions.
// Target is 0 at the others, and a spare vector follows it. If the plan has a generator, that
// says what each bit adds, which also serves a code that was given by one.
INLINE void encode_systematically(const Plan *p, const Block *block, uint64_t *x,
                                  uint64_t *target) {
    const uint64_t *info = TABLE(uint64_t, p, block->info);
    if (block->generator.count) {
        sum_rows(p, block, (Quad *)x, target, block->generator);
    } else {
        match_in_rounds((Quad *)x, (Quad *)target, info, (Quad *)target + quads_of(p), quads_of(p));
    }
}

// encode_segment adds the CRC to a packed message, and writes the codeword with frozen zeros.
INLINE void encode_segment(const Job *job, const Block *block, uint32_t mask, uint64_t *message,
                           uint64_t *x) {
    const Plan *p = job->plan;
    message[words_of(p->size.k)] = crc(p, block, message) ^ mask;

    uint64_t *v = SCRATCH(uint64_t, job, spare);
    for (size_t i = 0; i < quads_of(p); i++) ((Quad *)v)[i] = 0;
    const Move *m = TABLE(Move, p, block->moves), *end = m + block->moves.count;
    for (; m < end; m++)
        v[m->code_word] |= moved(message[m->message_word], m->message_mask, m->code_mask);

    if (p->systematic || block->generator.count) return encode_systematically(p, block, x, v);
    encode_plainly(p, block, x, v);
}
