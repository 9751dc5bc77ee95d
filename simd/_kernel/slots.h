// A long list: its paths, and the choice of survivors.
//
// A path stays in its slot for as long as it survives, and a twin that enters takes the slot of a
// path that leaves. So a fork needs no sorting, only the metric that divides the two.
#pragma once

#include "costs.h"
#include "map.h"
#include "notes.h"

_Static_assert(LANES == SHORTS && ROWS == 1, "a row is a register of slots");

// A Group is the paths in one register's worth of slots.
typedef struct {
    UVec metrics;     // above the best path's; all ones in a slot with no path
    UVec from;        // the slot of its ancestor when the present node began
    UVec origin;      // the same for the present leaf
    UVec words;       // partial sums in the present block
    UVec repair_cost; // as in Start
    UVec flips;       // the metric of the path's twin
    UVec unused;      // all ones in a slot with no path
} Group;

typedef struct {
    Group *groups, *end; // those in use
    int live, size;
    uint16_t *states; // for each word of the state, a value for each slot
    size_t state_values, slots;
    Ledger *ledger; // only for soft output
} List;

#define EACH_GROUP(group, list) for (Group *group = (list)->groups; group < (list)->end; group++)

// AT_SLOT is one slot's value of a field.
#define AT_SLOT(list, slot, field)                                                                 \
    ((uint16_t *)&(list)->groups[(slot) / LANES].field)[(slot) % LANES]

INLINE UVec slot_numbers(const List *list, const Group *group) {
    return iota() + (uint16_t)((group - list->groups) * LANES);
}

INLINE void set_live(List *list, int live) {
    list->live = live;
    list->end = list->groups + (live + LANES - 1) / LANES;
    EACH_GROUP (group, list) group->unused = (UVec)(slot_numbers(list, group) >= (uint16_t)live);
}

INLINE List one_path(Group *groups, int size) {
    List list = {.groups = groups, .size = size};
    set_live(&list, size);
    EACH_GROUP (group, &list) {
        group->metrics = (UVec)(slot_numbers(&list, group) > 0);
        group->from = group->origin = 0;
    }
    set_live(&list, 1);
    return list;
}

INLINE void normalise(List *list) {
    UVec least = UINT16_MAX;
    EACH_GROUP (group, list) least = MIN(least, group->metrics);
    uint16_t best = least_path(least);
    EACH_GROUP (group, list) group->metrics = (group->metrics - best) | group->unused;
    if (SOFT) note_paid(list->ledger, best);
}

// doubt_of_best is all ones where a path is not the best.
INLINE UVec doubt_of_best(const List *list, const Group *group, const Vec *llrs, int n) {
    return doubt_of(list->ledger, llrs, n) | (UVec)(group->metrics != 0);
}

// note_leaf records the least of those, over all the groups, for the next n positions.
INLINE void note_leaf(const List *list, UVec doubts, int n) {
    if (list->ledger->position == list->ledger->first) list->ledger->now[0] = (Mark){0};
    note_doubt(list->ledger, least_path(doubts));
    list->ledger->position += n;
}

// empty_row adds a row to the ledger, and returns the room for its metrics.
INLINE UVec *empty_row(const List *list) {
    UVec *row = (UVec *)new_row(list->ledger);
    for (size_t i = 0; i < list->slots / LANES; i++) row[i] = NOBODY;
    return row;
}

// note_all records the metrics of all the paths, or of all the twins.
INLINE void note_all(const List *list, bool twins) {
    UVec *row = empty_row(list);
    EACH_GROUP (group, list) *row++ = twins ? group->flips : group->metrics;
}

typedef List Candidates;
#include "line.h"

INLINE Contest contest(const List *list) {
    if (list->live < list->size) return growing_contest(list->live, list->size);
    UVec twins = UINT16_MAX, paths = 0;
    EACH_GROUP (group, list) {
        twins = MIN(twins, group->flips);
        paths = MAX(paths, group->metrics & ~group->unused);
    }
    uint16_t best_twin = least_path(twins), worst_path = ~least_path(~paths);
    return (Contest){best_twin, worst_path, best_twin < worst_path};
}

INLINE int count_below(const List *list, uint16_t line) {
    Vec count = 0;
    EACH_GROUP (group, list) count -= (group->metrics < line) + (group->flips < line);
    return __builtin_reduce_add(count);
}

// A Set has a bit for each slot.
typedef struct {
    uint64_t words[MAX_LIST_SIZE / 64];
} Set;

// split_at finds the paths or the twins that are below a line and those that are on it. It counts
// the first.
INLINE int split_at(const List *list, bool twins, uint16_t line, Set *below, Set *on) {
    int count = 0;
    const Group *group = list->groups;
    for (int word = 0; 64 * word < list->size; word++) {
        uint64_t less = 0, equal = 0;
        for (int shift = 0; shift < 64 && group < list->end; shift += LANES, group++) {
            UVec values = twins ? group->flips : group->metrics;
            less |= BITS_OF(values < line) << shift;
            equal |= BITS_OF((values == line) & ~(Vec)group->unused) << shift;
        }
        below->words[word] = less;
        on->words[word] = equal;
        count += __builtin_popcountll(less);
    }
    return count;
}

// admit_ties adds the first ties to a set while there is room, and returns the room that is left.
INLINE int admit_ties(const List *list, Set *set, const Set *ties, int room) {
    for (int word = 0; 64 * word < list->size && room > 0; word++) {
        for (uint64_t rest = ties->words[word]; rest && room > 0; rest &= rest - 1, room--) {
            set->words[word] |= rest & -rest;
        }
    }
    return room;
}

// note_losers records the paths and the twins that are in neither set.
INLINE void note_losers(const List *list, const Set *staying, const Set *entering) {
    uint16_t *row = (uint16_t *)empty_row(list);
    for (int word = 0; 64 * word < list->live; word++) {
        uint64_t live = UINT64_MAX >> (64 - MIN(64, list->live - 64 * word));
        for (uint64_t rest = live & ~staying->words[word]; rest; rest &= rest - 1)
            *row++ = AT_SLOT(list, (size_t)(64 * word + __builtin_ctzll(rest)), metrics);
        for (uint64_t rest = live & ~entering->words[word]; rest; rest &= rest - 1)
            *row++ = AT_SLOT(list, (size_t)(64 * word + __builtin_ctzll(rest)), flips);
    }
}

// make_twin puts a path's twin in a slot. changes has the bits that it flips, by origin.
INLINE void make_twin(List *list, size_t slot, size_t parent, const uint16_t *changes) {
    uint16_t origin = AT_SLOT(list, parent, origin);
    AT_SLOT(list, slot, metrics) = AT_SLOT(list, parent, flips);
    AT_SLOT(list, slot, from) = AT_SLOT(list, parent, from);
    AT_SLOT(list, slot, origin) = origin;
    AT_SLOT(list, slot, words) = AT_SLOT(list, parent, words) ^ changes[origin];
    AT_SLOT(list, slot, repair_cost) = -AT_SLOT(list, parent, repair_cost);
    for (size_t i = 0; i < list->state_values; i += list->slots)
        list->states[i + slot] = list->states[i + parent];
}

// fork keeps the best of the paths and their twins. A tie goes to a path, and then to the lower
// slot. So the parent of a twin that enters always stays, and the twins can be made in place.
INLINE void fork(List *list, Contest range, const uint16_t *changes) {
    int survivors = MIN(2 * list->live, list->size);
    uint16_t line = find_line(list, range, survivors);
    Set staying, entering, tied_paths, tied_twins;
    int room = survivors;
    room -= split_at(list, false, line, &staying, &tied_paths);
    room -= split_at(list, true, line, &entering, &tied_twins);
    room = admit_ties(list, &staying, &tied_paths, room);
    admit_ties(list, &entering, &tied_twins, room);
    if (SOFT) note_losers(list, &staying, &entering);

    size_t vacant_word = 0;
    uint64_t vacant = ~staying.words[0];
    for (int word = 0; 64 * word < list->live; word++) {
        for (uint64_t twins = entering.words[word]; twins;
             twins &= twins - 1, vacant &= vacant - 1) {
            while (!vacant) vacant = ~staying.words[++vacant_word];
            make_twin(list, 64 * vacant_word + __builtin_ctzll(vacant),
                      64 * word + __builtin_ctzll(twins), changes);
        }
    }
    if (list->live < survivors) set_live(list, survivors);
}

// rank lists the slots by metric, then by number. It is a radix sort, a byte at a time.
INLINE void rank(const List *list, uint16_t *ranking, uint16_t *spare) {
    for (int slot = 0; slot < list->live; slot++) ranking[slot] = slot;
    UNROLLED_FOR (int shift = 0; shift < 16; shift += 8) {
        uint16_t *from = shift ? spare : ranking, *to = shift ? ranking : spare;
        uint16_t starts[256 + LANES];
        for (int i = 0; i <= 256; i += LANES) STORE(starts + i, (UVec)0);
        for (size_t i = 0; i < (size_t)list->live; i++)
            starts[(uint8_t)(AT_SLOT(list, i, metrics) >> shift) + 1]++;
        for (int i = 1, sum = 0; i < 256; i++) starts[i] = sum += starts[i];
        for (int i = 0; i < list->live; i++)
            to[starts[(uint8_t)(AT_SLOT(list, from[i], metrics) >> shift)]++] = from[i];
    }
}
