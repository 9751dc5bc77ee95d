// Vectors, as clang spells them for any CPU. The few operations that have no such spelling are
// declared here, and one header in isa/ defines them for each instruction set. It may also replace
// a macro for which clang's code is poor.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The sanitizers' builds define these two as plain C, which compiles many times faster.
#ifndef INLINE
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED_FOR _Pragma("clang loop unroll(full)") for
#endif

#define UNUSED __attribute__((unused))
#define RARELY(condition) __builtin_expect(condition, false)
#define HIDE(variable) __asm__("" : "+r"(variable)) // from the optimiser
#define VECTOR(type, count) type __attribute__((ext_vector_type(count)))

#define MIN __builtin_elementwise_min
#define MAX __builtin_elementwise_max
#define ABS __builtin_elementwise_abs
#define ADD_SAT __builtin_elementwise_add_sat
#define SUB_SAT __builtin_elementwise_sub_sat
#define CONVERT __builtin_convertvector
#define SHUFFLE __builtin_shufflevector // of 16-bit values, by one vector of places

// Memory is read and written at any alignment.
#define LOAD(Type, from)                                                                           \
    ({                                                                                             \
        typedef Type Loaded_;                                                                      \
        Loaded_ loaded_;                                                                           \
        __builtin_memcpy_inline(&loaded_, from, sizeof loaded_);                                   \
        loaded_;                                                                                   \
    })

#define STORE(to, value)                                                                           \
    ({                                                                                             \
        __auto_type stored_ = (value);                                                             \
        __builtin_memcpy_inline(to, &stored_, sizeof stored_);                                     \
    })

// BITS_OF packs the result of a comparison into an integer, first element lowest.
#define BITS_OF(mask)                                                                              \
    ({                                                                                             \
        typedef VECTOR(bool, __builtin_vectorelements(mask)) Flags_;                               \
        Flags_ flags_ = CONVERT(mask, Flags_);                                                     \
        uint64_t bits_ = 0;                                                                        \
        __builtin_memcpy_inline(&bits_, &flags_, sizeof flags_);                                   \
        bits_;                                                                                     \
    })

// MASK_AT is the reverse. It reads a packed vector from a position that is a multiple of 8.
#define MASK_AT(Type, words, position)                                                             \
    ({                                                                                             \
        typedef VECTOR(bool, __builtin_vectorelements(Type)) Flags_;                               \
        CONVERT(LOAD(Flags_, (const uint8_t *)(words) + (position) / 8), Type) != 0;               \
    })

// One register, seen as each type. The generator defines VECTOR_BYTES.
#define SHORTS (VECTOR_BYTES / 2)
enum { INTS = VECTOR_BYTES / 4, LONGS = VECTOR_BYTES / 8 };
typedef VECTOR(uint8_t, VECTOR_BYTES) Bytes;
typedef VECTOR(int16_t, SHORTS) Shorts;
typedef VECTOR(uint16_t, SHORTS) Ushorts;
typedef VECTOR(int32_t, INTS) Ints;
typedef VECTOR(uint32_t, INTS) Uints;
typedef VECTOR(uint64_t, LONGS) Longs;
typedef VECTOR(float, INTS) Floats;

// A register is made of pieces of 128 bits, inside which shuffles are cheapest.
enum { PIECES = VECTOR_BYTES / 16 };
typedef VECTOR(uint16_t, 8) Piece;
typedef VECTOR(uint64_t, 2) Product; // of two polynomials, low word first

// opaque hides where a vector came from. Clang would merge cheap shuffles into dear ones.
INLINE Shorts opaque(Shorts v);

// These touch only count bytes, so a caller's buffer may end at a page's end.
INLINE Bytes load_part(const uint8_t *from, size_t count);
INLINE void store_part(uint8_t *to, Bytes bytes, size_t count);

// zip interleaves the lower or the upper halves of two vectors, in each piece alone.
// zip_pairs does the same, and keeps each two neighbouring values together.
INLINE Shorts zip(Shorts a, Shorts b, bool upper);
INLINE Shorts zip_pairs(Shorts a, Shorts b, bool upper);

// look_up takes values from a table by index. If reach is 8, each piece looks in its own piece of
// the table. If it is more, the table has that many values, or else fills a register. It can be
// as much as four registers.
// index_of turns the values' places into the index that look_up wants.
INLINE Ushorts index_of(Ushorts places, int reach);
INLINE Ushorts look_up(const Ushorts *table, Ushorts index, int reach);

// blend takes a where the mask is all ones, and b where it is all zeros. It stays one step after
// the mask, where clang would move the choice into the work that makes a and b.
INLINE Piece blend(Piece mask, Piece a, Piece b);

INLINE uint16_t least_in(Piece piece);
INLINE bool any(Shorts mask); // whose bytes are all ones or all zeros

// count_from counts the bytes that reach a bound, in the whole vectors that hold count of them.
INLINE size_t count_from(const Bytes *values, size_t count, uint8_t bound);

// add_products adds two products of a and b to each wider sum.
INLINE Ints add_products(Ints sums, Shorts a, Shorts b);

// times_fraction multiplies by a positive factor over 2^15. It rounds to nearest, and halves
// upwards.
INLINE Shorts times_fraction(Shorts v, int16_t factor);

// round_to_shorts rounds to nearest, whatever rounding mode the host has set.
INLINE Shorts round_to_shorts(Floats low, Floats high);

// moved returns the bits of source under one mask, at the first places under the other.
INLINE uint64_t moved(uint64_t source, uint64_t source_mask, uint64_t target_mask);

// carryless multiplies the low word of a by b over GF(2). b fits in that many bytes.
INLINE Product carryless(Product a, uint64_t b, int bytes);

#include ISA_HEADER

// to_double stands for the cast, which on a 32-bit CPU is a call to the compiler's library.
INLINE double to_double(int64_t value) {
    if (sizeof(size_t) == sizeof value) return value;
    return (int32_t)(value >> 32) * 0x1p32 + (uint32_t)value;
}

INLINE Ushorts register_iota(void) {
    Ushorts index;
    UNROLLED_FOR (int i = 0; i < SHORTS; i++) index[i] = i;
    return index;
}

// load_apart fills each piece of a vector from its own place, stride values apart.
INLINE Shorts load_apart(const int16_t *from, size_t stride) {
    Shorts v;
    UNROLLED_FOR (int i = 0; i < PIECES; i++)
        STORE((Piece *)&v + i, LOAD(Piece, from + i * stride));
    return opaque(v);
}

// transpose_pieces interleaves 2^rounds vectors, in each piece alone. With 3 rounds that is a
// transposition of 8 by 8 values.
INLINE void transpose_pieces(Shorts *to, const Shorts *from, int rounds) {
    Shorts v[8], zipped[8];
    int count = 1 << rounds;
    UNROLLED_FOR (int i = 0; i < count; i++) v[i] = from[i];
    UNROLLED_FOR (int round = 0; round < rounds; round++) {
        UNROLLED_FOR (int i = 0; i < count; i++)
            zipped[i] = zip(v[i / 2], v[(i + count) / 2], i % 2);
        UNROLLED_FOR (int i = 0; i < count; i++) v[i] = zipped[i];
    }
    UNROLLED_FOR (int i = 0; i < count; i++) to[i] = v[i];
}
