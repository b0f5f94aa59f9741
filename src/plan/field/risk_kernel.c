/* Lu (12), a point in each slot. */
#include "plan/field/risk_kernel.h"

#include "plan/field/gaussians.h"

void HP_KERNEL(hp_risk_add)(const hp_field_shape *shape, const hp_field_slice *slice, int count,
                            const float *s, const float *d, const float *speed_along,
                            const float *speed_across, float *sums) {
    for (int i = 0; i < count; i += HP_WIDTH) {
        hp_wide sum = hp_load(sums + i);
        hp_wide sideways = speed_across ? hp_load(speed_across + i) : hp_splat(0);
        for (int j = 0; j < slice->count; j++) {
            hp_gaussian along[2];
            hp_gaussian across[2];
            hp_gaussians_along(shape, &slice->sources[j], hp_load(s + i), hp_load(speed_along + i),
                               along);
            if (!hp_any(hp_below(hp_wmin(hp_wsquare(along[0].z), hp_wsquare(along[1].z)),
                                 HP_GAUSSIAN_CUTOFF)))
                continue;
            hp_gaussians_across(shape, &slice->sources[j], hp_load(d + i), sideways, across);
#pragma GCC unroll 2
            for (int n = 0; n < 2; n++)
                sum += hp_gaussian_value(along[n].height * across[n].height,
                                         hp_wsquare(along[n].z) + hp_wsquare(across[n].z));
        }
        hp_store(sums + i, sum);
    }
}
