// The primitives of a long list, against plain C.
#include "check.h"

#include "../long_block.h"

static Group groups[MAX_LIST_SIZE / LANES];
static uint16_t changes[MAX_LIST_SIZE];

// In a random list each path's origin is its slot, and a twin has a word of 1.
static List random_list(void) {
    List list = one_path(groups, 33 + below(trial % 3 ? 100 : MAX_LIST_SIZE - 32));
    set_live(&list, MIN(list.size, 1 << below(14)));
    EACH_GROUP (group, &list) {
        UVec metrics, extra;
        fill(&metrics, sizeof metrics);
        fill(&extra, sizeof extra);
        group->metrics = metrics | group->unused;
        group->flips = ADD_SAT(group->metrics, extra);
        group->origin = slot_numbers(&list, group);
        group->words = 0;
    }
    for (int i = 0; i < list.live; i++) changes[i] = 1;
    return list;
}

static uint32_t key(uint16_t metric, bool twin, int slot) {
    return (uint32_t)metric << 16 | twin << 15 | slot;
}

static void fork_keeps_the_best_in_place(void) {
    List list = random_list();
    uint32_t want[2 * MAX_LIST_SIZE], got[MAX_LIST_SIZE];
    int live = list.live;
    for (int i = 0; i < live; i++) {
        want[2 * i] = key(AT_SLOT(&list, i, metrics), false, i);
        want[2 * i + 1] = key(AT_SLOT(&list, i, flips), true, i);
    }
    Contest range = contest(&list);
    if (range.open) fork(&list, range, changes);
    CHECK(list.live == MIN(2 * live, list.size));

    int last_parent = -1;
    for (int i = 0; i < list.live; i++) {
        int parent = AT_SLOT(&list, i, origin), twin = AT_SLOT(&list, i, words);
        got[i] = key(AT_SLOT(&list, i, metrics), twin, parent);
        CHECK(twin ? parent > last_parent : parent == i);
        last_parent = twin ? parent : last_parent;
    }
    CHECK(range.open == (last_parent >= 0));
    sort_plainly(want, 2 * live);
    sort_plainly(got, list.live);
    for (int i = 0; i < list.live; i++) CHECK(got[i] == want[i]);
}

static void rank_is_a_stable_sort(void) {
    List list = random_list();
    uint16_t ranking[MAX_LIST_SIZE], spare[MAX_LIST_SIZE];
    uint32_t want[MAX_LIST_SIZE];
    for (int i = 0; i < list.live; i++) want[i] = key(AT_SLOT(&list, i, metrics), false, i);
    sort_plainly(want, list.live);
    rank(&list, ranking, spare);
    for (int i = 0; i < list.live; i++) CHECK(ranking[i] == (uint16_t)want[i]);
}

static void fetch_turns_rows_into_lanes(void) {
    enum { STRIDE = 32, COUNT = 50 };
    int16_t rows[COUNT * STRIDE];
    fill(rows, sizeof rows);
    for (int i = 0; i < LANES; i++) groups->from[i] = below(COUNT);
    Vec llrs[LEAF];
    fetch(llrs, rows, STRIDE, groups);
    for (int position = 0; position < LEAF; position++) {
        for (int i = 0; i < LANES; i++)
            CHECK(llrs[position][i] == rows[groups->from[i] * STRIDE + position]);
    }
}

int main(void) {
    RUN(fork_keeps_the_best_in_place);
    RUN(rank_is_a_stable_sort);
    RUN(fetch_turns_rows_into_lanes);
    return finish();
}
