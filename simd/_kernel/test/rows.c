// The primitives of a list with paths in lanes, against plain C. Like list.c, it is compiled once
// for each shape of row.
#include "check.h"

#include "../wide.h"

#if LOOPED
#include "../list_loops.h"
#else
#include "../list_block.h"
#endif

// repeated fills a vector with one row.
static UVec repeated(const uint16_t *row) {
    UVec v;
    for (int i = 0; i < WIDTH; i++) v[i] = row[i % LANES];
    return v;
}

static UVec random_row(void) {
    uint16_t row[LANES];
    fill(row, sizeof row);
    return repeated(row);
}

// A list size for which this shape would be chosen.
static int random_size(void) { return PATHS - below(PATHS / 2); }

static void f_and_g_are_min_sum(void) {
    Vec a = (Vec)random_row(), b = (Vec)random_row(), one = (random_row() & 1) != 0;
    Vec f = F(a, b), g = G(a, b, one);
    for (int i = 0; i < WIDTH; i++) {
        int magnitude = abs(a[i]) < abs(b[i]) ? abs(a[i]) : abs(b[i]);
        CHECK(f[i] ==
              clamp((a[i] < 0) != (b[i] < 0) ? -magnitude : magnitude, INT16_MIN, INT16_MAX));
        CHECK(g[i] == clamp(one[i] ? b[i] - a[i] : b[i] + a[i], INT16_MIN, INT16_MAX));
    }
}

static void permute_stays_in_each_frame(void) {
    UVec v, from = random_row() % PATHS;
    fill(&v, sizeof v); // each row is different
    UVec got = permute(v, map_of(from)), twice = permute(v, permute(map_of(from), map_of(from)));
    for (int i = 0; i < WIDTH; i++) {
        int first = i - i % PATHS;
        CHECK(got[i] == v[first + from[i]]);
        CHECK(twice[i] == v[first + from[first + from[i]]]);
    }
}

#if PATHS <= 32
static void sort_orders_each_frame(void) {
    UVec given[] = {random_row(), random_row()}, got[] = {given[0], given[1]};
    sort(&got[0], &got[1]);
    for (int set = 0; set < 2; set++) {
        for (int first = 0; first < WIDTH; first += PATHS) {
            uint32_t want[PATHS];
            for (int i = 0; i < PATHS; i++) want[i] = given[set][first + i];
            sort_plainly(want, PATHS);
            for (int i = 0; i < PATHS; i++) CHECK(got[set][first + i] == want[i]);
        }
    }
}
#endif

// Keys order candidates by metric, then paths before twins, then by number.
static uint32_t key(uint16_t metric, bool twin, int path) {
    return (uint32_t)metric << 16 | twin << 8 | path;
}

static void fork_keeps_the_best(void) {
    List list = one_path(random_size());
    for (int forks = below(9); forks > 0 && list.live < list.size; forks--) grow(&list);
    UVec metrics = list.metrics = random_row(), flips = ADD_SAT(metrics, random_row());
    int live = list.live;
    bool wanted = can_enter(&list, flips), needed = false;
    // The fork that sorts nothing is called only when some twin can enter.
    Survivors s = wanted || PATHS <= 32 ? fork(&list, flips) : (Survivors){unchanged(), 0};
    UVec parents = permute(path_numbers(), s.parents);
    uint16_t order[LANES];
    rank(&list, order);
    CHECK(list.live == (2 * live < list.size ? 2 * live : list.size));

    for (int first = 0; first < WIDTH; first += PATHS) {
        uint32_t want[2 * PATHS], got[PATHS], ranked[PATHS];
        for (int i = 0; i < 2 * live; i++)
            want[i] = key((i % 2 ? flips : metrics)[first + i / 2], i % 2, i / 2);
        bool entered = false, moved = false;
        for (int i = 0; i < list.live; i++) {
            got[i] = key(list.metrics[first + i], s.flipped[first + i], parents[first + i]);
            ranked[i] = key(list.metrics[first + i], false, i);
            entered |= s.flipped[first + i];
            moved |= parents[first + i] != i;
        }
        sort_plainly(want, 2 * live);
        sort_plainly(got, list.live);
        sort_plainly(ranked, list.live);
        for (int i = 0; i < list.live; i++)
            CHECK(got[i] == want[i] && order[first % LANES + i] == (uint8_t)ranked[i]);
        CHECK(FRAMES == 1 || entered || !moved); // its neighbours' forks leave a frame alone
        needed |= entered;
    }
    CHECK(wanted == needed);
}

INLINE void check_leaf(int n, bool spc) {
    int16_t values[LEAF][LANES];
    fill(values, sizeof values);
    Vec llrs[VECTORS(LEAF)];
    for (int i = 0; i < VECTORS(n) * WIDTH; i++)
        llrs[i / WIDTH][i % WIDTH] = values[i / LANES % n][i % LANES];
    UVec bits[LEAF], weak[LEAF + 1];
#if LOOPED
    UVec zeros = uniform_start(llrs, n, false).cost, ones;
    Start rep = uniform_start(llrs, n, true);
    ones = rep.word != 0 ? rep.cost : rep.cost + rep.weak;
    WeakBits left = {llrs, 0};
    Start start = flipping_start(&left, n, spc);
#else
    UVec zeros = cost_of_all(llrs, n, false), ones = cost_of_all(llrs, n, true);
    WeakBits left;
    Start start = best_word(llrs, left.magnitudes, n, spc);
#endif
    weak[spc] = start.weak;
    for (int turn = spc; turn < n; turn++) {
        weak[turn + 1] = weak[turn];
        bits[turn] = take_weakest(&left, n, &weak[turn + 1]);
    }

    for (int i = 0; i < WIDTH; i++) {
        uint32_t order[LEAF];
        int word = 0, costs[2] = {0};
        for (int position = 0; position < n; position++) {
            int llr = values[position][i % LANES];
            order[position] = (uint32_t)abs(llr) << 8 | position;
            word |= (llr < 0) << position;
            costs[llr >= 0] += abs(llr);
        }
        sort_plainly(order, n);
        CHECK(zeros[i] == clamp(costs[0], 0, UINT16_MAX) &&
              ones[i] == clamp(costs[1], 0, UINT16_MAX));
        int repair_bit = spc << (uint8_t)order[0], price = spc * clamp(order[0] >> 8, 0, CERTAIN);
        bool odd = __builtin_parity(word);
        CHECK(start.word[i] == (word ^ odd * repair_bit) && start.cost[i] == odd * price);
        CHECK(start.repair_bit[i] == repair_bit &&
              (int16_t)start.repair_cost[i] == (odd ? -price : price));
        CHECK(start.weak[i] == order[spc] >> 8);
        for (int turn = spc; turn < n; turn++)
            CHECK(weak[turn][i] == order[turn] >> 8 && bits[turn][i] == 1 << (uint8_t)order[turn]);
    }
}

static void leaves_give_up_their_bits_weakest_first(void) {
    check_leaf(2, false);
    check_leaf(4, true);
    check_leaf(8, false);
    check_leaf(16, true);
}

static void partial_sums_become_codewords(void) {
    enum { STAGES = 7, WORDS = 1 << (STAGES - LEAF_STAGE) };
    Row given[WORDS], sums[WORDS];
    for (int i = 0; i < WORDS; i++) sums[i] = given[i] = first_row(random_row());
    Codewords found = wide_codewords((Wide){.sums = sums}, STAGES);
    for (int lane = 0; lane < LANES; lane++) {
        for (int i = 0; i < WORDS; i++) {
            uint64_t word = found.words[lane * found.lane_stride + i / 4 * found.word_stride];
            CHECK((uint16_t)(word >> i % 4 * LEAF) == given[i][lane]);
        }
    }
}

int main(void) {
    RUN(f_and_g_are_min_sum);
    RUN(permute_stays_in_each_frame);
#if PATHS <= 32
    RUN(sort_orders_each_frame);
#endif
    RUN(fork_keeps_the_best);
    RUN(leaves_give_up_their_bits_weakest_first);
    RUN(partial_sums_become_codewords);
    return finish();
}
