// Work on packed bits: reading and writing them, moving them, the CRC and the transform.
#pragma once

#include "kernel.h"

INLINE size_t words_of(size_t bits) { return (bits + 63) / 64; }
INLINE size_t frame_bytes(const Job *job, size_t bits) {
    return job->settings.packed ? (bits + 7) / 8 : bits;
}

// in_order turns packed bytes of the caller's into ones with the first bit lowest, or back.
INLINE Bytes in_order(const Job *job, Bytes v) {
    return job->settings.lowest_first ? v : __builtin_elementwise_bitreverse(v);
}

// read_bits packs one of the caller's frames. At a byte that is not a bit, it fails the job with
// that status.
INLINE bool read_bits(Job *job, uint64_t *words, const uint8_t *source, size_t count, int status) {
    size_t bytes = frame_bytes(job, count);
    Bytes seen = 0;
    for (size_t i = 0; i < bytes; i += VECTOR_BYTES) {
        Bytes v = load_part(source + i, bytes - i);
        if (job->settings.packed) {
            STORE((uint8_t *)words + i, in_order(job, v));
        } else {
            uint64_t bits = BITS_OF(v != 0);
            __builtin_memcpy_inline((uint8_t *)words + i / 8, &bits, VECTOR_BYTES / 8);
            seen |= v;
        }
    }
    if (BITS_OF(seen > 1) == 0) return true;
    job->status = status;
    job->bad_index = 0;
    while (job->bad_index < count - 1 && source[job->bad_index] <= 1) job->bad_index++;
    return false;
}

// write_bits is the reverse. It clears the spare bits of the last word.
INLINE void write_bits(const Job *job, uint8_t *target, uint64_t *words, size_t count) {
    size_t bytes = frame_bytes(job, count), i = 0;
    if (job->settings.packed) {
        if (count % 8) words[count / 64] &= ((uint64_t)1 << count % 64) - 1;
        for (; i < bytes; i += VECTOR_BYTES) {
            store_part(target + i, in_order(job, LOAD(Bytes, (uint8_t *)words + i)), bytes - i);
        }
        return;
    }
    const uint8_t *from = (const uint8_t *)words;
    for (; i + VECTOR_BYTES < bytes; i += VECTOR_BYTES, from += VECTOR_BYTES / 8) {
        STORE(target + i, (Bytes)MASK_AT(Bytes, from, 0) & 1);
    }
    store_part(target + i, (Bytes)MASK_AT(Bytes, from, 0) & 1, bytes - i);
}

// reflect_bytes reverses each byte of a word that has count bits. The last byte may be short.
INLINE uint64_t reflect_bytes(uint64_t word, int count) {
    word = __builtin_bswap64(__builtin_bitreverse64(word));
    uint64_t whole = ((uint64_t)1 << count / 8 * 8 % 64) - 1;
    return (word & whole) | (word >> (-count & 7) & ~whole);
}

// crc returns the unmasked CRC of a segment's message bits, first bit lowest.
INLINE uint32_t crc(const Plan *p, const Block *block, const uint64_t *message) {
    const Term *terms = TABLE(Term, p, block->terms);
    Product sum = 0;
    for (size_t i = 0; i < block->terms.count; i++) {
        uint64_t word = message[block->term_word + i];
        if (RARELY(p->crc_reflects))
            word = reflect_bytes(word, 64 - __builtin_clzll(terms[i].mask));
        sum ^= carryless((Product){word & terms[i].mask, 0}, terms[i].factor, 4);
    }
    sum ^= carryless(carryless(sum, p->crc_inverse, 8), p->crc_modulus, 5);
    return (uint32_t)sum.y ^ block->crc_start;
}

// reflect turns CRC bits in sending order into the number that standards print, or back.
INLINE uint32_t reflect(const Plan *p, uint32_t value) {
    return (uint64_t)__builtin_bitreverse32(value) >> (32 - p->crc_width);
}

// The transform works on four words at a time. A shorter vector has zeros after it.
typedef VECTOR(uint64_t, 4) Quad;

INLINE size_t quads_of(const Plan *p) { return (p->size.length + 255) / 256; }

// transform multiplies a packed vector by the polar matrix. The two may be the same.
INLINE void transform(Quad *to, const Quad *from, size_t quads) {
    for (size_t i = 0; i < quads; i++) {
        Quad w = from[i];
        w ^= w >> 1 & 0x5555555555555555;
        w ^= w >> 2 & 0x3333333333333333;
        w ^= w >> 4 & 0x0f0f0f0f0f0f0f0f;
        w ^= w >> 8 & 0x00ff00ff00ff00ff;
        w ^= w >> 16 & 0x0000ffff0000ffff;
        w ^= w >> 32;
        w ^= (Quad){w.y, 0, w.w, 0};
        w ^= (Quad){w.z, w.w, 0, 0};
        to[i] = w;
    }
    for (size_t half = 1; half < quads; half *= 2) {
        for (size_t i = half; i < quads; i = (i + 1) | half) to[i - half] ^= to[i];
    }
}
