#include "plan/auto/decision.h"

#include <stdio.h>

#include "plan/auto/overtake.h"

/* The vehicle is held up below the first share of the wanted speed, and free again above the
 * second. The time held counts up to `longest_hold`, s, and runs back `recovery` times as fast. */
static const double held_share = 0.1;
static const double free_share = 0.4;
static const double longest_hold = 9;
static const double recovery = 3;

/* After being held this long, s, the vehicle squeezes past one that stands and may be waiting for
 * it. After the second, it reverses from what it has decided to pass but stopped too near to. */
static const double stand_off_time = 3;
static const double cornered_time = 4;
static const double resting_speed = 0.05; /* m/s, scaled */

/* The margin then, and below the present gap for a start inside the margin, m, scaled. */
static const float squeezing_margin = 0.15F;
static const float start_slack = 0.03F;

/* A vehicle ahead is being followed within this many seconds of it, plus its own length. */
static const double following_time = 4;

bool hp_decision_init(hp_decision *decision, int capacity, hp_arena *arena) {
    decision->treatments = HP_NEW(arena, hp_treatment, capacity);
    return decision->treatments != NULL;
}

static void count_hold(hp_decision *decision, const hp_scene *scene, const hp_behavior *behavior) {
    double period = scene->setup->settings->pilot.plan_period;
    bool must_wait = behavior->stop_reason || decision->maneuver == HP_WAIT_TO_PASS;
    if (scene->start.speed < held_share * behavior->speed && !must_wait)
        decision->held = hp_min(decision->held + period, longest_hold);
    else if (must_wait || scene->start.speed > free_share * behavior->speed)
        decision->held = hp_max(decision->held - recovery * period, 0);
}

static void reset_treatments(hp_decision *decision, const hp_scene *scene) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    float scale = (float)hp_margin_scale(vehicle);
    hp_box body = hp_box_at(0, 0, 0, vehicle->length, vehicle->width);
    for (int i = 0; i < scene->prediction->total; i++) {
        const hp_forecast *it = &scene->prediction->forecasts[i];
        hp_treatment *treatment = &decision->treatments[i];
        *treatment = (hp_treatment){.most_margin = INFINITY};
        if (!it->stands) continue;
        hp_box box = hp_forecast_local_box(it, 0);
        float gap = (float)hp_box_separation(&body, &box);
        if (gap < hp_planning_margin(scene->setup, it->obstacle.type).least)
            treatment->most_margin = hp_maxf(gap - start_slack * scale, 0);
        bool squeezes = !it->parked && decision->held > stand_off_time;
        if (squeezes && !hp_is_vulnerable(it->obstacle.type))
            treatment->most_margin = hp_minf(treatment->most_margin, squeezing_margin * scale);
    }
}

static const hp_forecast *find_cornering(const hp_decision *decision, const hp_scene *scene) {
    const hp_setup *setup = scene->setup;
    if (decision->held < cornered_time || scene->start.speed > resting_speed * setup->scale)
        return NULL;
    for (int i = 0; i < scene->prediction->count; i++) {
        const hp_forecast *it = &scene->prediction->forecasts[i];
        double ahead = it->frenet.s - it->frenet.half_along - scene->frenet.s;
        if (it->parked && decision->treatments[i].passed && ahead > 0 &&
            ahead < setup->vehicle->length / 2 + HP_PULL_OUT_ROOM * setup->scale &&
            fabs(it->frenet.d - scene->frenet.d) <
                it->frenet.half_across + setup->vehicle->width / 2 +
                    hp_planning_margin(setup, it->obstacle.type).least)
            return it;
    }
    return NULL;
}

static void decide(hp_decision *decision, hp_maneuver maneuver, const char *reason,
                   const int64_t *obstacle) {
    decision->maneuver = maneuver;
    decision->reason = reason;
    decision->has_obstacle = obstacle != NULL;
    decision->obstacle = obstacle ? *obstacle : 0;
}

static const hp_forecast *followed(const hp_scene *scene) {
    const hp_forecast *lead = scene->constraints->lead;
    double reach = following_time * scene->start.speed + 3 * scene->setup->vehicle->length;
    return lead && lead->frenet.s - scene->frenet.s < reach ? lead : NULL;
}

void hp_update_decision(hp_decision *decision, const hp_scene *scene, const hp_behavior *behavior) {
    count_hold(decision, scene, behavior);
    reset_treatments(decision, scene);
    decision->target_count = decision->constraint_count = 0;
    decision->pass_from = decision->pass_to = -INFINITY;
    hp_obstruction obstruction = hp_make_room(decision, scene, behavior);
    hp_overtake overtake = hp_judge_overtake(decision, scene, behavior, &obstruction);
    hp_order_targets(decision, scene->setup);
    decision->cornered_by = find_cornering(decision, scene);
    const hp_constraint *stop = behavior->stop_reason ? behavior->stop_for : NULL;
    const hp_forecast *lead = followed(scene);
    if (overtake.maneuver != HP_CRUISE && (!stop || stop->s > obstruction.forecast->frenet.s))
        decide(decision, overtake.maneuver, overtake.reason, &obstruction.forecast->obstacle.id);
    else if (lead && (!behavior->stop_reason ||
                      lead->frenet.s < behavior->stop + scene->setup->vehicle->length))
        decide(decision, HP_FOLLOW, scene->constraints->queuing ? "it is in a queue" : NULL,
               &lead->obstacle.id);
    else if (stop && stop->kind == HP_GIVE_WAY)
        decide(decision, HP_GIVE_WAY_TO, stop->reason, &stop->obstacle);
    else
        decide(decision, behavior->stop_reason ? HP_STOP_FOR_RULE : HP_CRUISE,
               behavior->stop_reason, NULL);
}

void hp_describe_decision(const hp_decision *decision, char *text, size_t size) {
    static const char *const verbs[] = {[HP_CRUISE] = "cruise",
                                        [HP_FOLLOW] = "follow",
                                        [HP_STOP_FOR_RULE] = "stop",
                                        [HP_GIVE_WAY_TO] = "give way to",
                                        [HP_WAIT_TO_PASS] = "wait behind",
                                        [HP_PASS] = "pass"};
    char obstacle[32] = "";
    if (decision->has_obstacle)
        snprintf(obstacle, sizeof obstacle, " obstacle %lld", (long long)decision->obstacle);
    snprintf(text, size, "%s%s%s%s", verbs[decision->maneuver], obstacle,
             decision->reason ? ": " : "", decision->reason ? decision->reason : "");
}
