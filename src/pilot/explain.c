#include "pilot/explain.h"

#include <stdio.h>

#define SAY(...) snprintf(status->reason, sizeof status->reason, __VA_ARGS__)

void hp_explain(hp_pilot_status *status, hp_finding finding, const char *reason) {
    static const char *const words[] = {
        [HP_FAULT_OFF_ROAD] = "leaves the road",
        [HP_FAULT_LIMITS] = "passes a limit of the vehicle",
        [HP_FAULT_MALFORMED] = "is not continuous",
        [HP_FAULT_BAD_STATE] = "the state is not finite, or beyond any vehicle",
        [HP_FAULT_STALE_STATE] = "the state is stale",
        [HP_FAULT_STATE_ORDER] = "the state is out of order: older than the one before",
        [HP_FAULT_STATE_JUMP] = "the state has jumped",
        [HP_FAULT_OBSTACLE_ORDER] = "the obstacles are out of order: older than the last ones",
        [HP_FAULT_TRACKER] = "the tracker or its solver has failed"};
    hp_fault fault = status->fault = finding.fault;
    long long obstacle = finding.obstacle;
    if (fault == HP_FAULT_COLLISION)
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
