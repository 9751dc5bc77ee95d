// List decoding for more paths than a shuffle can reorder. Above the blocks, each path has rows of
// its own, with positions in lanes. Paths are still never copied: a row is found by its ancestry.
#include "long_block.h"
#include "wide.h"

typedef VECTOR(int16_t, LEAF) Span; // the positions of one word of partial sums

typedef struct {
    Cursor at;
    int stages;
    List list;
    Leaf leaf;
    const int16_t *root;
    int16_t *llrs;
    uint16_t *left_sums; // of each stage's latest left child
    uint16_t *sums;      // a row for each path, which ends with those of the node just decided
    uint16_t *left_from; // for each stage, the ancestors of the paths that its left child left
} Tree;

#define BLOCK_STAGE LEAF_STAGE
#include "walk.h"

// The rows of a stage follow those of the smaller ones.
INLINE int16_t *row_of(const Tree *t, int stage, size_t slot) {
    return t->llrs + ((t->list.size + slot) << stage);
}

INLINE const int16_t *parent_of(const Tree *t, int stage, size_t slot) {
    bool is_root = stage + 1 == t->stages;
    return (is_root ? t->root : row_of(t, stage + 1, 0)) +
           slot * (is_root ? 0 : (size_t)2 << stage);
}

INLINE uint16_t *left_sums_of(const Tree *t, int stage, size_t slot) {
    return t->left_sums + (t->list.size + slot) * words_in(stage);
}

INLINE uint16_t *sums_of(const Tree *t, int stage, size_t slot) {
    return t->sums + (slot + 1) * words_in(t->stages) - words_in(stage);
}

#define EACH_PATH(slot, t) for (size_t slot = 0, live_ = (t)->list.live; slot < live_; slot++)

// begin_node makes each path its own ancestor. An empty slot reads the first path's rows.
INLINE void begin_node(Tree *t) {
    EACH_GROUP (group, &t->list) group->from = slot_numbers(&t->list, group) & ~group->unused;
}

INLINE void decode_block(Tree *t, UNUSED size_t start) {
    begin_node(t);
    decode_subtree(&t->list, t->leaf, row_of(t, BLOCK_STAGE, 0), &t->at);
    EACH_PATH (slot, t) *sums_of(t, BLOCK_STAGE, slot) = AT_SLOT(&t->list, slot, words);
}

INLINE void rate0(Tree *t, int stage, UNUSED size_t start) {
    begin_node(t);
    size_t size = (size_t)1 << stage;
    for (size_t done = 0; SOFT && done < size; done += LEAF) {
        UVec doubts = UINT16_MAX;
        EACH_GROUP (group, &t->list) {
            Vec llrs[LEAF];
            fetch(llrs, row_of(t, stage, 0) + done, size, group);
            doubts = MIN(doubts, doubt_of_best(&t->list, group, llrs, LEAF));
        }
        note_leaf(&t->list, doubts, LEAF);
    }
    // What a single path pays matters only to a ledger.
    for (size_t done = 0; done < size && (SOFT || t->list.live > 1);) {
        EACH_GROUP (group, &t->list) {
            Vec llrs[LEAF];
            fetch(llrs, row_of(t, stage, 0) + done, size, group);
            group->metrics = ADD_SAT(group->metrics, cost_of_all(llrs, LEAF, false));
        }
        done += LEAF;
        if (done % RATE0_CHUNK == 0 || done == size) normalise(&t->list);
    }
    EACH_PATH (slot, t) {
        for (size_t i = 0; i < words_in(stage); i++) sums_of(t, stage, slot)[i] = 0;
    }
}

INLINE void rate0_left(Tree *t, int stage, size_t start) {
    f_step(t, stage);
    rate0(t, stage, start);
    g_step(t, stage, start);
}

// A large Rate-1 node is settled if not even its weakest bit is worth a fork, or is a tie.
INLINE bool rate1(Tree *t, int stage, UNUSED size_t start) {
    typedef VECTOR(uint16_t, LEAF) Magnitudes;
    if (stage == t->stages) return false; // the list is still growing
    EACH_PATH (slot, t) {
        const Span *llrs = (const Span *)row_of(t, stage, slot);
        uint16_t *sums = sums_of(t, stage, slot);
        Magnitudes weak = CERTAIN;
        for (size_t i = 0; i < words_in(stage); i++) {
            weak = MIN(weak, (Magnitudes)ABS(llrs[i]));
            sums[i] = BITS_OF(llrs[i] < 0);
        }
        uint16_t least = least_in(MIN(weak.lo, weak.hi));
        AT_SLOT(&t->list, slot, flips) = least;
        if (least == 0) return false;
    }
    EACH_GROUP (group, &t->list) group->flips = ADD_SAT(group->metrics, group->flips);
    begin_node(t);
    return !contest(&t->list).open;
}

// Most nodes are small, and then a constant stage saves more than the work itself.
#define AT_STAGE(step, t, stage)                                                                   \
    (stage == 4 ? step(t, 4) : stage == 5 ? step(t, 5) : step(t, stage))

INLINE void f_of_paths(Tree *t, int stage) {
    EACH_PATH (slot, t) {
        const Span *a = (const Span *)parent_of(t, stage, slot), *b = a + words_in(stage);
        Span *child = (Span *)row_of(t, stage, slot);
        for (size_t i = 0; i < words_in(stage); i++) child[i] = F(a[i], b[i]);
    }
}

INLINE void g_of_paths(Tree *t, int stage) {
    EACH_PATH (slot, t) {
        size_t from = AT_SLOT(&t->list, slot, from);
        t->left_from[stage * t->list.size + slot] = from;
        const Span *a = (const Span *)parent_of(t, stage, from), *b = a + words_in(stage);
        const uint16_t *sums = sums_of(t, stage, slot);
        uint16_t *kept = left_sums_of(t, stage, slot);
        Span *child = (Span *)row_of(t, stage, slot);
        for (size_t i = 0; i < words_in(stage); i++) {
            child[i] = G(a[i], b[i], MASK_AT(Span, sums + i, 0));
            kept[i] = sums[i];
        }
    }
}

INLINE void combine_paths(Tree *t, int stage) {
    EACH_PATH (slot, t) {
        size_t from = AT_SLOT(&t->list, slot, from);
        const uint16_t *left = left_sums_of(t, stage, from), *right = sums_of(t, stage, slot);
        uint16_t *sums = sums_of(t, stage + 1, slot);
        if (words_in(stage) < 4) {
            for (size_t i = 0; i < words_in(stage); i++) sums[i] = left[i] ^ right[i];
        } else {
            for (size_t i = 0; i < words_in(stage); i += 4)
                STORE(sums + i, LOAD(uint64_t, left + i) ^ LOAD(uint64_t, right + i));
        }
        AT_SLOT(&t->list, slot, from) = t->left_from[stage * t->list.size + from];
    }
}

INLINE void f_step(Tree *t, int stage) { AT_STAGE(f_of_paths, t, stage); }
INLINE void g_step(Tree *t, int stage, UNUSED size_t start) { AT_STAGE(g_of_paths, t, stage); }
INLINE void combine(Tree *t, int stage, UNUSED size_t start) { AT_STAGE(combine_paths, t, stage); }

_Static_assert(sizeof(Group) + (LEAF + 3) * sizeof(UVec) <= LANES * PATH_STATE_BYTES,
               "the workspace has this room for a path");

Codewords ALGORITHM(const Job *job, const Search *search) {
    int stages = job->plan->stages;
    size_t size = search->list_size, groups = (size + LANES - 1) / LANES;
    UVec *leaf = (UVec *)(SCRATCH(Group, job, paths) + groups);
    Tree t = {
        .at = at_root(job, search->block, groups),
        .stages = stages,
        .list = one_path(SCRATCH(Group, job, paths), size),
        .leaf = {leaf + 3 * groups, leaf, leaf + groups, leaf + 2 * groups},
        .root = search->channels[0],
        .llrs = SCRATCH(int16_t, job, wide),
        .left_sums = SCRATCH(uint16_t, job, narrow),
        .sums = SCRATCH(uint16_t, job, sums),
        .left_from = SCRATCH(uint16_t, job, maps),
    };
    t.list.states = (uint16_t *)t.at.states;
    t.list.slots = groups * LANES;
    t.list.state_values = t.list.slots * t.at.dynamic.words;
    if (SOFT) t.list.ledger = open_ledger(job, 1, t.list.slots, 0);
    if (SOFT) t.list.ledger->first = first_open(job, search->block);
    walk(&t, stages, 0);
    if (SOFT) note_all(&t.list, false);
    rank(&t.list, SCRATCH(uint16_t, job, ranking), (uint16_t *)leaf);
    return (Codewords){
        .words = (uint64_t *)t.sums,
        .lanes = size,
        .paths = t.list.live,
        .lane_stride = words_in(stages) / 4,
        .word_stride = 1,
    };
}
