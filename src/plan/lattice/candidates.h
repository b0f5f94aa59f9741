/* One cycle of the lattice, as the kernels see it: floats in the prediction's frame. Paths are of
 * the rear axle. A candidate is a path with a speed profile. */
#ifndef HP_PLAN_LATTICE_CANDIDATES_H
#define HP_PLAN_LATTICE_CANDIDATES_H

#include "plan/planner.h"

enum {
    HP_LATTICE_PATHS = 112,
    HP_LATTICE_PROFILES = 16,
    HP_LATTICE_STATIONS = 56,
    HP_LATTICE_SAMPLES = 256
};

typedef enum hp_rejection {
    HP_ACCEPTED,
    HP_NO_SPIRAL,
    HP_TOO_SHARP,
    HP_OFF_ROAD,
    HP_COLLIDES
} hp_rejection;

/* The reference line, every `sample_spacing` from the start's s less `behind`. */
typedef struct hp_lattice_sample {
    float x, y, cos, sin;
    float heading, curvature, last_offset, speed_limit;
    float left, right, wanted_offset, unused;
} hp_lattice_sample;

typedef struct hp_lattice_station {
    float x, y, heading, curvature;
    float s, d;      /* of the centre of the body; s is from the start */
    float clearance; /* from the edges, and from obstacles that stand */
    float unused;
} hp_lattice_station;

typedef struct hp_lattice_profile {
    float speed;          /* Li's first limit */
    float accel, decel;   /* of the trapezoid */
    float ramp_time;      /* the shortest ramp */
    float end, end_speed; /* a distance by which to have slowed to a speed */
    float penalty;
} hp_lattice_profile;

typedef struct hp_candidate_set {
    const hp_lattice_settings *settings;
    const hp_prediction *prediction;
    const hp_vehicle *vehicle;
    float scale, speed, accel, curvature; /* of the start */
    float wanted_speed, lateral_accel, decel;
    float curvature_rate;                      /* the most, 1/(m s) */
    float tracking_gain, most_tracking_margin; /* see motion/tracking_margin.h */
    float circles[8], radius;                  /* the cover, ahead of the rear axle */
    float behind, sample_spacing, station_spacing, preview;
    int steps, sure_steps; /* a collision after sure_steps costs, but does not reject */
    float dead_end;        /* the s past which the body meets the end of the road */
    struct {
        int first, last;
        bool open_ended;
        float s_min, s_max, d_min, d_max, speed_min, speed_max;
    } goal;
    hp_lattice_sample samples[HP_LATTICE_SAMPLES];

    int path_count;
    struct {
        float x[HP_LATTICE_PATHS], y[HP_LATTICE_PATHS], heading[HP_LATTICE_PATHS],
            curvature[HP_LATTICE_PATHS];
        float offset[HP_LATTICE_PATHS], bulge[HP_LATTICE_PATHS], length[HP_LATTICE_PATHS];
    } ends; /* with first guesses */
    struct {
        float cost[HP_LATTICE_PATHS]; /* INFINITY if there is no spiral */
        float free[HP_LATTICE_PATHS]; /* distance to the first road edge */
        float stop[HP_LATTICE_PATHS]; /* at which to be at rest, short of an edge or an obstacle */
        float bend_speed[HP_LATTICE_PATHS]; /* Li's second limit, (12) */
        float slow_at[HP_LATTICE_PATHS],
            slow_speed[HP_LATTICE_PATHS]; /* the limit that binds first */
    } paths;
    hp_lattice_station stations[HP_LATTICE_PATHS][HP_LATTICE_STATIONS];

    int profile_count;
    hp_lattice_profile profiles[HP_LATTICE_PROFILES];
    float costs[HP_LATTICE_PROFILES][HP_LATTICE_PATHS];
    int32_t rejections[HP_LATTICE_PROFILES][HP_LATTICE_PATHS];
} hp_candidate_set;

/* Fills `paths` and `stations` from `ends`. */
HP_DECLARE_KERNEL(void, hp_candidates_lay_paths, (hp_candidate_set * set));

/* Fills `costs` and `rejections`. */
HP_DECLARE_KERNEL(void, hp_candidates_evaluate, (hp_candidate_set * set));

/* One candidate, with times from 0 and in the prediction's frame. */
HP_DECLARE_KERNEL(void, hp_candidates_trace,
                  (const hp_candidate_set *set, int profile, int path, hp_trajectory *trajectory));

/* The lattice planner's candidates, after a cycle. */
hp_candidate_set *hp_lattice_candidates(void *planner);

#endif
