// What all x86 kernels share. The includer defines X86, which names an intrinsic of its width.
#pragma once

#include <immintrin.h>

typedef long long Native __attribute__((vector_size(VECTOR_BYTES))); // as intrinsics take it

enum { NEAREST = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC };

INLINE Shorts opaque(Shorts v) {
#ifndef EMULATED // where a vector is wider than any register
    __asm__("" : "+v"(v));
#endif
    return v;
}

INLINE Shorts zip(Shorts a, Shorts b, bool upper) {
    if (upper) return opaque((Shorts)X86(unpackhi_epi16)((Native)a, (Native)b));
    return opaque((Shorts)X86(unpacklo_epi16)((Native)a, (Native)b));
}

INLINE Shorts zip_pairs(Shorts a, Shorts b, bool upper) {
    if (upper) return opaque((Shorts)X86(unpackhi_epi32)((Native)a, (Native)b));
    return opaque((Shorts)X86(unpacklo_epi32)((Native)a, (Native)b));
}

INLINE Piece blend(Piece mask, Piece a, Piece b) {
    __asm__("" : "+v"(a), "+v"(b));
#if SELECTS_BY_BYTE
    return (Piece)_mm_blendv_epi8((__m128i)b, (__m128i)a, (__m128i)mask);
#else
    __asm__("" : "+v"(mask)); // or it goes through a mask register, which takes longer
    return (a & mask) | (b & ~mask);
#endif
}

INLINE uint16_t least_in(Piece piece) {
    return _mm_cvtsi128_si32(_mm_minpos_epu16((__m128i)piece));
}

INLINE Shorts times_fraction(Shorts v, int16_t factor) {
    return (Shorts)X86(mulhrs_epi16)((Native)v, (Native)(Shorts)factor);
}

INLINE Ints add_products(Ints sums, Shorts a, Shorts b) {
    return sums + (Ints)X86(madd_epi16)((Native)a, (Native)b);
}

// narrowed saturates two vectors to one. The instruction works in pieces, which this undoes.
INLINE Shorts narrowed(Native low, Native high) {
    Longs packed = (Longs)X86(packs_epi32)(low, high);
    Longs ordered;
    ordered.lo = packed.even;
    ordered.hi = packed.odd;
    return (Shorts)ordered;
}
