/* Choosing a vector kernel at run time. A file named *_kernel.c is compiled once for each
 * instruction set, and names its entry points with HP_KERNEL from math/wide.h. */
#ifndef HP_MATH_ISA_H
#define HP_MATH_ISA_H

#include <stdbool.h>

/* In the order of the setting pilot.vector. */
typedef enum hp_isa {
    HP_ISA_BEST,
    HP_ISA_PLAIN,
    HP_ISA_NEON,
    HP_ISA_AVX2,
    HP_ISA_AVX512,
    HP_ISA_COUNT
} hp_isa;

/* Arrays that kernels read a vector at a time are padded to a multiple of this. */
#define HP_MAX_WIDTH 16
#define HP_PADDED(count) (((count) + HP_MAX_WIDTH - 1) / HP_MAX_WIDTH * HP_MAX_WIDTH)

bool hp_isa_available(hp_isa isa);

/* `wanted` if this processor has it, else the widest that it does have. */
hp_isa hp_isa_choose(hp_isa wanted);

/* HP_DECLARE_KERNEL(void, name, (int x)) declares every build of a kernel, and
 * HP_PICK_KERNEL(name, isa)(x) calls one. */
#define HP_DECLARE_KERNEL(type, name, parameters)                                                  \
    type name##_plain parameters;                                                                  \
    type name##_neon parameters;                                                                   \
    type name##_avx2 parameters;                                                                   \
    type name##_avx512 parameters

#if defined(__x86_64__)
#define HP_PICK_KERNEL(name, isa)                                                                  \
    ((isa) == HP_ISA_AVX512 ? name##_avx512 : (isa) == HP_ISA_AVX2 ? name##_avx2 : name##_plain)
#elif defined(__aarch64__)
#define HP_PICK_KERNEL(name, isa) ((isa) == HP_ISA_NEON ? name##_neon : name##_plain)
#else
#define HP_PICK_KERNEL(name, isa) ((void)(isa), name##_plain)
#endif

#endif
