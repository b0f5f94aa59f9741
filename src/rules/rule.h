/* What a rule is, and what it is given. */
#ifndef HP_RULES_RULE_H
#define HP_RULES_RULE_H

#include "motion/speed_profile.h"
#include "rules/rules.h"

/* Braking from which another driver is plainly slowing on purpose, m/s². */
#define HP_VISIBLE_BRAKING 0.8

typedef struct hp_rule_context {
    const hp_setup *setup;
    const hp_waypoint *start;
    hp_frenet_point frenet; /* of `start` */
    double speed;           /* never negative */
    double front;           /* s of the front bumper */
    double reach;           /* s up to which rules look */
    double period;          /* since the last cycle, s */
    hp_prediction *prediction;
    hp_rule_memory *memory;
    hp_constraints *constraints;
    /* When, and how fast, ordinary driving passes each row of the space, if nothing stops it. */
    float arrival[HP_SPACE_ROWS], arrival_speed[HP_SPACE_ROWS];
} hp_rule_context;

/* One side of two ways through a junction that cross or merge. */
typedef struct hp_way_through {
    const hp_lane *approach; /* NULL if the map has none */
    const hp_lane *lane;     /* in the junction */
    hp_point direction;      /* on entering */
    int turn;
    hp_light_color light;
} hp_way_through;

typedef struct hp_meeting {
    const hp_passage *passage;
    const hp_conflict *conflict;
    hp_way_through ours, theirs;
    const hp_forecast *other; /* a vehicle that is on their way, or may take it */
    double other_to_line;     /* from its front to its stop line, m */
} hp_meeting;

typedef enum hp_right_of_way { HP_UNDECIDED, HP_OURS, HP_THEIRS } hp_right_of_way;

/* Either function may be NULL. */
typedef struct hp_rule {
    /* Adds constraints, or narrows the space. */
    void (*apply)(hp_rule_context *context);
    /* Says who goes first. The rule gap_acceptance acts on it, and gives `reason` for waiting. */
    hp_right_of_way (*right_of_way)(const hp_rule_context *context, const hp_meeting *meeting);
    const char *reason;
} hp_rule;

#define HP_RULE(name) extern const hp_rule hp_rule_##name;
#include "rules/rules.def"
#undef HP_RULE

/* Asks each rule in turn. `reason` gets that of the one that decides. */
hp_right_of_way hp_find_right_of_way(const hp_rule_context *context, const hp_meeting *meeting,
                                     const char **reason);

void hp_constrain(hp_rule_context *context, hp_constraint constraint);

/* A stop with the front bumper at `line`, from now on and until further notice. */
hp_constraint hp_stop_at(const hp_rule_context *context, double line, const char *reason);

/* The same, but as far on as `latest` where stopping at `line` would take more than firm braking.
 */
hp_constraint hp_stop_between(const hp_rule_context *context, double line, double latest,
                              const char *reason);

/* A speed limit while any of the body is between two places. */
hp_constraint hp_limit_between(const hp_rule_context *context, double from, double to, double speed,
                               const char *reason);

/* The steady braking that stops the front bumper at `line`; INFINITY once it is well past. */
double hp_decel_to_stop_at(const hp_rule_context *context, double line);

/* The speed that is left at `line` after braking at `decel`. A limit that is first seen late is set
 * no lower than this, so that it is no reason for hard braking. */
double hp_speed_braking_to(const hp_rule_context *context, double line, double decel);

/* Whether firm braking stops the front bumper at `line`, with the time that it takes to set in. */
bool hp_can_stop_at(const hp_rule_context *context, double line);

/* The braking that is still ordinary, and the most that a rule may ask for, m/s². */
double hp_firm_decel(const hp_rule_context *context);
double hp_hardest_decel(const hp_rule_context *context);

/* When ordinary driving brings the centre of the body to s, in seconds from now. */
double hp_arrival_time(const hp_rule_context *context, double s);

static inline double hp_row_s(const hp_constraints *constraints, int row) {
    return constraints->first_s + row * constraints->row_spacing;
}

static inline const hp_section *hp_row_section(const hp_rule_context *context, int row) {
    return hp_corridor_section(context->setup->corridor, hp_row_s(context->constraints, row));
}

/* Draws a span in to the bound of a strip on one side: 1 is left. */
static inline void hp_narrow_to(hp_span *span, const hp_strip *strip, int side) {
    if (side > 0)
        span->left = hp_min(span->left, strip->left);
    else
        span->right = hp_max(span->right, strip->right);
}

/* The strip `count` to one side of the route's, or NULL. */
static inline const hp_strip *hp_strip_beside(const hp_section *section, int side, int count) {
    int index = section->route_strip + side * count;
    return index >= 0 && index < section->strip_count ? &section->strips[index] : NULL;
}

/* Whether something reaches into the track of a vehicle at offset `d`. */
static inline bool hp_is_in_track(const hp_rule_context *context, const hp_frenet_box *box,
                                  double d) {
    return fabs(box->d - d) < box->half_across + context->setup->vehicle->width / 2;
}

/* The first passage that the rear of the body has not left, or the end of the list. */
const hp_passage *hp_next_passage(const hp_rule_context *context);

static inline bool hp_passage_is_in_reach(const hp_rule_context *context,
                                          const hp_passage *passage) {
    const hp_corridor *corridor = context->setup->corridor;
    return passage < corridor->passages + corridor->passage_count && passage->line < context->reach;
}

/* Signs count only where no light is working. */
static inline hp_priority hp_signed_priority(const hp_meeting *meeting, const hp_way_through *way) {
    return way->approach && meeting->ours.light == HP_LIGHT_OFF ? way->approach->rules.priority
                                                                : HP_PRIORITY_UNKNOWN;
}

/* For a rule under which one of the two has to give way, or neither, or both. */
static inline hp_right_of_way hp_whoever_does_not_yield(bool we_yield, bool they_yield) {
    return we_yield == they_yield ? HP_UNDECIDED : we_yield ? HP_THEIRS : HP_OURS;
}

#endif
