// SC on a batch, with frames in lanes.
#define BLOCK_STAGE LEAF_STAGE
#include "sc_block.h"
#include "wide.h"

_Static_assert(PATHS == 1 && FRAMES == SHORTS, "a row is a register of frames");

typedef struct {
    Cursor at;
    int stages;
    Wide wide;
} Tree;

#include "walk.h"

INLINE void decode_block(Tree *t, size_t start) {
    Vec sums[BLOCK];
    subtree16(&t->at, wide_llrs(t->wide, BLOCK_STAGE), sums);
    *wide_sums(t->wide, start) = decide(sums, BLOCK);
}

INLINE void rate0(Tree *t, int stage, size_t start) { wide_zeros(t->wide, stage, start); }
INLINE void rate0_left(Tree *t, int stage, size_t start) {
    rate0(t, stage, start);
    wide_step(t->wide, stage, g_of_zero);
}

INLINE bool rate1(Tree *t, int stage, size_t start) {
    wide_decide(t->wide, stage, start);
    return true;
}

INLINE void f_step(Tree *t, int stage) { wide_step(t->wide, stage, f); }

INLINE void g_step(Tree *t, int stage, size_t start) {
    Vec *child = wide_llrs(t->wide, stage);
    const Vec *a = wide_llrs(t->wide, stage + 1), *b = a + (a - child);
    for (const Row *sums = wide_sums(t->wide, start), *end = sums + words_in(stage); sums < end;
         sums++) {
        UVec words = *sums;
        EACH_VECTOR (i, LEAF) child[i] = g_by_word(a[i], b[i], words, LEAF, i);
        child += LEAF, a += LEAF, b += LEAF;
    }
}

INLINE void combine(Tree *t, int stage, size_t start) {
    Row *left = wide_sums(t->wide, start), *right = left + words_in(stage);
    for (size_t i = 0; i < words_in(stage); i++) left[i] ^= right[i];
}

Codewords ALGORITHM(const Job *job, const Search *search) {
    Tree t = {
        .at = at_root(job, search->block, 1),
        .stages = job->plan->stages,
        .wide = {SCRATCH(Vec, job, wide), SCRATCH(Row, job, sums), 0},
    };
    // SC is always the first step, so its frames' channels follow one another.
    const int16_t *channels = search->channels[0];
    size_t stride = channel_stride(job);
    Vec *root = wide_llrs(t.wide, t.stages);
    for (size_t start = 0, length = job->plan->size.length; start < length; start += 8) {
        Vec frames[8];
        UNROLLED_FOR (int i = 0; i < 8; i++)
            frames[i] = load_apart(channels + i * stride + start, 8 * stride);
        transpose_pieces(root + start, frames, 3);
    }
    walk(&t, t.stages, 0);
    Codewords found = wide_codewords(t.wide, t.stages);
    found.paths = 1;
    return found;
}
