// From a tree decoder's paths to message bits and a CRC.
#pragma once

#include "packed.h"

// Paths are what a tree decoder left in the workspace's bits.
typedef struct {
    size_t lanes, count;
    uint16_t ranking[MAX_LIST];
} Paths;

INLINE void search(const Job *job, const Block *block, const int16_t *channel, int size, Paths *paths) {
    if (size == 1) {
        sc_single(job, block, channel);
        paths->lanes = paths->count = 1, paths->ranking[0] = 0;
    } else if (size <= 8) {
        paths->lanes = 8, paths->count = list8(job, block, channel, size, paths->ranking);
    } else if (size <= 16) {
        paths->lanes = 16, paths->count = list16(job, block, channel, size, paths->ranking);
    } else {
        paths->lanes = 32, paths->count = list32(job, block, channel, size, paths->ranking);
    }
}

// extract puts one lane's path in the workspace's codeword and message, and returns its syndrome.
// A lane is a word of 64 positions if whole is set, and otherwise of 16.
INLINE uint32_t extract(const Job *job, const Block *block, const uint16_t *bits, size_t lanes, bool whole) {
    const Plan *p = job->plan;
    uint64_t *x = SCRATCH(uint64_t, job, codeword), *message = SCRATCH(uint64_t, job, message);
    size_t words = p->size.length / 64;
    *(Quad *)x = 0;
    if (whole) {
        for (size_t i = 0; i < words; i++, bits += 4 * lanes) x[i] = LOAD(uint64_t, bits);
    } else {
        for (size_t i = 0; i < words; i++, bits += 4 * lanes) {
            x[i] = bits[0] | (uint64_t)bits[lanes] << 16 | (uint64_t)bits[2 * lanes] << 32 | (uint64_t)bits[3 * lanes] << 48;
        }
    }
    uint64_t *u = x;
    if (!p->systematic) transform((Quad *)(u = SCRATCH(uint64_t, job, spare)), (Quad *)x, quads_of(p));
    for (const Move *m = TABLE(Move, p, block->moves), *end = m + block->moves.count; m < end; m++) {
        uint64_t *word = message + m->message_word;
        *word = (*word & ~m->message_mask) | moved(u[m->code_word], m->code_mask, m->message_mask);
    }
    return reflect(p, crc(p, block, message) ^ (uint32_t)message[words_of(p->size.k)]);
}

INLINE uint32_t extract_ranked(const Job *job, const Block *block, const Paths *paths, size_t rank) {
    return extract(job, block, SCRATCH(uint16_t, job, bits) + paths->ranking[rank], paths->lanes, paths->lanes == 1);
}

// accepts does not branch on the syndrome, which no predictor could guess.
INLINE bool accepts(const Job *job, uint32_t syndrome) {
    bool listed = job->mask_count == 0 ? job->any_mask | (syndrome == job->plan->mask) : false;
    for (size_t i = 0; i < job->mask_count; i++) listed |= job->masks[i] == syndrome;
    return listed & (syndrome >> job->plan->mask_width == 0);
}
