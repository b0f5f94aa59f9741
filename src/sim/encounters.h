/* Who is at fault when the vehicle touches the road users of a co-simulation, or makes them brake.
 * Those may walk or drive into a vehicle that does nothing wrong, so only its own faults end a run.
 * Each encounter is an event: "contact", "contact at fault" or "forced braking". */
#ifndef HP_SIM_ENCOUNTERS_H
#define HP_SIM_ENCOUNTERS_H

#include "sim/violations/judge.h"

enum { HP_RECENT_ENCOUNTERS = 16 };

/* One road user's contacts, or its brakings, count once until it has been clear for a while. */
typedef struct hp_recent_encounter {
    int64_t id;
    bool is_contact;
    double time;
} hp_recent_encounter;

/* Start from `{0}`. */
typedef struct hp_encounters {
    hp_recent_encounter recent[HP_RECENT_ENCOUNTERS]; /* a ring */
    int count;
    int junction_lane;        /* the last one that the vehicle was on */
    double in_junction_until; /* these times run on a little after the cause has ended */
    double out_of_lane_until;
    char fault[128]; /* of the last contact at fault */
} hp_encounters;

/* Call it after hp_judge_step. Gives a body that the vehicle has just touched by its own fault. */
const hp_body *hp_encounters_step(hp_encounters *encounters, hp_judge *judge);

#endif
