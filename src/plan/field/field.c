/* Planner `field`: Lu III. For each of a few ways to set the speed it finds the path of least
 * potential, and then smooths and drives the best. */
#include "math/error.h"
#include "motion/tracking_margin.h"
#include "plan/draw.h"
#include "plan/field/show.h"
#include "plan/field/smooth_path.h"
#include "plan/frenet_motion.h"
#include "plan/guard/guard.h"
#include "plan/registry.h"
#include "plan/usable_road.h"

/* Penalties, as potentials. */
static const double small_penalty = 0.2; /* for a pass that is under way, or of something fixed */
static const double last_resort_penalty = 1000; /* above any ordinary option's cost */
/* The step between evasive options, which are in order of preference. */
static const double evasion_step = 10;

/* Near a stop or a goal in one lane, it starts no pass. */
static const double arrival_time = 8, arrival_distance = 20; /* s; m, scaled */
static const double narrow_goal = 1.5;                       /* lane widths */

/* Each is in metres, scaled. */

/* How far a smoothed path may intrude; the guard decides the rest. */
static const double pass_intrusion = 0.05, any_intrusion = 10;
static const double retry_margin = 0.5; /* further from the edges, for a second try */

enum { MOST_OPTIONS = 12 };

/* The potential that 1 m/s of lost speed is worth. */
static const double lost_speed_cost = 3;

typedef struct option {
    hp_following_profile profile;
    hp_seed_path seed;
    double cost; /* INFINITY once it has been tried */
    bool passes; /* it does not keep to the speed of the target lane */
} option;

typedef struct planner {
    hp_field_scene field;
    hp_potential_field potential;
    const option *filled_for; /* whose potential that is */
    hp_path_smoother *smoother;
    option options[MOST_OPTIONS];
    int option_count;
    bool passing;
} planner;

static hp_status create(const hp_setup *setup, hp_arena *arena, void **memory, hp_error *error) {
    int most = hp_prediction_capacity(setup->settings);
    planner *self = *memory = HP_NEW(arena, planner, 1);
    if (!self) return HP_OUT_OF_MEMORY(error);
    self->field.settings = &setup->settings->field;
    self->field.scale = setup->scale;
    self->field.heeded = HP_NEW(arena, bool, most);
    self->smoother = hp_path_smoother_create(arena);
    return hp_obstacle_field_init(&self->field.obstacles, setup, HP_FIELD_SLICES, 2, arena) &&
                   hp_potential_field_init(&self->potential, most, arena)
               ? HP_OK
               : HP_OUT_OF_MEMORY(error);
}

static double horizon(const hp_settings *settings) {
    (void)settings;
    return (HP_FIELD_STEPS - 1) * HP_STEP;
}

static const hp_section *section_of(const hp_scene *scene) {
    return hp_corridor_section(scene->setup->corridor, scene->frenet.s);
}

static void read_scene(hp_field_scene *field, const hp_scene *scene) {
    const hp_section *section = section_of(scene);
    int lane = hp_mini(field->settings->target_lane, section->lane_count) - 1;
    field->scene = scene;
    field->tracking_margin = hp_tracking_margin(scene->setup->vehicle, scene->previous);
    field->behavior = hp_decide(scene);
    field->along = hp_frenet_start(scene).s;
    field->along.value = 0;
    field->path = hp_frenet_start_path(scene);
    field->target = lane < 0 || lane == section->route_lane ? 0 : section->lane_center[lane];
    hp_obstacle_field_build(&field->obstacles, scene);
    const hp_trajectory *last = scene->previous;
    int now = last ? (int)((scene->start.time - last->points[0].time) / HP_STEP + 0.5) : 0;
    hp_frenet_point at = {scene->frenet.s, field->target};
    for (int k = 0; k < HP_FIELD_SLICES; k++) {
        if (last) {
            const hp_waypoint *point = &last->points[hp_clampi(now + 2 * k, 0, last->count - 1)];
            at = hp_reference_follow(&scene->setup->corridor->line, hp_waypoint_position(point),
                                     at.s + (k > 0) * point->speed * HP_SLICE_TIME);
        }
        field->last_offsets[k] = at.d;
    }
    hp_field_find_followers(field);
}

/* `penalty` is what it costs to drive this way at all. */
static const option *add_option(planner *self, hp_following_mode mode, bool passes,
                                double penalty) {
    const hp_field_scene *field = &self->field;
    HP_ASSERT(self->option_count < MOST_OPTIONS);
    option *it = &self->options[self->option_count++];
    hp_following_profile_make(field, mode, &it->profile);
    hp_potential_field_fill(&self->potential, field, &it->profile);
    HP_PICK_KERNEL(hp_seed_path_find, field->scene->setup->isa)(field, &self->potential, &it->seed);
    self->filled_for = it;
    it->passes = passes;
    it->cost = it->seed.cost + penalty +
               lost_speed_cost * (field->behavior.speed - it->profile.speed_target) / field->scale;
    return it;
}

/* Near a light or the goal, it would end up in the wrong lane. */
static bool is_about_to_arrive(const hp_field_scene *field) {
    double reach = field->obstacles.origin + arrival_time * field->along.rate +
                   arrival_distance * field->scale;
    const hp_corridor_goal *goal = &field->scene->setup->corridor->goal;
    const hp_section *section = section_of(field->scene);
    return field->behavior.stop_reason ||
           (goal->has_place && goal->s_min < reach &&
            goal->d_max - goal->d_min < narrow_goal * section->lane_width[section->route_lane]);
}

static void add_usual_options(planner *self) {
    const hp_field_scene *field = &self->field;
    const hp_section *section = section_of(field->scene);
    const option *keep = add_option(self, (hp_following_mode){field->target, -1, NAN}, false, 0);
    int leader = keep->profile.leader;
    int target = hp_section_lane(section, field->target);
    int own = hp_section_lane(section, field->path.value);
    if (leader < 0 && own == target && !keep->seed.blocked) return;
    bool fixed =
        leader >= 0 && hp_field_forecast(field, leader)->obstacle.type == HP_OBSTACLE_FIXED;
    double penalty =
        self->passing ? small_penalty : lost_speed_cost * field->settings->overtake_gain;
    if (!fixed && !self->passing && is_about_to_arrive(field)) penalty = last_resort_penalty;
    for (int lane = hp_maxi(own - 1, 0); lane <= hp_mini(own + 1, section->lane_count - 1); lane++)
        if (lane != target && hp_lane_is_open(field->scene, field->scene->frenet.s, lane))
            add_option(self, (hp_following_mode){section->lane_center[lane], -1, NAN}, true,
                       penalty);
    /* There may be room to pass without a lane to pass in. */
    if (leader >= 0 && (fixed || section->lane_count == 1))
        add_option(self, (hp_following_mode){field->target, leader, NAN}, true,
                   (fixed ? small_penalty : penalty) + (section->lane_count > 1));
}

/* For when no lane's traffic can be followed. */
static void add_evasive_options(planner *self) {
    const hp_setup *setup = self->field.scene->setup;
    const hp_drive_settings *drive = &setup->settings->drive;
    double offset = self->field.path.value;
    const double accels[] = {NAN,
                             0,
                             -drive->decel,
                             drive->accel,
                             -2 * drive->decel,
                             2 * drive->accel,
                             -hp_brake_limit(setup->vehicle)};
    for (int i = 0; i < HP_COUNT(accels); i++)
        add_option(self, (hp_following_mode){offset, -1, accels[i]}, self->passing,
                   last_resort_penalty + evasion_step * i);
}

static bool drives(planner *self, const option *it, double margin, hp_trajectory *trajectory) {
    const hp_field_scene *field = &self->field;
    hp_offset_spline path;
    if (it != self->filled_for) hp_potential_field_fill(&self->potential, field, &it->profile);
    self->filled_for = it;
    double intrusion =
        hp_path_smooth(self->smoother, field, &self->potential, &it->seed, margin, &path);
    /* The seed path knows nothing of steering, and the guard sees only the first seconds. */
    bool starts_pass = it->passes && !self->passing;
    if (intrusion > (starts_pass ? pass_intrusion * field->scale : any_intrusion * field->scale))
        return false;
    hp_frenet_state motion[HP_FIELD_STEPS];
    for (int i = 0; i < HP_FIELD_STEPS; i++) {
        hp_jet s = it->profile.along[i];
        motion[i] = hp_frenet_state_on_path(s, hp_offset_spline_at(&path, s.value));
        motion[i].s.value += field->obstacles.origin;
    }
    hp_frenet_drive(field->scene, motion, HP_FIELD_STEPS, trajectory);
    return hp_guard_check(field->scene, trajectory).fault == HP_FAULT_NONE;
}

/* The cheapest that the guard passes. A block may lie beyond the guard's horizon. */
static const option *choose(planner *self, bool even_blocked, hp_trajectory *trajectory) {
    for (;;) {
        option *best = NULL;
        for (int i = 0; i < self->option_count; i++) {
            option *it = &self->options[i];
            if ((even_blocked || !it->seed.blocked) && it->cost < (best ? best->cost : INFINITY))
                best = it;
        }
        /* In a tight bend, Frenet coordinates misjudge the room. */
        if (!best || drives(self, best, 0, trajectory) ||
            (best == self->options &&
             drives(self, best, retry_margin * self->field.scale, trajectory)))
            return best;
        best->cost = INFINITY;
    }
}

static hp_plan_result plan(void *memory, const hp_scene *scene, hp_trajectory *trajectory) {
    planner *self = memory;
    read_scene(&self->field, scene);
    self->option_count = 0;
    add_usual_options(self);
    const option *chosen = choose(self, false, trajectory);
    if (!chosen) {
        add_evasive_options(self);
        chosen = choose(self, false, trajectory);
    }
    if (!chosen) chosen = choose(self, true, trajectory);
    if (hp_drawing(scene)) hp_field_show(&self->field);
    for (int i = 0; hp_drawing(scene) && i < self->option_count; i++) {
        const option *it = &self->options[i];
        const char *tag = it->seed.blocked || it->cost == INFINITY ? "blocked" : "costs more";
        hp_field_show_seed_path(&self->field, &it->profile, &it->seed,
                                it == chosen ? "chosen" : tag);
    }
    self->passing = chosen && chosen->passes;
    if (!chosen) return (hp_plan_result){false, false, "every path of least potential is blocked"};
    const char *reason = self->field.behavior.stop_reason;
    int leader = chosen->profile.leader;
    if (!reason && leader >= 0 && hp_field_forecast(&self->field, leader)->stands &&
        chosen->profile.along[HP_FIELD_STEPS - 1].rate == 0)
        reason = "the way is blocked";
    return (hp_plan_result){true, true, reason};
}

const hp_planner hp_field_planner = {
    .name = "field", .create = create, .horizon = horizon, .plan = plan};
