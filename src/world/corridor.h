/* The route as planners see it: a reference line, and the road around each point of it. */
#ifndef HP_WORLD_CORRIDOR_H
#define HP_WORLD_CORRIDOR_H

#include "hairpin/mission.h"
#include "world/reference_line.h"

#define HP_MAX_LANES 12

/* One lane of any kind where a section crosses it. */
typedef struct hp_strip {
    float right, left;
    int lane;
    bool oncoming;
} hp_strip;

/* The road across one point of the line. Offsets are Frenet coordinates d. A lane's index changes
 * where lanes begin or end, so follow a lane by its offset, with hp_section_lane. */
typedef struct hp_section {
    float left, right; /* the drivable edges, oncoming lanes included; right < left */
    float legal_speed; /* the speed limit; INFINITY for none */
    float cruise;      /* the speed wanted here: the cruising speed, within the limit */
    /* The most at which ordinary braking still makes every bend and limit ahead, and the stop at
     * the end. It may be above `cruise`. */
    float safe_speed;
    float goal_right, goal_left; /* where the goal is, across; right > left outside it */
    int lane_count;              /* those in the direction of travel; at least 1 */
    int route_lane;              /* the one that the line runs along */
    float lane_center[HP_MAX_LANES], lane_width[HP_MAX_LANES]; /* from the right */
    /* Every lane side by side here, from the right; none where the line is on no lane. */
    const hp_strip *strips;
    int strip_count, route_strip;
} hp_section;

/* The stretch of the line that runs along one lane of the route. */
typedef struct hp_corridor_leg {
    int lane;
    double from, to; /* s */
    double line;     /* s of its stop line, or else of its end */
    int turn;        /* the HP_TURN_ bit of the way on from it */
} hp_corridor_leg;

/* Where another lane crosses or joins the vehicle's way through a junction. */
typedef struct hp_conflict {
    int lane;
    int approach;                /* the lane that leads into the junction towards it, or -1 */
    double from, to;             /* s of the line within it */
    double along_from, along_to; /* the same place, along that lane */
    double after_line;           /* from the approach's stop line to `along_from`, m */
    bool merges;
} hp_conflict;

/* The route's way through one junction. */
typedef struct hp_passage {
    int first_leg, last_leg;
    double line, exit; /* s of the stop line before it, and of its far side */
    const hp_conflict *conflicts;
    int conflict_count;
} hp_passage;

/* A pedestrian crossing. */
typedef struct hp_crossing {
    int lane;
    double from, to; /* s */
} hp_crossing;

/* A bend that the vehicle cannot take in one sweep. */
typedef struct hp_tight_spot {
    double from; /* s short of which the front bumper stops */
    double to;   /* s at which the body fits on the line again */
} hp_tight_spot;

#define HP_TIGHT_SPOT_REASON                                                                       \
    "a bend is tighter than the vehicle can turn, with no room for a wider line"

/* The goal that the route leads to, as a box in Frenet coordinates for the centre of the body. */
typedef struct hp_corridor_goal {
    const hp_goal *goal; /* NULL when the mission is to reach the end */
    bool has_place;      /* else the box is unbounded */
    double s_min, s_max, d_min, d_max;
    double time_min, time_max;   /* infinite where the goal leaves them open */
    double speed_min, speed_max; /* likewise */
} hp_corridor_goal;

/* The route of a mission off the road, as arcs of the rear axle from the start. It may reverse,
 * which the corridor's line never does. */
typedef struct hp_free_route {
    const hp_arc *arcs; /* NULL on a road or a path */
    int arc_count;
    const hp_goal *goal;
    double run_out; /* how far it runs on past a goal that is to be passed at speed, m */
    bool by_hybrid;
} hp_free_route;

typedef struct hp_corridor {
    hp_reference_line line;
    hp_section *sections; /* one for each point of the line */
    /* Each list is in order along the line, and is empty without a route over lanes. */
    hp_corridor_leg *legs;
    hp_passage *passages;
    hp_crossing *crossings;
    int leg_count, passage_count, crossing_count;
    hp_tight_spot *tight_spots; /* in order; on a path too */
    int tight_spot_count;
    hp_corridor_goal goal;
    double start; /* s of the mission's start */
    /* s of the mission's end when it has no goal: the end of the path or road, or of the last lap
     */
    double finish;
    double end;             /* s at which the centre of the body must be at rest */
    const char *end_reason; /* why, in words */
    bool bounded;           /* false on open ground, where the edges are only a wide corridor */
    bool has_oncoming_lane; /* anywhere beside the line */
    hp_free_route off_road;
} hp_corridor;

static inline bool hp_corridor_is_off_road(const hp_corridor *corridor) {
    return corridor->off_road.arcs != NULL;
}

static inline const hp_section *hp_corridor_section(const hp_corridor *corridor, double s) {
    return &corridor->sections[hp_reference_index(&corridor->line, s)];
}

/* The lane whose centre is nearest to an offset. */
int hp_section_lane(const hp_section *section, double d);

/* hp_section.safe_speed, between sections. */
double hp_corridor_safe_speed(const hp_corridor *corridor, double s);

/* The first tight spot that a vehicle whose rear is at s has not yet come through, or NULL. It has
 * once it is beyond the middle. */
const hp_tight_spot *hp_corridor_tight_spot(const hp_corridor *corridor, double s);

/* hp_reference_follow for the vehicle itself. A turn in the road does not follow the line, so this
 * moves on to the far side of a U-turn once the body faces that way. */
hp_frenet_point hp_corridor_follow(const hp_corridor *corridor, const hp_frame *body, double hint);

/* The first leg that ends after s, or the count. */
int hp_corridor_leg_at(const hp_corridor *corridor, double s);

#endif
