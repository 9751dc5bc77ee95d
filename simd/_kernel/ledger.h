// What a list records for soft output: a row of metrics for each round of a fork, with the
// candidates that lost it. notes.h writes the ledger, and missed.h adds it up.
#pragma once

#include "kernel.h"

enum {
    NOBODY = UINT16_MAX, // the metric that fills up a row
    WHOLE_BIT = 4095,    // the doubt of an erasure, which is ln 2
    LEDGER_FRAMES = 4,
    LEDGER_LANES = 32,
};

// A Mark is how far a frame's list has come.
typedef struct {
    double paid; // what normalising has taken off all metrics
    double doubt;
    uint32_t position; // the end of the present leaf
} Mark;

typedef struct {
    // These have a value for each lane of a vector.
    uint16_t slopes[LEDGER_LANES], reaches[LEDGER_LANES]; // see doubt_of
    uint16_t over[LEDGER_LANES]; // all ones in the frames that have stopped forking in this leaf

    float nats[LEDGER_FRAMES]; // the true LLR of a 1 in each frame's channel
    Mark now[LEDGER_FRAMES];
    uint32_t position, first; // `now` counts from the first 32 inputs that are not all frozen

    // The last row has the metrics of the final list.
    uint32_t rows;
    uint32_t frames, width; // a row has so many frames of so many metrics, a multiple of 8
    uint16_t *losers;
    Mark *marks; // for each frame of each row
} Ledger;

_Static_assert(sizeof(Ledger) <= LEDGER_BYTES && sizeof(Mark) <= MARK_BYTES,
               "the workspace has this room for them");

INLINE uint32_t first_open(const Job *job, const Block *block) {
    const uint64_t *info = TABLE(uint64_t, job->plan, block->info);
    uint32_t word = 0;
    while (info[word] == 0) word++;
    return 64 * word + (__builtin_ctzll(info[word]) & 32);
}

// nats_of returns the true LLR of a 1 in the channel. Its bounds keep all that follows from it a
// normal float.
INLINE float nats_of(const Job *job, const Input *input) {
    double nats = input->unit * job->settings.llr_scale;
    return nats < 0x1p-100 ? 0x1p-100 : nats > 0x1p100 ? 0x1p100 : nats;
}

// note_scale tells the ledger, if there is one, of a frame that is about to be searched.
INLINE void note_scale(const Job *job, size_t frame, const Input *input) {
    if (RARELY(job->settings.soft)) SCRATCH(Ledger, job, ledger)->nats[frame] = nats_of(job, input);
}
