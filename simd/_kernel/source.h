// Reading the caller's LLRs, of any type, a vector at a time.
#pragma once

#include "kernel.h"

// A step is as many values as fill one register with their exponents.
enum { STEP = VECTOR_BYTES };

// A Source is LLRs in whole steps. The last one may be a copy that zeros fill up.
typedef struct {
    const uint8_t *values, *tail;
    size_t count;
    bool int8_certainty;
    double factor; // a power of two that brings float64 values within the range of a float
} Source;

INLINE size_t bytes_of(int type) {
    return type == LLR_FLOAT32 ? 4 : type == LLR_FLOAT64 ? 8 : type == LLR_INT16 ? 2 : 1;
}

// source_of takes room for the tail, which is a step of the widest type.
INLINE Source source_of(const Job *job, const uint8_t *values, Bytes *tail) {
    size_t count = job->plan->sent, size = bytes_of(job->llr_type);
    size_t ragged = count % STEP * size;
    const uint8_t *rest = values + count * size - ragged;
    for (size_t i = 0; ragged > 0 && i < size * STEP; i += STEP) {
        tail[i / STEP] = i < ragged ? load_part(rest + i, ragged - i) : 0;
    }
    return (Source){values, (const uint8_t *)tail, count, job->settings.int8_certainty, 1};
}

INLINE const uint8_t *step_at(Source s, size_t i, int type) {
    return i + STEP <= s.count ? s.values + i * bytes_of(type) : s.tail;
}

INLINE Floats floats_at(Source s, size_t i, int quarter, int type) {
    const uint8_t *step = step_at(s, i, type) + quarter * INTS * bytes_of(type);
    if (type == LLR_FLOAT32) return LOAD(Floats, step);
    if (type == LLR_FLOAT64) return CONVERT(LOAD(VECTOR(double, INTS), step) * s.factor, Floats);
    if (type == LLR_INT16) return CONVERT(LOAD(VECTOR(int16_t, INTS), step), Floats);
    Ints v = CONVERT(LOAD(VECTOR(int8_t, INTS), step), Ints);
    const Ints infinity = (Ints)(Floats)__builtin_inff();
    return (Floats)(s.int8_certainty && ABS(v) >= INT8_MAX ? infinity | (v & INT32_MIN)
                                                           : (Ints)CONVERT(v, Floats));
}
