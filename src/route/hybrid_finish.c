#include "route/hybrid_finish.h"

#include "math/dubins.h"

/* The shortest curve in one gear, which Reeds and Shepp's need not include. */
static hp_curve in_one_gear(hp_frame from, hp_frame to, double radius, double gear) {
    hp_dubins path = gear > 0 ? hp_dubins_between(from, to, radius)
                              : hp_dubins_between(hp_frame_turned_round(&from),
                                                  hp_frame_turned_round(&to), radius);
    hp_curve curve = {.count = 0};
    for (int i = 0; i < 3; i++)
        if (path.lengths[i] > 1e-9 * radius)
            curve.arcs[curve.count++] = (hp_arc){gear * path.lengths[i], gear * path.curvatures[i]};
    return curve;
}

static int curves_to_pose(const hp_arc_checker *checker, const hp_arc_weights *weights,
                          const hp_frame *from, const hp_target *target, hp_curve *curves) {
    hp_frame to = hp_frame_ahead(&target->body, -checker->vehicle->rear_axle);
    double radius = 1 / checker->curvature;
    int count = 0;
    if (weights->gears[0] + weights->gears[1] < INFINITY)
        count = hp_reeds_shepp_all(*from, to, radius, curves);
    curves[count] = in_one_gear(*from, to, radius, weights->gears[0] < weights->gears[1] ? 1 : -1);
    return count + 1;
}

/* A turn to either side in either gear, then straight until the centre is on the target. */
static int curves_to_point(const hp_arc_checker *checker, const hp_frame *from,
                           const hp_target *target, hp_curve *curves) {
    double radius = 1 / checker->curvature;
    hp_point goal = hp_to_frame(from, target->body.origin);
    int count = 0;
    if (hp_distance(hp_center_of(checker->vehicle, from), target->body.origin) <= target->tolerance)
        curves[count++] = (hp_curve){.count = 0};
    for (int i = 0; i < 4; i++) {
        double side = i % 2 ? -1 : 1;
        double gear = i / 2 ? -1 : 1;
        hp_point from_pivot = {gear * goal.x, side * goal.y - radius};
        double squared = hp_dot(from_pivot, from_pivot) - hp_square(radius);
        if (squared < 0) continue;
        double turn = hp_wrap_angle(hp_heading(from_pivot) + atan2(radius, sqrt(squared)));
        if (turn < -1e-9) turn += 2 * HP_PI;
        curves[count++] = (hp_curve){{{gear * hp_max(turn, 0) * radius, side / radius},
                                      {gear * sqrt(squared) - checker->vehicle->rear_axle, 0}},
                                     2};
    }
    return count;
}

static double cost_of(const hp_arc_weights *weights, hp_arc before, const hp_curve *curve,
                      hp_arc onward) {
    double cost = 0;
    for (int i = 0; i < curve->count; before = curve->arcs[i++])
        cost += hp_arc_cost(weights, before, curve->arcs[i]);
    return before.length * onward.length < 0 ? cost + weights->cusp : cost;
}

static double clearance_cost_of(const hp_arc_checker *checker, hp_frame from, const hp_curve *curve,
                                hp_work *work) {
    double cost = 0;
    for (int i = 0; i < curve->count && cost < INFINITY; i++) {
        cost += hp_check_arc(checker, &from, curve->arcs[i], work) - fabs(curve->arcs[i].length);
        from = hp_arc_end(&from, curve->arcs[i]);
    }
    return cost;
}

hp_finish hp_find_finish(const hp_arc_checker *checker, const hp_arc_weights *weights,
                         const hp_frame *from, hp_arc arrival, const hp_target *target,
                         double limit, hp_work *work) {
    enum { TRIES = 3 };
    hp_curve curves[HP_MAX_CURVES + 1];
    double costs[HP_MAX_CURVES + 1];
    int count = target->has_heading ? curves_to_pose(checker, weights, from, target, curves)
                                    : curves_to_point(checker, from, target, curves);
    for (int i = 0; i < count; i++)
        costs[i] = cost_of(weights, arrival, &curves[i], target->onward);
    hp_work_spend(work, target->has_heading ? HP_WORK_REEDS_SHEPP : HP_WORK_DUBINS);
    hp_finish finish = {.cost = INFINITY};
    for (int tries = 0; tries < hp_mini(TRIES, count); tries++) {
        int best = 0;
        for (int i = 1; i < count; i++)
            if (costs[i] < costs[best]) best = i;
        if (tries == 0 && costs[best] < INFINITY) finish.unhindered = costs[best];
        if (!(costs[best] < limit)) break;
        double cost = costs[best] + clearance_cost_of(checker, *from, &curves[best], work);
        costs[best] = INFINITY;
        if (!(cost < limit)) continue;
        limit = finish.cost = cost;
        finish.curve = curves[best];
    }
    return finish;
}
