// Reordering the lanes of each row. A Map says from which lane each lane takes
// its value, in the form that the instruction set's shuffle wants.
#pragma once

#include "rows.h"

typedef UVec Map;

#if VECTOR_BYTES == 64 && LANES > 8

INLINE Map map_of(UVec lanes) { return lanes | iota() / LANES * LANES; }
INLINE UVec permute(UVec v, Map map) { return (UVec)_mm512_permutexvar_epi16((__m512i)map, (__m512i)v); }

#else

INLINE Map map_of(UVec lanes) { return lanes * 0x0202 + 0x0100; }

// take returns one register's worth of the result. A row may span several.
INLINE Bytes take(UVec v, Bytes map) {
#if VECTOR_BYTES == 64
    return (Bytes)_mm512_shuffle_epi8((__m512i)v, (__m512i)map);
#elif VECTOR_BYTES == 32 && LANES == 8
    return (Bytes)_mm256_shuffle_epi8((__m256i)v, (__m256i)map);
#elif VECTOR_BYTES == 32
    // The shuffle reaches 16 bytes, and gives 0 where the index has its top bit set.
    Bytes taken = 0;
    UNROLL for (int piece = 0; piece < LANES / 8; piece++) {
        Bytes index = ADD_SAT(map ^ (uint8_t)(16 * piece), (Bytes)0x70);
        __m256i source = _mm256_broadcastsi128_si256(LOAD(__m128i, (__m128i *)&v + piece));
        taken |= (Bytes)_mm256_shuffle_epi8(source, (__m256i)index);
    }
    return taken;
#elif LANES == 8
    return vqtbl1q_u8((uint8x16_t)v, map);
#elif LANES == 16
    return vqtbl2q_u8(LOAD(uint8x16x2_t, &v), map);
#else
    return vqtbl4q_u8(LOAD(uint8x16x4_t, &v), map);
#endif
}

INLINE UVec permute(UVec v, Map map) {
    Bytes result[WIDTH / SHORTS];
    UNROLL for (int i = 0; i < WIDTH / SHORTS; i++) result[i] = take(v, LOAD(Bytes, (Bytes *)&map + i));
    return LOAD(UVec, result);
}

#endif

INLINE UVec lane_numbers(void) { return iota() % LANES; }
INLINE Map unchanged(void) { return map_of(lane_numbers()); }
