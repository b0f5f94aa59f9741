/* One step of one vector of slots: what the kernel works out, and what a cost reads. */
#ifndef HP_PLAN_AUTO_STEP_H
#define HP_PLAN_AUTO_STEP_H

#include "motion/collision_wide.h"
#include "motion/idm.h"
#include "motion/safe_gap.h"
#include "plan/auto/batch.h"

/* The vehicle and the settings, as floats. */
typedef struct hp_step_limits {
    int step;
    float period, time, scale;
    float axle, wheelbase, half_length, half_width;
    float lock, turn; /* the most curvature, and its most change in the step */
    float grip, brake, engine, power_speed, top_speed;
    float accel, decel, lateral_accel;  /* of the driver model */
    float comfort_accel, comfort_decel; /* past which a passenger would complain */
    float jerk;                         /* of ordinary driving */
    float hurried; /* 1 where a deadline makes every primitive urgent, else 0 */
    float wanted_speed;
    hp_wide_idm idm;
    float clearance; /* within which an obstacle costs something, m */
    bool guarded;    /* the guard will check this step */
} hp_step_limits;

/* The nearest obstacle ahead in the vehicle's track. */
typedef struct hp_lead {
    hp_wide gap, speed, weight, standoff;
    hp_wide is_guess; /* 1 or 0 */
} hp_lead;

typedef struct hp_step {
    const hp_context *context;
    const hp_step_limits *limits;
    hp_batch *batch;
    int first; /* slot */
    /* The motion. */
    hp_wide s_before, jerk;
    hp_wide lateral_accel; /* of the centre, without its sign */
    hp_wide swerve;        /* the part of that which the line does not ask for */
    hp_wide swing;         /* the part that comes from turning the wheels */
    /* The place. */
    hp_wide_pose center;
    hp_wide edge; /* clearance */
    hp_wide safe_speed, safe_accel, legal_speed;
    hp_wide wanted_offset, lane_center, lane_width, route_weight;
    hp_wide space_excess; /* how far outside the allowed space */
    /* The traffic. */
    hp_lead lead;
    hp_wide room; /* to where the driver model would come to rest */
    /* For a cost of each obstacle. */
    const hp_obstacle_view *obstacle;
    hp_wide_gaps gaps;
    hp_wide separation;
} hp_step;

HP_INLINE hp_wide hp_get(const hp_step *step, int field) {
    return hp_load(step->batch->fields[field] + step->first);
}
HP_INLINE void hp_set(const hp_step *step, int field, hp_wide value) {
    hp_store(step->batch->fields[field] + step->first, value);
}

/* The shares of the vehicle's limits that a rollout may use. The rest is the tracker's. */
HP_INLINE hp_step_limits hp_step_limits_for(const hp_context *context, int step, int stride) {
    const double lock_share = 0.95, turn_share = 0.93, grip_share = 0.88;
    const double brake_share = 0.85, engine_share = 0.9;
    const double guard_overlap = 0.3; /* s: what it will check within a few cycles counts too */
    /* Under the bound for comfort, with tracking error; and more for each level of hurry that is no
     * longer comfortable, m/s³. */
    const float ordinary_jerk = 3.55F, hurry_jerk = 2;
    const hp_setup *setup = context->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    const hp_automatic_settings *settings = &setup->settings->automatic;
    hp_accel_limits comfort = hp_comfort_limits(vehicle);
    double period = stride * HP_STEP;
    return (hp_step_limits){
        .step = step,
        .period = (float)period,
        .time = (float)(step * HP_STEP),
        .scale = (float)setup->scale,
        .axle = (float)vehicle->rear_axle,
        .wheelbase = (float)hp_wheelbase(vehicle),
        .half_length = (float)vehicle->length / 2,
        .half_width = (float)vehicle->width / 2,
        .lock = (float)(lock_share * context->lock),
        .turn = (float)(turn_share * context->curvature_rate * period),
        .grip = (float)(grip_share * hp_grip(vehicle)),
        .brake = (float)(brake_share * hp_brake_limit(vehicle)),
        .engine = (float)(engine_share * vehicle->max_accel),
        .power_speed = (float)vehicle->power_speed,
        .top_speed = (float)vehicle->max_speed,
        .accel = (float)context->limits.accel,
        .decel = (float)context->limits.decel,
        .lateral_accel = (float)context->limits.lateral,
        .comfort_accel = (float)hp_max(comfort.accel, context->limits.accel),
        .comfort_decel = (float)hp_max(comfort.decel, context->limits.decel),
        .jerk = ordinary_jerk + hurry_jerk * (float)hp_maxi(context->hurry - 1, 0),
        .hurried = context->hurry > 1,
        .wanted_speed = (float)context->behavior.speed,
        .idm = hp_idm_for_kernel(&(hp_idm){context->limits.accel, context->limits.decel,
                                           settings->headway, settings->stop_gap * setup->scale}),
        .clearance = (float)(settings->clearance * setup->scale),
        .guarded = step * HP_STEP <= setup->settings->guard.horizon + guard_overlap};
}

/* The row that each slot is nearest to. */
HP_INLINE hp_wide hp_row_of(const hp_context *context, hp_wide s) {
    return hp_wround(hp_wclamp((s - context->first_s) * (1 / context->spacing), 0,
                               (float)context->row_count - 1));
}

/* Four floats of each slot's row, from the one at an offset in bytes. */
HP_INLINE void hp_read_row(const hp_context *context, hp_wide row, size_t offset, hp_wide out[4]) {
    hp_gather4((const float *)context->rows + offset / sizeof(float),
               hp_truncate(row) * (int)(sizeof(hp_road_row) / sizeof(float)), out);
}

typedef struct hp_extent {
    float low, high;
} hp_extent;

HP_INLINE hp_extent hp_extent_across(hp_wide low, hp_wide high) {
    return (hp_extent){hp_wleast(low), -hp_wleast(-high)};
}

/* Of a field over the whole batch. It is the same at every width, since spare slots copy a
 * candidate. */
HP_INLINE hp_extent hp_extent_of(const hp_batch *batch, int field) {
    hp_wide low = hp_load(batch->fields[field]), high = low;
    for (int first = HP_WIDTH; first < batch->count; first += HP_WIDTH) {
        low = hp_wmin(low, hp_load(batch->fields[field] + first));
        high = hp_wmax(high, hp_load(batch->fields[field] + first));
    }
    return hp_extent_across(low, high);
}

/* The offset that the steering really aims for. A full stop needs all the grip, so it does not
 * steer round what the decision would pass. */
HP_INLINE hp_wide hp_aim_of(const hp_step *step) {
    hp_wide offset = hp_get(step, HP_OFFSET);
    return hp_select(
        hp_below(hp_get(step, HP_HELD_ACCEL), -2 * step->limits->comfort_decel), offset,
        hp_wmin(hp_wmax(offset, hp_get(step, HP_RIGHTMOST)), hp_get(step, HP_LEFTMOST)));
}

/* The share for which a fault of that depth counts. Past the guard's horizon the steps are long, so
 * a shallow one may not be real, and later cycles can mend it. */
HP_INLINE hp_wide hp_mendable(const hp_step_limits *limits, hp_wide depth) {
    const float least_share = 0.15F, full_depth = 0.3F; /* m, scaled */
    if (limits->guarded) return hp_splat(1);
    return hp_wmin(least_share + depth * (1 / (full_depth * limits->scale)), hp_splat(1));
}

/* Yan (2): inside this, a lead that brakes hard cannot be missed. */
HP_INLINE hp_wide hp_safe_gap_to_lead(const hp_step *step) {
    const float reaction_time = 0.3F; /* s */
    const float least_gap = 0.5F;     /* m, scaled */
    return hp_wide_gap_ahead(hp_splat(least_gap * step->limits->scale), reaction_time,
                             step->limits->brake, hp_get(step, HP_SPEED), step->lead.speed);
}

/* The speed that an empty road asks for here. */
HP_INLINE hp_wide hp_reference_speed(const hp_step *step) {
    return hp_wmin(step->safe_speed, hp_splat(step->limits->wanted_speed));
}

/* The share of that by which a speed falls short. */
HP_INLINE hp_wide hp_shortfall(const hp_step *step, hp_wide speed) {
    hp_wide reference = hp_reference_speed(step);
    return hp_positive(reference - speed) / hp_wmax(reference, hp_splat(step->limits->scale));
}

#endif
