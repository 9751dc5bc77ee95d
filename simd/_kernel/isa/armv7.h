// The operations of vector.h on 32-bit ARM with NEON, as a Cortex-A8 or A9 has it.
#pragma once

#include "plain_bits.h"
#include "unmasked.h"

#include <arm_neon.h>

INLINE Shorts opaque(Shorts v) {
    __asm__("" : "+w"(v));
    return v;
}

INLINE Shorts zip(Shorts a, Shorts b, bool upper) { return vzipq_s16(a, b).val[upper]; }

INLINE Shorts zip_pairs(Shorts a, Shorts b, bool upper) {
    return (Shorts)vzipq_s32((Ints)a, (Ints)b).val[upper];
}

// The shuffle moves bytes, so an index names both bytes of a value.
INLINE Ushorts index_of(Ushorts places, UNUSED int reach) { return places * 0x0202 + 0x0100; }

// A shuffle fills half a register. It could reach two registers of the table, but only neighbouring
// ones, and clang then spills so much that one at a time is shorter.
INLINE uint8x8_t look_up_half(const Bytes *table, uint8x8_t index, int reach) {
    uint8x8_t found = vtbl2_u8((uint8x8x2_t){{table->lo, table->hi}}, index);
    UNROLLED_FOR (int piece = 1; piece < reach / 8; piece++) {
        uint8x8x2_t values = {{table[piece].lo, table[piece].hi}};
        found = vtbx2_u8(found, values, index ^ (uint8_t)(16 * piece));
    }
    return found;
}

INLINE Ushorts look_up(const Ushorts *table, Ushorts index, int reach) {
    return (Ushorts)vcombine_u8(look_up_half((const Bytes *)table, ((Bytes)index).lo, reach),
                                look_up_half((const Bytes *)table, ((Bytes)index).hi, reach));
}

INLINE Piece blend(Piece mask, Piece a, Piece b) { return vbslq_u16(mask, a, b); }

INLINE uint16_t least_in(Piece piece) {
    uint16x4_t four = vmin_u16(piece.lo, piece.hi), two = vpmin_u16(four, four);
    return vpmin_u16(two, two)[0];
}

INLINE bool any(Shorts mask) {
    uint32x2_t either = (uint32x2_t)(mask.lo | mask.hi);
    return vpmax_u32(either, either)[0] != 0;
}

INLINE Shorts times_fraction(Shorts v, int16_t factor) { return vqrdmulhq_s16(v, (Shorts)factor); }

INLINE Ints add_products(Ints sums, Shorts a, Shorts b) {
    return vmlal_s16(vmlal_s16(sums, a.lo, b.lo), a.hi, b.hi);
}

// NEON converts only towards zero, but always adds to nearest. This sum has no bits left for a
// fraction, so its lowest ones are the integer.
INLINE int16x4_t round_to_half(Floats v) {
    const Floats shifter = 0x1.8p23f;
    return vqmovn_s32((Ints)vaddq_f32(v, shifter) - (Ints)shifter);
}

INLINE Shorts round_to_shorts(Floats low, Floats high) {
    return vcombine_s16(round_to_half(low), round_to_half(high));
}

// The polynomial multiply takes 8 bits. This is Horner's rule on the bytes of b.
INLINE Product carryless(Product a, uint64_t b, int bytes) {
    const uint8x8_t zeros = {0};
    Bytes sum = 0;
    UNROLLED_FOR (int i = bytes - 1; i >= 0; i--) {
        uint16x8_t parts = (uint16x8_t)vmull_p8((poly8x8_t)((Bytes)a).lo, vdup_n_p8(b >> 8 * i));
        sum ^= vcombine_u8(vshrn_n_u16(parts, 8), zeros);
        sum = vextq_u8((Bytes)0, sum, 15) ^ vcombine_u8(vmovn_u16(parts), zeros);
    }
    return (Product)sum;
}

// Clang would do the next three through the core registers, a lane at a time.

// shuffled returns one register of a shuffle, whose places are constants.
INLINE Ushorts shuffled(const Ushorts *from, Ushorts places, int count) {
    bool one_register = __builtin_reduce_or(places ^ places[0]) < 8;
    if (!one_register) return look_up(from, index_of(places, count), count);
    from += places[0] / 8;
    places %= 8;
    if (__builtin_reduce_or(places ^ places[0]) == 0) return (*from)[places[0]];
    if (__builtin_reduce_or(places.even % 2 | (places.odd - places.even - 1)) != 0)
        return look_up(from, index_of(places, 8), 8);
    Ints pairs = (Ints)opaque((Shorts)*from);
    return (Ushorts)opaque((Shorts)__builtin_shufflevector(pairs, CONVERT(places.even / 2, Ints)));
}

#undef SHUFFLE
#define SHUFFLE(vector, places)                                                                    \
    ({                                                                                             \
        __auto_type from_ = (vector);                                                              \
        __auto_type places_ = (places);                                                            \
        enum { COUNT_ = __builtin_vectorelements(from_) };                                         \
        Ushorts parts_[COUNT_ / 8];                                                                \
        UNROLLED_FOR (int i_ = 0; i_ < COUNT_ / 8; i_++)                                           \
            parts_[i_] = shuffled((Ushorts *)&from_, ((Ushorts *)&places_)[i_], COUNT_);           \
        LOAD(__typeof__(from_), parts_);                                                           \
    })

INLINE uint8x8_t bit_of_each_byte(void) { return (uint8x8_t){1, 2, 4, 8, 16, 32, 64, 128}; }

// bits_of packs bytes that are all ones or all zeros, by adding up neighbours three times.
INLINE uint64_t bits_of(const void *flags, int count) {
    uint8x8_t eights[8] = {0};
    UNROLLED_FOR (int i = 0; i < count / 8; i++)
        eights[i] = LOAD(uint8x8_t, (const uint8_t *)flags + 8 * i) & bit_of_each_byte();
    UNROLLED_FOR (int round = 0; round < 3; round++) {
        UNROLLED_FOR (int i = 0; i < 4; i++) {
            bool used = i << (round + 1) < count / 8;
            eights[i] = used ? vpadd_u8(eights[2 * i], eights[2 * i + 1]) : (uint8x8_t){0};
        }
    }
    return count <= 32 ? ((uint32x2_t)eights[0])[0] : (uint64_t)eights[0];
}

#undef BITS_OF
#define BITS_OF(mask)                                                                              \
    ({                                                                                             \
        enum { COUNT_ = __builtin_vectorelements(mask) };                                          \
        typedef VECTOR(int8_t, COUNT_) Flags_;                                                     \
        Flags_ flags_[COUNT_ < 8 ? 8 / COUNT_ : 1] = {CONVERT(mask, Flags_)};                      \
        bits_of(flags_, sizeof flags_);                                                            \
    })

#undef MASK_AT
#define MASK_AT(Type, words, position)                                                             \
    ({                                                                                             \
        enum { COUNT_ = __builtin_vectorelements(Type) };                                          \
        const uint8_t *bytes_ = (const uint8_t *)(words) + (position) / 8;                         \
        uint8x8_t flags_[(COUNT_ + 7) / 8];                                                        \
        UNROLLED_FOR (int i_ = 0; 8 * i_ < COUNT_; i_++)                                           \
            flags_[i_] = vtst_u8(vdup_n_u8(bytes_[i_]), bit_of_each_byte());                       \
        CONVERT(LOAD(VECTOR(int8_t, COUNT_), flags_), Type) != 0;                                  \
    })
