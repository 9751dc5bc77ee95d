// List decoding of the four kinds of leaf, in registers.
#pragma once

#include "costs.h"

// WeakBits are those on which a leaf can still fork.
typedef struct {
    UVec magnitudes[VECTORS(LEAF)]; // all ones for a bit that is taken
} WeakBits;
#include "decision.h"

INLINE UVec take_weakest(WeakBits *bits, int n, UVec *weak) {
    UVec bit = take_bit(bits->magnitudes, n, *weak);
    *weak = weakest(bits->magnitudes, n);
    return bit;
}

INLINE Decision rate0_leaf(List *list, const Vec *llrs, int n) {
    list->metrics = ADD_SAT(list->metrics, cost_of_all(llrs, n, false));
    normalise(list);
    return (Decision){0, unchanged()};
}

// In a REP leaf a path takes the cheaper of the two words, and its twin the other.
INLINE Decision rep_leaf(List *list, const Vec *llrs, int n) {
    UVec zeros = cost_of_all(llrs, n, false), ones = cost_of_all(llrs, n, true);
    UVec flips = ADD_SAT(list->metrics, MAX(zeros, ones));
    list->metrics = ADD_SAT(list->metrics, MIN(zeros, ones));
    Decision d = {(UVec)(ones < zeros), unchanged()};
    if (goes_on(list, flips)) {
        Survivors s = fork(list, flips);
        d = (Decision){permute(d.words, s.parents) ^ s.flipped, s.parents};
    }
    normalise(list);
    return (Decision){d.words & all_ones(n), d.from};
}

// flipping_leaf decodes a Rate-1 or an SPC leaf.
INLINE Decision flipping_leaf(List *list, const Vec *llrs, int n, bool spc) {
    WeakBits bits;
    Start start = best_word(llrs, bits.magnitudes, n, spc);
    list->metrics = ADD_SAT(list->metrics, start.cost);
    Decision d = flip_weakest(list, &bits, n, start, n - spc);
    if (spc) normalise(list); // in a Rate-1 leaf the best path pays nothing
    return d;
}
