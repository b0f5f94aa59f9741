/* Measures the road and the goal along a course's line. */
#ifndef HP_ROUTE_SURVEY_H
#define HP_ROUTE_SURVEY_H

#include "route/lane_route.h"
#include "world/course.h"

/* Fills the sections' lanes, edges and speed limits, the stop lines, and the goal's box. A route
 * with no legs stands for a path, whose lanes are found by position. */
hp_status hp_survey_course(const hp_map *map, const hp_lane_route *route, double scale,
                           hp_arena *arena, hp_course *course, hp_error *error);

#endif
