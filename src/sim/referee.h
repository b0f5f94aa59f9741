/* Decides whether a mission is done, or never will be. It sees only the true state. */
#ifndef HP_SIM_REFEREE_H
#define HP_SIM_REFEREE_H

#include "hairpin/sim.h"
#include "plan/planner.h"

typedef struct hp_referee {
    const hp_setup *setup;
    double deadline; /* when the last goal's time window closes; may be infinite */
    double opening;  /* when the last one opens */
    int vias_passed;
    bool started_past_end;
    hp_point rest_position;
    double rest_time; /* since when nothing has moved */
    hp_point progress_position;
    double best_progress, progress_time;
    double last_time;
} hp_referee;

typedef struct hp_moment {
    const hp_state *state;
    hp_frenet_point road;
    bool goals_count;   /* CommonRoad looks at goals only at its time steps */
    double look_period; /* until goals count again */
    bool traffic_moves, waits_lawfully;
    const char *pilot_reason;
} hp_moment;

typedef struct hp_verdict {
    bool ended;
    hp_outcome outcome;
    char reason[400];
} hp_verdict;

hp_referee hp_referee_make(const hp_setup *setup);

/* Call it at every step. It ends a run only as a goal or a timeout. */
void hp_referee_judge(hp_referee *referee, const hp_moment *moment, hp_verdict *verdict);

void hp_verdict_end(hp_verdict *verdict, hp_outcome outcome, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
