// SC on one frame, with positions in lanes. A frame is one long chain of
// dependent steps, so blocks use 128-bit vectors, whose shuffles are the quickest.
#define LANES 1
#define WIDTH 8
#define BLOCK_STAGE 6
#include "narrow.h"

typedef struct {
    const Node *nodes; // those still to come
    int stages;
    Narrow llrs;
    uint64_t *bits;
    Vec checks; // the running value of each parity check
} Tree;

#include "sc_block.h"
#include "walk.h"

INLINE void subtree32(Tree *t, const Vec *llrs, Vec *bits) { subtree(t, llrs, bits, 32, subtree16); }

INLINE void decode_block(Tree *t, size_t start) {
    Vec bits[VECTORS(BLOCK)];
    subtree(t, (const Vec *)narrow_llrs(t->llrs, BLOCK_STAGE), bits, BLOCK, subtree32);
    typedef VECTOR(int16_t, 2 * WIDTH) Pair;
    uint64_t word = 0;
    UNROLL for (int i = 0; i < BLOCK; i += 2 * WIDTH) word |= BITS_OF(LOAD(Pair, bits + i / WIDTH) < 0) << i;
    t->bits[start / 64] = word;
}

INLINE void frozen(Tree *t, int stage, size_t start) {
    for (size_t i = 0; i < (size_t)1 << stage >> 6; i++) t->bits[start / 64 + i] = 0;
}

INLINE void frozen_left(Tree *t, int stage, size_t start) { frozen(t, stage, start); }

INLINE bool settle(Tree *t, int stage, size_t start) {
    typedef VECTOR(int16_t, 64) Word;
    const int16_t *llrs = narrow_llrs(t->llrs, stage);
    for (size_t i = 0; i < (size_t)1 << stage >> 6; i++) t->bits[start / 64 + i] = BITS_OF(LOAD(Word, llrs + 64 * i) < 0);
    return true;
}

INLINE void to_left(Tree *t, int stage) { narrow_left(t->llrs, stage); }

INLINE void to_right(Tree *t, int stage, size_t start) {
    const uint64_t *sums = t->bits + start / 64;
    __builtin_assume(sums != NULL);
    narrow_right(t->llrs, stage, sums);
}

INLINE void combine(Tree *t, int stage, size_t start) {
    uint64_t *left = t->bits + start / 64;
    for (size_t i = 0, words = (size_t)1 << stage >> 6; i < words; i++) left[i] ^= left[words + i];
}

void sc_single(const Job *job, const Block *block, const int16_t *channel) {
    int stages = job->plan->stages;
    Tree t = {
        .nodes = TABLE(Node, job->plan, block->tree),
        .stages = stages,
        .llrs = {channel, SCRATCH(int16_t, job, narrow), stages},
        .bits = SCRATCH(uint64_t, job, bits),
    };
    walk(&t, stages, 0);
}
