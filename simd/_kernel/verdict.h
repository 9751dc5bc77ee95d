// The outputs of decoding.
#pragma once

#include "paths.h"
#include "weigh.h"

// A Fit says how well a codeword fits a segment's input, in the caller's units.
typedef struct {
    double against, total;
    uint32_t heard;
    bool cancelled; // every position's repeats add up to an erasure
} Fit;

// A Verdict adds up over a frame's segments.
typedef struct {
    double against, noise;
    uint32_t syndrome;
    bool ok;
} Verdict;

INLINE double noise_share(int64_t info_bits, int64_t heard) {
    double spare = 1 - (double)info_bits / (double)MAX(info_bits, heard);
    return (1 - __builtin_elementwise_sqrt(1 - spare * spare * (3 + spare) / 4)) / 2;
}

// fit_of weighs the extracted path against its input.
INLINE Fit fit_of(const Job *job, const Input *input) {
    if (!job->results) return (Fit){};
    const uint64_t *x = SCRATCH(uint64_t, job, codeword);
    __builtin_assume(x != NULL);
    Weight w = weigh(input->channel, x, job->plan->size.length);
    if (job->plan->grain) w.total = input->total, w.heard = input->heard;
    return (Fit){(double)(w.against + input->lost) * input->unit, (double)w.total * input->unit, w.heard, w.total == 2 * input->lost};
}

// judge adds a segment to a verdict.
INLINE void judge(const Job *job, Fit fit, uint32_t syndrome, Verdict *v) {
    const Plan *p = job->plan;
    v->against += fit.against;
    v->noise += noise_share(p->info_bits, fit.heard) * fit.total;
    v->syndrome |= syndrome;
    v->ok &= accepts(job, v->syndrome) & !fit.cancelled & (fit.heard >= p->info_bits - p->crc_width);
}

// write_message writes the extracted message as the index-th output.
INLINE void write_message(const Job *job, size_t index) {
    size_t k = job->plan->size.k;
    write_bits(job, (uint8_t *)job->output + index * frame_bytes(job, k), SCRATCH(uint64_t, job, message), k);
}

INLINE void write_result(const Job *job, size_t index, Verdict v) {
    if (!job->results) return;
    Result *result = job->results + index;
    STORE(&result->metric, v.against);
    STORE(&result->quality, v.noise > 0 ? (float)(1 - v.against / v.noise) : 0.0f);
    STORE(&result->syndrome, v.syndrome);
    STORE(&result->ok, (uint64_t)v.ok); // and the reserved bytes
}
