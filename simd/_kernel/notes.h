// Keeping a ledger while a list decodes. Only an algorithm that is compiled with SOFT calls these.
#pragma once

#include "ledger.h"
#include "rows.h"

_Static_assert(!SOFT || (FRAMES <= LEDGER_FRAMES && WIDTH <= LEDGER_LANES && PATHS % 8 == 0),
               "the ledger has this shape");

// open_ledger finds the first frames' nats filled in. The other lanes repeat the last of those.
INLINE Ledger *open_ledger(const Job *job, int frames, size_t width, size_t position) {
    Ledger *l = SCRATCH(Ledger, job, ledger);
    for (int frame = 0; frame < FRAMES; frame++) {
        double steepness = l->nats[MIN(frame, frames - 1)] * (UINT16_MAX / 5.5) + 0.5;
        int slope = steepness < 1 ? 1 : steepness > UINT16_MAX ? UINT16_MAX : steepness;
        int reach = (double)UINT16_MAX / slope;
        for (int i = 0; i < ROWS * PATHS; i++) {
            int lane = i / PATHS * LANES + frame * PATHS + i % PATHS;
            l->slopes[lane] = slope;
            l->reaches[lane] = reach;
        }
        l->now[frame].paid = l->now[frame].doubt = 0;
    }
    STORE(l->over, (UVec)0);
    l->position = l->first = position;
    l->rows = 0;
    l->frames = FRAMES;
    l->width = width;
    l->losers = SCRATCH(uint16_t, job, losers);
    l->marks = SCRATCH(Mark, job, marks);
    return l;
}

// squared takes 2^16 for 1.
INLINE UVec squared(UVec v) {
    typedef VECTOR(uint32_t, WIDTH) Products;
    return CONVERT(CONVERT(v, Products) * CONVERT(v, Products) >> 16, UVec);
}

// doubt_of adds up ln(1 + exp(-|LLR|)) over a leaf. It takes ln 2 times (1 - |LLR|/5.5)^4 for that.
INLINE UVec doubt_of(const Ledger *l, const Vec *llrs, int n) {
    UVec slopes = LOAD(UVec, l->slopes), reaches = LOAD(UVec, l->reaches), doubts[VECTORS(LEAF)];
    EACH_VECTOR (i, n) {
        UVec magnitudes = (UVec)ABS(llrs[i]);
        UVec rest = ~(magnitudes * slopes) & (UVec)(magnitudes <= reaches);
        doubts[i] = squared(squared(rest)) >> 4;
    }
    return fold(doubts, n, sum_of_costs);
}

// These two take a value that is the same in all of a frame's lanes.
INLINE void note_doubt(Ledger *l, UVec doubt) {
    UNROLLED_FOR (int frame = 0; frame < FRAMES; frame++)
        l->now[frame].doubt += doubt[frame * PATHS];
}

INLINE void note_paid(Ledger *l, UVec paid) {
    UNROLLED_FOR (int frame = 0; frame < FRAMES; frame++) l->now[frame].paid += paid[frame * PATHS];
}

// new_row marks a row and returns the room for its metrics.
INLINE uint16_t *new_row(Ledger *l) {
    UNROLLED_FOR (int frame = 0; frame < FRAMES; frame++)
        *l->marks++ = (Mark){l->now[frame].paid, l->now[frame].doubt, l->position};
    uint16_t *row = l->losers;
    l->losers += FRAMES * l->width;
    l->rows++;
    return row;
}
