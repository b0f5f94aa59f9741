/* The route as planners see it: a reference line, and the road around each point of it. */
#ifndef HP_WORLD_CORRIDOR_H
#define HP_WORLD_CORRIDOR_H

#include "hairpin/mission.h"
#include "world/reference_line.h"

#define HP_MAX_LANES 12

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
} hp_section;

typedef struct hp_stop_line {
    double s; /* of the line itself: the front of the vehicle stays short of it */
    const hp_light *light;
} hp_stop_line;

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
    hp_section *sections;     /* one for each point of the line */
    hp_stop_line *stop_lines; /* in order */
    int stop_line_count;
    hp_corridor_goal goal;
    double start; /* s of the mission's start */
    /* s of the mission's end when it has no goal: the end of the path or road, or of the last lap
     */
    double finish;
    double end;             /* s at which the centre of the body must be at rest */
    const char *end_reason; /* why, in words */
    bool bounded;           /* false on open ground, where the edges are only a wide corridor */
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

/* Whether a light forbids crossing its line at that time: red, or red and yellow. */
bool hp_stop_line_is_closed(const hp_stop_line *line, double time);

#endif
