#include "plan/highway/swarm.h"

#include <string.h>

static const double least_scatter = 0.15; /* its cube scales a particle's random change */
/* In m/s² sideways; the first shape never returns, so it gets less. */
static const float shape_scatter = 0.25F, drift_scatter = 0.08F;

bool hp_swarm_init(hp_swarm *swarm, const hp_setup *setup, hp_arena *arena) {
    swarm->setup = setup;
    swarm->random.state = setup->seed;
    swarm->batch_count = HP_PADDED(setup->settings->highway.particles) / HP_MAX_WIDTH;
    swarm->batches = HP_NEW(arena, hp_particle_batch, swarm->batch_count);
    /* Each starts from the present steering. */
    for (int k = 0; k < HP_SWARM_SHAPES; k++)
        for (int i = 0; i < HP_SWARM_STEPS; i++)
            swarm->shapes[k][i] = (float)sin((k + 0.5) * HP_PI * (i + 1) / HP_SWARM_STEPS);
    return swarm->batches != NULL;
}

static float draw(hp_swarm *swarm, double low, double high) {
    return (float)hp_random_uniform(&swarm->random, low, high);
}

/* A particle near `center`, by anything from a few mm/s² to about 1 m/s² sideways. */
static void scatter(hp_swarm *swarm, const float *center, hp_particle_batch *batch, int slot) {
    float size = draw(swarm, least_scatter, 1);
    float weights[HP_SWARM_SHAPES];
    for (int k = 0; k < HP_SWARM_SHAPES; k++)
        weights[k] = draw(swarm, -1, 1) * size * size * size * (k ? shape_scatter : drift_scatter);
    for (int i = 0; i < HP_SWARM_STEPS; i++) {
        float change = 0;
        for (int k = 0; k < HP_SWARM_SHAPES; k++) change += weights[k] * swarm->shapes[k][i];
        batch->steer[i][slot] = center[i] + change * swarm->steps[i].steer_scale;
    }
}

static void move_batch(hp_swarm *swarm, hp_particle_batch *batch, bool first) {
    const hp_highway_settings *settings = &swarm->setup->settings->highway;
    for (int slot = 0; slot < HP_MAX_WIDTH; slot++) {
        if (first) batch->best_rank[slot] = INFINITY;
        batch->personal[slot] = draw(swarm, 0, settings->personal_pull);
        batch->global[slot] = draw(swarm, 0, settings->global_pull);
    }
    if (first) memset(batch->velocity, 0, sizeof batch->velocity);
    HP_PICK_KERNEL(hp_swarm_move, swarm->setup->isa)(swarm, batch, first);
    int winner = -1;
    for (int slot = 0; slot < HP_MAX_WIDTH; slot++) {
        if (!(batch->best_rank[slot] < swarm->best_rank)) continue;
        swarm->best_rank = batch->best_rank[slot];
        winner = slot;
    }
    if (winner < 0) return;
    swarm->best_violation = batch->best_violation[winner];
    for (int i = 0; i < HP_SWARM_STEPS; i++) swarm->best[i] = batch->best[i][winner];
}

/* The first batch: the last plan, and steering laws of several bandwidths and offsets. */
static void seed(hp_swarm *swarm, const hp_scene *scene) {
    static const float shifts[HP_MAX_WIDTH] = {0,    0,     0,    0,     0.3F, -0.3F, 0.6F, -0.6F,
                                               0.9F, -0.9F, 0.6F, -0.6F, 1.3F, -1.3F, 2,    -2};
    static const float bandwidths[HP_MAX_WIDTH] = {2, 1.4F, 2, 2.8F, 2, 2, 2, 2,
                                                   2, 2,    3, 3,    3, 3, 2, 2};
    hp_particle_batch *batch = swarm->batches;
    for (int slot = 0; slot < HP_MAX_WIDTH; slot++) {
        batch->shift[slot] = shifts[slot] * (float)swarm->setup->scale;
        batch->bandwidth[slot] = bandwidths[slot];
    }
    HP_PICK_KERNEL(hp_swarm_pursue, swarm->setup->isa)(swarm, batch);
    const hp_trajectory *last = scene->previous;
    int skipped = last ? (int)((scene->start.time - last->points[0].time) / HP_STEP + 0.5) : 0;
    for (int i = 0; last && i < HP_SWARM_STEPS; i++)
        batch->steer[i][0] = (float)hp_steer_for(
            swarm->setup->vehicle,
            last->points[hp_clampi(skipped + i + 1, 0, last->count - 1)].curvature);
}

bool hp_swarm_optimize(hp_swarm *swarm, const hp_scene *scene) {
    swarm->best_rank = swarm->best_violation = INFINITY;
    seed(swarm, scene);
    move_batch(swarm, swarm->batches, true);
    for (int i = 1; i < swarm->batch_count; i++) {
        for (int slot = 0; slot < HP_MAX_WIDTH; slot++)
            scatter(swarm, swarm->best, &swarm->batches[i], slot);
        move_batch(swarm, &swarm->batches[i], true);
    }
    for (int move = 0; move < swarm->setup->settings->highway.iterations; move++)
        for (int i = 0; i < swarm->batch_count; i++) move_batch(swarm, &swarm->batches[i], false);
    return swarm->best_violation == 0;
}

void hp_swarm_trajectory(const hp_swarm *swarm, const hp_scene *scene, hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = swarm->setup->vehicle;
    trajectory->count = HP_SWARM_STEPS + 1;
    trajectory->points[0] = scene->start;
    for (int i = 0; i < HP_SWARM_STEPS; i++) {
        const hp_waypoint *from = &trajectory->points[i];
        trajectory->points[i + 1] = hp_waypoint_advance(
            from, vehicle, HP_STEP, (swarm->steps[i].speed - from->speed) / HP_STEP,
            hp_curvature_for(vehicle, swarm->best[i]), false);
    }
    hp_trajectory_derive(trajectory, vehicle);
}
