/* Long searches are resumable. Each has a `begin`, and an `advance` that works until it is done or
 * its allowance is spent. The allowance is a count, so that results do not depend on the clock. */
#ifndef HP_MATH_WORK_H
#define HP_MATH_WORK_H

#include <stdbool.h>
#include <stdint.h>

typedef struct hp_work {
    int64_t left;
} hp_work;

/* What each operation counts for: about the nanoseconds that it takes on a desktop core. */
enum {
    HP_WORK_CELL_COPY = 2,        /* reading or writing a cell in order */
    HP_WORK_CELL_DISTANCE = 6,    /* a cell of the distance transform */
    HP_WORK_CELL_EXPANSION = 170, /* of a grid search */
    HP_WORK_LONG_EXPANSION = 280, /* ... with a variable step */
    HP_WORK_REGRESSION_TERM = 9,  /* of smoothing */
    HP_WORK_POSE = 60,            /* a pose of the body, against the distance field */
    HP_WORK_EXACT_CHECK = 150,    /* the body against the map, with a little for each ... */
    HP_WORK_CHECKED_COLUMN = 8,   /* ... column that it spans, and ... */
    HP_WORK_CHECKED_BOX = 12,     /* ... each obstacle */
    HP_WORK_PRIMITIVE = 130,      /* looking up and queueing a node of Hybrid A* */
    HP_WORK_SENSED_POINT = 400,
    HP_WORK_SENSED_CELL = 10,
    HP_WORK_DUBINS = 700,
    HP_WORK_REEDS_SHEPP = 5000,
    HP_WORK_LANE_LOOK = 4,        /* reading a lane, or an entry of the open list, in order */
    HP_WORK_LANE_EXPANSION = 300, /* of a search over lanes */
    HP_WORK_LINE_POINT = 40,      /* a point of a line, in one pass along it */
    HP_WORK_SPLINE_KNOT = 110,    /* fitting a knot once, and checking it */
    HP_WORK_DETOUR = 200000,      /* choosing the way round a bend that is too tight */
    HP_WORK_BODY_EDGE = 25,       /* the body against one edge of the road */
    HP_WORK_MAP_QUERY = 700       /* the lanes or edges near a point */
};

static inline hp_work hp_work_unlimited(void) { return (hp_work){INT64_MAX}; }
static inline void hp_work_spend(hp_work *work, int64_t amount) { work->left -= amount; }
/* From a setting, whose unit is a thousand of these. */
static inline hp_work hp_work_of(int setting) { return (hp_work){(int64_t)setting * 1000}; }

static inline bool hp_work_is_spent(const hp_work *work) { return work->left <= 0; }

/* Sets a part of the allowance aside. hp_work_return gives back what is left of it. */
static inline hp_work hp_work_share(hp_work *work, int divisor) {
    hp_work share = {work->left / divisor};
    work->left -= share.left;
    return share;
}
static inline void hp_work_return(hp_work *work, hp_work share) { work->left += share.left; }

#endif
