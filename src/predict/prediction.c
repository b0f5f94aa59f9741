#include "predict/prediction.h"

#include "predict/lane_model.h"
#include "predict/memory.h"
#include "predict/motion_model.h"

/* What moves by less than this share of its half width, over the whole horizon, stands. */
static const float standing_share = 0.02F;

static int knot_count(int steps) { return (steps + HP_FRENET_STRIDE - 1) / HP_FRENET_STRIDE + 1; }

bool hp_prediction_init(hp_prediction *prediction, int capacity, double horizon, hp_arena *arena) {
    HP_ASSERT(capacity > HP_MAX_SENSED_BOXES);
    int steps = (int)ceil(hp_clamp(horizon, HP_STEP, HP_MAX_HORIZON) / HP_STEP - 1e-6);
    *prediction =
        (hp_prediction){.steps = steps,
                        .capacity = capacity,
                        .forecasts = HP_NEW(arena, hp_forecast, capacity),
                        .memory = hp_memory_create(capacity - HP_MAX_SENSED_BOXES, arena)};
    hp_future_box *boxes = HP_NEW(arena, hp_future_box, capacity * (steps + 1));
    hp_frenet_box *knots = HP_NEW(arena, hp_frenet_box, capacity * knot_count(steps));
    if (arena->failed) return false;
    for (int i = 0; i < capacity; i++) {
        prediction->forecasts[i].boxes = boxes + (ptrdiff_t)i * (steps + 1);
        prediction->forecasts[i].knots = knots + (ptrdiff_t)i * knot_count(steps);
    }
    return true;
}

/* ---- Views of a forecast ---- */

hp_box hp_forecast_world_box(const hp_prediction *prediction, const hp_forecast *forecast,
                             int step) {
    hp_box box = hp_forecast_local_box(forecast, step);
    box.frame = (hp_frame){hp_from_frame(&prediction->frame, box.frame.origin),
                           hp_vector_from_frame(&prediction->frame, box.frame.axis)};
    return box;
}

static hp_frenet_box project_step(const hp_prediction *prediction, const hp_forecast *forecast,
                                  const hp_reference_line *line, int step, double hint) {
    hp_box box = hp_forecast_world_box(prediction, forecast, step);
    hp_frenet_point center = hp_reference_follow(line, box.frame.origin, hint);
    const hp_reference_point *on = &line->points[hp_reference_index(line, center.s)];
    hp_point turned = hp_vector_to_frame(&on->frame, box.frame.axis);
    double stretch = 1 / hp_max(1 - on->curvature * center.d, HP_FRENET_FOLD);
    double speed = forecast->boxes[step].speed;
    return (hp_frenet_box){center.s,
                           center.d,
                           (fabs(turned.x) * box.half_length + fabs(turned.y) * box.half_width) *
                               stretch,
                           fabs(turned.y) * box.half_length + fabs(turned.x) * box.half_width,
                           speed * turned.x * stretch,
                           speed * turned.y};
}

static bool stands(const hp_prediction *prediction, const hp_forecast *forecast) {
    if (forecast->first > 0 || forecast->last < prediction->steps) return false;
    const hp_future_box *now = &forecast->boxes[0];
    for (int step = forecast->last; step > 0; step--) {
        const hp_future_box *box = &forecast->boxes[step];
        float change = fabsf(box->x - now->x) + fabsf(box->y - now->y) +
                       fabsf(box->half_length - now->half_length) +
                       fabsf(box->half_width - now->half_width);
        if (!(change <= standing_share * now->half_width)) return false;
    }
    return true;
}

/* A knot outside the steps at which the forecast exists lies where its motion would put it. */
static void lay_knots(const hp_prediction *prediction, hp_forecast *forecast) {
    forecast->stands = stands(prediction, forecast);
    if (forecast->stands) return;
    hp_frenet_box box = forecast->frenet;
    int at = forecast->first;
    for (int knot = at / HP_FRENET_STRIDE; knot < knot_count(forecast->last); knot++) {
        int step = hp_clampi(knot * HP_FRENET_STRIDE, forecast->first, forecast->last);
        if (step > at)
            box = project_step(prediction, forecast, prediction->line, step,
                               box.s + box.speed_along * (step - at) * HP_STEP);
        at = step;
        double beyond = (knot * HP_FRENET_STRIDE - step) * HP_STEP;
        forecast->knots[knot] = box;
        forecast->knots[knot].s += box.speed_along * beyond;
        forecast->knots[knot].d += box.speed_across * beyond;
    }
}

void hp_forecast_stop_within(const hp_prediction *prediction, hp_forecast *forecast,
                             double distance) {
    hp_forecast_brake(forecast, distance);
    lay_knots(prediction, forecast);
}

void hp_forecast_note_giving_way(const hp_prediction *prediction, const hp_forecast *forecast) {
    if (forecast->rank < prediction->memory->count && !forecast->stands)
        prediction->memory->tracks[forecast->rank].gives_way = true;
}

bool hp_forecast_rule_out(const hp_prediction *prediction, hp_forecast *forecast,
                          bool (*suits)(const hp_forecast *other, const void *user),
                          const void *user) {
    for (const hp_forecast *it = prediction->forecasts;
         it < prediction->forecasts + prediction->count; it++) {
        if (it->rank != forecast->rank || it == forecast || it->first != forecast->first ||
            it->last != forecast->last || !suits(it, user))
            continue;
        for (int step = it->first; step <= it->last; step++)
            forecast->boxes[step] = it->boxes[step];
        lay_knots(prediction, forecast);
        return true;
    }
    return false;
}

/* ---- The table ---- */

typedef struct builder {
    hp_prediction *prediction;
    const hp_prediction_input *input;
    hp_frenet_point ego;
    int spare; /* room for futures beyond the first of each obstacle */
} builder;

static hp_forecast *begin_forecast(const builder *self, const hp_track *track, int rank,
                                   double probability) {
    hp_prediction *prediction = self->prediction;
    HP_ASSERT(prediction->total < prediction->capacity);
    hp_forecast *forecast = &prediction->forecasts[prediction->total];
    double appears = ceil((track->obstacle.pose.time - prediction->time) / HP_STEP - 1e-4);
    *forecast = (hp_forecast){.obstacle = track->obstacle,
                              .boxes = forecast->boxes,
                              .knots = forecast->knots,
                              .first = (int)hp_clamp(appears, 0, prediction->steps),
                              .last = prediction->steps,
                              .probability = probability,
                              .stood = hp_max(prediction->time - track->resting_since, 0),
                              .has_moved = track->has_moved,
                              .rank = rank};
    return forecast;
}

static bool is_behind(const builder *self, const hp_forecast *forecast) {
    const hp_frenet_box *box = &forecast->frenet;
    const hp_future_box *now = &forecast->boxes[forecast->first];
    /* Off the road the vehicle may be driving against its reference line. */
    return forecast->first == 0 && now->x < 0 && now->cos * now->speed >= 0 &&
           box->speed_along >= 0 && box->s + box->half_along < self->ego.s &&
           fabs(box->d - self->ego.d) < box->half_across + self->input->vehicle->width / 2;
}

static void finish_forecast(const builder *self, hp_forecast *forecast) {
    hp_prediction *prediction = self->prediction;
    hp_obstacle *obstacle = &forecast->obstacle;
    if (forecast->last < forecast->first) return;
    hp_obstacle_advance(obstacle, prediction->time);
    obstacle->mass = hp_obstacle_mass(obstacle);
    obstacle->future = NULL;
    obstacle->hypotheses = NULL;
    obstacle->future_count = obstacle->hypothesis_count = 0;
    hp_point position = hp_forecast_world_box(prediction, forecast, forecast->first).frame.origin;
    /* Along a bend, things are further away than they look. */
    double reach =
        2 * hp_distance(position, prediction->frame.origin) + self->input->vehicle->length;
    double hint =
        hp_reference_locate(prediction->line, position, self->ego.s - reach, self->ego.s + reach).s;
    forecast->frenet = project_step(prediction, forecast, prediction->line, forecast->first, hint);
    lay_knots(prediction, forecast);
    forecast->behind = is_behind(self, forecast);
    forecast->follows =
        forecast->behind && !forecast->known && !forecast->stands && self->input->start->speed >= 0;
    prediction->total++;
}

/* An obstacle's first future always has room, and always counts as likely. */
static bool takes_room(builder *self, int index, double *probability) {
    if (index == 0) *probability = hp_max(*probability, HP_LIKELY);
    return index == 0 || self->spare-- > 0;
}

static void add_hypotheses(builder *self, const hp_track *track, int rank) {
    const hp_obstacle *obstacle = &track->obstacle;
    bool added[HP_MAX_HYPOTHESES] = {false};
    for (int i = 0; i < obstacle->hypothesis_count; i++) {
        int best = -1;
        for (int j = 0; j < obstacle->hypothesis_count; j++)
            if (!added[j] && (best < 0 || obstacle->hypotheses[j].probability >
                                              obstacle->hypotheses[best].probability))
                best = j;
        added[best] = true;
        double probability = obstacle->hypotheses[best].probability;
        if (!takes_room(self, i, &probability)) {
            self->prediction->dropped += probability >= HP_LIKELY;
            return;
        }
        hp_forecast *forecast = begin_forecast(self, track, rank, probability);
        hp_forecast_given(self->prediction, &obstacle->hypotheses[best], forecast);
        finish_forecast(self, forecast);
    }
}

static bool add_intents(builder *self, const hp_track *track, int rank) {
    const hp_prediction *prediction = self->prediction;
    const hp_map *map = self->input->map;
    hp_intent intents[HP_MAX_INTENTS];
    int count = hp_find_intents(map, &track->obstacle, prediction->steps * HP_STEP, intents);
    for (int i = 0; i < count && takes_room(self, i, &intents[i].probability); i++) {
        hp_forecast *forecast = begin_forecast(self, track, rank, intents[i].probability);
        hp_forecast_along_lanes(prediction, map, &intents[i], forecast);
        finish_forecast(self, forecast);
    }
    return count > 0;
}

static void add_track(builder *self, const hp_track *track, int rank) {
    const hp_obstacle *obstacle = &track->obstacle;
    bool modelled = !track->foretold && self->input->mode != HP_PREDICT_CONSTANT &&
                    (obstacle->pose.speed != 0 || obstacle->accel > 0);
    if (obstacle->hypothesis_count > 0 && obstacle->type != HP_OBSTACLE_FIXED) {
        add_hypotheses(self, track, rank);
        return;
    }
    if (modelled && add_intents(self, track, rank)) return;
    hp_forecast *forecast = begin_forecast(self, track, rank, 1);
    forecast->known = track->foretold;
    if (track->foretold)
        hp_forecast_given(self->prediction,
                          &(hp_hypothesis){.poses = obstacle->future,
                                           .pose_count = hp_maxi(obstacle->future_count, 0),
                                           .leaves = obstacle->leaves},
                          forecast);
    else if (modelled && obstacle->type != HP_OBSTACLE_PEDESTRIAN)
        hp_forecast_turning(self->prediction, forecast);
    else
        hp_forecast_constant(self->prediction, forecast);
    finish_forecast(self, forecast);
}

/* Keeps the order within each part. */
static void put_likely_first(hp_prediction *prediction) {
    hp_forecast *forecasts = prediction->forecasts;
    prediction->count = 0;
    for (int i = 0; i < prediction->total; i++) {
        if (forecasts[i].probability < HP_LIKELY) continue;
        hp_forecast likely = forecasts[i];
        for (int j = i; j > prediction->count; j--) forecasts[j] = forecasts[j - 1];
        forecasts[prediction->count++] = likely;
    }
}

void hp_predict(hp_prediction *prediction, const hp_prediction_input *input) {
    const hp_waypoint *start = input->start;
    const hp_memory *memory = prediction->memory;
    prediction->frame = hp_frame_at(start->x, start->y, start->yaw);
    prediction->time = start->time;
    prediction->line = input->line;
    prediction->total = 0;
    hp_memory_update(prediction->memory, input, prediction);
    int sensed = hp_mini(input->sensed_count, HP_MAX_SENSED_BOXES);
    builder self = {prediction, input,
                    hp_reference_follow(input->line, prediction->frame.origin, input->start_s),
                    prediction->capacity - memory->count - sensed};
    for (int i = 0; i < memory->count; i++) add_track(&self, &memory->tracks[i], i);
    for (int i = 0; i < sensed; i++)
        add_track(&self, &(hp_track){input->sensed[i], .resting_since = -INFINITY},
                  memory->count + i);
    put_likely_first(prediction);
}
