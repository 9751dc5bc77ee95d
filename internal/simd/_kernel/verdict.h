// The outputs of decoding.
#pragma once

#include "paths.h"
#include "weigh.h"

// A Verdict adds up over a frame's segments, in the caller's units.
typedef struct {
    double against, noise;
    uint32_t syndrome;
    bool ok;
} Verdict;

INLINE double noise_share(int64_t info_bits, int64_t heard) {
    double spare = 1 - (double)info_bits / (double)MAX(info_bits, heard);
    return (1 - __builtin_elementwise_sqrt(1 - spare * spare * (3 + spare) / 4)) / 2;
}

// judge adds the extracted path to a verdict.
INLINE void judge(const Job *job, const Input *input, uint32_t syndrome, Verdict *v) {
    if (!job->results) return;
    const Plan *p = job->plan;
    const uint64_t *x = SCRATCH(uint64_t, job, codeword);
    __builtin_assume(x != NULL);
    Weight weight = weigh(input->channel, x, p->size.length);
    if (p->grain) weight.total = input->total, weight.heard = input->heard;
    v->against += (double)(weight.against + input->lost) * input->unit;
    v->noise += noise_share(p->info_bits, weight.heard) * ((double)weight.total * input->unit);
    v->syndrome |= syndrome;
    v->ok &= accepts(job, v->syndrome);
    v->ok &= (weight.total != 2 * input->lost) & (weight.heard >= p->info_bits - p->crc_width);
}

// hand_over writes the extracted message and its verdict as the index-th output.
INLINE void hand_over(const Job *job, size_t index, Verdict v) {
    size_t k = job->plan->size.k;
    write_bits(job, (uint8_t *)job->output + index * frame_bytes(job, k), SCRATCH(uint64_t, job, message), k);
    if (!job->results) return;
    Result *result = job->results + index;
    STORE(&result->metric, v.against);
    STORE(&result->quality, v.noise > 0 ? (float)(1 - v.against / v.noise) : 0.0f);
    STORE(&result->syndrome, v.syndrome);
    STORE(&result->ok, (uint64_t)v.ok); // and the reserved bytes
}
