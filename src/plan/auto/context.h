/* The planning context: one cycle's road, traffic, constraints and goal, as the kernel of planner
 * `auto` sees them. They are floats in the prediction's frame, with s measured from the start. */
#ifndef HP_PLAN_AUTO_CONTEXT_H
#define HP_PLAN_AUTO_CONTEXT_H

#include "motion/margin.h"
#include "motion/speed_profile.h"
#include "plan/auto/decision.h"
#include "plan/auto/goal_view.h"
#include "plan/auto/reference_samples.h"

enum {
    HP_AUTO_STEPS = 80,
    HP_AUTO_FINE_STEPS = 32, /* from here on, only every second step is looked at */
    HP_AUTO_STOPS = 4
};

/* Further than any rollout gets, m. */
#define HP_AUTO_FAR 1e6F

/* The road at one point of the reference line. Kernels read it four floats at a time. */
typedef struct hp_road_row {
    float x, y, cos, sin;
    float curvature, steer, steer_slope, legal_speed;     /* see hp_reference_sample */
    float front_left, front_right, rear_left, rear_right; /* likewise */
    float safe_square, safe_accel; /* the most speed that makes all ahead, and half that's slope */
    float wanted;                  /* the offset to drive at */
    float exact_below;
    float space_right, space_left; /* the offsets that the rules and the decision allow */
    float aim_right, aim_left;     /* the decision keeps the steering's aim between these */
    float lane_center, lane_width; /* of the route's lane */
    float route_weight;            /* from 0 to 1: how soon the vehicle has to be in that lane */
    float padding;
    float goal_right, goal_left; /* as in hp_section */
    float time_to_goal;          /* at best, passing here at `flying_speed`; 0 with no deadline */
    float flying_speed;
} hp_road_row;

/* A future of an obstacle at one step. */
typedef struct hp_obstacle_view {
    hp_future_box box;
    float s, d, half_along, half_across, speed_along;
    float severity;     /* of touching it, as a share of a sure collision */
    float weight;       /* from 0 to 1: how much its nearness counts */
    float uncertainty;  /* how far along its way a guess may be out, m */
    hp_margin margin;   /* all 0 if keeping the distance is up to the other */
    float margin_speed; /* the margin grows with the vehicle's difference from this speed ... */
    float margin_bias;  /* ... plus this, m/s */
    float standoff;     /* more to leave when stopping behind it, m */
    float rear_gap;     /* to leave on moving in ahead of it, at its own speed; 0 for none, m */
    bool can_lead;      /* else the driver model does not follow it */
} hp_obstacle_view;

/* A place that the centre of the body must not pass between two times. */
typedef struct hp_stop_view {
    float s, from, until;
    bool optional;
} hp_stop_view;

typedef struct hp_context {
    const hp_setup *setup;
    const hp_scene *scene;
    hp_behavior behavior;
    hp_decision decision;
    hp_accel_limits limits; /* of the driver model */
    int hurry;              /* how far a deadline has raised them: 0 for not at all */
    double next_hurry_review;
    hp_reference_samples samples;
    const hp_reference_sample *row_samples;
    hp_road_row rows[HP_AUTO_ROWS];
    int row_count, first_row; /* the latter is a point of the line */
    float first_s, spacing;
    hp_obstacle_view *obstacles; /* `capacity` for each step that is looked at */
    int obstacle_counts[HP_AUTO_STEPS + 1], capacity;
    const hp_obstacle_view **near; /* the kernel's room to list those near a batch */
    hp_stop_view stops[HP_AUTO_STOPS];
    int stop_count;
    float halts[HP_AUTO_STEPS + 1]; /* where the driver model would be stopping */
    float end;                      /* of the corridor */
    double lock;                    /* hp_max_curvature */
    double curvature_rate;          /* the most that a tracker can follow, 1/(m s) */
    float tracking_gain;            /* hp_tracking_error_gain, at the start */
    float edge_floor;               /* the least clearance from an edge that is no fault */
    float space_excess;             /* how far outside the allowed space the vehicle starts */
    bool must_escape;     /* no plan within the allowed space has been free of collision */
    bool ignores_comfort; /* for a search that follows a failed one */
    hp_goal_view goal;
} hp_context;

bool hp_context_init(hp_context *context, const hp_setup *setup, hp_arena *arena);
void hp_context_update(hp_context *context, const hp_scene *scene);

/* No rollout gets further than this in that time. */
double hp_reach_after(const hp_scene *scene, double time);

/* The index, among the steps that are looked at, of such a step. */
static inline int hp_look_index(int step) {
    return step <= HP_AUTO_FINE_STEPS ? step : (step + HP_AUTO_FINE_STEPS) / 2;
}

static inline hp_obstacle_view *hp_obstacles_at(const hp_context *context, int step) {
    return context->obstacles + (ptrdiff_t)hp_look_index(step) * context->capacity;
}

static inline int hp_row_index(const hp_context *context, float s) {
    return (int)hp_clamp((double)((s - context->first_s) / context->spacing) + 0.5, 0,
                         context->row_count - 1);
}

static inline const hp_road_row *hp_row_at(const hp_context *context, float s) {
    return &context->rows[hp_row_index(context, s)];
}

/* ---- The stages of hp_context_update that have files of their own ---- */

/* Fills the rows' safe speeds, for some limits. */
void hp_set_safe_speeds(hp_context *context, const hp_accel_limits *limits);

/* Sets the limits, the rows' speeds and the wanted speed, for the goal's deadline if it has one. */
void hp_heed_deadline(hp_context *context);

void hp_view_obstacles(hp_context *context);

#endif
