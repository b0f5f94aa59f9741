/* Measures each true state of a run with exact geometry, and ends the run when it is over. */
#ifndef HP_SIM_SCORING_H
#define HP_SIM_SCORING_H

#include "sim/encounters.h"
#include "sim/lane_monitor.h"
#include "sim/referee.h"
#include "sim/run.h"
#include "sim/surroundings.h"
#include "sim/violations/judge.h"

/* Start with only `run` and `world` set. */
typedef struct hp_scoring {
    hp_run *run;           /* gets the events and the counts */
    const hp_pilot *pilot; /* NULL until hp_scoring_attach */
    const hp_map *world;   /* the true map; its owner may replace what it points to */
    const hp_map *map;     /* the part of it that the present mission uses */
    int mission_revision;
    hp_referee referee;
    hp_lane_monitor lanes;
    hp_judge judge;
    hp_encounters encounters; /* in a co-simulation */
    hp_verdict verdict;
    hp_sample sample; /* of the last state, less the command */
    bool error_from_line;
    bool out_of_memory;
} hp_scoring;

/* Fills `sample`, and ends the run as an invalid start if it is one. */
void hp_score_start(hp_scoring *scoring, const hp_state *state, const hp_body *bodies, int count);

void hp_scoring_attach(hp_scoring *scoring, const hp_pilot *pilot);

/* Just before `next` takes the place of the world. */
void hp_scoring_leave_map(hp_scoring *scoring, const hp_map *next);

/* After changes to the pilot or the world. */
void hp_scoring_follow_changes(hp_scoring *scoring);

/* For each later state. The caller fills the moment's state, goals_count and look_period. */
void hp_score_step(hp_scoring *scoring, hp_moment moment, const hp_body *bodies, int count);

/* In place of that, for a vehicle that another simulator drives. Only its goal or the time ends the
 * run: its driver keeps to that simulator's idea of the road and of a collision. */
void hp_score_outside_driver(hp_scoring *scoring, const hp_state *state, const hp_body *bodies,
                             int count);

#endif
