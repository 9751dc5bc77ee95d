// The outputs of decoding.
#pragma once

#include "paths.h"
#include "weigh.h"

// A Verdict adds up over a frame's segments, in the caller's units.
typedef struct {
    double against, total;
    uint32_t syndrome;
    bool ok;
} Verdict;

// judge adds the extracted path to a verdict.
INLINE void judge(const Job *job, const Input *input, uint32_t syndrome, Verdict *v) {
    if (!job->results) return;
    const uint64_t *x = SCRATCH(uint64_t, job, codeword);
    __builtin_assume(x != NULL);
    Weight weight = weigh(input->channel, x, job->plan->size.length);
    int64_t total = job->plan->grain ? input->total : weight.total;
    v->against += (double)(weight.against + input->lost) * input->unit;
    v->total += (double)total * input->unit;
    v->syndrome |= syndrome;
    v->ok &= accepts(job, v->syndrome);
    v->ok &= total != 2 * input->lost;
}

// hand_over writes the extracted message and its verdict as the index-th output.
INLINE void hand_over(const Job *job, size_t index, Verdict v) {
    size_t k = job->plan->size.k;
    write_bits(job, (uint8_t *)job->output + index * frame_bytes(job, k), SCRATCH(uint64_t, job, message), k);
    if (!job->results) return;
    double noise = (double)job->plan->noise_share * v.total;
    Result *result = job->results + index;
    STORE(&result->metric, v.against);
    STORE(&result->quality, noise > 0 ? (float)(1 - v.against / noise) : 0.0f);
    STORE(&result->syndrome, v.syndrome);
    STORE(&result->ok, (uint64_t)v.ok); // and the reserved bytes
}
