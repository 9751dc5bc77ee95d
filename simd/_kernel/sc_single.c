// SC on one frame, with positions in lanes. A frame is one long chain of dependent steps, so its
// blocks use vectors of one piece, whose shuffles are the quickest.
#define WIDTH 8
#define BLOCK_STAGE 6 // a word of partial sums
#include "sc_block.h"
#include "narrow.h"

_Static_assert(LANES == 1, "one path of one frame");

typedef struct {
    Cursor at;
    int stages;
    Narrow llrs;
    uint64_t *sums;
} Tree;

#include "walk.h"

SUBTREE(32, subtree16)
SUBTREE(64, subtree32)

INLINE size_t words_in(int stage) { return (size_t)1 << stage >> BLOCK_STAGE; }

INLINE void decode_block(Tree *t, size_t start) {
    typedef VECTOR(int16_t, 2 * WIDTH) Pair;
    Vec sums[VECTORS(BLOCK)];
    subtree64(&t->at, (const Vec *)narrow_llrs(t->llrs, BLOCK_STAGE), sums);
    uint64_t word = 0;
    UNROLLED_FOR (int i = 0; i < BLOCK; i += 2 * WIDTH)
        word |= BITS_OF(LOAD(Pair, sums + i / WIDTH) < 0) << i;
    t->sums[start / BLOCK] = word;
}

INLINE void rate0(Tree *t, int stage, size_t start) {
    for (size_t i = 0; i < words_in(stage); i++) t->sums[start / BLOCK + i] = 0;
}

INLINE void rate0_left(Tree *t, int stage, size_t start) {
    rate0(t, stage, start);
    narrow_g(t->llrs, stage, NULL);
}

INLINE bool rate1(Tree *t, int stage, size_t start) {
    typedef VECTOR(int16_t, BLOCK) Word;
    const int16_t *llrs = narrow_llrs(t->llrs, stage);
    for (size_t i = 0; i < words_in(stage); i++)
        t->sums[start / BLOCK + i] = BITS_OF(LOAD(Word, llrs + BLOCK * i) < 0);
    return true;
}

INLINE void f_step(Tree *t, int stage) { narrow_f(t->llrs, stage); }

INLINE void g_step(Tree *t, int stage, size_t start) {
    const uint64_t *sums = t->sums + start / BLOCK;
    __builtin_assume(sums != NULL);
    narrow_g(t->llrs, stage, sums);
}

INLINE void combine(Tree *t, int stage, size_t start) {
    uint64_t *left = t->sums + start / BLOCK, *right = left + words_in(stage);
    for (size_t i = 0; i < words_in(stage); i++) left[i] ^= right[i];
}

Codewords ALGORITHM(const Job *job, const Search *search) {
    int stages = job->plan->stages;
    Tree t = {
        .at = at_root(job, search->block, 1),
        .stages = stages,
        .llrs = {search->channels[0], SCRATCH(int16_t, job, narrow), stages},
        .sums = SCRATCH(uint64_t, job, sums),
    };
    walk(&t, stages, 0);
    return (Codewords){.words = t.sums, .paths = 1, .lanes = 1, .word_stride = 1};
}
