// What the timers share.
#ifndef TIMING_H
#define TIMING_H

#include <polarfec.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static polarfec_error error;

// Ends the program if a call that was given &error has failed.
static inline void must(polarfec_status status) {
    if (status != POLARFEC_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
}

static inline void *allocate(size_t bytes) {
    void *memory = aligned_alloc(64, (bytes + 63) / 64 * 64);
    if (!memory) {
        perror("aligned_alloc");
        exit(1);
    }
    return memset(memory, 0, bytes); // so that no page fault is timed
}

static inline int64_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

#endif
