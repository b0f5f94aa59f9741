#include "math/isa.h"

bool hp_isa_available(hp_isa isa) {
#if defined(HP_EMULATE_AVX512)
    if (isa == HP_ISA_AVX512) return true;
#elif defined(__x86_64__)
    if (isa == HP_ISA_AVX2) return __builtin_cpu_supports("avx2");
    if (isa == HP_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
#elif defined(__aarch64__)
    if (isa == HP_ISA_NEON) return true;
#endif
    return isa == HP_ISA_PLAIN;
}

hp_isa hp_isa_choose(hp_isa wanted) {
    if (hp_isa_available(wanted)) return wanted;
    int isa = HP_ISA_COUNT - 1;
    while (!hp_isa_available((hp_isa)isa)) isa--;
    return (hp_isa)isa;
}
