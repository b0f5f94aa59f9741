/* What a rollout needs to know of the corridor and that never changes, for the stretch ahead. */
#ifndef HP_PLAN_AUTO_REFERENCE_SAMPLES_H
#define HP_PLAN_AUTO_REFERENCE_SAMPLES_H

#include "world/setup.h"

enum { HP_AUTO_ROWS = 1024 };

/* At one point of the reference line. */
typedef struct hp_reference_sample {
    float steer, steer_slope; /* the rear axle's curvature that keeps the centre on the line */
    float front_left, front_right, rear_left, rear_right; /* the edges, for the body's two ends */
    /* Where those edges leave less clearance than this, the map's own must be asked. */
    float exact_below;
    float wanted;          /* hp_wanted_offset */
    float legal_speed;     /* hp_legal_speed */
    float steering_square; /* of the most speed that the steering's rate and that limit allow */
    float radius;          /* of the line */
} hp_reference_sample;

/* A window that slides along the corridor, so that its size does not depend on the route's. */
typedef struct hp_reference_samples {
    hp_reference_sample all[2 * HP_AUTO_ROWS];
    int first, count; /* the points of the line that it holds */
    int revision;     /* of the setup */
    double slip;      /* from the body to the line, after the last of them, rad */
} hp_reference_samples;

/* Gives the sample at point `first`, with those up to `last` after it: HP_AUTO_ROWS at most. */
const hp_reference_sample *hp_sample_reference(hp_reference_samples *samples, const hp_setup *setup,
                                               int first, int last);

#endif
