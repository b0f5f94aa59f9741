/* hairpin/risk.h: the obstacle field without a scene. */
#include "math/error.h"
#include "math/quintic.h"
#include "plan/field/obstacle_field.h"
#include "predict/obstacle.h"

hp_point hp_risk_estimate_accel(hp_point own, hp_point relative, double own_heading,
                                double obstacle_heading) {
    hp_frame here = hp_frame_at(0, 0, own_heading);
    hp_frame there = hp_frame_at(0, 0, obstacle_heading);
    return hp_vector_to_frame(&there, hp_sub(own, hp_vector_from_frame(&here, relative)));
}

static hp_status check_obstacles(const hp_risk_def *def, hp_error *error) {
    if (def->obstacle_count < 0 || (def->obstacle_count > 0 && !def->obstacles))
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "obstacle_count is %d, with no such obstacles",
                       def->obstacle_count);
    for (int i = 0; i < def->obstacle_count; i++) {
        const hp_risk_obstacle *it = &def->obstacles[i];
        double sum = fabs(it->s) + fabs(it->d) + fabs(it->speed_along) + fabs(it->speed_across) +
                     fabs(it->accel_along) + fabs(it->accel_across) + it->length + it->width +
                     it->mass;
        if (!(sum < 1e12 && it->length >= 0 && it->width >= 0 && it->mass >= 0))
            return HP_FAIL(error, HP_ERROR_ARGUMENT,
                           "obstacle %d needs finite values, and no negative size or mass", i);
    }
    return HP_OK;
}

static hp_status check_batch(const hp_risk_batch *batch, hp_error *error) {
    if (batch->count < 0 || batch->steps < 1 || !(batch->period >= 0 && batch->period < 1e6))
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "a batch needs at least 1 step, and no negative count or period");
    if (!batch->s || !batch->d || !batch->speed_along)
        return HP_FAIL(error, HP_ERROR_ARGUMENT, "a batch needs s, d and speed_along");
    /* The kernel would take such a point for one far from everything. */
    for (ptrdiff_t i = 0; i < (ptrdiff_t)batch->count * batch->steps; i++)
        if (!isfinite(batch->s[i] + batch->d[i] + batch->speed_along[i] +
                      (batch->speed_across ? batch->speed_across[i] : 0)))
            return HP_FAIL(error, HP_ERROR_ARGUMENT, "point %d of trajectory %d is not finite",
                           (int)(i / batch->count), (int)(i % batch->count));
    return HP_OK;
}

static hp_risk_obstacle obstacle_at(hp_risk_obstacle obstacle, double time) {
    double forwards = obstacle.speed_along < 0 ? -1 : 1;
    hp_jet along = hp_jet_coast(
        (hp_jet){0, forwards * obstacle.speed_along, forwards * obstacle.accel_along}, time);
    obstacle.s += forwards * along.value;
    obstacle.speed_along = forwards * along.rate;
    if (time > 0) obstacle.accel_along = forwards * along.accel;
    obstacle.d += obstacle.speed_across * time;
    obstacle.mass = hp_obstacle_mass(
        &(hp_obstacle){.type = obstacle.type,
                       .pose = {.length = obstacle.length, .width = obstacle.width},
                       .mass = obstacle.mass});
    return obstacle;
}

static void score(const hp_risk_def *def, const hp_risk_batch *batch, float *risk) {
    enum { AT_ONCE = 32 };
    hp_field_shape shape = hp_field_shape_for(def->vehicle, def->settings);
    hp_field_source sources[AT_ONCE];
    for (int i = 0; i < batch->count; i++) risk[i] = 0;
    for (int k = 0; k < batch->steps; k++) {
        ptrdiff_t row = (ptrdiff_t)k * batch->count;
        for (int first = 0; first < def->obstacle_count; first += AT_ONCE) {
            hp_field_slice slice = {sources, hp_mini(def->obstacle_count - first, AT_ONCE)};
            for (int j = 0; j < slice.count; j++) {
                hp_risk_obstacle then = obstacle_at(def->obstacles[first + j], k * batch->period);
                sources[j] = hp_field_source_for(&then, def->vehicle, &def->settings->field);
            }
            hp_obstacle_field_add(&shape, &slice, batch->count, batch->s + row, batch->d + row,
                                  batch->speed_along + row,
                                  batch->speed_across ? batch->speed_across + row : NULL, risk);
        }
    }
    for (int i = 0; i < batch->count; i++) risk[i] /= (float)batch->steps;
}

hp_status hp_risk_score(const hp_risk_def *def, const hp_risk_batch *batch, float *risk,
                        hp_error *error) {
    if (!def || !batch || !risk)
        return HP_FAIL(error, HP_ERROR_ARGUMENT,
                       "hp_risk_score needs a definition, a batch and a place for the risks");
    hp_risk_def whole = *def;
    hp_vehicle vehicle;
    hp_settings settings;
    if (!def->vehicle) {
        HP_TRY(hp_vehicle_named(NULL, &vehicle, error));
        whole.vehicle = &vehicle;
    }
    if (!def->settings) {
        hp_settings_default(&settings);
        whole.settings = &settings;
    }
    HP_TRY(hp_vehicle_check(whole.vehicle, error));
    HP_TRY(hp_settings_check(whole.settings, error));
    HP_TRY(check_obstacles(def, error));
    HP_TRY(check_batch(batch, error));
    score(&whole, batch, risk);
    return HP_OK;
}
