#include "route/turn_in_road.h"

enum { MOST_SWEEPS = 15 };
/* A sweep grows by this angle at a time, rad. */
static const double sweep_step = 0.02;
/* The last part of the turn is left to the way back into the lane, rad. */
static const double remainder_angle = 0.4;

bool hp_turn_in_road(hp_arc_path *path, const hp_frame *target, const hp_arc_checker *checker,
                     hp_work *work) {
    double side = hp_to_frame(&path->end, target->origin).y < 0 ? -1 : 1;
    hp_point heading = hp_vector_to_frame(&path->end, target->axis);
    double left = HP_PI - atan2(side * heading.y, -heading.x) - remainder_angle;
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        double gear = sweep % 2 ? -1 : 1;
        hp_arc step = {gear * sweep_step / checker->curvature, gear * side * checker->curvature};
        hp_frame axle = path->end;
        int steps = 0;
        for (; left > 0 && hp_check_arc(checker, &axle, step, work) < INFINITY; steps++) {
            axle = hp_arc_end(&axle, step);
            left -= sweep_step;
        }
        if (steps == 0 && sweep > 0) return false;
        if (steps > 0 && !hp_arc_path_add(path, (hp_arc){steps * step.length, step.curvature}))
            return false;
        if (left <= 0) return true;
    }
    return false;
}
