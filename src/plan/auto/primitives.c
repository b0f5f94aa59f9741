#include "plan/auto/primitives.h"

/* The accelerations to hold, as shares of the comfortable limit in that direction. The kernel cuts
 * the last two down to what the vehicle can do. */
static const float held_shares[] = {0,      0.26F,  0.6F,   0.98F, -0.16F,
                                    -0.37F, -0.63F, -0.97F, -2.5F, 1.9F};

/* Near obstacles it also tries these, urgently, so that it need not brake fully where less will do.
 */
static const float urgent_shares[] = {-1, -1.45F};

/* Braking that would end at rest within this time is not tried, s. */
static const float shortest_braking = 0.3F;

/* The ways to move across, in order of use; accelerations are shares, as above. */
static const hp_primitive sidesteps[] = {{.driven = 1, .bandwidth = HP_GENTLE},
                                         {.bandwidth = HP_BRISK},
                                         {.accel = -0.6F, .bandwidth = HP_BRISK},
                                         {.accel = 0.64F, .bandwidth = HP_GENTLE},
                                         {.bandwidth = HP_GENTLE}};
static const float moving_off_share = 0.34F; /* in place of holding a crawl */
static const float firm_braking_share = -0.97F;

/* Each is in metres, scaled. */
static const float same_offset = 0.1F;
static const float sidestep_size = 0.8F;
static const float still_moving_over = 0.5F; /* further from its aim, it keeps its bandwidth */
static const float edge_overreach = 0.5F; /* an aim may be this far beyond what the edge allows */

/* The road is looked at this far ahead, s: for the edges, and for the lanes. */
static const float edge_preview = 1.5F;
static const float lane_preview = 2;

/* Another lane is worth a look when staying costs this much a second. */
static const float worth_changing = 0.3F;

/* Brisk steering is tried past this heading error, or in a bend tighter than this radius, m,
 * scaled. */
static const float large_heading_error = 0.05F;
static const float tight_radius = 20;

typedef struct lister {
    const hp_context *context;
    const float *state;
    hp_primitive last;
    hp_accel_limits comfort;
    float scale;
    hp_batch *batch;
} lister;

static float accel_of(const lister *self, float share) {
    return share * (float)(share > 0 ? self->comfort.accel : self->comfort.decel);
}

static void add(const lister *self, hp_primitive primitive) {
    if (self->batch->count < HP_BATCH_SIZE)
        hp_batch_order(self->batch, self->batch->count++, primitive);
}

/* Whether anything is near enough, during the coming layers, to be worth a sidestep. */
static bool is_crowded(const lister *self, int step) {
    enum { FIRST_LOOK = 4, LOOK_STRIDE = 8, LAST_LOOK = 28 };
    const float beside_share = 0.45F; /* of the length */
    const hp_context *context = self->context;
    const float *state = self->state;
    float length = (float)context->setup->vehicle->length;
    for (int ahead = FIRST_LOOK; ahead <= LAST_LOOK; ahead += LOOK_STRIDE) {
        int at = hp_mini(step + ahead, HP_AUTO_STEPS);
        const hp_obstacle_view *others = hp_obstacles_at(context, at);
        float s = state[HP_S] + state[HP_SPEED] * (float)((at - step) * HP_STEP);
        for (const hp_obstacle_view *it = others; it < others + context->obstacle_counts[at]; it++)
            if (fabsf(it->s - s) < it->half_along + it->standoff + 2 * length + state[HP_SPEED] &&
                fabsf(it->d - state[HP_D]) < it->half_across + beside_share * length)
                return true;
    }
    return false;
}

/* The first `variety` of the sidesteps. */
static void add_sidesteps(const lister *self, float offset, int variety) {
    const hp_context *context = self->context;
    const hp_road_row *row =
        hp_row_at(context, self->state[HP_S] + edge_preview * self->state[HP_SPEED]);
    float inside = (float)context->setup->vehicle->width / 2 - edge_overreach * self->scale;
    /* Leaving the allowed space is for escaping a collision, by a little or at the last. */
    bool forbidden = hp_outside(offset, row->space_right, row->space_left) >
                         self->scale + context->space_excess &&
                     context->setup->settings->drive.obey_rules && !context->must_escape;
    if (fabsf(offset - self->last.offset) < same_offset * self->scale || forbidden ||
        offset > row->front_left - inside || offset < row->front_right + inside)
        return;
    for (int i = 0; i < variety; i++) {
        hp_primitive primitive = sidesteps[i];
        if (primitive.accel == 0 && primitive.driven == 0 && self->state[HP_SPEED] < self->scale)
            primitive.accel = moving_off_share;
        primitive.accel = accel_of(self, primitive.accel);
        primitive.offset = offset;
        add(self, primitive);
    }
}

/* The centre of the lane that is `shift` lanes from the one at an offset, oncoming ones included.
 */
static float lane_beside(const hp_section *section, const hp_road_row *row, float offset,
                         int shift) {
    int lane = hp_section_lane(section, offset);
    float width = row->lane_width;
    int past = (int)roundf((offset - section->lane_center[lane]) / width) + shift + lane;
    lane = hp_clampi(past, 0, section->lane_count - 1);
    float center = section->lane_center[lane] + (float)(past - lane) * width;
    return fabsf(center - row->wanted) < width / 4 ? row->wanted : center;
}

static void add_speed_changes(const lister *self, float bandwidth) {
    add(self, hp_driven_at(self->last.offset, bandwidth));
    for (int i = 0; i < HP_COUNT(held_shares); i++) {
        float accel = accel_of(self, held_shares[i]);
        if (accel >= 0 || self->state[HP_SPEED] > shortest_braking * (-accel - 1))
            add(self,
                (hp_primitive){accel, 0, self->last.offset, bandwidth, fabsf(held_shares[i]) > 1});
    }
    if (self->state[HP_DRIVER_ACCEL] < -self->comfort.decel)
        add(self, (hp_primitive){0, 1, self->last.offset, bandwidth, 1});
}

static void add_lane_changes(const lister *self, const hp_road_row *row, const hp_section *section,
                             bool crowded) {
    const float within_lane = 0.75F; /* of its width: further off is a lane change */
    const float *state = self->state;
    float own = lane_beside(section, row, state[HP_D], 0);
    bool costly =
        state[HP_LASTING_COST] + HP_SLOWNESS_WEIGHT * state[HP_SHORTFALL] > worth_changing;
    add_sidesteps(self, own, 2);
    for (int side = -1; side <= 1; side += 2) {
        float next = lane_beside(section, row, state[HP_D], side);
        bool nearer = fabsf(next - row->wanted) < fabsf(own - row->wanted);
        if (crowded || nearer || costly)
            add_sidesteps(self, next, crowded || nearer ? HP_COUNT(sidesteps) : 1);
    }
    float to_wanted = fabsf(row->wanted - own);
    if (to_wanted > same_offset * self->scale && to_wanted < within_lane * row->lane_width)
        add_sidesteps(self, row->wanted, 3);
}

static void sharpen(hp_batch *batch) {
    float *bandwidths = batch->fields[HP_BANDWIDTH];
    for (int slot = 0; slot < batch->count; slot++) batch->fields[HP_URGENT][slot] = 1;
    for (int slot = 0; slot < batch->count; slot++)
        if (bandwidths[slot] == HP_BRISK)
            bandwidths[slot] = HP_SHARP;
        else if (slot > HP_COUNT(held_shares))
            bandwidths[slot] = HP_BRISK;
}

void hp_list_primitives(const hp_context *context, const hp_rollout_state *state, hp_primitive last,
                        int step, bool sharp, hp_batch *batch) {
    const float *fields = state->fields;
    lister self = {context,
                   fields,
                   last,
                   hp_comfort_limits(context->setup->vehicle),
                   (float)context->setup->scale,
                   batch};
    float bandwidth = fabsf(last.offset - fields[HP_D]) > still_moving_over * self.scale
                          ? last.bandwidth
                          : HP_GENTLE;
    float s = fields[HP_S] + lane_preview * fields[HP_SPEED];
    const hp_road_row *row = hp_row_at(context, s);
    bool crowded = is_crowded(&self, step);
    batch->count = 0;
    add_speed_changes(&self, bandwidth);
    for (int i = 0; crowded && fields[HP_SPEED] > 2 * self.scale && i < HP_COUNT(urgent_shares);
         i++)
        add(&self, (hp_primitive){accel_of(&self, urgent_shares[i]), 0, last.offset, bandwidth, 1});
    add_lane_changes(&self, row,
                     hp_corridor_section(context->setup->corridor, context->scene->frenet.s + s),
                     crowded);
    bool tight = fields[HP_D] > fields[HP_LEFTMOST] || fields[HP_D] < fields[HP_RIGHTMOST] ||
                 fabsf(fields[HP_HEADING_ERROR]) > large_heading_error ||
                 fabsf(row->curvature) * tight_radius * self.scale > 1;
    if (bandwidth == HP_GENTLE && tight) {
        add(&self, hp_driven_at(last.offset, HP_BRISK));
        add(&self,
            (hp_primitive){accel_of(&self, firm_braking_share), 0, last.offset, HP_BRISK, 0});
    }
    for (int size = 1; size <= 2 && (crowded || (size == 1 && fields[HP_NEEDS_EXACT_EDGES] > 0));
         size++)
        for (int side = -1; side <= 1; side += 2)
            add_sidesteps(&self, fields[HP_D] + (float)(side * size) * sidestep_size * self.scale,
                          4 - size);
    if (sharp) sharpen(batch);
    for (int slot = batch->count; slot < HP_PADDED(batch->count); slot++)
        hp_batch_order(batch, slot, hp_batch_primitive(batch, 0));
    hp_batch_fill(batch, state, batch->count);
}
