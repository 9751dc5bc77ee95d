// What both forms of a list's block share: the outcome of a node, the forks of a leaf, and its
// dynamic frozen bits. The includer defines the type WeakBits, and take_weakest.
#pragma once

#include "costs.h"
#include "dynamic.h"
#include "fork.h"

// A Decision is the outcome of a node. Paths are never copied: data from before the node goes
// through its map when it is next read.
typedef struct {
    UVec words; // each path's partial sums
    Map from;   // the path from which it descends
} Decision;

// Returns the first bit of magnitude *weak that is left, as a word, and sets *weak to the magnitude
// of the next one.
INLINE UVec take_weakest(WeakBits *bits, int n, UVec *weak);

// flip_weakest forks on one bit after another, weakest first, until no twin can enter the list.
// That loses nothing against forking on every bit. The weak bits stay in the order in which the
// paths entered the leaf, so they never wait for a fork.
INLINE Decision flip_weakest(List *list, WeakBits *bits, int n, Start start, int forks) {
    Decision d = {start.word, unchanged()};
    UVec weak = start.weak, repair_cost = start.repair_cost;
    UVec flips = ADD_SAT(list->metrics, weak + repair_cost);
    // No twin can enter after size - 1 forks, but a ledger wants those that are turned away.
    if (!SOFT) forks = MIN(forks, list->size - 1);
    while (goes_on(list, flips)) {
        Survivors s = fork(list, flips);
        d.from = permute(d.from, s.parents);
        UVec change = permute(take_weakest(bits, n, &weak) | start.repair_bit, d.from);
        d.words = permute(d.words, s.parents) ^ (s.flipped & change);
        if (--forks == 0) break;

        repair_cost = (permute(repair_cost, s.parents) ^ s.flipped) - s.flipped;
        flips = ADD_SAT(list->metrics, permute(weak, d.from) + repair_cost);
    }
    return d;
}

// g_after returns the i-th vector of a right child's LLRs, for the paths that its sibling left.
INLINE Vec g_after(Decision left, const Vec *a, const Vec *b, int n, int i) {
    Vec lower = (Vec)permute_at(a + i, left.from), upper = (Vec)permute_at(b + i, left.from);
    return g_by_word(lower, upper, left.words, n, i);
}

// joined returns the outcome of a node from those of its children, which have n positions each.
INLINE Decision joined(const Decision *left, Decision right, int n) {
    UVec sums = permute_at(&left->words, right.from) ^ right.words;
    return (Decision){sums | right.words << (uint16_t)n, permute_at(&left->from, right.from)};
}

// A leaf's offset waits in memory, behind the states, to leave the leaf its registers.
INLINE UVec *offset_of(const Cursor *at) { return at->states + at->dynamic.words; }

// enter_rules returns the offset of a leaf that has rules.
INLINE UVec enter_rules(const Cursor *at, Node leaf) {
    return *offset_of(at) = enter_leaf(&at->dynamic, leaf, at->states, 1);
}

// leave_rules adds that offset to the leaf's words, and brings the survivors' states up to date.
INLINE void leave_rules(const Cursor *at, Node leaf, Decision *d, int n) {
    d->words ^= permute(*offset_of(at), d->from);
    for (int i = 0; i < at->dynamic.words; i++) {
        UVec kept = permute(at->states[i], d->from);
        at->states[i] = kept ^ added_by(&at->dynamic, leaf, i, d->words, n);
    }
}
