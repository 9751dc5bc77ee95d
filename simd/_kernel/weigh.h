// How well a codeword fits LLRs.
#pragma once

#include "vector.h"

typedef struct {
    int64_t against; // |LLR| summed where the codeword disagrees
    int64_t total;   // |LLR| summed everywhere
    int64_t heard;   // LLRs that are not erasures
} Weight;

// weigh reads whole pairs of vectors, so zeros follow the LLRs. The codeword may be NULL.
INLINE Weight weigh(const int16_t *llrs, const uint64_t *codeword, size_t count) {
    const size_t chunk = 1 << 16; // so many LLRs add up in 32 bits, and are counted in 16
    int64_t correlation = 0, total = 0, heard = 0;
    for (size_t i = 0; i < count;) {
        Ints products = 0, magnitudes = 0;
        Shorts nonzero = 0;
        for (size_t end = MIN(count, i + chunk); i < end; i += 2 * SHORTS) {
            UNROLLED_FOR (int half = 0; half < 2 * SHORTS; half += SHORTS) {
                Shorts v = LOAD(Shorts, llrs + i + half);
                magnitudes = add_products(magnitudes, ABS(v), 1);
                nonzero += MIN(ABS(v), (Shorts)1);
                if (!codeword) continue;
                Shorts signs = MASK_AT(Shorts, (const uint8_t *)codeword + i / 8, half) | 1;
                products = add_products(products, v, opaque(signs));
            }
        }
        correlation += __builtin_reduce_add(products);
        total += __builtin_reduce_add(magnitudes);
        heard += __builtin_reduce_add(add_products(0, nonzero, 1));
    }
    return (Weight){(total - correlation) >> 1, total, heard};
}
