// Large nodes of a single path. Their positions follow one another, each with a value for each
// frame.
#pragma once

#include "rows.h"

typedef struct {
    const int16_t *root;
    int16_t *below; // a smaller node of n positions has its LLRs from position n on
    int stages;
} Narrow;

INLINE const int16_t *narrow_llrs(Narrow n, int stage) {
    return stage == n.stages ? n.root : n.below + ((size_t)FRAMES << stage);
}

INLINE void narrow_f(Narrow n, int stage) {
    size_t half = (size_t)FRAMES << stage;
    const int16_t *parent = narrow_llrs(n, stage + 1);
    for (size_t i = 0; i < half; i += SHORTS) {
        Shorts a = LOAD(Shorts, parent + i), b = LOAD(Shorts, parent + half + i);
        STORE(n.below + half + i, F(a, b));
    }
}

// sums is the left child's packed partial sums, or NULL if it is Rate-0.
INLINE void narrow_g(Narrow n, int stage, const uint64_t *sums) {
    size_t half = (size_t)FRAMES << stage;
    const int16_t *parent = narrow_llrs(n, stage + 1);
    for (size_t i = 0; i < half; i += SHORTS) {
        Shorts a = LOAD(Shorts, parent + i), b = LOAD(Shorts, parent + half + i);
        STORE(n.below + half + i, sums ? G(a, b, MASK_AT(Shorts, sums, i)) : ADD_SAT(a, b));
    }
}
