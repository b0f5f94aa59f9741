/* Kim IV: a swarm of steering sequences. Floats are in Frenet coordinates, with s from the start.
 */
#ifndef HP_PLAN_HIGHWAY_SWARM_H
#define HP_PLAN_HIGHWAY_SWARM_H

#include "math/random.h"
#include "plan/highway/long_term.h"

enum { HP_SWARM_STEPS = 30, HP_SWARM_CIRCLES = 24, HP_SWARM_SHAPES = 6 };

typedef struct hp_swarm_circle {
    float s, d;
    float reach; /* its radius and the vehicle's together */
} hp_swarm_circle;

/* The end of one step of the resampled trajectory. */
typedef struct hp_swarm_step {
    float speed, accel;
    float distance; /* driven during the step */
    float s, d;     /* of the reference */
    float bend;     /* the line's curvature during the step */
    float left, right;
    float steer_scale; /* the steering angle for 1 m/s² sideways, within reason */
    int circle_count;
    hp_swarm_circle circles[HP_SWARM_CIRCLES];
} hp_swarm_step;

/* The particles of one vector's width at most. */
typedef struct hp_particle_batch {
    float steer[HP_SWARM_STEPS][HP_MAX_WIDTH], velocity[HP_SWARM_STEPS][HP_MAX_WIDTH];
    float best[HP_SWARM_STEPS][HP_MAX_WIDTH];
    float best_rank[HP_MAX_WIDTH], best_violation[HP_MAX_WIDTH];
    float personal[HP_MAX_WIDTH], global[HP_MAX_WIDTH]; /* this move's pulls */
    float shift[HP_MAX_WIDTH], bandwidth[HP_MAX_WIDTH]; /* for hp_swarm_pursue */
} hp_particle_batch;

typedef struct hp_swarm {
    const hp_setup *setup;
    hp_random random;
    hp_particle_batch *batches;
    int batch_count;
    float shapes[HP_SWARM_SHAPES][HP_SWARM_STEPS]; /* smooth ways to vary a sequence */
    float d, heading, steer;                       /* at the start */
    float tracking_margin;                         /* from edges and circles */
    float speed_along, speed_across, accel_along, accel_across;
    hp_swarm_step steps[HP_SWARM_STEPS];
    float best[HP_SWARM_STEPS];
    float best_rank, best_violation;
} hp_swarm;

/* Sets each particle to what a simple steering law does about the reference, moved by `shift`. */
HP_DECLARE_KERNEL(void, hp_swarm_pursue, (const hp_swarm *swarm, hp_particle_batch *batch));

/* Kim (23) and (24) unless `first`, and then (29), keeping each particle's best. */
HP_DECLARE_KERNEL(void, hp_swarm_move,
                  (const hp_swarm *swarm, hp_particle_batch *batch, bool first));

bool hp_swarm_init(hp_swarm *swarm, const hp_setup *setup, hp_arena *arena);

/* Kim IV-A: fills the start and the steps. */
void hp_swarm_resample(hp_swarm *swarm, const hp_long_term *long_term, const hp_lane_path *path,
                       const hp_speed_profile *profile);

/* Starts from the plan being followed, if there is one. False if no particle is feasible. */
bool hp_swarm_optimize(hp_swarm *swarm, const hp_scene *scene);

void hp_swarm_trajectory(const hp_swarm *swarm, const hp_scene *scene, hp_trajectory *trajectory);

#endif
