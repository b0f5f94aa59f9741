/* The adaptive potential field of Lu et al. (2020), as a measure of risk for any trajectories.
 * It needs no pilot and allocates nothing. Everything is in road coordinates: s along the road, and
 * d to the left. Points are floats, so measure s from somewhere near. */
#ifndef HAIRPIN_RISK_H
#define HAIRPIN_RISK_H

#include "hairpin/obstacle.h"
#include "hairpin/settings.h"
#include "hairpin/vehicle.h"

HP_BEGIN_DECLS

/* An obstacle at time 0. It keeps its speed across the road, and its acceleration along it until it
 * comes to rest. */
typedef struct hp_risk_obstacle {
    double s, d;                      /* of its centre, m */
    double speed_along, speed_across; /* m/s */
    double accel_along, accel_across; /* m/s² */
    double length, width;             /* along and across the road, m */
    double mass;                      /* kg; 0 to have it estimated from type and size */
    hp_obstacle_type type;
    uint64_t reserved[4];
} hp_risk_obstacle;

/* Trajectories of the vehicle's centre. Point k of trajectory i is at [k * count + i] in each
 * array, and at the time k * period. */
typedef struct hp_risk_batch {
    int count, steps;
    double period; /* s */
    const float *s, *d;
    const float *speed_along;
    const float *speed_across; /* NULL for 0 */
    uint64_t reserved[4];
} hp_risk_batch;

typedef struct hp_risk_def {
    const hp_vehicle *vehicle;   /* NULL for the default */
    const hp_settings *settings; /* the group `field` and pilot.vector; NULL for the defaults */
    const hp_risk_obstacle *obstacles;
    int obstacle_count;
    uint64_t reserved[8];
} hp_risk_def;

/* Writes to risk[i] the mean potential of the obstacles along trajectory i. With one step, that is
 * the field at each point. By default it is about 1 at the safe distance from a car, and some
 * hundreds on it. */
HP_API hp_status hp_risk_score(const hp_risk_def *def, const hp_risk_batch *batch, float *risk,
                               hp_error *error);

/* An obstacle's acceleration along (x) and across (y) the road where it is, from what a sensor on
 * the vehicle measures: Lu (19) and (20). `own` is the vehicle's acceleration on the map.
 * `relative` is that less the obstacle's, along and across the road at the vehicle. The headings
 * are the road's, at the vehicle and at the obstacle. */
HP_API hp_point hp_risk_estimate_accel(hp_point own, hp_point relative, double own_heading,
                                       double obstacle_heading);

HP_END_DECLS
#endif
