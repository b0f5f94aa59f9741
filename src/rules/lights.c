/* Traffic lights: the vehicle stops on red, and on yellow if ordinary braking will do. */
#include "rules/lights.h"

/* A light with a known cycle is looked at this far ahead, this finely, s. */
static const double cycle_reach = 10;
static const double cycle_step = 0.1;

/* The line is not crossed this soon before red, or after it, s. */
static const double before_red = 0.3;
static const double after_red = 0.3;

/* Yellow lasts at least this long, less a margin, s. */
static const double shortest_yellow = 2.7;

static hp_light_color color_of(const hp_rule_context *context, int light, double after) {
    const hp_setup *setup = context->setup;
    double now = context->start->time;
    if (hp_is_light_reported(setup, light, now)) return setup->light_reports[light].color;
    return hp_light_color_at(&setup->map->lights[light], now + after);
}

static hp_light_color stricter(hp_light_color a, hp_light_color b) { return a > b ? a : b; }

/* The strictest light that applies counts, except that an arrow overrules a round light. */
hp_light_color hp_light_for(const hp_rule_context *context, const hp_lane *lane, int turn,
                            double after) {
    const int all_turns = HP_TURN_LEFT | HP_TURN_STRAIGHT | HP_TURN_RIGHT;
    hp_light_color round = HP_LIGHT_OFF;
    hp_light_color arrow = HP_LIGHT_OFF;
    for (int i = 0; i < lane->def.light_count; i++) {
        int light = lane->def.lights[i];
        int turns = context->setup->map->lights[light].turns;
        if (turns == 0 || turns == all_turns)
            round = stricter(round, color_of(context, light, after));
        else if (turns & turn)
            arrow = stricter(arrow, color_of(context, light, after));
    }
    return arrow != HP_LIGHT_OFF ? arrow : round;
}

bool hp_is_protected_by_light(const hp_rule_context *context, double s) {
    const hp_corridor *corridor = context->setup->corridor;
    double slack = context->setup->vehicle->length;
    for (const hp_passage *passage = hp_next_passage(context);
         hp_passage_is_in_reach(context, passage); passage++) {
        if (passage->first_leg == 0 || hp_outside(s, passage->line, passage->exit) > slack)
            continue;
        const hp_corridor_leg *approach = &corridor->legs[passage->first_leg - 1];
        return approach->turn == HP_TURN_STRAIGHT &&
               hp_light_for(context, &context->setup->map->lanes[approach->lane], approach->turn,
                            0) != HP_LIGHT_OFF;
    }
    return false;
}

/* The first time from `after` on at which the light is red, or is not; INFINITY if none is near. */
static double next_change(const hp_rule_context *context, const hp_corridor_leg *leg, double after,
                          bool to_red) {
    const hp_lane *lane = &context->setup->map->lanes[leg->lane];
    for (int step = (int)(after / cycle_step); step * cycle_step < cycle_reach; step++)
        if (hp_is_red(hp_light_for(context, lane, leg->turn, step * cycle_step)) == to_red)
            return step * cycle_step;
    return INFINITY;
}

static const char *reason_for(hp_light_color color) {
    if (color == HP_LIGHT_YELLOW) return "the light is yellow";
    return hp_is_red(color) ? "the light is red" : "the light will turn red";
}

/* Gives whether the vehicle is stopping for a yellow light. */
static bool heed(hp_rule_context *context, const hp_corridor_leg *leg) {
    const hp_lane *lane = &context->setup->map->lanes[leg->lane];
    double decel = hp_decel_to_stop_at(context, leg->line);
    if (decel > hp_hardest_decel(context)) return false;
    hp_light_color color = hp_light_for(context, lane, leg->turn, 0);
    /* Once it has begun to stop it keeps to that, though the braking may rise a little. */
    bool on_yellow = color == HP_LIGHT_YELLOW &&
                     (hp_can_stop_at(context, leg->line) || context->memory->stops_on_yellow ||
                      leg->line - context->front > shortest_yellow * context->speed);
    double red = next_change(context, leg, 0, true);
    if (!on_yellow && !isfinite(red)) return false;
    hp_constraint stop = hp_stop_at(context, leg->line, reason_for(color));
    stop.optional = false;
    stop.from = on_yellow ? 0 : hp_max(red - before_red, 0);
    if (isfinite(red)) stop.until = next_change(context, leg, red + cycle_step, false) + after_red;
    stop.binds = hp_arrival_time(context, stop.s) + before_red >= stop.from;
    hp_constrain(context, stop);
    return on_yellow;
}

static void apply(hp_rule_context *context) {
    const hp_corridor *corridor = context->setup->corridor;
    if (!context->setup->settings->drive.obey_lights) return;
    bool on_yellow = false;
    bool nearest = true;
    /* A stop line may lie past its lanelet's end. */
    for (int i = hp_maxi(hp_corridor_leg_at(corridor, context->frenet.s) - 1, 0);
         i < corridor->leg_count && corridor->legs[i].line < context->reach; i++) {
        const hp_corridor_leg *leg = &corridor->legs[i];
        if (context->setup->map->lanes[leg->lane].def.light_count == 0 ||
            leg->line < context->frenet.s)
            continue;
        bool stops = heed(context, leg);
        if (nearest) on_yellow = stops;
        nearest = false;
    }
    context->memory->stops_on_yellow = on_yellow;
}

/* One who is at a red light has no right of way, until it is in the junction. */
static hp_right_of_way right_of_way(const hp_rule_context *context, const hp_meeting *meeting) {
    (void)context;
    return hp_is_red(meeting->theirs.light) &&
                   meeting->other_to_line > -meeting->other->obstacle.pose.length / 2
               ? HP_OURS
               : HP_UNDECIDED;
}

const hp_rule hp_rule_lights = {.apply = apply, .right_of_way = right_of_way};
