/* The lanelets of each stretch: their bounds, kinds, markings, speeds and neighbours. */
#include <stdlib.h>
#include <string.h>

#include "io/limits.h"
#include "io/opendrive/parts.h"
#include "io/road_signs.h"
#include "io/text.h"
#include "sim/list.h"
#include "world/map.h"

static const double least_width = 0.01; /* a lane that is never wider is not there, m */

/* False for what is neither carriageway nor pavement, such as a median or a verge. */
static bool read_type(hp_od *reader, const hp_xml *lane, hp_lanelet_rules *rules) {
    static const struct {
        const char *types;
        hp_lane_kind kind;
        int users;
    } table[] = {{"driving entry exit onRamp offRamp connectingRamp mwyEntry mwyExit slipLane "
                  "bidirectional HOV",
                  HP_LANE_ROAD, 0},
                 {"bus", HP_LANE_BUS, 0},
                 {"taxi", HP_LANE_BUS, HP_USER_TAXI | HP_USER_EMERGENCY},
                 {"biking", HP_LANE_CYCLE, 0},
                 {"shared", HP_LANE_CYCLE, HP_USER_BICYCLE | HP_USER_PEDESTRIAN},
                 {"sidewalk walking", HP_LANE_PAVEMENT, 0},
                 {"shoulder stop", HP_LANE_SHOULDER, 0},
                 {"parking", HP_LANE_PARKING, 0},
                 {"restricted border", HP_LANE_RESTRICTED, 0},
                 {"tram rail", HP_LANE_RESTRICTED, HP_USER_TRAM}};
    const char *type = hp_xml_attribute(lane, "type");
    if (strcmp(type, "HOV") == 0)
        hp_scenario_ignore(reader->scenario, lane->line, "the least occupancy of an HOV lane");
    for (int i = 0; i < HP_COUNT(table); i++) {
        if (hp_word_index(type, table[i].types) < 0) continue;
        rules->kind = table[i].kind;
        rules->users = table[i].users;
        rules->two_way = rules->kind == HP_LANE_ROAD &&
                         (strcmp(type, "bidirectional") == 0 ||
                          strcmp(hp_xml_attribute(lane, "direction"), "both") == 0);
        return true;
    }
    if (hp_word_index(type, "none median curb roadWorks special1 special2 special3") < 0)
        hp_scenario_ignore(reader->scenario, lane->line, "lane type '%.40s' (taken as no road)",
                           type);
    return false;
}

static int users_named(hp_od *reader, const hp_xml *element, const char *name) {
    int bit =
        hp_word_index(name, "passengerCar truck bus bicycle pedestrian motorcycle taxi emergency");
    if (bit >= 0) return 1 << bit;
    if (strcmp(name, "trucks") == 0) return HP_USER_TRUCK;
    if (*name && hp_word_index(name, "none delivery simulator") < 0)
        hp_scenario_ignore(reader->scenario, element->line, "access for '%.40s'", name);
    return 0;
}

/* All the records that start at one place hold together. */
static void read_access(hp_od *reader, const hp_xml *lane, double ds, hp_lanelet_rules *rules) {
    const hp_xml *last = hp_od_record_at(reader, lane, "access", "sOffset", ds);
    if (!last) return;
    double start = hp_xml_number_or(reader->file, last, "sOffset", 0);
    int listed = 0;
    HP_XML_EACH (access, lane, "access") {
        if (hp_xml_number_or(reader->file, access, "sOffset", 0) != start) continue;
        listed |= users_named(reader, access, hp_xml_attribute(access, "restriction"));
        HP_XML_EACH (restriction, access, "restriction")
            listed |= users_named(reader, restriction, hp_xml_attribute(restriction, "type"));
    }
    bool allows = strcmp(hp_xml_attribute(last, "rule"), "allow") == 0;
    if (listed)
        hp_apply_sign(
            &(hp_sign){.effect = allows ? HP_SIGN_RESERVED : HP_SIGN_BAN, .value = listed}, 0, NULL,
            rules);
}

/* A double line is named from the inside out, and the centre line from left to right. */
static hp_marking read_marking(hp_od *reader, const hp_od_section *section, int border, double s,
                               bool from_right) {
    int center = section->right_count;
    const hp_od_lane *owner = border == center ? NULL : &section->lanes[border - (border > center)];
    const hp_xml *lane =
        owner ? owner->element : hp_xml_child(hp_xml_child(section->element, "center"), "lane");
    const hp_xml *mark =
        hp_od_record_at(reader, lane, "roadMark", "sOffset", s - (owner ? owner->s : section->s));
    if (!mark) return HP_MARKING_NONE;
    const char *type = hp_xml_attribute(mark, "type");
    if (hp_word_index(type, "curb grass edge") >= 0) return HP_MARKING_KERB;
    if (strcmp(type, "none") == 0) return HP_MARKING_NONE;
    const char *second = strchr(type, ' ');
    const char *nearer = second && from_right != (border > center) ? second + 1 : type;
    if (strncmp(nearer, "solid", 5) == 0) return HP_MARKING_SOLID;
    const char *change = hp_xml_attribute(mark, "laneChange");
    bool forbidden = strcmp(change, from_right ? "decrease" : "increase") == 0 ||
                     (owner && strcmp(change, "none") == 0);
    if (forbidden) return HP_MARKING_SOLID;
    return strcmp(type, "custom") == 0 ? HP_MARKING_UNKNOWN : HP_MARKING_DASHED;
}

static void read_speed(hp_od *reader, const hp_xml *speed, hp_lanelet *lanelet,
                       hp_lanelet_rules *rules) {
    const char *max = hp_xml_attribute(speed, "max");
    const char *unit = hp_xml_attribute(speed, "unit");
    if (!*max || strcmp(max, "undefined") == 0) return;
    rules->ends_speed_limit = strcmp(max, "no limit") == 0;
    if (!rules->ends_speed_limit &&
        !hp_parse_speed(max, *unit ? hp_speed_unit(unit) : 1, &lanelet->speed_limit))
        hp_xml_fail(reader->file, speed, "needs a max of 0 or more, in m/s, km/h or mph, not", max);
}

/* The cross-sections of one stretch. */
typedef struct sample {
    hp_frame frame;
    double height;
    double offsets[HP_OD_MOST_LANES + 1];
} sample;

typedef struct samples {
    sample *items;
    int count;
} samples;

static void take_samples(hp_od *reader, const hp_od_road *road, const hp_od_stretch *stretch,
                         samples *all) {
    for (double s = stretch->s; hp_od_is_ok(reader); s = hp_od_next_sample(road, stretch, s)) {
        sample *made = HP_APPEND(all->items, all->count);
        reader->point_count += (size_t)stretch->section->lane_count + 1;
        if (!made) reader->scenario->arena.failed = true;
        if (reader->point_count > HP_MOST_MAP_POINTS || all->count > HP_MOST_MAP_POINTS / 40)
            hp_xml_fail(reader->file, road->element, "takes the map past the limit on its",
                        "points");
        if (!made) return;
        bool last = s >= stretch->end;
        double at = last ? s - HP_OD_JUST_BEFORE : s;
        made->frame = hp_od_reference_at(road, at);
        made->height = hp_od_profile_at(road->elevation, at);
        hp_od_borders_at(road, stretch->section, at, made->offsets);
        double width = made->offsets[stretch->section->lane_count] - made->offsets[0];
        if (!(hp_norm(made->frame.origin) + fabs(made->offsets[0]) + width < HP_FURTHEST))
            hp_xml_fail(reader->file, road->element,
                        "goes further from the origin than the limit of", "1e9 m");
        if (last) return;
    }
}

static double widest(const samples *all, int lane) {
    double width = 0;
    for (int i = 0; i < all->count; i++)
        width = hp_max(width, all->items[i].offsets[lane + 1] - all->items[i].offsets[lane]);
    return width;
}

static void make_bounds(hp_od *reader, const samples *all, int lane, bool forwards, int index) {
    hp_arena *arena = &reader->scenario->arena;
    hp_point *left = HP_NEW(arena, hp_point, 2 * (size_t)all->count);
    double *heights = HP_NEW(arena, double, all->count);
    if (arena->failed) return;
    hp_point *right = left + all->count;
    for (int i = 0; i < all->count; i++) {
        const sample *at = &all->items[forwards ? i : all->count - 1 - i];
        left[i] = hp_from_frame(&at->frame, (hp_point){0, at->offsets[lane + forwards]});
        right[i] = hp_from_frame(&at->frame, (hp_point){0, at->offsets[lane + !forwards]});
        heights[i] = at->height;
    }
    reader->lanelets[index].left = left;
    reader->lanelets[index].right = right;
    reader->lanelets[index].point_count = all->count;
    reader->rules[index].heights = heights;
}

static int add_lanelet(hp_od *reader, const hp_od_road *road, const hp_od_stretch *stretch, int i) {
    const hp_od_section *section = stretch->section;
    const hp_od_lane *lane = &section->lanes[i];
    hp_lanelet_rules made = {0};
    if (!read_type(reader, lane->element, &made)) return -1;
    double middle = (stretch->s + stretch->end) / 2;
    hp_marking towards_left = read_marking(reader, section, i + 1, middle, true);
    hp_marking towards_right = read_marking(reader, section, i, middle, false);
    made.left_marking = lane->forwards ? towards_left : towards_right;
    made.right_marking = lane->forwards ? towards_right : towards_left;
    made.turn = hp_turn_for(lane->forwards ? road->heading_change : -road->heading_change);
    read_access(reader, lane->element, middle - lane->s, &made);
    int index = reader->lanelet_count++;
    hp_lanelet *lanelet = &reader->lanelets[index];
    *lanelet = (hp_lanelet){.id = index + 1,
                            .name = hp_scenario_text(reader->scenario, "%s:%d:%d", road->id,
                                                     (int)(section - road->sections), lane->id),
                            .rules = &reader->rules[index]};
    const hp_xml *speed =
        hp_od_record_at(reader, lane->element, "speed", "sOffset", middle - lane->s);
    if (!speed)
        speed = hp_xml_child(hp_od_record_at(reader, road->element, "type", "s", middle), "speed");
    read_speed(reader, speed, lanelet, &made);
    reader->rules[index] = made;
    return index;
}

static void set_neighbors(hp_od *reader, const hp_od_stretch *stretch, int right, int left) {
    const hp_od_lane *lanes = stretch->section->lanes;
    hp_neighbor_kind kind =
        lanes[right].forwards == lanes[left].forwards ? HP_NEIGHBOR_SAME : HP_NEIGHBOR_OPPOSITE;
    hp_lanelet *a = &reader->lanelets[stretch->lanelets[right]];
    hp_lanelet *b = &reader->lanelets[stretch->lanelets[left]];
    *(lanes[right].forwards ? &a->left_neighbor : &a->right_neighbor) =
        (hp_neighbor){kind, stretch->lanelets[left]};
    *(lanes[left].forwards ? &b->right_neighbor : &b->left_neighbor) =
        (hp_neighbor){kind, stretch->lanelets[right]};
}

static void make_stretch(hp_od *reader, const hp_od_road *road, const hp_od_stretch *stretch) {
    samples all = {0};
    if (!hp_od_is_empty(stretch)) take_samples(reader, road, stretch, &all);
    for (int i = 0, beside = -1; i < stretch->section->lane_count; i++) {
        stretch->lanelets[i] = -1;
        if (!hp_od_is_ok(reader) || widest(&all, i) < least_width) continue;
        int index = stretch->lanelets[i] = add_lanelet(reader, road, stretch, i);
        if (index >= 0) make_bounds(reader, &all, i, stretch->section->lanes[i].forwards, index);
        if (index >= 0 && beside >= 0) set_neighbors(reader, stretch, beside, i);
        beside = index >= 0 ? i : -1;
    }
    free(all.items);
}

void hp_od_make_lanelets(hp_od *reader) {
    size_t capacity = 0;
    for (const hp_od_road *road = reader->roads; road < reader->roads + reader->road_count;
         road++) {
        capacity += (size_t)hp_xml_count(hp_xml_child(road->element, "objects"), "object");
        for (int i = 0; i < road->stretch_count; i++)
            capacity += (size_t)road->stretches[i].section->lane_count;
    }
    if (capacity > HP_MOST_MAP_POINTS / 10) {
        hp_xml_fail(reader->file, reader->file->root, "has more lanelets than the limit of",
                    "2 million");
        return;
    }
    reader->lanelets = HP_NEW(&reader->scenario->arena, hp_lanelet, capacity);
    reader->rules = HP_NEW(&reader->scenario->arena, hp_lanelet_rules, capacity);
    for (const hp_od_road *road = reader->roads; road < reader->roads + reader->road_count; road++)
        for (int i = 0; i < road->stretch_count && hp_od_is_ok(reader); i++)
            make_stretch(reader, road, &road->stretches[i]);
}
