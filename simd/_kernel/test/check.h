// A harness for testing one primitive at a time against plain C, after dav1d's checkasm.
#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "../kernel.h"

static const char *running;
static int trial, passed;

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            printf("FAIL %s, trial %d, line %d: %s\n", running, trial, __LINE__, #condition);      \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

#define RUN(test)                                                                                  \
    do {                                                                                           \
        running = #test;                                                                           \
        for (trial = 0; trial < 500; trial++) test();                                              \
        passed++;                                                                                  \
    } while (0)

static inline int finish(void) { return printf("%d passed, 0 failed\n", passed) < 0; }

// SplitMix64, so that every system draws the same trials.
static inline uint64_t random_word(void) {
    static uint64_t state;
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static inline int below(int count) { return random_word() % count; }

// Trials take turns: values full of ties, values that fit a sorting key, any values, and the ends
// of both the signed and the unsigned range.
static inline uint16_t random_value(void) {
    static const uint16_t ends[] = {0,    1,     2046,  2047,  4094,  4095,
                                    4096, 32767, 32768, 32769, 65534, 65535};
    switch (trial % 4) {
    case 0: return below(4);
    case 1: return below(2000);
    case 2: return random_word();
    default: return ends[below(sizeof ends / sizeof *ends)];
    }
}

static inline void fill(void *values, size_t bytes) {
    for (size_t i = 0; i < bytes; i += 2) STORE((char *)values + i, random_value());
}

static inline int clamp(int64_t value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

static inline int by_value(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static inline void sort_plainly(uint32_t *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
}
