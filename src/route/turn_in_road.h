/* The turn in the road that a driving school teaches: forwards on full lock as far as there is
 * room, backwards on the other lock, and so on. It needs no search, so it does not mind how many
 * cusps there are, which Hybrid A* does. */
#ifndef HP_ROUTE_TURN_IN_ROAD_H
#define HP_ROUTE_TURN_IN_ROAD_H

#include "route/arc_path.h"

/* Carries `path` on until it is about to face as `target` does, turning to the side on which that
 * lies. False if there is no room. It takes a few hundred checks of an arc at most. */
bool hp_turn_in_road(hp_arc_path *path, const hp_frame *target, const hp_arc_checker *checker,
                     hp_work *work);

#endif
