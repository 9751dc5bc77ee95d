// How well a codeword fits LLRs.
#pragma once

#include "vector.h"

typedef struct {
    int64_t against; // |LLR| summed where the codeword disagrees
    int64_t total;   // |LLR| summed everywhere
    int64_t heard;   // LLRs that are not erasures
} Weight;

// weigh reads whole vectors, so zeros follow the LLRs. The codeword may be NULL.
INLINE Weight weigh(const int16_t *llrs, const uint64_t *codeword, size_t count) {
    const size_t chunk = 1 << 16; // so many LLRs add up in 32 bits, and are counted in 16
    Weight weight = {0, 0, 0};
    for (size_t i = 0; i < count;) {
        Ints against = 0, total = 0;
        Shorts heard = 0;
        for (size_t end = MIN(count, i + chunk); i < end; i += SHORTS) {
            Shorts v = LOAD(Shorts, llrs + i);
            total = add_pairs(total, ABS(v));
            heard += MIN(ABS(v), (Shorts)1);
            if (codeword) against = add_pairs(against, MAX(MASK_AT(Shorts, codeword, i) ? v : -v, (Shorts)0));
        }
        weight.against += __builtin_reduce_add(against), weight.total += __builtin_reduce_add(total);
        weight.heard += __builtin_reduce_add(add_pairs(0, heard));
    }
    return weight;
}
