/* A curvature-continuous line, and the Frenet coordinates along it. */
#ifndef HP_WORLD_REFERENCE_LINE_H
#define HP_WORLD_REFERENCE_LINE_H

#include "math/arc.h"
#include "math/arena.h"

/* Near the centre of a bend, Frenet coordinates fold over. A metre along the line is never taken to
 * be less than this, m. */
#define HP_FRENET_FOLD 0.3

typedef struct hp_reference_point {
    hp_frame frame; /* on the line, along it */
    double heading; /* continuous along the line, so not wrapped */
    double curvature;
} hp_reference_point;

/* Evenly spaced points. Past either end the line carries straight on. */
typedef struct hp_reference_line {
    hp_reference_point *points;
    int count; /* at least 2 */
    double spacing, length;
} hp_reference_line;

typedef struct hp_frenet_point {
    double s; /* along the line */
    double d; /* to the left of it */
} hp_frenet_point;

/* The index of the point nearest to s. */
static inline int hp_reference_index(const hp_reference_line *line, double s) {
    return (int)hp_clamp(s / line->spacing + 0.5, 0, line->count - 1);
}

/* Fills the line's `count` points along arcs that all run one way. The line points the way that
 * they are driven, so backwards from a reversing vehicle. Returns the pose at their end. */
hp_frame hp_lay_arcs(hp_reference_line *line, hp_frame from, const hp_arc *arcs, int arc_count);

hp_reference_point hp_reference_at(const hp_reference_line *line, double s);

/* The change of curvature per metre. */
double hp_reference_curvature_slope(const hp_reference_line *line, double s);

hp_point hp_reference_to_world(const hp_reference_line *line, hp_frenet_point point);

/* The nearest point that can be reached by sliding from `hint`. It stays on its own branch where
 * the line crosses itself, and costs little when the hint is close. */
hp_frenet_point hp_reference_follow(const hp_reference_line *line, hp_point point, double hint);

/* The nearest point between two distances along the line. */
hp_frenet_point hp_reference_locate(const hp_reference_line *line, hp_point point, double from,
                                    double to);

#endif
