// The result of a frame or a path: its metric, its quality and whether it is ok.
#pragma once

#include "extract.h"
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
    bool passes; // the CRC
    bool ok;
} Verdict;

// fit_of weighs the extracted codeword against its input.
INLINE Fit fit_of(const Job *job, const Input *input) {
    const uint64_t *x = SCRATCH(uint64_t, job, codeword);
    __builtin_assume(x != NULL);
    Weight w = weigh(input->channel, x, job->plan->size.length);
    if (job->plan->grain) {
        w.total = input->total;
        w.heard = input->heard;
    }
    return (Fit){
        .against = to_double(w.against + input->lost) * input->unit,
        .total = to_double(w.total) * input->unit,
        .heard = w.heard,
        .cancelled = w.total == 2 * input->lost,
    };
}

// noise_share is the share of the total that the best codeword contradicts in pure noise.
INLINE double noise_share(uint32_t info_bits, uint32_t heard) {
    double spare = 1 - (double)info_bits / (double)MAX(info_bits, heard);
    return (1 - __builtin_elementwise_sqrt(1 - spare * spare * (3 + spare) / 4)) / 2;
}

// judge adds a segment to a verdict.
INLINE void judge(const Job *job, Fit fit, uint32_t syndrome, Verdict *v) {
    const Plan *p = job->plan;
    v->against += fit.against;
    v->noise += noise_share(p->info_bits, fit.heard) * fit.total;
    v->syndrome |= syndrome;
    v->passes = accepts(job, v->syndrome);
    // An RNTI that could be any leaves 8 bits of CRC, so its frame must also fit better than noise.
    if (RARELY(job->any_mask)) v->ok &= expects(job, v->syndrome) | (v->against <= v->noise);
    v->ok &= v->passes & !fit.cancelled & (fit.heard >= p->info_bits - p->crc_width);
}

INLINE void write_result(Result *result, Verdict v) {
    STORE(&result->metric, v.against);
    STORE(&result->quality, v.noise > 0 ? (float)(1 - v.against / v.noise) : 0.0f);
    // A frame that is not ok never has the syndrome of a pass.
    STORE(&result->syndrome, v.syndrome ^ -(uint32_t)(v.passes & !v.ok));
    STORE(&result->ok, (uint64_t)v.ok); // and the reserved bytes
}
