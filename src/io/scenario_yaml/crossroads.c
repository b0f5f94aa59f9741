/* The key `crossroads`: a junction of straight arms, laid out with all of its lanelets. */
#include <stdlib.h>

#include "io/index_list.h"
#include "io/scenario_yaml/network.h"
#include "io/text.h"
#include "world/map.h"

enum { MOST_ARMS = 6, MOST_LANES = 4, CURVE_POINTS = 13 };

typedef struct arm {
    const hp_yaml_node *node;
    const char *name;
    double heading; /* away from the centre */
    double length;
    double mouth; /* where the junction ends, from its centre, m */
    int lanes, exit_lanes;
    int first_lane, first_exit; /* lanelets, from the kerb inwards */
    bool has_crossing;
    int crossing; /* its lanelet, or -1 */
} arm;

typedef struct layout {
    const hp_scenario_reader *reader;
    const hp_yaml_node *node;
    hp_point center;
    double lane_width, kerb_radius, crossing_width;
    double side; /* 1 where arriving traffic is on the left, seen from the centre; else -1 */
    arm arms[MOST_ARMS];
    int arm_count;
    hp_lanelet *lanelets;
    hp_lanelet_rules *rules;
    hp_light *lights;
    hp_junction *junction;
} layout;

/* `across` is in lane widths from the arm's centre line, to the left as seen from the centre. */
static hp_point on_arm(const layout *self, const arm *of, double along, double across) {
    hp_frame frame = {self->center, hp_direction(of->heading)};
    return hp_from_frame(&frame, (hp_point){along, across * self->lane_width});
}

/* In lane widths, on the left or the right as seen from the centre. */
static double lanes_on(const layout *self, const arm *of, bool left) {
    return left == (self->side > 0) ? of->lanes : of->exit_lanes;
}

static int by_heading(const void *a, const void *b) {
    double difference = ((const arm *)a)->heading - ((const arm *)b)->heading;
    return (difference > 0) - (difference < 0);
}

static void read_arm(layout *self, const hp_yaml_node *map, arm *made) {
    hp_yaml *yaml = self->reader->yaml;
    hp_yaml_allow(
        yaml, map,
        "heading length lanes exit_lanes crossing light center_marking " HP_LANE_RULE_KEYS);
    int compass = hp_word_index(map->key, "east north west south");
    if (compass < 0 && !hp_yaml_get(map, "heading"))
        hp_yaml_fail(yaml, map, "an arm that is not east, north, west or south needs a 'heading'");
    double degrees = hp_yaml_real(yaml, hp_yaml_get(map, "heading"), 90.0 * compass, -360, 360);
    *made = (arm){.node = map,
                  .name = map->key,
                  .heading = hp_wrap_angle(degrees * HP_PI / 180),
                  .length = hp_yaml_real(yaml, hp_yaml_get(map, "length"),
                                         100 * self->reader->scale, 0.1, 1e4),
                  .lanes = hp_yaml_int(yaml, hp_yaml_get(map, "lanes"), 1, 0, MOST_LANES),
                  .has_crossing = hp_yaml_flag(yaml, hp_yaml_get(map, "crossing"), false),
                  .crossing = -1};
    made->exit_lanes =
        hp_yaml_int(yaml, hp_yaml_get(map, "exit_lanes"), hp_maxi(made->lanes, 1), 0, MOST_LANES);
    if (made->lanes + made->exit_lanes == 0)
        hp_yaml_fail(yaml, map, "an arm needs a lane, in or out");
}

/* Each arm starts where the rounded kerbs to both of its neighbours have ended. */
static void place_mouths(layout *self) {
    const double least_angle = 25 * HP_PI / 180, straight_on = 150 * HP_PI / 180;
    for (int i = 0; i < self->arm_count; i++) {
        arm *right = &self->arms[i];
        arm *left = &self->arms[(i + 1) % self->arm_count];
        double angle = left->heading - right->heading + (left == self->arms ? 2 * HP_PI : 0);
        if (angle < least_angle)
            hp_yaml_fail(self->reader->yaml, left->node,
                         "the arms %s and %s must be 25 degrees or more apart", right->name,
                         left->name);
        double a = lanes_on(self, right, true) * self->lane_width;
        double b = lanes_on(self, left, false) * self->lane_width;
        bool has_corner = angle >= least_angle && angle < straight_on;
        double rounding = has_corner ? self->kerb_radius / tan(angle / 2) : self->kerb_radius;
        right->mouth =
            hp_max(right->mouth, rounding + (has_corner ? (b + a * cos(angle)) / sin(angle) : 0));
        left->mouth =
            hp_max(left->mouth, rounding + (has_corner ? (a + b * cos(angle)) / sin(angle) : 0));
    }
}

/* An arm's lanes end short of its crossing, which lies in the junction. */
static double lanes_end(const layout *self, const arm *of) {
    return of->mouth + (of->has_crossing ? 1.5 * self->crossing_width : 0);
}

static int add_lanelet(layout *self, const char *name, const hp_point *line, int count,
                       double width) {
    hp_scenario *scenario = self->reader->scenario;
    int index = scenario->map.lanelet_count++;
    self->lanelets[index] =
        (hp_lanelet){.id = index + 1, .name = name, .rules = &self->rules[index]};
    hp_widen_line(&scenario->arena, line, count, width, &self->lanelets[index]);
    return index;
}

static hp_point lane_point(const layout *self, const arm *of, bool arrives, int lane,
                           double along) {
    double across = (arrives ? of->lanes : of->exit_lanes) - lane - 0.5;
    return on_arm(self, of, along, (arrives ? 1 : -1) * self->side * across);
}

static void set_side(layout *self, int index, bool inner, hp_neighbor neighbor,
                     hp_marking marking) {
    bool left = inner == (self->side > 0);
    *(left ? &self->lanelets[index].left_neighbor : &self->lanelets[index].right_neighbor) =
        neighbor;
    *(left ? &self->rules[index].left_marking : &self->rules[index].right_marking) = marking;
}

static void add_lanes(layout *self, const arm *of, bool arrives) {
    hp_yaml *yaml = self->reader->yaml;
    int count = arrives ? of->lanes : of->exit_lanes;
    int oncoming = arrives ? of->exit_lanes : of->lanes;
    double near = lanes_end(self, of);
    for (int i = 0; i < count; i++) {
        hp_point line[2];
        line[arrives] = lane_point(self, of, arrives, i, near);
        line[!arrives] = lane_point(self, of, arrives, i, near + of->length);
        int index = add_lanelet(self,
                                hp_scenario_text(self->reader->scenario, "%s_%s_%d", of->name,
                                                 arrives ? "in" : "out", i + 1),
                                line, 2, self->lane_width);
        hp_read_lane_rules(yaml, self->node, &self->lanelets[index], &self->rules[index]);
        hp_read_lane_rules(yaml, of->node, &self->lanelets[index], &self->rules[index]);
        if (!arrives) self->rules[index].priority = HP_PRIORITY_UNKNOWN;
        if (i > 0)
            set_side(self, index, false, (hp_neighbor){HP_NEIGHBOR_SAME, index - 1},
                     HP_MARKING_DASHED);
        if (i < count - 1)
            set_side(self, index, true, (hp_neighbor){HP_NEIGHBOR_SAME, index + 1},
                     HP_MARKING_DASHED);
        else if (oncoming > 0)
            set_side(
                self, index, true,
                (hp_neighbor){HP_NEIGHBOR_OPPOSITE,
                              (arrives ? of->first_exit : of->first_lane) + oncoming - 1},
                hp_read_marking(yaml, hp_yaml_get(of->node, "center_marking"), HP_MARKING_DASHED));
    }
}

static void add_arm(layout *self, arm *of) {
    hp_scenario *scenario = self->reader->scenario;
    of->first_lane = scenario->map.lanelet_count;
    of->first_exit = of->first_lane + of->lanes;
    add_lanes(self, of, true);
    add_lanes(self, of, false);
    if (of->has_crossing) {
        double along = of->mouth + self->crossing_width / 2;
        const hp_point line[] = {on_arm(self, of, along, -lanes_on(self, of, false) - 0.25),
                                 on_arm(self, of, along, lanes_on(self, of, true) + 0.25)};
        of->crossing = add_lanelet(self, hp_scenario_text(scenario, "%s_crossing", of->name), line,
                                   2, self->crossing_width);
        self->rules[of->crossing].kind = HP_LANE_CROSSING;
    }
    const hp_yaml_node *cycle = hp_yaml_get(of->node, "light");
    if (!cycle) return;
    hp_yaml_allow(self->reader->yaml, cycle, "phases offset");
    int light = scenario->map.light_count++;
    self->lights[light] = (hp_light){
        .name = hp_scenario_text(scenario, "%s", of->name),
        .position = on_arm(self, of, lanes_end(self, of), self->side * (of->lanes + 0.25))};
    hp_read_light_cycle(self->reader, cycle, &self->lights[light]);
    for (hp_lanelet *lane = &self->lanelets[of->first_lane]; lane < &self->lanelets[of->first_exit];
         lane++)
        hp_add_index(&scenario->arena, &lane->lights, &lane->light_count, light);
}

/* From a point on one arm, inwards, to a point on another. It keeps to their lines while it can. */
static void draw_curve(const arm *from, hp_point start, const arm *to, hp_point end,
                       hp_point *points) {
    hp_point in = hp_direction(from->heading + HP_PI);
    hp_point out = hp_direction(to->heading);
    double sine = hp_cross(in, out);
    double before = fabs(sine) > 0.3 ? hp_cross(hp_sub(end, start), out) / sine : 0;
    double after = fabs(sine) > 0.3 ? hp_cross(in, hp_sub(end, start)) / sine : 0;
    if (before <= 0 || after <= 0) before = after = 0.6 * hp_distance(start, end);
    const double circular = 0.5523; /* the handles of a quarter circle */
    const hp_point controls[] = {start, hp_moved(start, in, circular * before),
                                 hp_moved(end, out, -circular * after), end};
    for (int i = 0; i < CURVE_POINTS; i++)
        points[i] = hp_bezier_at(controls, i / (CURVE_POINTS - 1.0));
}

static void add_turn(layout *self, const arm *from, int lane, const arm *to, int exit, int turn) {
    hp_scenario *scenario = self->reader->scenario;
    const double hair = 0.01; /* so that both ends run exactly along their arms, m */
    hp_point line[CURVE_POINTS + 2];
    line[0] = lane_point(self, from, true, lane, lanes_end(self, from));
    line[CURVE_POINTS + 1] = lane_point(self, to, false, exit, lanes_end(self, to));
    draw_curve(from, lane_point(self, from, true, lane, from->mouth - hair), to,
               lane_point(self, to, false, exit, to->mouth - hair), line + 1);
    int index =
        add_lanelet(self, hp_scenario_text(scenario, "%s_%d_to_%s", from->name, lane + 1, to->name),
                    line, HP_COUNT(line), self->lane_width);
    hp_lanelet *approach = &self->lanelets[from->first_lane + lane];
    hp_lanelet_rules *rules = &self->rules[index];
    rules->turn = turn;
    hp_add_index(&scenario->arena, &approach->successors, &approach->successor_count, index);
    hp_add_index(&scenario->arena, &self->lanelets[index].successors,
                 &self->lanelets[index].successor_count, to->first_exit + exit);
    hp_add_index(&scenario->arena, &rules->yields_to, &rules->yield_count, from->crossing);
    hp_add_index(&scenario->arena, &rules->yields_to, &rules->yield_count, to->crossing);
    hp_add_index(&scenario->arena, &self->junction->lanelets, &self->junction->lanelet_count,
                 index);
}

/* Every lane goes straight on where it can. Turns leave from the outermost lane on their side. */
static void connect(layout *self, const arm *from, const arm *to) {
    if (from == to || from->lanes == 0 || to->exit_lanes == 0) return;
    int turn = hp_turn_for(hp_wrap_angle(to->heading - from->heading - HP_PI));
    if (turn == HP_TURN_STRAIGHT)
        for (int i = 0; i < hp_mini(from->lanes, to->exit_lanes); i++)
            add_turn(self, from, i, to, i, turn);
    else if ((turn == HP_TURN_RIGHT) == (self->side > 0))
        add_turn(self, from, 0, to, 0, turn);
    else
        add_turn(self, from, from->lanes - 1, to, to->exit_lanes - 1, turn);
}

static void draw_outline(layout *self) {
    enum { PER_ARM = CURVE_POINTS + 2 };
    hp_point *points = HP_NEW(&self->reader->scenario->arena, hp_point, self->arm_count * PER_ARM);
    self->junction->outline = points;
    self->junction->outline_count = self->arm_count * PER_ARM;
    for (int i = 0; points && i < self->arm_count; i++, points += PER_ARM) {
        const arm *right = &self->arms[i];
        const arm *left = &self->arms[(i + 1) % self->arm_count];
        double a = lanes_on(self, right, true);
        double b = -lanes_on(self, left, false);
        points[0] = on_arm(self, right, lanes_end(self, right), a);
        draw_curve(right, on_arm(self, right, right->mouth, a), left,
                   on_arm(self, left, left->mouth, b), points + 1);
        points[PER_ARM - 1] = on_arm(self, left, lanes_end(self, left), b);
    }
}

void hp_read_crossroads(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    enum { MOST_LANELETS = MOST_ARMS * (2 * MOST_LANES + 1 + MOST_ARMS * MOST_LANES) };
    hp_yaml *yaml = reader->yaml;
    hp_scenario *scenario = reader->scenario;
    hp_yaml_allow(yaml, map, "center lane_width kerb_radius speed_limit priority arms");
    const hp_yaml_node *arms = hp_yaml_get(map, "arms");
    if (!arms || arms->kind != HP_YAML_MAP || arms->count < 2 || arms->count > MOST_ARMS) {
        hp_yaml_fail(yaml, arms ? arms : map,
                     "a crossroads needs 2 to %d 'arms', each under its name", MOST_ARMS);
        return;
    }
    double center[2] = {0};
    hp_yaml_reals(yaml, hp_yaml_get(map, "center"), center, 2, 2, HP_FURTHEST);
    layout self = {.reader = reader,
                   .node = map,
                   .center = {center[0], center[1]},
                   .lane_width = hp_yaml_real(yaml, hp_yaml_get(map, "lane_width"), 3.5, 0.05, 100),
                   .side = scenario->map.left_hand_traffic ? -1 : 1,
                   .lanelets = HP_NEW(&scenario->arena, hp_lanelet, MOST_LANELETS),
                   .rules = HP_NEW(&scenario->arena, hp_lanelet_rules, MOST_LANELETS),
                   .lights = HP_NEW(&scenario->arena, hp_light, MOST_ARMS),
                   .junction = HP_NEW(&scenario->arena, hp_junction, 1)};
    self.kerb_radius =
        hp_yaml_real(yaml, hp_yaml_get(map, "kerb_radius"), 2 * self.lane_width, 0.05, 1000);
    self.crossing_width = self.lane_width;
    for (const hp_yaml_node *item = arms->first; item; item = item->next)
        read_arm(&self, item, &self.arms[self.arm_count++]);
    qsort(self.arms, (size_t)self.arm_count, sizeof *self.arms, by_heading);
    place_mouths(&self);
    if (!hp_yaml_ok(yaml) || !self.lanelets || !self.rules || !self.lights || !self.junction)
        return;
    for (int i = 0; i < self.arm_count; i++) add_arm(&self, &self.arms[i]);
    for (int i = 0; i < self.arm_count; i++)
        for (int k = 0; k < self.arm_count; k++) connect(&self, &self.arms[i], &self.arms[k]);
    draw_outline(&self);
    self.junction->id = 1;
    scenario->map.lanelets = self.lanelets;
    scenario->map.lights = self.lights;
    scenario->map.junctions = self.junction;
    scenario->map.junction_count = 1;
}
