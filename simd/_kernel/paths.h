// A list with paths in lanes: its path metrics, and whether it has to fork.
//
// At a fork each path has a twin, which flips one more bit and so costs at least as much. The best
// of the paths and the twins survive.
#pragma once

#include "map.h"
#include "notes.h"

typedef struct {
    UVec metrics; // above the best path's
    UVec unused;  // all ones in the lanes that hold no path, which are each frame's last
    Map rivals;   // reverses the lanes in use, for the fork that sorts
    int live, size;
    Ledger *ledger; // only for soft output
} List;

INLINE List one_path(int size) {
    return (List){.unused = (UVec)(path_numbers() > 0), .live = 1, .size = size};
}

INLINE bool is_growing(const List *list) { return RARELY(list->live < list->size); }

INLINE void normalise(List *list) {
    UVec best = least_in_frame(list->metrics | list->unused);
    list->metrics -= best;
    if (SOFT) note_paid(list->ledger, best);
}

// note_leaf records the doubt of the path that is best on entering the next n positions.
INLINE void note_leaf(const List *list, const Vec *llrs, int n) {
    UVec doubts = LOOPED ? 0 : doubt_of(list->ledger, llrs, n);
    for (int i = 0; LOOPED && i < n; i++)
        doubts = ADD_SAT(doubts, doubt_of(list->ledger, llrs + i, 1));
    UVec others = (UVec)(list->metrics != 0) | list->unused;
    note_doubt(list->ledger, least_in_frame(doubts | others));
    list->ledger->position += n;
    if (FRAMES > 1) STORE(list->ledger->over, (UVec)0);
}

// note_row records a metric for each lane, unless its frame has stopped forking in this leaf.
INLINE void note_row(const List *list, UVec metrics) {
    if (FRAMES > 1) metrics |= LOAD(UVec, list->ledger->over);
    __builtin_memcpy_inline(new_row(list->ledger), &metrics, LANES * sizeof(uint16_t));
}

// entrants is all ones where a twin, whose metric is in flips, is better than the worst path.
INLINE Vec entrants(const List *list, UVec flips) {
    return (flips | list->unused) < ~least_in_frame(~list->metrics | list->unused);
}

// worst_path returns the greatest metric of a list that holds one frame.
INLINE uint16_t worst_path(const List *list) { return ~least_path(~list->metrics | list->unused); }

// can_enter reports whether any twin would survive.
INLINE bool can_enter(const List *list, UVec flips) {
    if (is_growing(list)) return true;
    if (FRAMES > 1) return any_lane(entrants(list, flips));
    uint16_t worst = worst_path(list);
    return least_path(flips | list->unused) < worst;
}

// goes_on is can_enter for a leaf's own rounds. If no twin can enter, they have all lost.
INLINE bool goes_on(const List *list, UVec flips) {
    if (can_enter(list, flips)) return true;
    if (SOFT) note_row(list, flips | list->unused);
    return false;
}

INLINE void grow(List *list) {
    list->live = MIN(2 * list->live, list->size);
    list->unused = (UVec)(path_numbers() >= (uint16_t)list->live);
    list->rivals = map_of(((uint16_t)(list->live - 1) - path_numbers()) % PATHS);
}

typedef struct {
    Map parents;
    UVec flipped; // all ones where the survivor is a twin
} Survivors;
