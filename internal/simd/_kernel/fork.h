// The list itself: the paths' metrics, and the choice of survivors.
#pragma once

#include "permute.h"
#include "wide.h"

// A metric shares 16 bits with a lane's number, so that one sort moves both.
enum { TAG_BITS = LANES == 32 ? 5 : 4, TAG_MASK = (1 << TAG_BITS) - 1, LIMIT = (UINT16_MAX >> TAG_BITS) - 1 };

typedef struct {
    UVec metrics; // above the best path's
    UVec checks;  // the running value of each parity check
    UVec unused;  // all ones in the lanes that hold no path, which are the last
    Map rivals;   // reverses the lanes in use
    int live, size;
} List;

INLINE List one_path(int size) { return (List){.unused = (UVec)(lane_numbers() > 0), .live = 1, .size = size}; }

INLINE UVec least(UVec v) { return __builtin_reduce_min(first_row(v)); }

INLINE void normalise(List *list) {
    list->metrics = MIN(list->metrics - least(list->metrics | list->unused), (UVec)LIMIT);
}

// can_enter reports whether any path's flipped twin would survive.
INLINE bool can_enter(const List *list, UVec flips) {
    UVec worst = ~least(~list->metrics | list->unused);
    return list->live < list->size || BITS_OF(first_row(flips | list->unused) < first_row(worst)) != 0;
}

// exchange is one layer of a sorting network: lane i meets lane i ^ distance.
INLINE UVec exchange(UVec keys, uint16_t distance) {
    UVec other = PICK(keys, iota() ^ distance);
    return iota() < (iota() ^ distance) ? MIN(keys, other) : MAX(keys, other);
}

// merge sorts each run of that many lanes, whose halves are sorted.
INLINE UVec merge(UVec keys, int run) {
    keys = exchange(keys, run - 1);
    UNROLL for (int distance = LANES / 4; distance > 0; distance /= 2) {
        if (distance <= run / 4) keys = exchange(keys, distance);
    }
    return keys;
}

INLINE UVec keys_of(const List *list, UVec metrics) {
    return MIN(metrics, (UVec)LIMIT) << TAG_BITS | (lane_numbers() | list->unused);
}

// sort orders two sets of keys, side by side so that each hides the other's latency.
INLINE void sort(const List *list, UVec *a, UVec *b) {
    UNROLL for (int run = 2; run <= LANES; run *= 2) {
        if (LANES > 8 || run == 2 || run < 2 * list->size) *a = merge(*a, run), *b = merge(*b, run);
    }
}

typedef struct {
    Map parents;
    UVec flipped; // all ones where the survivor is a twin
} Survivors;

// fork keeps the best of the paths and their flipped twins. Both kinds are
// sorted, and the i-th best path meets the i-th worst twin that could survive.
INLINE Survivors fork(List *list, UVec flips) {
    UVec kept = keys_of(list, list->metrics), twins = keys_of(list, flips);
    sort(list, &kept, &twins);
    if (__builtin_expect(list->live < list->size, false)) {
        list->live = MIN(2 * list->live, list->size);
        list->unused = (UVec)(lane_numbers() >= (uint16_t)list->live);
        list->rivals = map_of(((uint16_t)(list->live - 1) - lane_numbers()) % LANES);
    }
    twins = permute(twins, list->rivals);
    Vec flipped = (twins | TAG_MASK) < kept;
    list->metrics = MIN(kept, twins) >> TAG_BITS;
    return (Survivors){map_of((flipped ? twins : kept) % LANES), (UVec)flipped};
}
