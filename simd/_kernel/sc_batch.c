// SC on a batch, with frames in lanes.
#include "kernel.h"

#define LANES SHORTS
#define WIDTH SHORTS
#define BLOCK_STAGE LEAF_STAGE
#include "wide.h"

typedef struct {
    const Node *nodes; // those still to come
    int stages;
    Wide wide;
    Vec checks; // the running value of each parity check
} Tree;

#include "sc_block.h"
#include "walk.h"

INLINE void decode_block(Tree *t, size_t start) {
    Vec bits[BLOCK];
    subtree16(t, wide_llrs(t->wide, BLOCK_STAGE), bits);
    t->wide.bits[start / LEAF] = decide(bits, BLOCK);
}

INLINE void frozen(Tree *t, int stage, size_t start) { wide_zeros(t->wide, stage, start); }
INLINE void frozen_left(Tree *t, int stage, size_t start) { frozen(t, stage, start); }
INLINE void to_left(Tree *t, int stage) { wide_left(t->wide, stage); }

INLINE bool settle(Tree *t, int stage, size_t start) {
    wide_decide(t->wide, stage, start);
    return true;
}

INLINE void to_right(Tree *t, int stage, size_t start) {
    Vec *child = wide_llrs(t->wide, stage);
    const Vec *a = wide_llrs(t->wide, stage + 1), *b = a + (a - child);
    for (size_t leaf = 0; leaf < leaves(stage); leaf++, child += LEAF, a += LEAF, b += LEAF) {
        UVec sums = t->wide.bits[start / LEAF + leaf];
        EACH_VECTOR(i, LEAF) child[i] = G(a[i], b[i], unpack(sums, LEAF, i));
    }
}

INLINE void combine(Tree *t, int stage, size_t start) {
    Row *left = t->wide.bits + start / LEAF;
    for (size_t i = 0; i < leaves(stage); i++) left[i] ^= left[leaves(stage) + i];
}

// interleave transposes 2^rounds vectors, in each 128 bits alone.
INLINE void interleave(Vec *to, const Vec *from, int rounds) {
    Vec v[8], zipped[8];
    int count = 1 << rounds;
    EACH_VECTOR(i, count) v[i] = from[i];
    UNROLL for (int round = 0; round < rounds; round++) {
        EACH_VECTOR(i, count) zipped[i] = zip(v[i / 2], v[(i + count) / 2], i % 2);
        EACH_VECTOR(i, count) v[i] = zipped[i];
    }
    EACH_VECTOR(i, count) to[i] = v[i];
}

// transpose turns 8 positions of every frame into 8 rows. The loads give each frame the
// lane from which no shuffle has to cross 128 bits, here or when its bits are gathered.
INLINE void transpose(Vec *rows, const int16_t *frames, size_t stride) {
    Vec v[8];
    EACH_VECTOR(i, 8) v[i] = load_apart(frames + (i / 2 * LONGS + i % 2) * stride, 2 * stride);
    interleave(rows, v, 3);
}

void sc_batch(const Job *job, const int16_t *channels, uint16_t *bits) {
    const Plan *p = job->plan;
    Tree t = {
        .nodes = TABLE(Node, p, p->segments[0].tree),
        .stages = p->stages,
        .wide = {SCRATCH(Vec, job, wide), (Row *)bits},
    };
    for (size_t i = 0, length = p->size.length; i < length; i += 8) {
        transpose(wide_llrs(t.wide, t.stages) + i, channels + i, length + BATCH_GAP);
    }
    walk(&t, t.stages, 0);
    for (Vec *rows = (Vec *)bits, *end = rows + leaves(t.stages); rows < end; rows += 4) interleave(rows, rows, 2);
}
