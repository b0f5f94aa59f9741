/* Where the obstacles will be. */
#ifndef HP_PREDICT_PREDICTION_H
#define HP_PREDICT_PREDICTION_H

#include "hairpin/pilot.h"
#include "motion/trajectory.h"
#include "world/reference_line.h"

#define HP_MAX_HORIZON 10.0

/* An obstacle at one step, in the prediction's frame. */
typedef struct hp_future_box {
    float x, y, cos, sin;
    float half_length, half_width;
    float speed;
} hp_future_box;

/* An obstacle at one step, in Frenet coordinates. */
typedef struct hp_frenet_box {
    double s, d;
    double half_along, half_across; /* of the box that holds it, square to the line */
    double speed_along, speed_across;
} hp_frenet_box;

typedef struct hp_forecast {
    hp_obstacle obstacle; /* as handed in, with a mass, and without its future */
    hp_future_box *boxes; /* boxes[k] is k * HP_STEP from now */
    int first, last;      /* the steps during which it exists */
    hp_frenet_box frenet; /* at step `first` */
    bool stands;          /* it is there, in one place, all the time */
    bool known;           /* the caller gave its future; else it is a guess */
    /* It is behind the vehicle in its track, and its future is a guess. Keeping the distance is its
     * job, so the guard does not count a hit from it. */
    bool follows;
} hp_forecast;

typedef struct hp_prediction {
    hp_frame frame; /* the centre of the body where the plan starts, along its yaw */
    double time;    /* of step 0 */
    int steps;      /* boxes[0] to boxes[steps] are valid */
    hp_forecast *forecasts;
    int count, capacity;
    int dropped;        /* obstacles left out for lack of room */
    double dropped_gap; /* to the nearest of them, m */
} hp_prediction;

typedef struct hp_prediction_input {
    hp_prediction_mode mode;
    const hp_map *map;
    const hp_reference_line *line;
    const hp_vehicle *vehicle;
    const hp_waypoint *start;
    double start_s;
    double top_speed; /* obstacles out of reach even at this speed are left out */
    const hp_obstacle *obstacles;
    int obstacle_count;
    bool sift; /* some obstacles are not sound, and are to be left out */
} hp_prediction_input;

/* The most boxes that the pilot makes from lidar points and the rolling grid. */
enum { HP_MAX_SENSED_BOXES = 24 };

/* The most forecasts in a prediction. */
static inline int hp_prediction_capacity(const hp_settings *settings) {
    return settings->pilot.max_obstacles + HP_MAX_SENSED_BOXES;
}

bool hp_prediction_init(hp_prediction *prediction, int capacity, double horizon, hp_arena *arena);
void hp_predict(hp_prediction *prediction, const hp_prediction_input *input);

/* Whether it is finite and possible, with as much of its future as a prediction would read. */
bool hp_obstacle_is_sound(const hp_obstacle *obstacle, const hp_prediction_input *input);

static inline bool hp_forecast_exists(const hp_forecast *forecast, int step) {
    return step >= forecast->first && step <= forecast->last;
}

/* A step of a forecast, in the prediction's frame. */
static inline hp_box hp_forecast_local_box(const hp_forecast *forecast, int step) {
    const hp_future_box *box = &forecast->boxes[step];
    return (hp_box){{{box->x, box->y}, {box->cos, box->sin}}, box->half_length, box->half_width};
}

hp_box hp_forecast_world_box(const hp_prediction *prediction, const hp_forecast *forecast,
                             int step);

/* A step of a forecast in Frenet coordinates. `hint` is its s at a step close by. */
hp_frenet_box hp_forecast_frenet_box(const hp_prediction *prediction, const hp_forecast *forecast,
                                     const hp_reference_line *line, int step, double hint);

/* The given mass, or one estimated from type and size, kg. */
double hp_obstacle_mass(const hp_obstacle *obstacle);

/* Between two poses; `time` may lie outside them. */
hp_obstacle_pose hp_pose_between(const hp_obstacle_pose *a, const hp_obstacle_pose *b, double time);

#endif
