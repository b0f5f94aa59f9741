#include "motion/road_bounds_wide.h"
#include "plan/highway/swarm.h"

static const double series_steer = 0.8; /* rad, up to which the series for the tangent holds */
static const double grip_share = 0.95;  /* the rest is the tracker's */
/* Scaled metres from an edge or a circle, that has a cost. */
static const float cushion_depth = 0.15F;
static const float cushion_weight = 100.0F; /* over that of leaving the reference */
/* These rank an infeasible particle behind every feasible one. */
static const float infeasible_rank = 1e12F, violation_rank = 1e14F;

/* The steering laws that seed the swarm: heading from offset, and curvature from heading. */
static const float offset_gain = 0.4F;         /* with the next, well damped */
static const float steering_lag_share = 0.22F; /* of the way to the wanted curvature, in a step */
static const float steepest_approach = 0.6F;   /* rad from the line */

static const float per_second = (float)(1 / HP_STEP);

typedef struct limits {
    float lock, turn; /* of the steering, and of its change in a step */
    float per_wheelbase, rear_axle, half_length, half_width, scale;
} limits;

typedef struct rollout {
    hp_wide s, d, heading, steer, curvature;
    hp_wide along, across; /* speeds over the last step */
    hp_wide sine, cosine;  /* of its course */
} rollout;

static limits limits_of(const hp_setup *setup) {
    const hp_vehicle *vehicle = setup->vehicle;
    return (limits){(float)hp_min(vehicle->max_steer, series_steer),
                    (float)(vehicle->max_steer_rate * HP_STEP),
                    (float)(1 / hp_wheelbase(vehicle)),
                    (float)vehicle->rear_axle,
                    (float)vehicle->length / 2,
                    (float)vehicle->width / 2,
                    (float)setup->scale};
}

/* Series for the angles of ordinary driving: the winner is driven again exactly, and guarded. */
HP_INLINE hp_wide tangent(hp_wide x) {
    hp_wide xx = x * x;
    return x + x * xx * (1.0F / 3 + xx * (2.0F / 15 + xx * 0.073F));
}

HP_INLINE rollout start_of(const hp_swarm *swarm, const limits *limit) {
    return (rollout){.d = hp_splat(swarm->d),
                     .heading = hp_splat(swarm->heading),
                     .steer = hp_splat(swarm->steer),
                     .curvature = tangent(hp_splat(swarm->steer)) * limit->per_wheelbase,
                     .along = hp_splat(swarm->speed_along),
                     .across = hp_splat(swarm->speed_across)};
}

/* Kim (26)-(28) for the centre of the body, on a road that bends, by the midpoint rule. */
HP_INLINE void advance(rollout *at, const limits *limit, const hp_swarm_step *step, hp_wide steer) {
    steer = hp_wmin(hp_wmax(steer, at->steer - limit->turn), at->steer + limit->turn);
    at->steer = hp_wclamp(steer, -limit->lock, limit->lock);
    hp_wide curvature = tangent(at->steer) * limit->per_wheelbase;
    hp_wide mean = (at->curvature + curvature) * 0.5F;
    hp_wide squeeze = hp_wclamp(step->bend * at->d, -0.5F, 0.5F);
    hp_wide stretch = 1 + squeeze * (1 + squeeze);
    hp_wide x =
        hp_wclamp(at->heading + (mean - step->bend * stretch) * (step->distance / 2), -1.5F, 1.5F);
    hp_wide xx = x * x;
    at->sine = x + x * xx * (-1.0F / 6 + xx * (1.0F / 126));
    at->cosine = 1 + xx * (-0.5F + xx * (1.0F / 25));
    hp_wide slip = limit->rear_axle * mean;
    hp_wide ds = (at->cosine - slip * at->sine) * stretch * step->distance;
    hp_wide dd = (at->sine + slip * at->cosine) * step->distance;
    at->s += ds;
    at->d += dd;
    at->heading += mean * step->distance - step->bend * ds;
    at->curvature = curvature;
    at->along = ds * per_second;
    at->across = dd * per_second;
}

/* How deep the two circles reach into an obstacle's, or the body over an edge; negative if clear.
 */
HP_INLINE hp_wide intrusion(const rollout *at, const limits *limit, const hp_swarm_step *step) {
    hp_wide swing =
        hp_wabs(at->sine + limit->rear_axle * step->bend) * limit->half_length + limit->half_width;
    hp_wide deepest =
        -hp_wide_bound_clearance(at->d, swing, hp_splat(step->right), hp_splat(step->left));
    hp_wide ahead = at->cosine * (limit->half_length / 2);
    hp_wide aside = at->sine * (limit->half_length / 2);
    for (int i = 0; i < step->circle_count; i++) {
        const hp_swarm_circle *circle = &step->circles[i];
        hp_wide s = circle->s - at->s;
        hp_wide d = circle->d - at->d;
        hp_wide nearer = hp_wmin(hp_wsquare(s - ahead) + hp_wsquare(d - aside),
                                 hp_wsquare(s + ahead) + hp_wsquare(d + aside));
        deepest =
            hp_wmax(deepest, (circle->reach * circle->reach - nearer) * (0.5F / circle->reach));
    }
    return deepest;
}

static void evaluate(const hp_swarm *swarm, hp_particle_batch *batch, int slot,
                     const limits *limit) {
    const hp_highway_settings *weights = &swarm->setup->settings->highway;
    const float most =
        (float)hp_min(weights->emergency_decel, grip_share * hp_grip(swarm->setup->vehicle));
    const float cushion = cushion_depth * limit->scale + swarm->tracking_margin;
    rollout at = start_of(swarm, limit);
    hp_wide along = hp_splat(swarm->accel_along), across = hp_splat(swarm->accel_across);
    hp_wide off = {0}, accels[2] = {off, off}, jerks[2] = {off, off}, violation = {0},
            pressure = {0};
    for (int i = 0; i < HP_SWARM_STEPS; i++) {
        const hp_swarm_step *step = &swarm->steps[i];
        hp_wide was_along = at.along, was_across = at.across;
        advance(&at, limit, step, hp_load(batch->steer[i] + slot));
        hp_store(batch->steer[i] + slot, at.steer);
        hp_wide new_along = (at.along - was_along) * per_second;
        hp_wide new_across = (at.across - was_across) * per_second;
        off += hp_wsquare(at.s - step->s) + hp_wsquare(at.d - step->d);
        accels[0] += new_along * new_along;
        accels[1] += new_across * new_across;
        jerks[0] += hp_wsquare(new_along - along);
        jerks[1] += hp_wsquare(new_across - across);
        along = new_along;
        across = new_across;
        /* Kim (35), with what the bend takes. */
        hp_wide sideways = at.curvature * (step->speed * step->speed);
        violation += hp_positive(sideways * sideways + (step->accel * step->accel - most * most));
        hp_wide depth = intrusion(&at, limit, step);
        violation += hp_positive(depth);
        pressure += hp_wsquare(hp_positive(depth + cushion));
    }
    hp_wide fitness = (float)weights->reference_weight * (off + cushion_weight * pressure) +
                      (float)weights->accel_along_weight * accels[0] +
                      (float)weights->accel_across_weight * accels[1] +
                      ((float)weights->jerk_along_weight * jerks[0] +
                       (float)weights->jerk_across_weight * jerks[1]) *
                          (per_second * per_second);
    /* An infinite cost would give a wholly infeasible swarm no direction. */
    hp_wide rank =
        hp_select(hp_above(violation, 0), infeasible_rank + violation * violation_rank, fitness);
    hp_mask better = hp_less(rank, hp_load(batch->best_rank + slot));
    if (!hp_any(better)) return;
    hp_store(batch->best_rank + slot, hp_select(better, rank, hp_load(batch->best_rank + slot)));
    hp_store(batch->best_violation + slot,
             hp_select(better, violation, hp_load(batch->best_violation + slot)));
    for (int i = 0; i < HP_SWARM_STEPS; i++)
        hp_store(batch->best[i] + slot, hp_select(better, hp_load(batch->steer[i] + slot),
                                                  hp_load(batch->best[i] + slot)));
}

static void update_velocity(const hp_swarm *swarm, hp_particle_batch *batch, int slot) {
    const float inertia = (float)swarm->setup->settings->highway.inertia;
    hp_wide personal = hp_load(batch->personal + slot), global = hp_load(batch->global + slot);
    hp_wide fastest = {0};
    for (int i = 0; i < HP_SWARM_STEPS; i++) {
        hp_wide steer = hp_load(batch->steer[i] + slot);
        hp_wide velocity = inertia * hp_load(batch->velocity[i] + slot) +
                           personal * (hp_load(batch->best[i] + slot) - steer) +
                           global * (swarm->best[i] - steer);
        hp_store(batch->velocity[i] + slot, velocity);
        fastest = hp_wmax(fastest, hp_wabs(velocity) * (1 / swarm->steps[i].steer_scale));
    }
    /* The paper's coefficients are unstable. The whole velocity is cut, so that it stays smooth. */
    hp_wide cut = 1 / hp_wmax(fastest, hp_splat(1));
    for (int i = 0; i < HP_SWARM_STEPS; i++) {
        hp_wide velocity = hp_load(batch->velocity[i] + slot) * cut;
        hp_store(batch->velocity[i] + slot, velocity);
        hp_store(batch->steer[i] + slot, hp_load(batch->steer[i] + slot) + velocity);
    }
}

void HP_KERNEL(hp_swarm_move)(const hp_swarm *swarm, hp_particle_batch *batch, bool first) {
    limits limit = limits_of(swarm->setup);
    for (int slot = 0; slot < HP_MAX_WIDTH; slot += HP_WIDTH) {
        if (!first) update_velocity(swarm, batch, slot);
        evaluate(swarm, batch, slot, &limit);
    }
}

void HP_KERNEL(hp_swarm_pursue)(const hp_swarm *swarm, hp_particle_batch *batch) {
    enum { PREVIEW = 9 };
    limits limit = limits_of(swarm->setup);
    for (int slot = 0; slot < HP_MAX_WIDTH; slot += HP_WIDTH) {
        hp_wide bandwidth = hp_load(batch->bandwidth + slot);
        rollout at = start_of(swarm, &limit);
        hp_wide before = hp_splat(swarm->steps[0].bend);
        for (int i = 0; i < HP_SWARM_STEPS; i++) {
            const hp_swarm_step *step = &swarm->steps[i];
            float ahead = swarm->steps[hp_mini(i + PREVIEW, HP_SWARM_STEPS - 1)].d;
            hp_wide gain = bandwidth * (1 / hp_maxf(step->speed, 2 * limit.half_length));
            hp_wide wanted =
                hp_wclamp(offset_gain * gain * (ahead + hp_load(batch->shift + slot) - at.d),
                          -steepest_approach, steepest_approach);
            hp_wide bend = step->bend / hp_wmax(1 - step->bend * at.d, hp_splat(0.3F));
            hp_wide extra = at.curvature - before;
            extra += steering_lag_share * bandwidth *
                     (gain * (wanted - at.heading - limit.rear_axle * bend) - extra);
            before = bend;
            hp_wide x = hp_wclamp((bend + extra) * (1 / limit.per_wheelbase), -1, 1);
            advance(&at, &limit, step, x / (1 + 0.3F * x * x));
            hp_store(batch->steer[i] + slot, at.steer);
        }
    }
}
