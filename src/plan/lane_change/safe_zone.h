/* Where along the road the vehicle keeps Yan's spacing to every car, given its sideways motion. */
#ifndef HP_PLAN_LANE_CHANGE_SAFE_ZONE_H
#define HP_PLAN_LANE_CHANGE_SAFE_ZONE_H

#include "plan/lane_change/maneuver.h"
#include "plan/lane_change/situation.h"

typedef struct hp_zone_margins {
    hp_spacing spacing;
    double side_margin;
    double lead_time; /* a car counts this much before it is beside the vehicle, and after, s */
    /* Which cars are ahead is judged as if the vehicle kept this acceleration. */
    double accel;

} hp_zone_margins;

/* At one knot. Bounds are infinite, and cars NULL, where there is none. */
typedef struct hp_zone_bounds {
    double rear;    /* s is at least this: Yan (5) */
    double front;   /* ... at most this, for the standstill gap */
    double braking; /* ... and with hp_stopping_distance added, at most this: Yan (3), (4) */
    const hp_car *lead, *follower;
} hp_zone_bounds;

typedef struct hp_safe_zone {
    hp_zone_bounds at[HP_KNOTS];
    int last;
} hp_safe_zone;

/* Up to `horizon` seconds from now. */
void hp_safe_zone_find(const hp_situation *situation, const hp_lateral_motion *lateral,
                       const hp_zone_margins *margins, double horizon, hp_safe_zone *zone);

#endif
