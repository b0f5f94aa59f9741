#include "plan/auto/outlook.h"

#include "plan/guard/guard.h"

static const float far = 1e6F;

bool hp_outlook_init(hp_outlook *outlook, const hp_setup *setup, hp_arena *arena) {
    enum { MOST_MOVERS = 96 };
    outlook->setup = setup;
    outlook->lock = (float)(0.95 * hp_max_curvature(setup->vehicle));
    outlook->capacity = hp_mini(setup->settings->pilot.max_obstacles, MOST_MOVERS);
    outlook->guides = HP_NEW(arena, hp_guide, setup->corridor->line.count);
    outlook->movers = HP_NEW(arena, hp_mover_view, outlook->capacity * (HP_AUTO_STEPS + 1));
    if (arena->failed) return false;
    hp_fill_guides(setup, outlook->guides);
    const hp_state *start = &setup->mission->start;
    outlook->pace =
        hp_choose_pace(setup, start->time, setup->corridor->start, start->speed, outlook->guides);
    outlook->next_review = start->time + 1;
    return true;
}

/* No candidate gets further than this. */
static double reach_after(const hp_scene *scene, double time) {
    return time * (hp_max(scene->start.speed, 0) + 1.6 * time) * 1.1 +
           scene->setup->vehicle->length;
}

static void view_road(hp_outlook *self, const hp_scene *scene) {
    const hp_reference_line *line = &self->setup->corridor->line;
    const hp_frame *frame = &scene->prediction->frame;
    int first = hp_reference_index(line, scene->frenet.s - self->setup->vehicle->length);
    int last =
        hp_reference_index(line, scene->frenet.s + reach_after(scene, HP_AUTO_STEPS * HP_STEP));
    self->row_count = hp_mini(last - first + 1, HP_AUTO_ROWS);
    self->row_guides = self->guides + first;
    self->first_s = (float)(first * line->spacing - scene->frenet.s);
    self->spacing = (float)line->spacing;
    for (int i = 0; i < self->row_count; i++) {
        const hp_frame *on = &line->points[first + i].frame;
        hp_point position = hp_to_frame(frame, on->origin);
        hp_point axis = hp_vector_to_frame(frame, on->axis);
        self->rows[i][0] = (float)position.x;
        self->rows[i][1] = (float)position.y;
        self->rows[i][2] = (float)axis.x;
        self->rows[i][3] = (float)axis.y;
    }
    self->end = (float)hp_min(self->setup->corridor->end - scene->frenet.s, far);
}

void hp_outlook_curbs(const hp_outlook *outlook, hp_bounds area, hp_curbs *curbs) {
    const hp_segment_index *edges = &outlook->setup->map->edges;
    const hp_frame *frame = &outlook->scene->prediction->frame;
    hp_point middle = hp_between(area.low, area.high, 0.5);
    hp_point half = hp_sub(area.high, middle);
    hp_box box = {{hp_from_frame(frame, middle), frame->axis}, half.x, half.y};
    hp_bounds on_map = hp_bounds_of_box(&box);
    curbs->count = 0;
    for (int cursor = 0, i; (i = hp_segment_index_next(edges, &on_map, &cursor)) >= 0;) {
        hp_point from = hp_to_frame(frame, edges->segments[i].from);
        hp_point span = hp_times(hp_sub(hp_to_frame(frame, edges->segments[i].to), from), 0.5);
        hp_point at = hp_add(from, span);
        if (fabs(at.x - middle.x) > half.x + fabs(span.x) ||
            fabs(at.y - middle.y) > half.y + fabs(span.y))
            continue;
        if (curbs->count == HP_COUNT(curbs->pieces)) {
            curbs->count = -1;
            return;
        }
        hp_point axis = hp_unit(span);
        curbs->pieces[curbs->count++] = (hp_future_box){(float)at.x,
                                                        (float)at.y,
                                                        (float)axis.x,
                                                        (float)axis.y,
                                                        (float)hp_dot(span, axis),
                                                        0,
                                                        0};
    }
}

/* A touch is worse the sooner it comes, and the surer it is. */
static void weigh(const hp_scene *scene, const hp_forecast *forecast, int step,
                  hp_mover_view *view) {
    float time = (float)(step * HP_STEP);
    bool sure = forecast->known || forecast->obstacle.type == HP_OBSTACLE_FIXED;
    float late = time - (float)scene->setup->settings->guard.horizon;
    view->harm = HP_COST_HIT * (2 - (float)step / HP_AUTO_STEPS);
    hp_obstacle_type type = forecast->obstacle.type;
    bool unprotected = type == HP_OBSTACLE_PEDESTRIAN || type == HP_OBSTACLE_BICYCLE;
    view->care = 1;
    view->berth = unprotected ? 0.8F * (float)scene->setup->scale : 0;
    /* Someone on foot has the right to the next few steps. */
    view->spread = type == HP_OBSTACLE_PEDESTRIAN ? 2 * fabsf(view->box.speed) : 0;
    view->can_lead = !forecast->follows;
    if (sure) return;
    view->care /= (1 + 0.06F * time * time);
    if (forecast->stands) return;
    view->spread += hp_minf(0.25F * time * time + 0.3F * time, 4) * (float)scene->setup->scale *
                    hp_minf(0.3F + fabsf(view->box.speed) / 5, 1);
    if (late > 0) view->harm = 60 / (1 + late * late);
    if (!forecast->follows) return;
    view->harm = 200 / (1 + 0.3F * time * time);
    view->care /= 2;
}

static void view_forecast(hp_outlook *self, const hp_scene *scene, const hp_forecast *forecast) {
    const hp_corridor *corridor = self->setup->corridor;
    const hp_vehicle *vehicle = self->setup->vehicle;
    double speed = hp_max(scene->start.speed, 0);
    double closing_speed = hp_clamp(speed - forecast->frenet.speed_along, 0, speed);
    double sight = vehicle->length + speed * (2.5 + 0.8 * closing_speed / self->pace.decel);
    hp_frenet_box road = forecast->frenet;
    int looked = forecast->first;
    for (int step = forecast->first; step <= hp_mini(forecast->last, HP_AUTO_STEPS); step++) {
        if (step > HP_AUTO_FINE_STEPS && step % 2) continue;
        if (step > looked && !forecast->stands)
            road = hp_forecast_frenet_box(scene->prediction, forecast, &corridor->line, step,
                                          road.s + road.speed_along * (step - looked) * HP_STEP);
        looked = step;
        const hp_section *section = hp_corridor_section(corridor, road.s);
        double s = road.s - scene->frenet.s;
        double away = hp_max(
            hp_outside(road.d, section->right, section->left) - road.half_across - vehicle->width,
            hp_outside(s, -2 * vehicle->length, reach_after(scene, step * HP_STEP) + sight) -
                road.half_along);
        if (away > 0) {
            /* It cannot matter until it has covered that. */
            double closing = fabsf(forecast->boxes[step].speed) + 3 + (s > 0) * scene->start.speed;
            step += (int)hp_min(away / (1.5 * closing * HP_STEP), 10);
            continue;
        }
        if (self->mover_counts[step] == self->capacity) continue;
        hp_mover_view *view = &self->movers[step * self->capacity + self->mover_counts[step]++];
        *view = (hp_mover_view){.box = forecast->boxes[step],
                                .s = (float)s,
                                .d = (float)road.d,
                                .half_along = (float)road.half_along,
                                .half_across = (float)road.half_across,
                                .speed_along = (float)road.speed_along};
        weigh(scene, forecast, step, view);
    }
}

static void view_lights(hp_outlook *self, const hp_scene *scene) {
    const hp_setup *setup = self->setup;
    const hp_corridor *corridor = setup->corridor;
    for (int step = 0; step <= HP_AUTO_STEPS; step++) {
        self->halts[step] = self->end;
        for (int i = 0; i < HP_AUTO_LIGHTS; i++) self->closed[step][i] = far;
    }
    int seen = 0;
    for (int i = 0; i < corridor->stop_line_count && seen < HP_AUTO_LIGHTS; i++) {
        const hp_stop_line *line = &corridor->stop_lines[i];
        float s = (float)(line->s - setup->vehicle->length / 2 - scene->frenet.s);
        if (s < 0 || !setup->settings->drive.obey_lights) continue;
        float halt = s - 0.2F * (float)setup->vehicle->length;
        bool stops = self->behavior.stop < line->s;
        bool was_closed = false;
        for (int step = 0; step <= HP_AUTO_STEPS; step++) {
            double time = scene->start.time + step * HP_STEP;
            /* Not on the very instant of green. */
            bool closed =
                hp_stop_line_is_closed(line, time) ||
                hp_stop_line_is_closed(line, hp_max(time - 0.7, scene->setup->mission->start.time));
            if (closed || hp_stop_line_is_closed(line, time + 0.3)) self->closed[step][seen] = s;
            stops &= closed || !was_closed;
            was_closed |= closed;
            if (stops) self->halts[step] = hp_minf(self->halts[step], halt);
        }
        seen++;
    }
}

/* Pulling out from rest costs more within the horizon than it gains, so waiting has to grow dearer.
 * Before a light, what stands ahead is a queue. */
static void lose_patience(hp_outlook *self, const hp_scene *scene) {
    const hp_corridor *corridor = self->setup->corridor;
    double period = self->setup->settings->pilot.plan_period;
    double length = self->setup->vehicle->length;
    bool queues = false;
    for (int i = 0; i < corridor->stop_line_count; i++)
        queues |= hp_outside(corridor->stop_lines[i].s - scene->frenet.s, 0, 30 * length) == 0;
    bool held =
        scene->start.speed < 0.1 * self->behavior.speed && !self->behavior.stop_reason && !queues;
    if (held)
        self->waited = hp_min(self->waited + period, 9);
    else if (queues || scene->start.speed > 0.4 * self->behavior.speed)
        self->waited = hp_max(self->waited - 3 * period, 0);
    self->slowness = (float)(3 * hp_max(self->waited / 2, 1));
}

void hp_outlook_update(hp_outlook *outlook, const hp_scene *scene) {
    outlook->scene = scene;
    outlook->behavior = hp_decide(scene);
    outlook->behavior.speed = hp_speed_for_deadline(outlook);
    outlook->goal = hp_view_goal(scene);
    lose_patience(outlook, scene);
    view_road(outlook, scene);
    view_lights(outlook, scene);
    for (int step = 0; step <= HP_AUTO_STEPS; step++) outlook->mover_counts[step] = 0;
    for (int i = 0; i < scene->prediction->count; i++)
        view_forecast(outlook, scene, &scene->prediction->forecasts[i]);
}
