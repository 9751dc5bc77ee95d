// The operations of vector.h on arm64, with no optional extension.
#pragma once

#include "plain_bits.h"
#include "unmasked.h"

#include <arm_neon.h>

INLINE Shorts opaque(Shorts v) { return v; }

INLINE Shorts zip(Shorts a, Shorts b, bool upper) {
    return upper ? vzip2q_s16(a, b) : vzip1q_s16(a, b);
}

INLINE Shorts zip_pairs(Shorts a, Shorts b, bool upper) {
    return (Shorts)(upper ? vzip2q_s32((Ints)a, (Ints)b) : vzip1q_s32((Ints)a, (Ints)b));
}

// The shuffle moves bytes, so an index names both bytes of a value.
INLINE Ushorts index_of(Ushorts places, UNUSED int reach) { return places * 0x0202 + 0x0100; }

INLINE Ushorts look_up(const Ushorts *table, Ushorts index, int reach) {
    if (reach == 8) return (Ushorts)vqtbl1q_u8(LOAD(uint8x16_t, table), (Bytes)index);
    if (reach == 16) return (Ushorts)vqtbl2q_u8(LOAD(uint8x16x2_t, table), (Bytes)index);
    return (Ushorts)vqtbl4q_u8(LOAD(uint8x16x4_t, table), (Bytes)index);
}

INLINE Piece blend(Piece mask, Piece a, Piece b) { return vbslq_u16(mask, a, b); }

INLINE uint16_t least_in(Piece piece) { return vminvq_u16(piece); }

INLINE bool any(Shorts mask) { return vmaxvq_u32((Uints)mask) != 0; }

INLINE Shorts times_fraction(Shorts v, int16_t factor) { return vqrdmulhq_s16(v, (Shorts)factor); }

INLINE Ints add_products(Ints sums, Shorts a, Shorts b) {
    return vmlal_high_s16(vmlal_s16(sums, a.lo, b.lo), a, b);
}

INLINE Shorts round_to_shorts(Floats low, Floats high) {
    return (Shorts)vqmovn_high_s32(vqmovn_s32(vcvtnq_s32_f32(low)), vcvtnq_s32_f32(high));
}

// The 64-bit polynomial multiply is optional, so this uses the 8-bit one.
INLINE Product carryless(Product a, uint64_t b, int bytes) {
    unsigned __int128 sum = 0;
    UNROLLED_FOR (int i = 0; i < bytes; i++) {
        uint16x8_t parts = (uint16x8_t)vmull_p8((poly8x8_t)a.x, vdup_n_p8((poly8_t)(b >> 8 * i)));
        sum ^= (unsigned __int128)(uint64_t)vmovn_u16(parts) << 8 * i;
        sum ^= (unsigned __int128)(uint64_t)vshrn_n_u16(parts, 8) << (8 * i + 8);
    }
    return (Product){(uint64_t)sum, (uint64_t)(sum >> 64)};
}
