/* Co-simulation: the traffic and the lights come from another simulator, frame by frame. The frames
 * are kept, so that the run can be driven again for its report. */
#ifndef HP_SIM_COSIM_H
#define HP_SIM_COSIM_H

#include "hairpin/pilot.h"
#include "sim/surroundings.h"
#include "world/map.h"

enum { HP_COSIM_MOST_BODIES = 2048, HP_COSIM_ROUTE_LANES = 32 };

/* Only doubles, so that a caller can fill these as a table. */
typedef struct hp_cosim_body {
    double id, type; /* an hp_obstacle_type */
    double x, y, yaw, speed, accel, length, width;
    double brakes_for_ego; /* 1 if it is braking hard because of the vehicle, else 0 */
} hp_cosim_body;

typedef struct hp_cosim_exchange {
    /* Where the vehicle is. With an outside driver, the other simulator fills it. */
    hp_state ego;
    /* The lanes outside junctions that the pilot means to take, as its indicators would show. The
     * count is 0 in the frames between updates. */
    int route[HP_COSIM_ROUTE_LANES];
    int route_count;
    int front_lane; /* the lane outside junctions that its front is on, whichever way that runs; or
                       -1 */
    /* The other simulator fills the rest, for the time of `ego`. */
    const hp_cosim_body *bodies;
    int body_count;
    const uint8_t *colors; /* an hp_light_color for each of the map's lights */
    bool ego_is_gone;      /* an outside driver has been taken off the road */
} hp_cosim_exchange;

typedef struct hp_cosim_def {
    double period; /* between frames, s */
    double sight;  /* how far the pilot sees lights, m */
    /* The other simulator's name if it drives the vehicle too, with no pilot; else NULL. */
    const char *outside_driver;
    /* Gives the first frame, and then each next one. False cancels the run. */
    bool (*step)(hp_cosim_exchange *exchange);
} hp_cosim_def;

typedef struct hp_cosim hp_cosim;

/* NULL when out of memory. `start` is the time of the first frame. */
hp_cosim *hp_cosim_create(const hp_cosim_def *def, double start);
void hp_cosim_destroy(hp_cosim *cosim);
const hp_cosim_def *hp_cosim_settings(const hp_cosim *cosim);

/* From now on the lights of `truth` show the colours of the frames in place of their cycles. Gives
 * a view of it with no cycles at all, for the pilot; NULL when out of memory. */
const hp_map *hp_cosim_take_lights(hp_cosim *cosim, hp_map *truth);

/* Fetches any frame that is due at the time of `ego`. `pilot` may be NULL. */
hp_status hp_cosim_advance(hp_cosim *cosim, const hp_state *ego, const hp_pilot *pilot,
                           hp_error *error);

/* The last frame at or before that time, which must have been fetched. */
typedef struct hp_cosim_frame {
    hp_state ego;
    bool ego_is_gone;
    const hp_cosim_body *bodies;
    int body_count;
} hp_cosim_frame;
const hp_cosim_frame *hp_cosim_frame_at(const hp_cosim *cosim, double time);

/* Each writes a row for every body of that frame, carried on to `time`, and returns how many. */
int hp_cosim_bodies(const hp_cosim *cosim, double time, hp_body *bodies);
int hp_cosim_obstacles(const hp_cosim *cosim, double time, hp_obstacle *obstacles);

/* Tells the pilot the colour of each light in sight. */
void hp_cosim_show_lights(const hp_cosim *cosim, const hp_state *ego, hp_pilot *pilot);

#endif
