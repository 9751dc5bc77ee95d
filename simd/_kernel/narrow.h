// Large nodes of one path, with positions in lanes.
#pragma once

#include "rows.h"

typedef struct {
    const int16_t *channel; // the root's LLRs
    int16_t *below;         // a smaller node of n positions has its LLRs from n on
    int stages;
} Narrow;

INLINE const int16_t *narrow_llrs(Narrow n, int stage) {
    return stage == n.stages ? n.channel : n.below + ((size_t)1 << stage);
}

INLINE void narrow_left(Narrow n, int stage) {
    size_t half = (size_t)1 << stage;
    const int16_t *parent = narrow_llrs(n, stage + 1);
    for (size_t i = 0; i < half; i += SHORTS) {
        Shorts a = LOAD(Shorts, parent + i), b = LOAD(Shorts, parent + half + i);
        STORE(n.below + half + i, F(a, b));
    }
}

// sums is the left child's packed bits, or NULL if it is frozen.
INLINE void narrow_right(Narrow n, int stage, const uint64_t *sums) {
    size_t half = (size_t)1 << stage;
    const int16_t *parent = narrow_llrs(n, stage + 1);
    for (size_t i = 0; i < half; i += SHORTS) {
        Shorts a = LOAD(Shorts, parent + i), b = LOAD(Shorts, parent + half + i);
        STORE(n.below + half + i, sums ? G(a, b, MASK_AT(Shorts, sums, i)) : ADD_SAT(a, b));
    }
}
