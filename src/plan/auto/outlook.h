/* One cycle's road, traffic and goal, as the kernel of planner `auto` sees them: floats in the
 * prediction's frame, with s measured from the start. */
#ifndef HP_PLAN_AUTO_OUTLOOK_H
#define HP_PLAN_AUTO_OUTLOOK_H

#include "plan/behavior.h"

enum {
    HP_AUTO_STEPS = 80,
    HP_AUTO_FINE_STEPS = 32, /* from here on, only every second step is looked at */
    HP_AUTO_ROWS = 1024,
    HP_AUTO_LIGHTS = 2
};

/* The costs of failure, in order. A second of ordinary driving costs 1 or less. */
#define HP_COST_MISS 300.0F
#define HP_COST_RULE 500.0F
#define HP_COST_HIT 2000.0F

/* What a driver needs at one point of the reference line. It is read four floats at a time. */
typedef struct hp_guide {
    float bend;               /* of the line */
    float steer, steer_slope; /* the rear axle's curvature that keeps the centre on the line */
    float legal_speed;
    float front_left, front_right, rear_left, rear_right; /* the edges, for the body's two ends */
    float safe_square, safe_accel; /* hp_section.safe_speed squared, and half its slope */
    float wanted;                  /* hp_wanted_offset */
    /* Where those edges leave less clearance than this, the map's own must be asked. */
    float doubt;
    float first_lane, last_lane, route_lane, lane_width; /* centres, from the right */
    float goal_right, goal_left;                         /* as in hp_section */
    float time_to_goal; /* at best, passing here at `flying_speed` */
    float flying_speed;
} hp_guide;

/* An obstacle at one step. */
typedef struct hp_mover_view {
    hp_future_box box;
    float s, d, half_along, half_across, speed_along;
    float harm;    /* the cost of touching it */
    float spread;  /* how far along its way a guess may be out, m */
    float berth;   /* more room to give it, m */
    float care;    /* from 0 to 1: how much its nearness counts */
    bool can_lead; /* a guess may pass through the vehicle from behind, and is then no car ahead */
} hp_mover_view;

/* An interval as its middle, the half-width to aim for, and the room beyond that. */
typedef struct hp_aim {
    float middle, half, spare;
} hp_aim;

typedef struct hp_goal_view {
    bool set;
    float afterwards;    /* the weight of ordinary costs once it is reached */
    float opens, closes; /* s from now */
    float s_min, s_max, d_min, d_max, speed_min, speed_max;
    bool is_box;     /* `along` and `across` are in the frame below; else they are s and d */
    bool by_section; /* the guides give its sides, in place of `across` */
    float x, y, cos, sin;
    hp_aim along, across, speed;
    float yaw_cos, yaw_sin;
    hp_aim yaw; /* of the chord to that direction */
} hp_goal_view;

typedef struct hp_pace {
    double accel, decel, lateral_accel;
} hp_pace;

typedef struct hp_outlook {
    const hp_setup *setup;
    const hp_scene *scene;
    hp_behavior behavior;
    hp_pace pace;
    double next_review; /* of the pace */
    hp_guide *guides;   /* one for each point of the line */
    const hp_guide *row_guides;
    float rows[HP_AUTO_ROWS][4]; /* x, y, cos and sin of the line */
    int row_count;
    float first_s, spacing;
    hp_mover_view *movers; /* `capacity` for each step */
    int mover_counts[HP_AUTO_STEPS + 1], capacity;
    float slowness;                 /* the cost of a second at rest */
    double waited;                  /* behind something, s */
    float edge_floor;               /* the least clearance from an edge that is no fault */
    float lock;                     /* the most curvature to plan with */
    float end;                      /* of the corridor */
    float halts[HP_AUTO_STEPS + 1]; /* where a driver would be stopping */
    float closed[HP_AUTO_STEPS + 1][HP_AUTO_LIGHTS]; /* stop lines that may not be crossed */
    hp_goal_view goal;
} hp_outlook;

bool hp_outlook_init(hp_outlook *outlook, const hp_setup *setup, hp_arena *arena);
void hp_outlook_update(hp_outlook *outlook, const hp_scene *scene);

/* Edges of the map, as boxes of no width. */
typedef struct hp_curbs {
    hp_future_box pieces[64];
    int count; /* -1 if they were not looked for */
} hp_curbs;

/* Those in an area of the prediction's frame. With too many, the count is -1. */
void hp_outlook_curbs(const hp_outlook *outlook, hp_bounds area, hp_curbs *curbs);

/* All but the speeds, which hp_choose_pace sets. */
void hp_fill_guides(const hp_setup *setup, hp_guide *guides);

/* The gentlest pace that makes the goal's deadline. */
hp_pace hp_choose_pace(const hp_setup *setup, double now, double s, double speed, hp_guide *guides);

/* The behaviour's speed, or more if the bends and limits ahead would make that too slow. It
 * raises the pace if need be. */
double hp_speed_for_deadline(hp_outlook *outlook);

hp_goal_view hp_view_goal(const hp_scene *scene);

static inline const hp_guide *hp_outlook_guide(const hp_outlook *outlook, float s) {
    return &outlook->row_guides[(int)hp_clamp(
        (double)((s - outlook->first_s) / outlook->spacing) + 0.5, 0, outlook->row_count - 1)];
}

#endif
