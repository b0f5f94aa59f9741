/* The vehicle against the true shapes of the other road users. */
#ifndef HP_SIM_SURROUNDINGS_H
#define HP_SIM_SURROUNDINGS_H

#include "sim/contact.h"
#include "sim/scenario.h"

/* A road user as it really is, at one moment. */
typedef struct hp_body {
    int64_t id;
    hp_obstacle_type type;
    hp_obstacle_pose pose; /* a box that holds all of it */
    hp_occupancy exact;    /* no shapes when the box is exact */
} hp_body;

/* Road users that are owed the same margin. */
typedef enum hp_body_class {
    HP_BODY_VEHICLE,
    HP_BODY_CYCLIST,
    HP_BODY_PEDESTRIAN,
    HP_BODY_FIXED,
    HP_BODY_CLASSES
} hp_body_class;

/* "car", "fixed obstacle" and so on, for messages. */
const char *hp_body_kind(const hp_body *body);

typedef struct hp_surroundings {
    double clearance_to[HP_BODY_CLASSES];
    double clearance;       /* 0 in a collision; INFINITY with no one there */
    double ttc;             /* the least hp_time_to_collision */
    const hp_body *nearest; /* may be NULL */
    bool moving;            /* whether anyone is */
} hp_surroundings;

hp_moving_box hp_moving_box_of_body(const hp_body *body);
hp_moving_box hp_moving_box_of_state(const hp_state *state, const hp_vehicle *vehicle);

hp_surroundings hp_measure_surroundings(const hp_moving_box *ego, const hp_body *bodies, int count);

#endif
