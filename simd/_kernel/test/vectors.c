// The operations of vector.h, and those on packed bits, against plain C.
#include "check.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

#include "../packed.h"
#include "../weigh.h"

// The buffer is exactly as long as the part, so ASan sees a byte too many.
static void parts_touch_only_their_bytes(void) {
    size_t count = 1 + below(VECTOR_BYTES + 8);
    uint8_t *from = malloc(count), *to = calloc(count, 1);
    for (size_t i = 0; i < count; i++) from[i] = 1 + below(255);
    Bytes loaded = load_part(from, count);
    store_part(to, loaded, count);
    for (size_t i = 0; i < VECTOR_BYTES; i++) CHECK(loaded[i] == (i < count ? from[i] : 0));
    for (size_t i = 0; i < count; i++) CHECK(to[i] == (i < VECTOR_BYTES ? from[i] : 0));
    free(from);
    free(to);
}

static void zips_interleave_each_piece(void) {
    Shorts v[2];
    fill(v, sizeof v);
    for (int upper = 0; upper < 2; upper++) {
        Shorts singles = zip(v[0], v[1], upper), pairs = zip_pairs(v[0], v[1], upper);
        for (int i = 0; i < SHORTS; i++) {
            int first = i / 8 * 8 + 4 * upper;
            CHECK(singles[i] == v[i % 2][first + i % 8 / 2]);
            CHECK(pairs[i] == v[i / 2 % 2][first + i % 8 / 4 * 2 + i % 2]);
        }
    }
}

static void frames_transpose_into_lanes(void) {
    enum { STRIDE = 24 };
    int16_t frames[SHORTS * STRIDE];
    fill(frames, sizeof frames);
    Shorts v[8], rows[8];
    for (int i = 0; i < 8; i++) v[i] = load_apart(frames + i * STRIDE, 8 * STRIDE);
    transpose_pieces(rows, v, 3);
    for (int position = 0; position < 8; position++) {
        for (int frame = 0; frame < SHORTS; frame++)
            CHECK(rows[position][frame] == frames[frame * STRIDE + position]);
    }
}

static void reductions_see_every_lane(void) {
    Piece piece;
    fill(&piece, sizeof piece);
    int least = UINT16_MAX;
    for (int i = 0; i < 8; i++) least = piece[i] < least ? piece[i] : least;
    CHECK(least_in(piece) == least);

    Shorts mask = 0;
    CHECK(!any(mask));
    mask[trial % SHORTS] = -1;
    CHECK(any(mask));
    CHECK(BITS_OF(mask != 0) == (uint64_t)1 << trial % SHORTS);
}

#define CHECK_PACKING(Element, count)                                                              \
    do {                                                                                           \
        typedef VECTOR(Element, count) Values;                                                     \
        uint64_t words[] = {random_word(), random_word()};                                         \
        Values mask = (Values)(MASK_AT(Values, words, 64));                                        \
        for (int i = 0; i < count; i++) CHECK(mask[i] == -(int)(words[1] >> i & 1));               \
        CHECK(BITS_OF(mask != 0) == (words[1] & UINT64_MAX >> (64 - count)));                      \
    } while (0)

static void masks_pack_and_unpack(void) {
    CHECK_PACKING(int8_t, VECTOR_BYTES);
    CHECK_PACKING(int16_t, 8);
    CHECK_PACKING(int16_t, 16);
    CHECK_PACKING(int16_t, 64);
    CHECK_PACKING(int32_t, 8);
}

// Trials take turns: any places, places in one piece, pairs that stay together, and a single place.
static void blends_follow_their_mask(void) {
    Piece a, b, bits;
    fill(&a, sizeof a);
    fill(&b, sizeof b);
    fill(&bits, sizeof bits);
    Piece got = blend((Piece)((bits & 1) != 0), a, b);
    for (int i = 0; i < 8; i++) CHECK(got[i] == (bits[i] & 1 ? a[i] : b[i]));
}

static void shuffles_reach_every_place(void) {
    typedef VECTOR(uint16_t, 32) Values;
    Values values, places;
    fill(&values, sizeof values);
    int first = trial % 4 ? 8 * below(4) : 0, reach = trial % 4 ? 8 : 32, one = below(8);
    for (int i = 0; i < 32; i++) {
        places[i] = first + (trial % 4 == 3 ? one : below(reach));
        if (trial % 4 == 2) places[i] = i % 2 ? places[i - 1] + 1 : places[i] & ~1;
    }
    Values got = SHUFFLE(values, places);
    for (int i = 0; i < 32; i++) CHECK(got[i] == values[places[i]]);
}

// The longest run would overflow a count that is kept in a byte.
static void bytes_are_counted(void) {
    static Bytes values[600];
    size_t count = VECTOR_BYTES * (trial % 10 ? 1 + below(9) : 600), want = 0;
    uint8_t bound = trial % 4 ? random_word() : 0;
    fill(values, count);
    for (size_t i = 0; i < count; i++) want += ((uint8_t *)values)[i] >= bound;
    CHECK(count_from(values, count, bound) == want);
}

static void long_integers_round_as_a_cast_does(void) {
    int64_t value = (int64_t)random_word() >> below(64);
    CHECK(to_double(value) == (double)value);
}

static void rounding_ignores_the_hosts_mode(void) {
    Floats v[2];
    int want[SHORTS];
    for (int i = 0; i < SHORTS; i++) {
        float value = (int16_t)random_value() * (trial % 3 ? 0.25f : 1);
        v[i / INTS][i % INTS] = value;
        want[i] = lrintf(value);
    }
    fesetround(trial % 2 ? FE_UPWARD : FE_TOWARDZERO);
    volatile Shorts got = round_to_shorts(*(volatile Floats *)&v[0], *(volatile Floats *)&v[1]);
    fesetround(FE_TONEAREST);
    for (int i = 0; i < SHORTS; i++) CHECK(got[i] == want[i]);
}

static void fractions_round_to_nearest(void) {
    Shorts v;
    fill(&v, sizeof v);
    int16_t factor = 1 + below(INT16_MAX);
    Shorts got = times_fraction(v, factor);
    for (int i = 0; i < SHORTS; i++) CHECK(got[i] == floor(v[i] * (factor / 32768.0) + 0.5));
}

static void bits_move_between_masks(void) {
    uint64_t source = random_word(), from = trial ? random_word() | random_word() : UINT64_MAX;
    uint64_t to = __builtin_rotateleft64(from, below(64)), want = 0;
    for (int i = 0, j = 0; i < 64; i++) {
        if (!(from >> i & 1)) continue;
        while (!(to >> j & 1)) j++;
        want |= (source >> i & 1) << j++;
    }
    CHECK(moved(source, from, to) == want);
}

static void polynomials_multiply(void) {
    uint64_t a = random_word(), b = random_word();
    if (trial < 5) a = b = UINT64_MAX; // where integer products would carry furthest
    int bytes = 4 + trial % 5;
    b >>= 64 - 8 * bytes;
    Product want = 0;
    for (int i = 0; i < 64; i++) {
        if (b >> i & 1) want ^= (Product){a << i, i ? a >> (64 - i) : 0};
    }
    Product got = carryless((Product){a, random_word()}, b, bytes);
    CHECK(got.x == want.x && got.y == want.y);
}

static int bit_of(const void *words, int i) { return ((const uint8_t *)words)[i / 8] >> i % 8 & 1; }

// x[j] is the sum of the u[i] whose index has all the bits of j.
static void transform_is_the_polar_matrix(void) {
    Quad u[4], x[4];
    int quads = 1 << below(3), j = below(256 * quads), sum = 0;
    for (int i = 0; i < 16; i++) u[i / 4][i % 4] = random_word();
    transform(x, u, quads);
    for (int i = 0; i < 256 * quads; i++) sum ^= (i & j) == j && bit_of(u, i);
    CHECK(bit_of(x, j) == sum);
}

static void weights_add_up(void) {
    enum { MOST = 1 << 18 };
    static int16_t llrs[MOST];
    static uint64_t codeword[MOST / 64];
    int count = trial % 100 == 3 ? MOST : 64 << below(4); // the longest would overflow 32 bits
    Weight want = {0};
    for (int i = 0; i < count / 64; i++) codeword[i] = random_word();
    for (int i = 0; i < count; i++) {
        llrs[i] = clamp((int16_t)random_value(), -CERTAIN, CERTAIN);
        want.against += (llrs[i] < 0) != bit_of(codeword, i) ? abs(llrs[i]) : 0;
        want.total += abs(llrs[i]);
        want.heard += llrs[i] != 0;
    }
    Weight got = weigh(llrs, codeword, count);
    CHECK(memcmp(&got, &want, sizeof got) == 0);
}

int main(void) {
    RUN(parts_touch_only_their_bytes);
    RUN(zips_interleave_each_piece);
    RUN(frames_transpose_into_lanes);
    RUN(reductions_see_every_lane);
    RUN(masks_pack_and_unpack);
    RUN(blends_follow_their_mask);
    RUN(shuffles_reach_every_place);
    RUN(bytes_are_counted);
    RUN(long_integers_round_as_a_cast_does);
    RUN(rounding_ignores_the_hosts_mode);
    RUN(fractions_round_to_nearest);
    RUN(bits_move_between_masks);
    RUN(polynomials_multiply);
    RUN(transform_is_the_polar_matrix);
    RUN(weights_add_up);
    return finish();
}
