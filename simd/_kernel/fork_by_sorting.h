// The fork of a list of up to 32 paths, by a sorting network.
#pragma once

#include "paths.h"
#include "sort.h"

// A key is a metric with a tag below it, so that one sort moves both. The tag is the path's number.
// Up to eight paths it has a bit to spare, which marks a twin and makes it lose ties.
enum {
    TWIN = PATHS <= 8 ? PATHS : 0,
    TAG_MASK = TWIN | (PATHS - 1),
    TAG_BITS = __builtin_popcount(TAG_MASK),
    KEY_LIMIT = UINT16_MAX >> TAG_BITS,
};
_Static_assert(2 * PATHS <= KEY_LIMIT, "a rank fits a key");

INLINE UVec keys_of(const List *list, UVec metrics) {
    return metrics << TAG_BITS | (path_numbers() | list->unused);
}

// fit_keys reports whether all the paths' values are below KEY_LIMIT.
INLINE bool fit_keys(const List *list, UVec values) {
    if (FRAMES == 1) return (uint16_t)~least_path(~values | list->unused) < KEY_LIMIT;
    return !any_lane((values & ~list->unused) >= KEY_LIMIT);
}

// to_ranks replaces each value by the number of lesser ones in its frame, in both rows. Ranks sort
// as the values do, and fit a key however large the values are.
INLINE void to_ranks(UVec *a, UVec *b) {
    const UVec values[] = {*a, *b};
    Vec below_a = 0, below_b = 0;
    for (int i = 0; i < 2 * PATHS; i++) {
        UVec value = of_path(&values[i / PATHS], i % PATHS);
        below_a -= value < *a;
        below_b -= value < *b;
    }
    *a = (UVec)below_a;
    *b = (UVec)below_b;
}

// fork keeps the best of the paths and their twins. Both kinds are sorted, and the i-th best path
// meets the i-th worst twin that could survive: the first layer of a bitonic merge.
INLINE Survivors fork(List *list, UVec flips) {
    // A twin past KEY_LIMIT loses to every path that fits a key, unless the list has room for it.
    UVec metrics = list->metrics, paths = metrics, twins = MIN(flips, (UVec)KEY_LIMIT);
    bool ranked = is_growing(list) ? !fit_keys(list, flips) : !fit_keys(list, metrics);
    if (RARELY(ranked)) {
        twins = flips;
        to_ranks(&paths, &twins);
    }
    paths = keys_of(list, paths);
    twins = keys_of(list, twins) | (UVec)TWIN;
    UVec unsorted = paths, unused = list->unused;
    Vec skips = 0;
    sort(&paths, &twins);

    if (is_growing(list)) {
        grow(list);
    } else if (FRAMES > 1) {
        // A frame that would have skipped this fork alone keeps its order, which breaks later ties.
        skips = (Vec)least_in_frame((UVec)~entrants(list, flips));
        paths = skips < 0 ? unsorted : paths;
    }
    twins = permute(twins, list->rivals);

    Vec flipped;
    UVec winners = MIN(paths, twins);
    list->metrics = winners >> TAG_BITS;
    if (TWIN) {
        flipped = (Vec)(winners << (16 - TAG_BITS)) >> 15;
    } else {
        flipped = (twins | TAG_MASK) < paths;
        winners = flipped ? twins : paths;
    }
    if (SOFT) {
        Map losers = map_of((flipped ? paths : twins) % PATHS);
        note_row(list,
                 flipped ? permute(metrics | unused, losers) : permute(flips | unused, losers));
        if (FRAMES > 1) STORE(list->ledger->over, LOAD(Vec, list->ledger->over) | skips);
    }
    Map parents = map_of(winners % PATHS);
    if (RARELY(ranked))
        list->metrics = flipped ? permute(flips, parents) : permute(metrics, parents);
    return (Survivors){parents, (UVec)flipped};
}

// rank lists each frame's paths by number, best first.
INLINE void rank(const List *list, uint16_t *ranking) {
    UVec keys = list->metrics, unwanted = keys;
    if (RARELY(!fit_keys(list, keys))) to_ranks(&keys, &unwanted);
    keys = keys_of(list, keys);
    sort(&keys, &unwanted);
    keys %= PATHS;
    __builtin_memcpy_inline(ranking, &keys, LANES * sizeof *ranking);
}
