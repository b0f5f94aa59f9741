/* One wide float for kernels, which are written once with a candidate in each slot.
 *
 * Every operation here is exactly rounded or built from ones that are, and nothing is fused, so a
 * slot's result is the same at every width. To keep it so, a kernel never sums across slots, and
 * lets hp_any skip only work that would change nothing.
 *
 * + - * / work on hp_wide, also with a float on one side. & | ~ work on masks. */
#ifndef HP_MATH_WIDE_H
#define HP_MATH_WIDE_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "math/isa.h"

#if defined(HP_BUILD_AVX512)
#if defined(HP_EMULATE_AVX512)
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#else
#include <immintrin.h>
#endif
#define HP_WIDTH 16
#define HP_KERNEL(name) name##_avx512
#elif defined(HP_BUILD_AVX2)
#include <immintrin.h>
#define HP_WIDTH 8
#define HP_KERNEL(name) name##_avx2
#elif defined(HP_BUILD_NEON)
#include <arm_neon.h>
#define HP_WIDTH 4
#define HP_KERNEL(name) name##_neon
#else
#define HP_WIDTH 1
#define HP_KERNEL(name) name##_plain
#endif

#define HP_INLINE static inline __attribute__((always_inline))

#if HP_WIDTH == 1
typedef float hp_wide;
typedef int32_t hp_wide_int;
#define HP_SLOT(vector, slot) ((&(vector))[slot])
#define HP_MASK_OF(comparison) (-(int32_t)(comparison))
HP_INLINE hp_wide hp_to_wide(hp_wide_int a) { return (float)a; }
HP_INLINE hp_wide_int hp_truncate(hp_wide a) { return (int32_t)a; }
#else
typedef float hp_wide __attribute__((vector_size(4 * HP_WIDTH)));
typedef int32_t hp_wide_int __attribute__((vector_size(4 * HP_WIDTH)));
#define HP_SLOT(vector, slot) ((vector)[slot])
#define HP_MASK_OF(comparison) (comparison)
HP_INLINE hp_wide hp_to_wide(hp_wide_int a) { return __builtin_convertvector(a, hp_wide); }
/* Towards zero. Clamp first: out of range, processors differ. */
HP_INLINE hp_wide_int hp_truncate(hp_wide a) { return __builtin_convertvector(a, hp_wide_int); }
#endif

/* All ones or all zeros in each slot. */
typedef hp_wide_int hp_mask;

HP_INLINE hp_wide hp_splat(float a) { return a - (hp_wide){0}; }
HP_INLINE hp_wide_int hp_splat_int(int32_t a) { return a + (hp_wide_int){0}; }

HP_INLINE hp_wide hp_load(const float *from) {
    hp_wide a;
    memcpy(&a, from, sizeof a);
    return a;
}
HP_INLINE hp_wide_int hp_load_int(const int32_t *from) {
    hp_wide_int a;
    memcpy(&a, from, sizeof a);
    return a;
}
HP_INLINE void hp_store(float *to, hp_wide a) { memcpy(to, &a, sizeof a); }
HP_INLINE void hp_store_int(int32_t *to, hp_wide_int a) { memcpy(to, &a, sizeof a); }
HP_INLINE hp_wide_int hp_bits(hp_wide a) {
    hp_wide_int bits;
    memcpy(&bits, &a, sizeof a);
    return bits;
}
HP_INLINE hp_wide hp_from_bits(hp_wide_int bits) {
    hp_wide a;
    memcpy(&a, &bits, sizeof a);
    return a;
}

/* first, first + 1, ... */
HP_INLINE hp_wide_int hp_slot_indices(int first) {
    static const int32_t slots[HP_MAX_WIDTH] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                8, 9, 10, 11, 12, 13, 14, 15};
    return hp_load_int(slots) + first;
}

HP_INLINE hp_mask hp_less(hp_wide a, hp_wide b) { return HP_MASK_OF(a < b); }
HP_INLINE hp_mask hp_below(hp_wide a, float b) { return HP_MASK_OF(a < b); }
HP_INLINE hp_mask hp_above(hp_wide a, float b) { return HP_MASK_OF(a > b); }
HP_INLINE hp_mask hp_equal_int(hp_wide_int a, int32_t b) { return HP_MASK_OF(a == b); }

HP_INLINE hp_wide_int hp_select_int(hp_mask mask, hp_wide_int yes, hp_wide_int no) {
    return (mask & yes) | (~mask & no);
}

HP_INLINE hp_wide hp_select(hp_mask mask, hp_wide yes, hp_wide no) {
#if HP_WIDTH == 1
    return mask ? yes : no;
#elif HP_WIDTH == 8
    return _mm256_blendv_ps(no, yes, (__m256)mask);
#else
    return hp_from_bits(hp_select_int(mask, hp_bits(yes), hp_bits(no)));
#endif
}

/* `a` where the mask is set, else 0. */
HP_INLINE hp_wide hp_where(hp_mask mask, hp_wide a) { return hp_from_bits(mask & hp_bits(a)); }

HP_INLINE bool hp_any(hp_mask mask) {
#if HP_WIDTH == 16
    return _mm512_movepi32_mask((__m512i)mask) != 0;
#elif HP_WIDTH == 8
    return _mm256_movemask_ps((__m256)mask) != 0;
#elif HP_WIDTH == 4
    return vmaxvq_u32((uint32x4_t)mask) != 0;
#else
    return mask != 0;
#endif
}

/* Both give `b` when either is NaN. */
HP_INLINE hp_wide hp_wmin(hp_wide a, hp_wide b) {
#if HP_WIDTH == 16
    return _mm512_min_ps(a, b);
#elif HP_WIDTH == 8
    return _mm256_min_ps(a, b);
#elif HP_WIDTH == 4
    return hp_select(a < b, a, b);
#else
    return a < b ? a : b;
#endif
}

HP_INLINE hp_wide hp_wmax(hp_wide a, hp_wide b) {
#if HP_WIDTH == 16
    return _mm512_max_ps(a, b);
#elif HP_WIDTH == 8
    return _mm256_max_ps(a, b);
#elif HP_WIDTH == 4
    return hp_select(a > b, a, b);
#else
    return a > b ? a : b;
#endif
}

#if HP_WIDTH >= 8
HP_INLINE float hp_least_of_four(__m128 four) {
    __m128 two = _mm_min_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two)));
}
#endif

/* The least of all slots, none of which may be NaN. */
HP_INLINE float hp_wleast(hp_wide a) {
#if HP_WIDTH == 16
    __m128 low = _mm_min_ps(_mm512_extractf32x4_ps(a, 0), _mm512_extractf32x4_ps(a, 1));
    __m128 high = _mm_min_ps(_mm512_extractf32x4_ps(a, 2), _mm512_extractf32x4_ps(a, 3));
    return hp_least_of_four(_mm_min_ps(low, high));
#elif HP_WIDTH == 8
    return hp_least_of_four(_mm_min_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1)));
#elif HP_WIDTH == 4
    return vminvq_f32(a);
#else
    return a;
#endif
}

HP_INLINE hp_wide hp_wsqrt(hp_wide a) {
#if HP_WIDTH == 16
    return _mm512_sqrt_ps(a);
#elif HP_WIDTH == 8
    return _mm256_sqrt_ps(a);
#elif HP_WIDTH == 4
    return vsqrtq_f32(a);
#else
    return sqrtf(a);
#endif
}

HP_INLINE hp_wide hp_wabs(hp_wide a) {
#if HP_WIDTH == 1
    return fabsf(a);
#else
    return hp_from_bits(hp_bits(a) & INT32_MAX);
#endif
}

/* NaN becomes `low`. */
HP_INLINE hp_wide hp_wclamp(hp_wide a, float low, float high) {
    return hp_wmin(hp_wmax(a, hp_splat(low)), hp_splat(high));
}
HP_INLINE hp_wide hp_positive(hp_wide a) { return hp_wmax(a, hp_splat(0)); }
HP_INLINE hp_wide hp_wsquare(hp_wide a) { return a * a; }

/* How far `a` lies outside [low, high]. */
HP_INLINE hp_wide hp_woutside(hp_wide a, float low, float high) {
    return hp_positive(hp_wmax(low - a, a - high));
}

/* To the nearest whole number, for magnitudes below 2^22. */
HP_INLINE hp_wide hp_wround(hp_wide a) { return (a + 0x1.8p23F) - 0x1.8p23F; }

/* Good to about 2e-7 for angles within a few turns. */
HP_INLINE void hp_wsincos(hp_wide angle, hp_wide *sine, hp_wide *cosine) {
    hp_wide shifted = angle * 0.318309886F + 0x1.8p23F;
    hp_wide half_turns = shifted - 0x1.8p23F;
    hp_wide x = (angle - half_turns * 3.140625F) - half_turns * 9.67653590e-4F;
    hp_wide xx = x * x;
    hp_wide s = x + x * xx *
                        (-1.0F / 6 +
                         xx * (1.0F / 120 + xx * (-1.0F / 5040 +
                                                  xx * (1.0F / 362880 - xx * (1.0F / 40550000)))));
    hp_wide c =
        1 + xx * (-0.5F + xx * (1.0F / 24 +
                                xx * (-1.0F / 720 + xx * (1.0F / 40320 - xx * (1.0F / 3697000)))));
    hp_wide_int flip = -(hp_bits(shifted) & 1) & INT32_MIN;
    *sine = hp_from_bits(hp_bits(s) ^ flip);
    *cosine = hp_from_bits(hp_bits(c) ^ flip);
}

/* Good to about 4e-6, relative. The argument is clamped to what a float can hold. */
HP_INLINE hp_wide hp_wexp(hp_wide a) {
    hp_wide clamped = hp_wclamp(a, -60, 80);
    hp_wide twos = hp_wround(clamped * 1.44269504F);
    hp_wide x = clamped - twos * 0.693147181F;
    hp_wide series = 1 + x * (1 + x * (0.5F + x * (1.0F / 6 + x * (1.0F / 24 + x * (1.0F / 120)))));
    return series * hp_from_bits((hp_truncate(twos) + 127) << 23);
}

HP_INLINE hp_wide hp_gather(const float *table, hp_wide_int index) {
    hp_wide a = {0};
    for (int slot = 0; slot < HP_WIDTH; slot++) HP_SLOT(a, slot) = table[HP_SLOT(index, slot)];
    return a;
}

#if HP_WIDTH == 16
/* Transposes the 4 x 4 block in each quarter. */
HP_INLINE void hp_transpose4(const hp_wide in[4], hp_wide out[4]) {
    __m512 low01 = _mm512_unpacklo_ps(in[0], in[1]);
    __m512 low23 = _mm512_unpacklo_ps(in[2], in[3]);
    __m512 high01 = _mm512_unpackhi_ps(in[0], in[1]);
    __m512 high23 = _mm512_unpackhi_ps(in[2], in[3]);
    out[0] = _mm512_shuffle_ps(low01, low23, 0x44);
    out[1] = _mm512_shuffle_ps(low01, low23, 0xee);
    out[2] = _mm512_shuffle_ps(high01, high23, 0x44);
    out[3] = _mm512_shuffle_ps(high01, high23, 0xee);
}
#elif HP_WIDTH == 8
/* Transposes the 4 x 4 block in each half. */
HP_INLINE void hp_transpose4(const hp_wide in[4], hp_wide out[4]) {
    __m256 low01 = _mm256_unpacklo_ps(in[0], in[1]);
    __m256 low23 = _mm256_unpacklo_ps(in[2], in[3]);
    __m256 high01 = _mm256_unpackhi_ps(in[0], in[1]);
    __m256 high23 = _mm256_unpackhi_ps(in[2], in[3]);
    out[0] = _mm256_shuffle_ps(low01, low23, 0x44);
    out[1] = _mm256_shuffle_ps(low01, low23, 0xee);
    out[2] = _mm256_shuffle_ps(high01, high23, 0x44);
    out[3] = _mm256_shuffle_ps(high01, high23, 0xee);
}
#endif

/* Each slot reads the four floats from table[index] on: far cheaper than four gathers. */
HP_INLINE void hp_gather4(const float *table, hp_wide_int index, hp_wide out[4]) {
#if HP_WIDTH == 16
    hp_wide rows[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        __m512 row = _mm512_castps128_ps512(_mm_loadu_ps(table + index[i]));
        row = _mm512_insertf32x4(row, _mm_loadu_ps(table + index[i + 4]), 1);
        row = _mm512_insertf32x4(row, _mm_loadu_ps(table + index[i + 8]), 2);
        rows[i] = _mm512_insertf32x4(row, _mm_loadu_ps(table + index[i + 12]), 3);
    }
    hp_transpose4(rows, out);
#elif HP_WIDTH == 8
    hp_wide rows[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        rows[i] = _mm256_loadu2_m128(table + index[i + 4], table + index[i]);
    hp_transpose4(rows, out);
#else
    for (int i = 0; i < 4; i++) out[i] = hp_gather(table + i, index);
#endif
}

HP_INLINE void hp_scatter4(float *table, hp_wide_int index, const hp_wide in[4]) {
#if HP_WIDTH == 8
    hp_wide rows[4];
    hp_transpose4(in, rows);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        _mm256_storeu2_m128(table + index[i + 4], table + index[i], rows[i]);
#else
    for (int slot = 0; slot < HP_WIDTH; slot++)
        for (int i = 0; i < 4; i++) table[HP_SLOT(index, slot) + i] = HP_SLOT(in[i], slot);
#endif
}

#endif
