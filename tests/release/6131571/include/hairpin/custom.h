/* A planner or a tracker that the caller wrote. Name it in hp_pilot_def, and the pilot does the
 * rest: the route, the predictions, the guard and the vehicle's limits. */
#ifndef HAIRPIN_CUSTOM_H
#define HAIRPIN_CUSTOM_H

#include "hairpin/pilot.h"

HP_BEGIN_DECLS

/* One planning cycle. It, and all it points to, holds only during the call. Later versions add
 * fields at the end, so pass on the pointer and never a copy. */
typedef struct hp_plan_request {
    const hp_vehicle *vehicle;
    const hp_settings *settings;
    const hp_mission *mission;
    const hp_state *measured;
    /* The first point of the new plan: the last plan's point for this moment, or the measured
     * state after a large error. */
    hp_waypoint start;
    const hp_trajectory *previous; /* the plan being followed; NULL when `start` is measured */
    bool overruled;                /* the guard replaced the planner's last trajectory */
    double progress;               /* of `start` along the reference line, m */
    double line_offset;            /* of `start` from the reference line, m */
    double wanted_speed;           /* for the speed limit and the goal's time window, m/s */
    double stop_progress;          /* where to be at rest: at a red light, or at the end, m */
    int obstacle_count;            /* those within reach; see hp_request_obstacle */
    const hp_recorder *recorder;   /* never NULL, but its functions may be */
} hp_plan_request;

/* The reference line at one point, and the road across it. */
typedef struct hp_road_sample {
    double x, y, yaw;
    double curvature;   /* 1/m */
    double left, right; /* offsets of the drivable edges, m; right < left */
    double safe_speed;  /* from which ordinary braking makes every bend and limit ahead, m/s */
    uint64_t reserved[8];
} hp_road_sample;

/* Past either end, the line carries straight on. */
HP_API hp_road_sample hp_request_road(const hp_plan_request *request, double progress);

/* The road coordinates of a point: x is its progress, and y its offset. `near` is a guess at its
 * progress, which decides where the line crosses itself. */
HP_API hp_point hp_request_locate(const hp_plan_request *request, hp_point point, double near);

/* An obstacle, with its predicted pose at `time`. False if it is not there then, or if `time` is
 * past the horizon. */
HP_API bool hp_request_obstacle(const hp_plan_request *request, int index, double time,
                                hp_obstacle *obstacle);

/* Adds a point 0.1 s after the last, by the kinematic model, with the curvature moving evenly to
 * `curvature`. Braking ends at rest. False if the trajectory is empty or full. */
HP_API bool hp_request_extend(const hp_plan_request *request, hp_trajectory *trajectory,
                              double accel, double curvature, bool reverse);

/* What the guard would say to a candidate. */
HP_API hp_fault hp_request_check(const hp_plan_request *request, const hp_trajectory *trajectory);

typedef struct hp_custom_planner {
    /* `trajectory` comes holding request->start. Add points in order of time, at any spacing; their
     * center_curvature is not read. Past the last, the vehicle is taken to carry on at its speed
     * and curvature. Return false for no plan. */
    bool (*plan)(void *user, const hp_plan_request *request, hp_trajectory *trajectory);
    void *user;
    double horizon; /* how far ahead it wants predictions: up to 10 s; 0 for guard.horizon */
    uint64_t reserved[8];
} hp_custom_planner;

/* One control step, pilot.control_period after the last. It holds, and grows, as hp_plan_request
 * does. */
typedef struct hp_track_request {
    const hp_vehicle *vehicle;
    const hp_settings *settings;
    const hp_trajectory *trajectory; /* never empty */
    const hp_state *state;
    hp_waypoint due;      /* where the vehicle should be now */
    hp_waypoint nearest;  /* the point of the path beside it */
    double lateral_error; /* from the path, m, positive to the left */
    double along_error;   /* ahead of `due`, m */
    double yaw_error;     /* its yaw less that of `nearest`, wrapped */
    hp_command last;      /* what was really sent */
} hp_track_request;

typedef struct hp_custom_tracker {
    /* The pilot holds the result within the vehicle's limits. If it is not finite, the pilot keeps
     * the steering and brakes. The pilot also picks the gear: in reverse, the request is mirrored
     * about the rear axle, so that the vehicle always seems to drive forwards. */
    hp_command (*step)(void *user, const hp_track_request *request);
    void *user;
    uint64_t reserved[8];
} hp_custom_tracker;

HP_END_DECLS
#endif
