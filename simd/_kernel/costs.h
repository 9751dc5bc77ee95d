// What the words of a leaf add to a path metric: the |LLR| of each bit that they contradict.
#pragma once

#include "rows.h"

// Metrics are normalised after this many frozen bits, so that what all paths pay alike cannot
// saturate them.
enum { RATE0_CHUNK = 64 };

INLINE UVec all_ones(int n) { return (uint16_t)((1 << n) - 1); }

// cost_of_all returns the cost of deciding that all n bits are 0, or that all are 1.
INLINE UVec cost_of_all(const Vec *llrs, int n, bool ones) {
    UVec costs[VECTORS(LEAF)];
    EACH_VECTOR (i, n) costs[i] = ones ? (UVec)MAX(llrs[i], (Vec)0) : -(UVec)MIN(llrs[i], (Vec)0);
    return fold(costs, n, sum_of_costs);
}

INLINE UVec weakest(const UVec *magnitudes, int n) { return fold(magnitudes, n, least_of); }

// second_weakest is a tournament of its own, so it does not wait for the weakest to be taken out.
INLINE UVec second_weakest(const UVec *magnitudes, int n) {
    UVec first[VECTORS(LEAF)], second[VECTORS(LEAF)];
    EACH_VECTOR (i, n) first[i] = magnitudes[i];
    EACH_VECTOR (i, n) second[i] = UINT16_MAX;
    EACH_HALVING (half, i, n) {
        UVec rival = opposite(first, half, i);
        UVec runner_up = MIN(second[i], opposite(second, half, i));
        second[i] = MIN(runner_up, MAX(first[i], rival));
        first[i] = MIN(first[i], rival);
    }
    return second[0];
}

// take_bit returns the first bit that has a magnitude, as a word, and takes it out of the running.
INLINE UVec take_bit(UVec *magnitudes, int n, UVec magnitude) {
    UVec ties[VECTORS(LEAF)];
    EACH_VECTOR (i, n) ties[i] = (UVec)(magnitudes[i] == magnitude) & bit_at(i, n);
    UVec bit = fold(ties, n, xor_of);
    bit &= -bit;
    EACH_VECTOR (i, n) magnitudes[i] |= (UVec)(bit == bit_at(i, n));
    return bit;
}

// A Start is each path's best word in a Rate-1 or an SPC leaf. The others come from flipping its
// bits, weakest first. In an SPC leaf the weakest bit of all is the repair bit: it is flipped along
// with each other one, which keeps the parity even.
typedef struct {
    UVec word, cost;
    UVec repair_bit;  // as a word; 0 in a Rate-1 leaf
    UVec repair_cost; // of flipping it; negative, modulo 2^16, if that undoes an earlier flip
    UVec weak;        // the magnitude of the first bit to fork on
} Start;

// repair_parity makes a start of an SPC leaf from the hard decisions. It takes the weakest bit, its
// magnitude, and all ones where the parity is odd.
INLINE void repair_parity(Start *start, UVec bit, UVec magnitude, UVec odd) {
    UVec price = MIN(magnitude, (UVec)CERTAIN); // so that two magnitudes add up in 16 bits
    start->repair_bit = bit;
    start->repair_cost = (price ^ odd) - odd;
    start->word ^= bit & odd;
    start->cost = price & odd;
}

// best_word also fills in the magnitudes of the bits that are left to flip.
INLINE Start best_word(const Vec *llrs, UVec *magnitudes, int n, bool spc) {
    EACH_VECTOR (i, n) magnitudes[i] = (UVec)ABS(llrs[i]);
    Start start = {.word = decide(llrs, n), .weak = weakest(magnitudes, n)};
    if (spc) {
        UVec odd = (UVec)has_odd_parity(llrs, n);
        UVec least = start.weak;
        start.weak = second_weakest(magnitudes, n);
        repair_parity(&start, take_bit(magnitudes, n, least), least, odd);
    }
    return start;
}
