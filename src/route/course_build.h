#ifndef HP_ROUTE_COURSE_BUILD_H
#define HP_ROUTE_COURSE_BUILD_H

#include "hairpin/settings.h"
#include "world/course.h"

/* Follows the mission's path, or else routes over the map's lanes. */
hp_status hp_build_course(const hp_map *map, const hp_mission *mission, const hp_vehicle *vehicle,
                          const hp_settings *settings, hp_arena *arena, hp_course *course,
                          hp_error *error);

#endif
