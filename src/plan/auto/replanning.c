#include "plan/auto/replanning.h"

#include "plan/auto/costs/costs.h"

static const struct {
    bool wide, sharp;
    hp_search_mode after_failure;
} modes[] = {[HP_SEARCH_ROUTINE] = {false, false, HP_SEARCH_WIDE_AND_SHARP},
             [HP_SEARCH_WIDE_AND_SHARP] = {true, true, HP_SEARCH_WIDE},
             [HP_SEARCH_WIDE] = {true, false, HP_SEARCH_SHARP},
             [HP_SEARCH_SHARP] = {false, true, HP_SEARCH_ROUTINE}};

/* A plan that costs less than this is on a free road, and cannot be bettered. */
static const float free_road = 0.5F;

/* A plan that costs more than this has failed in some way, or misses the goal. */
static const float failed = HP_GOAL_WEIGHT / 2;

/* A plan has become worse when it costs this many times its least, plus this. That is a cause once
 * the last search is this old, s. */
static const float worse_ratio = 1.15F, worse_by = 3;
static const double least_period = 0.25;

/* After a failure the same search would soon fail again, so each adds this to the wait, up to the
 * first bound with a collision ahead and the second without, s. */
static const double backoff = 0.1;
static const double urgent_wait = 0.5, longest_wait = 1;

static bool is_worse(const hp_replanning *replanning, float total) {
    return total > worse_ratio * replanning->accepted + worse_by;
}

const char *hp_cause_to_search(const hp_replanning *replanning, const hp_scene *scene, float total,
                               float failure) {
    const double rounding = 1e-6; /* s */
    double since = scene->start.time - replanning->searched_at + rounding;
    if (total < free_road) return NULL;
    if (!isfinite(since)) return "there is no plan yet";
    bool worse = is_worse(replanning, total);
    double wait = hp_min(backoff * replanning->failures,
                         failure >= HP_COLLISION_WEIGHT ? urgent_wait : longest_wait);
    if (total > failed && (worse || since > wait))
        return failure > failed ? "the plan is unsafe or too rough" : "the plan misses the goal";
    if (worse && since > least_period) return "the plan's cost has risen";
    return since > scene->setup->settings->automatic.search_period ? "" : NULL;
}

static bool has_guesses(const hp_prediction *prediction) {
    for (int i = 0; i < prediction->count; i++)
        if (!prediction->forecasts[i].known && !prediction->forecasts[i].stands) return true;
    return false;
}

hp_search_options hp_next_search(const hp_replanning *replanning, const hp_scene *scene,
                                 float total) {
    const hp_settings *settings = scene->setup->settings;
    /* Half the beam does for a routine look, and where it may only be a guess that has changed. */
    if (isfinite(replanning->searched_at) && !hp_plan_has_failed(total) &&
        (!is_worse(replanning, total) || has_guesses(scene->prediction)))
        return (hp_search_options){.width = hp_maxi(settings->automatic.beam / 2, 2)};
    return (hp_search_options){.width = modes[replanning->mode].wide ? settings->automatic.wide_beam
                                                                     : settings->automatic.beam,
                               .sharp = modes[replanning->mode].sharp,
                               .fine = replanning->needs_fine_steps};
}

bool hp_plan_has_failed(float total) { return total > failed; }

void hp_note_search(hp_replanning *replanning, double time, const hp_search_options *options,
                    float promised, float total) {
    bool has_failed = total > failed;
    replanning->needs_fine_steps = has_failed && promised <= failed && !options->fine;
    replanning->searched_at = time;
    replanning->accepted = total;
    replanning->failures = has_failed ? replanning->failures + 1 : 0;
    replanning->mode = has_failed ? modes[replanning->mode].after_failure : HP_SEARCH_ROUTINE;
}
