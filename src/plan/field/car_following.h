/* The speed along the road, which the paper holds constant: car following in one lane. */
#ifndef HP_PLAN_FIELD_CAR_FOLLOWING_H
#define HP_PLAN_FIELD_CAR_FOLLOWING_H

#include "math/quintic.h"
#include "plan/behavior.h"
#include "plan/field/obstacle_field.h"

static const double hp_field_side_gap = 0.15; /* m, scaled, between the bodies */

/* The field has a slice every second step, and the path a knot every second slice. */
enum {
    HP_PATH_KNOTS = 12,
    HP_FIELD_SLICES = 2 * HP_PATH_KNOTS + 1,
    HP_FIELD_STEPS = 4 * HP_PATH_KNOTS + 1
};
#define HP_SLICE_TIME (2 * HP_STEP)

/* What one cycle of the field planner knows. Every s is measured from the start. */
typedef struct hp_field_scene {
    const hp_scene *scene;
    const hp_field_settings *settings;
    double scale;
    hp_behavior behavior;
    hp_obstacle_field obstacles;
    hp_jet along;                         /* the start's s, by time */
    hp_jet path;                          /* its offset, by s */
    double tracking_margin;               /* from edges and obstacles, m */
    double target;                        /* the target lane's offset */
    double last_offsets[HP_FIELD_SLICES]; /* of the last plan; the target's if there is none */
    /* The foremost that is behind it and whose future is given, so that it will not brake; or NULL.
     */
    const hp_field_source *followers[HP_FIELD_SLICES];
    bool *heeded; /* scratch, one for each forecast */
} hp_field_scene;

typedef struct hp_following_mode {
    double offset; /* it follows the traffic there */
    int ignored;   /* ... but for this forecast; or -1 */
    double accel;  /* if not NAN, it keeps this acceleration and heeds nothing */
} hp_following_mode;

typedef struct hp_following_profile {
    hp_following_mode mode;
    hp_jet along[HP_FIELD_STEPS];
    int leader;          /* the forecast that holds it back at the end; or -1 */
    double speed_target; /* the speed that this way of driving promises, m/s */
} hp_following_profile;

void hp_following_profile_make(const hp_field_scene *field, hp_following_mode mode,
                               hp_following_profile *profile);

/* The gap that car following wants behind a source. */
double hp_field_follow_gap(const hp_field_scene *field, const hp_field_source *source,
                           double speed);

/* How far from a source's centre, sideways, the vehicle's centre has to stay. */
static inline double hp_field_lateral_margin(const hp_field_scene *field,
                                             const hp_field_source *source) {
    return (double)source->across.touch + hp_field_side_gap * field->scale + field->tracking_margin;
}

/* Fills `followers`. */
void hp_field_find_followers(hp_field_scene *field);

static inline const hp_forecast *hp_field_forecast(const hp_field_scene *field, int index) {
    return &field->scene->prediction->forecasts[index];
}

#endif
