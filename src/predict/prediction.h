/* Where the obstacles will be: one table a cycle, which every rule and planner reads. */
#ifndef HP_PREDICT_PREDICTION_H
#define HP_PREDICT_PREDICTION_H

#include "hairpin/pilot.h"
#include "math/assert.h"
#include "motion/collision.h"
#include "motion/trajectory.h"
#include "world/reference_line.h"

#define HP_MAX_HORIZON 10.0

/* A future with less probability than this is no reason to refuse a plan. */
#define HP_LIKELY 0.15

/* Steps between the Frenet boxes that a forecast keeps. */
enum { HP_FRENET_STRIDE = 4 };

/* An obstacle at one step, in Frenet coordinates. */
typedef struct hp_frenet_box {
    double s, d;
    double half_along, half_across; /* of the box that holds it, square to the line */
    double speed_along, speed_across;
} hp_frenet_box;

/* One future of one obstacle. */
typedef struct hp_forecast {
    hp_obstacle obstacle; /* brought up to the present, with a mass, and without its futures */
    hp_future_box *boxes; /* boxes[k] is k * HP_STEP from now */
    hp_frenet_box *knots; /* read them with hp_forecast_frenet_at */
    int first, last;      /* the steps during which it exists */
    hp_frenet_box frenet; /* at step `first` */
    double probability;
    double stood;     /* how long it has been seen at rest, s */
    bool has_moved;   /* it has been seen to move */
    bool parked;      /* it is not expected to move again; the rules decide that */
    bool on_pavement; /* a pedestrian who is expected to stay there; likewise */
    int rank;         /* of its obstacle, from 0 for the most relevant */
    bool stands;      /* it is there, in one place, all the time */
    bool known;       /* the caller gave its one future; else it is a guess */
    bool behind;      /* it is behind the vehicle, in its track, and not going the other way */
    /* It is behind, and its future is a guess. Keeping the distance is its job, so a hit from it
     * does not count unless the vehicle reverses. */
    bool follows;
} hp_forecast;

typedef struct hp_prediction {
    hp_frame frame;                /* the centre of the body where the plan starts, along its yaw */
    double time;                   /* of step 0 */
    int steps;                     /* boxes[0] to boxes[steps] are valid */
    const hp_reference_line *line; /* of the Frenet boxes */
    /* The likely futures, up to `count`, and then the unlikely ones, up to `total`. In each part
     * the most relevant come first, whatever the order in which they were reported. */
    hp_forecast *forecasts;
    int count, total, capacity;
    int dropped;        /* obstacles left out for lack of room */
    double dropped_gap; /* to the nearest of them, m */
    struct hp_memory *memory;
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
    /* Up to HP_MAX_SENSED_BOXES fixed obstacles, which have room of their own. */
    const hp_obstacle *sensed;
    int sensed_count;
    double memory_time; /* for which an obstacle that is no longer reported is kept, s */
    bool far_sight;     /* what is on the road matters far beyond the horizon, as for overtaking */
    bool sift;          /* some obstacles are not sound, and are to be left out */
    bool clock_ahead;   /* stamps in the future cannot be trusted, and are taken as the present */
} hp_prediction_input;

/* The most boxes that the pilot makes from lidar points and the rolling grid. */
enum { HP_MAX_SENSED_BOXES = 24 };

/* The most forecasts in a prediction. */
static inline int hp_prediction_capacity(const hp_settings *settings) {
    return settings->pilot.max_obstacles + HP_MAX_SENSED_BOXES;
}

/* `capacity` is hp_prediction_capacity. */
bool hp_prediction_init(hp_prediction *prediction, int capacity, double horizon, hp_arena *arena);
void hp_predict(hp_prediction *prediction, const hp_prediction_input *input);

/* Replaces a guessed future by one that comes to rest after `distance` along the same path. */
void hp_forecast_stop_within(const hp_prediction *prediction, hp_forecast *forecast,
                             double distance);

/* Notes that a moving obstacle has to give way. Should it be lost from sight, carrying it on at its
 * last speed would invent an offence. */
void hp_forecast_note_giving_way(const hp_prediction *prediction, const hp_forecast *forecast);

/* Rules a future out, in favour of another of the same obstacle for which `suits` holds. Gives
 * false if there is none. */
bool hp_forecast_rule_out(const hp_prediction *prediction, hp_forecast *forecast,
                          bool (*suits)(const hp_forecast *other, const void *user),
                          const void *user);

static inline bool hp_forecast_exists(const hp_forecast *forecast, int step) {
    return step >= forecast->first && step <= forecast->last;
}

/* A step of a forecast, in the prediction's frame. */
static inline hp_box hp_forecast_local_box(const hp_forecast *forecast, int step) {
    return hp_future_box_exact(&forecast->boxes[step]);
}

hp_box hp_forecast_world_box(const hp_prediction *prediction, const hp_forecast *forecast,
                             int step);

/* A step at which the forecast exists, in Frenet coordinates. */
static inline hp_frenet_box hp_forecast_frenet_at(const hp_forecast *forecast, int step) {
    HP_ASSERT(hp_forecast_exists(forecast, step));
    if (forecast->stands) return forecast->frenet;
    const hp_frenet_box *a = &forecast->knots[step / HP_FRENET_STRIDE];
    if (step % HP_FRENET_STRIDE == 0) return *a;
    const hp_frenet_box *b = a + 1;
    double u = (double)(step % HP_FRENET_STRIDE) / HP_FRENET_STRIDE;
    return (hp_frenet_box){hp_lerp(a->s, b->s, u),
                           hp_lerp(a->d, b->d, u),
                           hp_lerp(a->half_along, b->half_along, u),
                           hp_lerp(a->half_across, b->half_across, u),
                           hp_lerp(a->speed_along, b->speed_along, u),
                           hp_lerp(a->speed_across, b->speed_across, u)};
}

#endif
