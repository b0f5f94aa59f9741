#include "plan/auto/context.h"

#include "motion/tracking_margin.h"

/* No rollout averages more acceleration than this over the horizon, m/s², and Frenet coordinates
 * stretch a distance by no more than this. */
static const double most_mean_accel = 3.2;
static const double most_stretch = 1.1;

/* The body may always stray this far from the wanted offset, and must keep this far inside a bound
 * of the space, m, scaled. */
static const float wanted_leeway = 0.35F;
static const float bound_clearance = 0.05F;

/* The vehicle starts to work its way to the route's lane this far before it has to be there: in m,
 * scaled, and in seconds at the wanted speed. */
static const double route_lane_distance = 80;
static const double route_lane_time = 10;

/* A path with no road has no other lanes, so leaving it always counts for this share of that. */
static const float path_weight = 0.25F;

/* A lane whose centre is within this share of its width from the line is taken to be on it. */
static const float centred_share = 1.0F / 6;

/* A tracker needs spare steering rate to make up for a delay. With this much, a plan uses half, s.
 */
static const double halving_delay = 0.4;

bool hp_context_init(hp_context *context, const hp_setup *setup, hp_arena *arena) {
    const hp_reference_line *line = &setup->corridor->line;
    context->setup = setup;
    context->capacity = hp_prediction_capacity(setup->settings);
    context->obstacles =
        HP_NEW(arena, hp_obstacle_view, context->capacity * (hp_look_index(HP_AUTO_STEPS) + 1));
    context->near = HP_NEW(arena, const hp_obstacle_view *, context->capacity);
    context->next_hurry_review = -INFINITY;
    context->lock = hp_max_curvature(setup->vehicle);
    /* So that the first cycle need not sample its whole stretch. */
    int first = hp_reference_index(line, setup->corridor->start - 2 * setup->vehicle->length);
    hp_sample_reference(&context->samples, setup, first,
                        hp_mini(first + HP_AUTO_ROWS, line->count) - 1);
    return hp_decision_init(&context->decision, context->capacity, arena) && !arena->failed;
}

double hp_reach_after(const hp_scene *scene, double time) {
    return time * (hp_max(scene->start.speed, 0) + most_mean_accel * time / 2) * most_stretch +
           scene->setup->vehicle->length;
}

/* The rows also reach a goal that has a deadline, so that its time can be judged. */
static void choose_rows(hp_context *self) {
    const hp_scene *scene = self->scene;
    const hp_corridor *corridor = self->setup->corridor;
    const hp_reference_line *line = &corridor->line;
    double reach = scene->frenet.s + hp_reach_after(scene, HP_AUTO_STEPS * HP_STEP);
    if (corridor->goal.has_place && isfinite(corridor->goal.time_max))
        reach = hp_max(reach, corridor->goal.s_min + self->setup->vehicle->length);
    int first = hp_reference_index(line, scene->frenet.s - self->setup->vehicle->length);
    self->first_row = first;
    self->row_count = hp_mini(hp_reference_index(line, reach) - first + 1, HP_AUTO_ROWS);
    self->first_s = (float)(first * line->spacing - scene->frenet.s);
    self->spacing = (float)line->spacing;
    self->end = (float)hp_min(corridor->end - scene->frenet.s, HP_AUTO_FAR);
    self->row_samples =
        hp_sample_reference(&self->samples, self->setup, first, first + self->row_count - 1);
}

static void fill_rows(hp_context *self) {
    const hp_corridor *corridor = self->setup->corridor;
    const hp_frame *frame = &self->scene->prediction->frame;
    float width = (float)self->setup->vehicle->width;
    for (int i = 0; i < self->row_count; i++) {
        const hp_reference_point *on = &corridor->line.points[self->first_row + i];
        const hp_section *section = &corridor->sections[self->first_row + i];
        const hp_reference_sample *sample = &self->row_samples[i];
        hp_point position = hp_to_frame(frame, on->frame.origin);
        hp_point axis = hp_vector_to_frame(frame, on->frame.axis);
        float lane = section->lane_center[section->route_lane];
        float lane_width = section->lane_width[section->route_lane];
        self->rows[i] =
            (hp_road_row){.x = (float)position.x,
                          .y = (float)position.y,
                          .cos = (float)axis.x,
                          .sin = (float)axis.y,
                          .curvature = (float)on->curvature,
                          .steer = sample->steer,
                          .steer_slope = sample->steer_slope,
                          .legal_speed = sample->legal_speed,
                          .front_left = sample->front_left,
                          .front_right = sample->front_right,
                          .rear_left = sample->rear_left,
                          .rear_right = sample->rear_right,
                          .wanted = sample->wanted,
                          .exact_below = -INFINITY,
                          .aim_right = -HP_AUTO_FAR,
                          .aim_left = HP_AUTO_FAR,
                          .lane_center = fabsf(lane) < centred_share * lane_width ? 0 : lane,
                          .lane_width = hp_maxf(lane_width, width),
                          .goal_right = section->goal_right,
                          .goal_left = section->goal_left};
    }
}

/* A rough edge matters wherever any of the body is beside it, and a step earlier, since a step acts
 * on what the step before it saw. */
static void spread_rough_edges(hp_context *self) {
    const double body_share = 0.6; /* of the length: half of it, and a little */
    int reach = (int)ceil(body_share * self->setup->vehicle->length / self->spacing);
    float last_value = -INFINITY;
    for (int i = 0, done = 0; i < self->row_count; i++) {
        float value = self->row_samples[i].exact_below;
        if (value < 0) continue;
        int from = hp_maxi(i - 2 * reach, value > last_value ? 0 : done);
        done = hp_mini(i + reach + 1, self->row_count);
        for (int j = from; j < done; j++)
            self->rows[j].exact_below = hp_maxf(self->rows[j].exact_below, value);
        last_value = value;
    }
}

static void apply_targets(hp_context *self) {
    const hp_decision *decision = &self->decision;
    double origin = self->scene->frenet.s;
    for (const hp_lateral_target *it = decision->targets;
         it < decision->targets + decision->target_count; it++) {
        if (it->from - origin > self->first_s + self->spacing * (float)self->row_count) continue;
        int last = hp_row_index(self, (float)(it->to - origin));
        for (int i = hp_row_index(self, (float)(it->from - origin)); i <= last; i++) {
            hp_road_row *row = &self->rows[i];
            if (it->side > 0)
                row->aim_right = hp_maxf(row->aim_right, (float)it->offset);
            else
                row->aim_left = hp_minf(row->aim_left, (float)it->offset);
            if (row->aim_right > row->aim_left)
                row->aim_right = row->aim_left = (row->aim_right + row->aim_left) / 2;
            row->wanted = hp_minf(hp_maxf(row->wanted, row->aim_right), row->aim_left);
        }
    }
}

static void apply_space(hp_context *self) {
    const hp_scene *scene = self->scene;
    const hp_constraints *constraints = scene->constraints;
    const hp_decision *decision = &self->decision;
    float scale = (float)self->setup->scale;
    float inset = (float)self->setup->vehicle->width / 2 + bound_clearance * scale;
    float per_distance =
        (float)(1 / (route_lane_distance * scale + route_lane_time * self->behavior.speed));
    float route_lane_by = (float)hp_min(constraints->route_lane_by - scene->frenet.s, HP_AUTO_FAR);
    float least_weight = self->setup->corridor->bounded ? 0 : path_weight;
    int first_point = (int)lround(constraints->first_s / self->spacing) - HP_SPACE_STRIDE / 2;
    float open_from = (float)(decision->pass_from - scene->frenet.s);
    float open_to = (float)(decision->pass_to - scene->frenet.s);
    for (int i = 0; i < self->row_count; i++) {
        hp_road_row *row = &self->rows[i];
        float s = self->first_s + (float)i * self->spacing;
        const hp_space *space = &constraints->space[hp_clampi(
            (self->first_row + i - first_point) / HP_SPACE_STRIDE, 0, constraints->rows - 1)];
        hp_span span = s > open_from && s < open_to ? space->passing : space->own;
        row->space_right = hp_maxf(
            hp_minf((float)span.right + inset, hp_minf(row->wanted, 0) - wanted_leeway * scale),
            -HP_AUTO_FAR);
        row->space_left = hp_minf(
            hp_maxf((float)span.left - inset, hp_maxf(row->wanted, 0) + wanted_leeway * scale),
            HP_AUTO_FAR);
        row->route_weight =
            hp_minf(hp_maxf(1 - (route_lane_by - s) * per_distance, least_weight), 1);
    }
    const hp_road_row *here = hp_row_at(self, 0);
    self->space_excess = (float)hp_outside(scene->frenet.d, here->space_right, here->space_left);
}

static void add_stop(hp_context *self, const hp_constraint *stop) {
    if (stop->kind == HP_SPEED_LIMIT) return;
    float s = (float)(stop->s - self->scene->frenet.s);
    if (self->stop_count < HP_AUTO_STOPS)
        self->stops[self->stop_count++] = (hp_stop_view){
            s, (float)stop->from, (float)hp_min(stop->until, HP_AUTO_FAR), stop->optional};
    if (!stop->binds || hp_is_waived(self->setup, stop)) return;
    float halt = (float)(hp_halt_for(self->setup, stop) - self->scene->frenet.s);
    for (int step = 0; step <= HP_AUTO_STEPS && step * HP_STEP < stop->until; step++)
        self->halts[step] = hp_minf(self->halts[step], halt);
}

static void view_stops(hp_context *self) {
    const hp_constraints *constraints = self->scene->constraints;
    float end = hp_goal_is_at_rest(self->setup, &self->goal)
                    ? hp_minf(self->end, hp_goal_stop(&self->goal))
                    : self->end;
    self->stop_count = 0;
    for (int step = 0; step <= HP_AUTO_STEPS; step++) self->halts[step] = end;
    for (int i = 0; i < self->decision.constraint_count; i++)
        add_stop(self, &self->decision.constraints[i]);
    for (int i = 0; i < constraints->count; i++) add_stop(self, &constraints->list[i]);
}

static void allow_for_tracking(hp_context *self) {
    const hp_vehicle *vehicle = self->setup->vehicle;
    double speed = self->scene->start.speed;
    self->tracking_gain = (float)hp_tracking_error_gain(vehicle, speed);
    self->curvature_rate = hp_max_curvature_rate(vehicle) * hp_wheelbase(vehicle) /
                           hp_effective_wheelbase(vehicle, speed) /
                           (1 + hp_steering_delay(vehicle, speed) / halving_delay);
}

void hp_context_update(hp_context *context, const hp_scene *scene) {
    context->scene = scene;
    allow_for_tracking(context);
    context->behavior = hp_behavior_for(scene);
    hp_update_decision(&context->decision, scene, &context->behavior);
    context->goal = hp_view_goal(scene);
    choose_rows(context);
    fill_rows(context);
    spread_rough_edges(context);
    hp_heed_deadline(context);
    apply_targets(context);
    apply_space(context);
    view_stops(context);
    hp_view_obstacles(context);
}
