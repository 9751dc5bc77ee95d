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
    unsigned __int128 want = 0;
    for (int i = 0; i < 64; i++) want ^= b >> i & 1 ? (unsigned __int128)a << i : 0;
    Product got = carryless((Product){a, random_word()}, b, 8);
    CHECK(got.x == (uint64_t)want && got.y == (uint64_t)(want >> 64));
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
    RUN(rounding_ignores_the_hosts_mode);
    RUN(bits_move_between_masks);
    RUN(polynomials_multiply);
    RUN(transform_is_the_polar_matrix);
    RUN(weights_add_up);
    return finish();
}
