// Clang's portable vectors, and the few operations for which they have no spelling.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__AVX512BW__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#define X86(operation) _mm512_##operation
#elif defined(__AVX2__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#define X86(operation) _mm256_##operation
#else
#include <arm_neon.h>
#define VECTOR_BYTES 16
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("clang loop unroll(full)")
#define VECTOR(type, count) type __attribute__((ext_vector_type(count)))

#define MIN __builtin_elementwise_min
#define MAX __builtin_elementwise_max
#define ABS __builtin_elementwise_abs
#define ADD_SAT __builtin_elementwise_add_sat
#define SUB_SAT __builtin_elementwise_sub_sat
#define CONVERT __builtin_convertvector

// Memory is read and written at any alignment.
#define LOAD(Type, from) ({ typedef Type Loaded_; Loaded_ loaded_; __builtin_memcpy_inline(&loaded_, from, sizeof loaded_); loaded_; })
#define STORE(to, value) ({ __auto_type stored_ = (value); __builtin_memcpy_inline(to, &stored_, sizeof stored_); })

// One register, seen as each type.
enum { SHORTS = VECTOR_BYTES / 2, INTS = VECTOR_BYTES / 4, LONGS = VECTOR_BYTES / 8 };
typedef VECTOR(uint8_t, VECTOR_BYTES) Bytes;
typedef VECTOR(int16_t, SHORTS) Shorts;
typedef VECTOR(int32_t, INTS) Ints;
typedef VECTOR(uint32_t, INTS) Uints;
typedef VECTOR(uint64_t, LONGS) Longs;
typedef VECTOR(float, INTS) Floats;
typedef long long Native __attribute__((vector_size(VECTOR_BYTES))); // as x86's intrinsics take it

// opaque hides where a vector came from. Clang would merge cheap shuffles into dear ones.
INLINE Shorts opaque(Shorts v) {
#ifdef __x86_64__
    __asm__("" : "+v"(v));
#endif
    return v;
}

// BITS_OF packs the result of a comparison into an integer, first element lowest.
#define BITS_OF(mask)                                                     \
    ({                                                                    \
        typedef VECTOR(bool, __builtin_vectorelements(mask)) Flags_;      \
        Flags_ flags_ = CONVERT(mask, Flags_);                            \
        uint64_t bits_ = 0;                                               \
        __builtin_memcpy_inline(&bits_, &flags_, sizeof flags_);          \
        bits_;                                                            \
    })

// MASK_AT is the reverse. It reads a packed vector from a position that is a multiple of 8.
#define MASK_AT(Type, words, position)                                    \
    ({                                                                    \
        typedef VECTOR(bool, __builtin_vectorelements(Type)) Flags_;      \
        CONVERT(LOAD(Flags_, (const uint8_t *)(words) + (position) / 8), Type) != 0; \
    })

// load_part and store_part touch only count bytes, so a caller's buffer may end at a page's end.
#if VECTOR_BYTES == 64

INLINE Bytes load_part(const uint8_t *from, size_t count) {
    return (Bytes)_mm512_maskz_loadu_epi8(_bzhi_u64(~0ull, MIN(count, sizeof(Bytes))), from);
}

INLINE void store_part(uint8_t *to, Bytes bytes, size_t count) {
    _mm512_mask_storeu_epi8(to, _bzhi_u64(~0ull, MIN(count, sizeof(Bytes))), (__m512i)bytes);
}

#else

INLINE void copy_short(uint8_t *to, const uint8_t *from, size_t count) {
    if (count < 8) {
        for (size_t i = 0; i < count; i++) to[i] = from[i];
        return;
    }
    for (size_t i = 0; i < count - 8; i += 8) STORE(to + i, LOAD(uint64_t, from + i));
    STORE(to + count - 8, LOAD(uint64_t, from + count - 8));
}

INLINE Bytes load_part(const uint8_t *from, size_t count) {
    if (count >= sizeof(Bytes)) return LOAD(Bytes, from);
    Bytes bytes = 0;
    copy_short((uint8_t *)&bytes, from, count);
    return bytes;
}

INLINE void store_part(uint8_t *to, Bytes bytes, size_t count) {
    if (count >= sizeof(Bytes)) STORE(to, bytes);
    else copy_short(to, (const uint8_t *)&bytes, count);
}

#endif

// load_apart fills each 128 bits of a vector from its own place, stride values apart.
INLINE Shorts load_apart(const int16_t *from, size_t stride) {
    Shorts v;
    UNROLL for (int i = 0; i < SHORTS / 8; i++) __builtin_memcpy_inline((int16_t *)&v + 8 * i, from + i * stride, 16);
    return opaque(v);
}

// zip interleaves the lower or the upper halves of two vectors, in each 128 bits alone.
INLINE Shorts zip(Shorts a, Shorts b, bool upper) {
#ifdef __x86_64__
    return opaque((Shorts)(upper ? X86(unpackhi_epi16) : X86(unpacklo_epi16))((Native)a, (Native)b));
#else
    return upper ? vzip2q_s16(a, b) : vzip1q_s16(a, b);
#endif
}

// zip_pairs does the same, and keeps each two neighbouring values together.
INLINE Shorts zip_pairs(Shorts a, Shorts b, bool upper) {
#ifdef __x86_64__
    return opaque((Shorts)(upper ? X86(unpackhi_epi32) : X86(unpacklo_epi32))((Native)a, (Native)b));
#else
    return (Shorts)(upper ? vzip2q_s32((Ints)a, (Ints)b) : vzip1q_s32((Ints)a, (Ints)b));
#endif
}

// add_products adds two products of a and b to each wider sum.
INLINE Ints add_products(Ints sums, Shorts a, Shorts b) {
#ifdef __x86_64__
    return sums + (Ints)X86(madd_epi16)((Native)a, (Native)b);
#else
    return vmlal_high_s16(vmlal_s16(sums, a.lo, b.lo), a, b);
#endif
}

// round_to_shorts rounds to nearest, whatever rounding mode the host has set.
INLINE Shorts round_to_shorts(Floats low, Floats high) {
#if VECTOR_BYTES == 16
    return (Shorts)vqmovn_high_s32(vqmovn_s32(vcvtnq_s32_f32(low)), vcvtnq_s32_f32(high));
#else
    enum { NEAREST = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC };
#if VECTOR_BYTES == 64
    Longs packed = (Longs)_mm512_packs_epi32(_mm512_cvt_roundps_epi32(low, NEAREST), _mm512_cvt_roundps_epi32(high, NEAREST));
#else
    Longs packed = (Longs)_mm256_packs_epi32(_mm256_cvttps_epi32(_mm256_round_ps(low, NEAREST)),
                                             _mm256_cvttps_epi32(_mm256_round_ps(high, NEAREST)));
#endif
    Longs ordered;
    ordered.lo = packed.even, ordered.hi = packed.odd;
    return (Shorts)ordered;
#endif
}
