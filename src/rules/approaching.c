#include "rules/approaching.h"

#include "predict/intent.h"
#include "rules/lights.h"

/* A lane that fits a vehicle with less probability is not the one that it is on. */
static const double least_fit = 0.1;

static void add(hp_reachable *reachable, int lane, double start) {
    if (reachable->count == HP_REACHABLE_LANES ||
        isfinite(hp_reachable_distance(reachable, lane, 0)))
        return;
    reachable->lanes[reachable->count].lane = lane;
    reachable->lanes[reachable->count++].start = start;
}

void hp_find_reachable(const hp_map *map, const hp_forecast *forecast, double distance, int barred,
                       hp_reachable *reachable) {
    hp_lane_fit fits[HP_MAX_INTENTS];
    int fit_count = hp_fit_lanes(map, &forecast->obstacle, fits);
    reachable->count = 0;
    for (int i = 0; i < fit_count; i++)
        if (fits[i].probability >= least_fit)
            add(reachable, fits[i].place.lane, -fits[i].place.along);
    for (int i = 0; i < reachable->count; i++) {
        const hp_lane *lane = &map->lanes[reachable->lanes[i].lane];
        double end = reachable->lanes[i].start + lane->length;
        if (end > distance || reachable->lanes[i].lane == barred) continue;
        for (int j = 0; j < lane->def.successor_count; j++)
            add(reachable, lane->def.successors[j], end);
    }
}

double hp_reachable_distance(const hp_reachable *reachable, int lane, double along) {
    for (int i = 0; i < reachable->count; i++)
        if (reachable->lanes[i].lane == lane) return reachable->lanes[i].start + along;
    return INFINITY;
}

static hp_way_through way_through(const hp_rule_context *context, int approach, int lane,
                                  int turn) {
    const hp_map *map = context->setup->map;
    hp_way_through way = {.lane = &map->lanes[lane], .turn = turn};
    if (approach < 0) {
        way.direction = hp_lane_at(map, lane, 0).frame.axis;
        return way;
    }
    way.approach = &map->lanes[approach];
    way.direction = hp_lane_at(map, approach, way.approach->length).frame.axis;
    way.light = hp_light_for(context, way.approach, turn, 0);
    return way;
}

hp_meeting hp_meeting_at(const hp_rule_context *context, const hp_passage *passage,
                         const hp_conflict *conflict) {
    const hp_corridor *corridor = context->setup->corridor;
    const hp_lane *lanes = context->setup->map->lanes;
    const hp_corridor_leg *approach =
        passage->first_leg > 0 ? &corridor->legs[passage->first_leg - 1] : NULL;
    int leg = hp_corridor_leg_at(corridor, (conflict->from + conflict->to) / 2);
    int lane = corridor->legs[hp_clampi(leg, passage->first_leg, passage->last_leg)].lane;
    return (hp_meeting){.passage = passage,
                        .conflict = conflict,
                        .ours = way_through(context, approach ? approach->lane : -1, lane,
                                            approach ? approach->turn : lanes[lane].rules.turn),
                        .theirs = way_through(context, conflict->approach, conflict->lane,
                                              lanes[conflict->lane].rules.turn)};
}

bool hp_is_held_up(const hp_prediction *prediction, const hp_forecast *forecast, double distance) {
    hp_box own = hp_forecast_local_box(forecast, 0);
    for (int i = 0; i < prediction->count; i++) {
        const hp_forecast *other = &prediction->forecasts[i];
        if (!other->stands || other->rank == forecast->rank ||
            other->obstacle.type == HP_OBSTACLE_PEDESTRIAN)
            continue;
        hp_point at = hp_to_frame(&own.frame, hp_forecast_local_box(other, 0).frame.origin);
        if (at.x > 0 && at.x < distance && fabs(at.y) < own.half_width) return true;
    }
    return false;
}
