/* Two moving boxes: when they will meet, and which of them ran into the other. */
#ifndef HP_SIM_CONTACT_H
#define HP_SIM_CONTACT_H

#include "math/geometry.h"

typedef struct hp_moving_box {
    hp_box box;
    hp_point velocity;
} hp_moving_box;

/* If both keep their velocity and yaw: 0 when they overlap now, INFINITY if they never will. */
double hp_time_to_collision(const hp_moving_box *a, const hp_moving_box *b);

typedef enum hp_contact_side { HP_CONTACT_FRONT, HP_CONTACT_REAR, HP_CONTACT_SIDE } hp_contact_side;

typedef struct hp_contact {
    hp_contact_side side; /* of the ego */
    bool by_ego;
    double speed; /* of one relative to the other, m/s */
} hp_contact;

/* For boxes that have just met. The ego is the cause if it drove into the other with its leading
 * end, or moved towards it the faster. `road` is the lane's direction there: of two vehicles side
 * by side, the cause is the one that moved across it. */
hp_contact hp_describe_contact(const hp_moving_box *ego, const hp_moving_box *other, hp_point road);

#endif
