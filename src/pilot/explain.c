#include "pilot/explain.h"

#include <stdio.h>

#include "pilot/sensed_boxes.h"

#define SAY(...) snprintf(status->reason, sizeof status->reason, __VA_ARGS__)

const char *hp_fault_name(int fault) {
    static const char *const names[] = {
        [HP_FAULT_NONE] = "none",
        [HP_FAULT_NO_PLAN] = "no_plan",
        [HP_FAULT_COLLISION] = "collision",
        [HP_FAULT_OFF_ROAD] = "off_road",
        [HP_FAULT_LIMITS] = "limits",
        [HP_FAULT_MALFORMED] = "malformed",
        [HP_FAULT_BAD_STATE] = "bad_state",
        [HP_FAULT_STALE_STATE] = "stale_state",
        [HP_FAULT_STATE_ORDER] = "state_order",
        [HP_FAULT_STATE_JUMP] = "state_jump",
        [HP_FAULT_BAD_OBSTACLE] = "bad_obstacle",
        [HP_FAULT_STALE_OBSTACLE] = "stale_obstacle",
        [HP_FAULT_OBSTACLE_ORDER] = "obstacle_order",
        [HP_FAULT_OBSTACLE_CAPACITY] = "obstacle_capacity",
        [HP_FAULT_TRACKER] = "tracker",
        [HP_FAULT_OBSTACLE_CLOCK] = "obstacle_clock",
        [HP_FAULT_STALE_PLAN] = "stale_plan",
    };
    return fault >= 0 && fault < HP_COUNT(names) ? names[fault] : NULL;
}

const char *hp_plan_source_name(int source) {
    static const char *const names[] = {"planner", "last_plan", "emergency"};
    return source >= 0 && source < HP_COUNT(names) ? names[source] : NULL;
}

void hp_explain(hp_pilot_status *status, hp_finding finding, const char *reason) {
    static const char *const words[] = {
        [HP_FAULT_OFF_ROAD] = "leaves the road",
        [HP_FAULT_LIMITS] = "passes a limit of the vehicle",
        [HP_FAULT_MALFORMED] = "is not continuous",
        [HP_FAULT_BAD_STATE] = "the state is not finite, or beyond any vehicle",
        [HP_FAULT_STALE_STATE] = "the state is stale",
        [HP_FAULT_STATE_ORDER] = "the state is out of order: older than the one before",
        [HP_FAULT_STATE_JUMP] = "the state has jumped, or has moved while its time stood still",
        [HP_FAULT_OBSTACLE_ORDER] = "the obstacles are out of order: older than the last ones",
        [HP_FAULT_STALE_PLAN] = "the plan is stale: the planning thread has stopped",
        [HP_FAULT_TRACKER] = "the tracker or its solver has failed"};
    hp_fault fault = status->fault = finding.fault;
    long long obstacle = finding.obstacle;
    if (fault == HP_FAULT_COLLISION && obstacle <= HP_FIRST_SENSED_ID)
        SAY("the plan meets what the sensors see in %.1f s", finding.after);
    else if (fault == HP_FAULT_COLLISION)
        SAY("the plan meets obstacle %lld in %.1f s", obstacle, finding.after);
    else if (fault > HP_FAULT_COLLISION && fault <= HP_FAULT_MALFORMED)
        SAY("the plan %s in %.1f s", words[fault], finding.after);
    else if (fault == HP_FAULT_BAD_OBSTACLE)
        SAY("obstacle %lld is missing, not finite, or not possible", obstacle);
    else if (fault == HP_FAULT_STALE_OBSTACLE)
        SAY("obstacle %lld is stale: it was measured %.3g s ago", obstacle, finding.after);
    else if (fault == HP_FAULT_OBSTACLE_CLOCK)
        SAY("obstacle %lld is stamped by a clock that runs %.3g s ahead", obstacle, finding.after);
    else if (fault == HP_FAULT_OBSTACLE_CAPACITY || (!fault && !reason && status->dropped > 0))
        SAY("%lld obstacles are past the capacity, pilot.max_obstacles; the nearest are kept",
            (long long)status->dropped);
    else
        SAY("%s", fault > HP_FAULT_MALFORMED ? words[fault] : reason ? reason : "");
}
