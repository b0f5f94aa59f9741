/* What the files of the judge share. */
#ifndef HP_SIM_VIOLATIONS_PARTS_H
#define HP_SIM_VIOLATIONS_PARTS_H

#include "sim/violations/judge.h"

/* The cosine of the largest angle, 45°, at which two things still go the same way. */
#define HP_JUDGE_ALIGNED 0.7

/* Another road user slower than this is standing; m/s, scaled. */
#define HP_JUDGE_STANDING 0.5

void hp_judge_count(hp_judge *judge, hp_violation kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Starts, carries on or ends a spell, and says whether it is under way and yet to be counted. */
bool hp_spell_is_open(const hp_judge *judge, hp_spell *spell, bool active);

/* Whether the vehicle is in a junction's area, where lanes overlap and markings end. */
bool hp_judge_is_in_junction(const hp_judge *judge);

/* Where traffic waits on a lane: at its stop line, or else its end. */
hp_lane_place hp_judge_stop_place(const hp_map *map, int lane);

bool hp_judge_has_working_light(const hp_map *map, int lane, double time);

/* Whether the lights of `lane` forbid `turn`, an HP_TURN_ bit; 0 asks about any turn. */
bool hp_judge_is_red(const hp_map *map, int lane, int turn, double time);

/* Whether traffic on `mine` gives way to traffic on `theirs`, two lanes through one junction.
 * Where the map leaves that open, neither does. */
bool hp_judge_must_yield(const hp_map *map, int mine, int theirs, double time);

/* Whether `body` goes before traffic on `mine`, a lane through a junction. It may be in the
 * junction, about to enter it, or just out of it. */
bool hp_judge_has_priority(const hp_judge *judge, const hp_body *body, int mine);

/* The first of the unbroken line of standing vehicles that `body` is in; itself if it is alone. */
const hp_body *hp_judge_head_of_queue(const hp_judge *judge, const hp_body *body);

/* Whether `body` stands in a queue that starts at a light, a sign or a crossing. */
bool hp_judge_is_queuing(const hp_judge *judge, const hp_body *body);

static inline bool hp_judge_is_standing(const hp_judge *judge, const hp_body *body) {
    return fabs(body->pose.speed) < HP_JUDGE_STANDING * judge->scale;
}

static inline hp_point hp_body_center(const hp_body *body) {
    return (hp_point){body->pose.x, body->pose.y};
}

/* Each judges the present step by its own rules. */
void hp_judge_stop_lines(hp_judge *judge);
void hp_judge_right_of_way(hp_judge *judge);
void hp_judge_lane_use(hp_judge *judge);
void hp_judge_speed(hp_judge *judge);

#endif
