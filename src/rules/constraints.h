/* What the rules of the road ask of one planning cycle. Planners read this, and know nothing of
 * lights, signs or markings. */
#ifndef HP_RULES_CONSTRAINTS_H
#define HP_RULES_CONSTRAINTS_H

#include "motion/body_span.h"
#include "predict/prediction.h"
#include "world/setup.h"

typedef enum hp_constraint_kind {
    HP_STOP,       /* stay behind `s`, for a light, a sign or a blocked way */
    HP_GIVE_WAY,   /* the same, for the road user `obstacle` */
    HP_SPEED_LIMIT /* keep to `speed` from `s` to `s_end` */
} hp_constraint_kind;

/* Distances are along the reference line, for the centre of the body. */
typedef struct hp_constraint {
    hp_constraint_kind kind;
    const char *reason;
    double s, s_end;
    double from, until; /* when a stop holds, s from now */
    double speed;
    int64_t obstacle;
    bool binds;         /* ordinary driving would get to the stop while it holds */
    bool optional;      /* with drive.obey_rules off, a goal's deadline may outweigh it */
    bool is_tight_spot; /* a planner that can reverse may go on from this stop */
} hp_constraint;

/* The space that the body may use at one place. A bound is infinite where only the road's edge is
 * one. */
typedef struct hp_space {
    hp_span own;     /* at any time */
    hp_span passing; /* to pass something, when that is safe */
    bool obstructed; /* something that will not move is in the way near here */
} hp_space;

enum {
    HP_MAX_CONSTRAINTS = 24,
    HP_SPACE_STRIDE = 4, /* points of the reference line to a row */
    HP_SPACE_ROWS = 320
};

typedef struct hp_constraints {
    hp_constraint list[HP_MAX_CONSTRAINTS]; /* nearest first; any more than fit are the furthest */
    int count;
    hp_space space[HP_SPACE_ROWS];
    int rows;
    double first_s, row_spacing;
    double
        route_lane_by; /* s by which the vehicle has to be in the route's lane; may be infinite */
    const hp_forecast *lead; /* the nearest vehicle ahead in the track, or NULL */
    bool pressed; /* a follower is coming up too fast to stop behind the vehicle in comfort */
    bool queuing; /* what stands ahead is waiting its turn, and is not to be passed */
    /* Why another route is wanted, or NULL, and the lane that it must avoid, or -1. */
    const char *reroute;
    int closed_lane;
} hp_constraints;

/* No constraints, and all the space. */
void hp_constraints_clear(hp_constraints *constraints);

static inline int hp_space_row(const hp_constraints *constraints, double s) {
    return (int)hp_clamp((s - constraints->first_s) / constraints->row_spacing + 0.5, 0,
                         constraints->rows - 1);
}

static inline const hp_space *hp_space_at(const hp_constraints *constraints, double s) {
    return &constraints->space[hp_space_row(constraints, s)];
}

/* The road's edges at s, drawn in to the space that may be used for passing. It always has room for
 * the vehicle on the reference line, and at the offset `d` where it is now. */
hp_span hp_usable_span(const hp_constraints *constraints, const hp_setup *setup, double s,
                       double d);

/* Whether a lane with its centre at that offset may be changed into. */
static inline bool hp_may_use_lane(const hp_constraints *constraints, double s, double center) {
    const hp_span *own = &hp_space_at(constraints, s)->own;
    return center > own->right && center < own->left;
}

#endif
