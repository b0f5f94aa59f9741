#include "io/road_signs.h"

#include <stdio.h>
#include <string.h>

#include "io/text.h"
#include "world/map.h"

enum {
    LONGEST_CODE = 32,
    TWO_TRACK = HP_USER_CAR | HP_USER_TRUCK | HP_USER_BUS | HP_USER_TAXI,
    MOTORISED = TWO_TRACK | HP_USER_MOTORCYCLE
};

/* Bare numbers are German, which many tools use for any country. "r1" and the like are Spanish, and
 * "r1-1" and the like American and Australian. The other limits are those of France, Belgium,
 * Russia, Croatia, Argentina and Greece. */
static const hp_sign signs[] = {
    {"274 r2-1 r301 b14 c43 3.24 b31 r15 Ρ-32", HP_SIGN_SPEED_LIMIT, 0, 0},
    {"274.1", HP_SIGN_SPEED_LIMIT, 0, 30 * HP_KM_PER_HOUR},
    {"310", HP_SIGN_SPEED_LIMIT, 0, 50 * HP_KM_PER_HOUR},
    {"274.2 278 282 311", HP_SIGN_END_OF_LIMIT, 0, 0},
    {"301 306", HP_SIGN_PRIORITY, HP_PRIORITY_MAIN_ROAD, 0},
    {"205 215 r1 r1-2", HP_SIGN_PRIORITY, HP_PRIORITY_GIVE_WAY, 0},
    {"206 r2 r1-1", HP_SIGN_PRIORITY, HP_PRIORITY_STOP, 0},
    {"r1-3 r1-3p r1-4", HP_SIGN_PRIORITY, HP_PRIORITY_ALL_WAY_STOP, 0},
    {"102", HP_SIGN_PRIORITY, HP_PRIORITY_RIGHT_BEFORE_LEFT, 0},
    {"267 r101 r5-1", HP_SIGN_NO_ENTRY, 0, 0},
    {"250 r100", HP_SIGN_BAN, MOTORISED | HP_USER_BICYCLE, 0},
    {"251", HP_SIGN_BAN, TWO_TRACK, 0},
    {"253 r106", HP_SIGN_BAN, HP_USER_TRUCK, 0},
    {"254", HP_SIGN_BAN, HP_USER_BICYCLE, 0},
    {"255", HP_SIGN_BAN, HP_USER_MOTORCYCLE, 0},
    {"257-54", HP_SIGN_BAN, HP_USER_BUS, 0},
    {"259", HP_SIGN_BAN, HP_USER_PEDESTRIAN, 0},
    {"260", HP_SIGN_BAN, MOTORISED, 0},
    {"237 244.1", HP_SIGN_RESERVED, HP_USER_BICYCLE, 0},
    {"239 242.1", HP_SIGN_RESERVED, HP_USER_PEDESTRIAN, 0},
    {"240 241", HP_SIGN_RESERVED, HP_USER_BICYCLE | HP_USER_PEDESTRIAN, 0},
    {"245", HP_SIGN_RESERVED, HP_USER_BUS | HP_USER_EMERGENCY, 0},
};

static bool lower_case(const char *text, char lower[LONGEST_CODE]) {
    size_t length = strlen(text);
    for (size_t i = 0; length < LONGEST_CODE && i <= length; i++) lower[i] = hp_lower(text[i]);
    return length > 0 && length < LONGEST_CODE;
}

const hp_sign *hp_find_sign(const char *code) {
    char lower[LONGEST_CODE];
    if (!lower_case(code, lower)) return NULL;
    for (int i = 0; i < HP_COUNT(signs); i++)
        if (hp_word_index(lower, signs[i].codes) >= 0) return &signs[i];
    return NULL;
}

/* Of two priorities on one lanelet, the stricter holds. */
static int strictness(hp_priority priority) {
    return priority == HP_PRIORITY_RIGHT_BEFORE_LEFT ? 3 : 2 * (int)priority;
}

void hp_apply_sign(const hp_sign *sign, double speed, hp_lanelet *lanelet,
                   hp_lanelet_rules *rules) {
    switch (sign->effect) {
    case HP_SIGN_SPEED_LIMIT:
        if (speed <= 0) speed = sign->speed;
        if (speed > 0 && (lanelet->speed_limit == 0 || speed < lanelet->speed_limit))
            lanelet->speed_limit = speed;
        break;
    case HP_SIGN_END_OF_LIMIT:
        rules->ends_speed_limit = true;
        break;
    case HP_SIGN_PRIORITY:
        if (strictness((hp_priority)sign->value) > strictness(rules->priority))
            rules->priority = (hp_priority)sign->value;
        break;
    case HP_SIGN_NO_ENTRY:
        rules->no_entry = true;
        break;
    case HP_SIGN_BAN:
        rules->users = (rules->users ? rules->users : hp_usual_users(rules->kind)) & ~sign->value;
        if (rules->users == 0) rules->kind = HP_LANE_RESTRICTED;
        break;
    case HP_SIGN_RESERVED:
        rules->users = sign->value;
        break;
    }
}

double hp_speed_unit(const char *name) {
    char lower[LONGEST_CODE];
    if (!lower_case(name, lower)) return 0;
    if (hp_word_index(lower, "km/h kmh kph km/hr kmph") >= 0) return HP_KM_PER_HOUR;
    if (hp_word_index(lower, "mph mi/h") >= 0) return HP_MILE_PER_HOUR;
    return hp_word_index(lower, "m/s mps") >= 0 ? 1 : 0;
}

bool hp_parse_speed(const char *text, double unit, double *speed) {
    size_t length = strcspn(text, "kKmM");
    char number[LONGEST_CODE];
    if (length >= sizeof number) return false;
    snprintf(number, sizeof number, "%.*s", (int)length, text);
    if (text[length]) unit = hp_speed_unit(text + length);
    if (unit == 0 || !hp_parse_number(number, speed) || *speed < 0) return false;
    *speed *= unit;
    return true;
}

bool hp_country_drives_on_left(const char *code) {
    return hp_word_index(code,
                         "AU AUS BD BGD CY CYP GB GBR HK HKG ID IDN IE IRL IM IMN IN IND JE JEY "
                         "JM JAM JP JPN KE KEN LK LKA MO MAC MT MLT MY MYS NP NPL NZ NZL PK "
                         "PAK SG SGP TH THA TZ TZA UG UGA ZA ZAF") >= 0;
}
