// What the kernel's parts call in one another. The Go executor in the parent
// directory defines every result; this source says how to get it fast.
#pragma once

#include "abi.h"
#include "vector.h"

#define TABLE(Type, plan, table) ((const Type *)((const char *)(plan) + (table).offset))
#define SCRATCH(Type, job, array) ((Type *)((char *)(job)->workspace + (job)->settings.scratch.array))

enum { CERTAIN = INT16_MAX, LEAF = 1 << LEAF_STAGE, MAX_LIST = 32 };

void encode(Job *job);
void decode(Job *job, size_t first); // the frames from first on
void decode_batch(Job *job, size_t first, size_t count);
void read_out(Job *job);

// An Input is one segment's LLRs, scaled and at their positions in the codeword.
typedef struct {
    int16_t *channel;
    double unit;   // the caller's value of an LLR of 1
    int64_t heard; // with rate matching, how many received LLRs are not erasures
    int64_t total; // and the sum of their magnitudes
    int64_t lost;  // the part of it that repeated bits cancel
} Input;

// load fills in input, whose channel is given. At a NaN it fails the job and returns false.
bool load(Job *job, size_t frame, size_t segment, Input *input);

// choose extracts the best path that passes the CRC, or else the best path, and
// returns its syndrome. It starts with a list of the given size.
uint32_t choose(const Job *job, const Block *block, const int16_t *channel, int size);

INLINE int next_size(const Job *job, int size) { return MIN(size == 1 ? 8 : MAX_LIST, (int)job->settings.list_size); }

// The tree decoders leave codewords in bits: for each 16 positions, a row with a word for each lane.
void sc_single(const Job *job, const Block *block, const int16_t *channel);

// A batch has a frame in each lane. The gap keeps the frames' LLRs out of one another's cache sets.
// Its rows of bits have 64 positions, so that a frame is quick to gather.
enum { BATCH = SHORTS, BATCH_GAP = 32 };
void sc_batch(const Job *job, const int16_t *channels, uint16_t *bits);

// A list decoder writes its lanes to ranking, best first, and returns how many hold a path.
typedef int ListDecoder(const Job *job, const Block *block, const int16_t *channel, int size, uint16_t *ranking);
ListDecoder list8, list16, list32;
