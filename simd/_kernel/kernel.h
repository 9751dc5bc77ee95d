// What the kernel's parts call in one another. Package portable defines every result; this source
// says how to get it fast. Start with docs/kernel.md.
#pragma once

#include "abi.h"
#include "vector.h"

#define TABLE(Type, plan, table) ((const Type *)((const char *)(plan) + (table).offset))
#define SCRATCH(Type, job, array)                                                                  \
    ((Type *)((char *)(job)->workspace + (job)->settings.scratch.array))

enum { CERTAIN = INT16_MAX, LEAF = 1 << LEAF_STAGE };

// F is the LLR of the sum of two bits, by the min-sum rule. G is that of the second, given the sum.
#define F(a, b) MAX(MIN(a, b), SUB_SAT((__typeof__(a))0, MAX(a, b)))
#define G(a, b, sum_is_one) ((sum_is_one) ? SUB_SAT(b, a) : ADD_SAT(b, a))

// The tasks.
void encode(Job *job);
void decode(Job *job);
void read_out(Job *job);
void decisions(Job *job);

// buffer_at returns a frame's part of one of the caller's buffers, or NULL.
INLINE void *buffer_at(const Job *job, int role, size_t index) {
    Buffer buffer = job->buffers[role];
    return buffer.data ? (char *)buffer.data + index * buffer.stride : NULL;
}

INLINE Frame frame_at(const Job *job, size_t index) {
    if (job->scattered) return job->scattered[index];
    Frame frame = {.plan = job->plan};
    UNROLLED_FOR (int role = 0; role < FRAME_BUFFERS; role++)
        frame.buffers[role] = buffer_at(job, role, index);
    return frame;
}

INLINE size_t channel_stride(const Job *job) {
    return job->settings.scratch.channel_stride / sizeof(int16_t);
}

// An Input is one segment's LLRs, scaled and at their positions in the codeword.
typedef struct {
    int16_t *channel;
    double unit;   // the caller's value of an LLR of 1
    int64_t heard; // with rate matching, how many received LLRs are not erasures
    int64_t total; // and the sum of their magnitudes
    int64_t lost;  // the part of it that repeated bits cancel
    int depth;     // how many tiers of stronger values its scale takes for known bits
} Input;

enum { MAX_DEPTH = 2 };

// These two fail at a bad value: they set the job's status and bad_index, and return false.
// load fills in input, whose channel is given, from a frame's buffers, with at most that depth.
bool load(Job *job, void *const *buffers, size_t segment, int depth, Input *input);
// coset puts the codeword of the all-zero message with these frozen values in the workspace.
bool coset(Job *job, const uint8_t *frozen_values);

// find_coset gives a frame's coset, or NULL if all its frozen values are 0.
INLINE bool find_coset(Job *job, const uint8_t *frozen_values, const uint64_t **found) {
    const Plan *p = job->plan;
    *found = p->coset.count ? TABLE(uint64_t, p, p->coset) : NULL;
    if (!RARELY(frozen_values != NULL)) return true;
    *found = SCRATCH(uint64_t, job, coset);
    return coset(job, frozen_values);
}

// A Search is what an algorithm is asked: to decode a segment of one frame, or of several.
typedef struct {
    const Block *block;
    const int16_t *channels[MAX_BATCH];
    int frames, list_size;
} Search;

// Codewords are its answer. Each frame has so many lanes, of which so many hold a path. If it has
// several, the workspace's ranking lists them, best first. A lane's codeword is packed in words.
typedef struct {
    const uint64_t *words;
    uint32_t lanes, paths;
    uint32_t lane_stride, word_stride;
} Codewords;

// A Choice is a frame that an algorithm has decoded, and whose path has been chosen.
typedef struct {
    const Codewords *found;
    const Input *input;
    size_t frame, index; // in the search, and in the job
    bool accepted;       // the path passes the CRC
} Choice;

// soften writes its soft output.
void soften(Job *job, const Block *block, const Choice *choice);

// The generator defines EACH_ALGORITHM from the table in package portable.
#define DECLARE(number, function) Codewords function(const Job *job, const Search *search);
EACH_ALGORITHM(DECLARE)

INLINE Codewords run_algorithm(int algorithm, const Job *job, const Search *search) {
#define RUN_IF_CHOSEN(number, function)                                                            \
    if (algorithm == number) return function(job, search);
    EACH_ALGORITHM(RUN_IF_CHOSEN)
    __builtin_unreachable();
}
