/* On a road or path, planners steer round obstacles, and not round points. So what the sensors see
 * within the corridor becomes a few boxes that hold all of it, and little else. */
#ifndef HP_PILOT_SENSED_BOXES_H
#define HP_PILOT_SENSED_BOXES_H

#include "plan/planner.h"

/* With more points than this in all, only every second or third is used. */
enum { HP_MAX_BOXED_POINTS = 4096 };

/* Their ids count down from here, far from any that a caller is likely to use. */
#define HP_FIRST_SENSED_ID (INT64_MIN / 2)

typedef struct hp_sensed_boxes {
    hp_point points[HP_MAX_BOXED_POINTS]; /* in the frame of the plan's start */
    hp_obstacle boxes[HP_MAX_SENSED_BOXES];
    int count;
} hp_sensed_boxes;

/* From the live layer of the scene's map, up to `range` along the corridor. */
void hp_find_sensed_boxes(hp_sensed_boxes *self, const hp_scene *scene, double range);

#endif
