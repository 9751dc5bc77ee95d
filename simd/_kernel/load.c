// From the caller's LLRs to the channel's: check, scale, and undo the rate matching.
#include "scale.h"
#include "weigh.h"

// fail_at_nan looks for a NaN from one index of the frame on.
INLINE bool fail_at_nan(Job *job, const uint8_t *values, size_t index) {
    for (; index < job->plan->size.n && job->llr_type <= LLR_FLOAT64; index++) {
        double value = job->llr_type == LLR_FLOAT32 ? LOAD(float, values + 4 * index)
                                                    : LOAD(double, values + 8 * index);
        if (value != value) {
            job->status = STATUS_BAD_LLR;
            job->bad_index = index;
            return true;
        }
    }
    return false;
}

// place adds each received level to its position. Repeats add up in 32 bits, so they cannot wrap.
INLINE void place(const Job *job, const int16_t *levels, Input *input) {
    typedef VECTOR(int32_t, 4) Four;
    typedef VECTOR(int32_t, SHORTS) Sums;
    const Plan *p = job->plan;
    const uint32_t *transmit = TABLE(uint32_t, p, p->transmit);
    int32_t *sums = SCRATCH(int32_t, job, repeats);
    size_t length = p->size.length, entries = p->transmit.count;
    for (size_t i = 0; i < length; i += SHORTS) STORE(sums + i, (Sums)0);
    if (p->grain == 4) {
        for (size_t i = 0; i < entries; i++)
            *(Four *)(sums + transmit[i]) +=
                CONVERT(LOAD(VECTOR(int16_t, 4), levels + 4 * i), Four);
    } else {
        for (size_t i = 0; i < entries; i++) sums[transmit[i]] += levels[i];
    }

    Longs left = 0;
    for (size_t i = 0; i < length; i += SHORTS) {
        Sums sum = LOAD(Sums, sums + i);
        Longs pairs = (Longs)((Uints)ABS(sum.lo) + (Uints)ABS(sum.hi));
        left += (pairs >> 32) + (pairs & UINT32_MAX);
        Shorts llrs = CONVERT(MIN(MAX(sum, (Sums)INT16_MIN), (Sums)INT16_MAX), Shorts);
        STORE(input->channel + i, MAX(llrs, (Shorts)-CERTAIN));
    }
    Weight received = weigh(levels, NULL, p->sent);
    input->heard = received.heard;
    input->total = received.total;
    input->lost = (input->total - (int64_t)__builtin_reduce_add(left)) / 2;
}

// apply_frozen takes the coset away and makes the shortened positions certain.
INLINE void apply_frozen(const Plan *p, const uint64_t *offset, int16_t *channel) {
    for (size_t i = 0; offset && i < p->size.length; i += SHORTS) {
        Shorts *llrs = (Shorts *)(channel + i);
        *llrs = MASK_AT(Shorts, offset, i) ? -*llrs : *llrs;
    }
    for (size_t i = 0; i < 64 * (size_t)p->shortened.count; i += SHORTS) {
        Shorts *llrs = (Shorts *)(channel + i);
        *llrs = MASK_AT(Shorts, TABLE(uint64_t, p, p->shortened), i) ? (Shorts)CERTAIN : *llrs;
    }
}

bool load(Job *job, void *const *buffers, size_t segment, int depth, Input *input) {
    const Plan *p = job->plan;
    const uint64_t *offset;
    if (!find_coset(job, buffers[BUFFER_FROZEN_VALUES], &offset)) return false;

    const uint8_t *llrs = buffers[BUFFER_INPUT];
    size_t first = segment * p->sent;
    Bytes tail[sizeof(double)];
    Source s = source_of(job, llrs + first * bytes_of(job->llr_type), tail);
    int16_t *levels = p->grain ? SCRATCH(int16_t, job, wire) : input->channel;
    bool numbers = true;
    input->unit = 1;
    input->lost = 0;
    input->depth = depth;
    switch (job->llr_type) {
    case LLR_FLOAT32: numbers = scale_frame(job, levels, s, LLR_FLOAT32, input); break;
    case LLR_FLOAT64: numbers = scale_frame(job, levels, s, LLR_FLOAT64, input); break;
    case LLR_INT16: scale_frame(job, levels, s, LLR_INT16, input); break;
    default:
        if (p->typical < INT8_TYPICAL || job->settings.iterations > 0) {
            scale_frame(job, levels, s, LLR_INT8, input);
            break;
        }
        input->depth = 0;
        if (s.int8_certainty) {
            widen_frame(levels, s, true);
        } else {
            widen_frame(levels, s, false);
        }
    }
    // Two segments may leave a value over. It is not used, but it is checked.
    if ((!numbers || segment == 1) && fail_at_nan(job, llrs, numbers ? first + s.count : first))
        return false;

    if (p->grain) place(job, levels, input);
    apply_frozen(p, offset, input->channel);
    return true;
}
