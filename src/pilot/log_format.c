#include "pilot/log_format.h"

#include <string.h>

#include "pilot/log_types.h"

/* As in PNG, a transfer that mangles binary files breaks it. */
static const uint8_t magic[8] = {0x89, 'H', 'P', 'L', 'O', 'G', '\r', '\n'};

/* Before a record's content, its kind and size; after it, the checksum of all that. */
enum { WORD = 4, FRAME = 3 * WORD };

static void code_creation(hp_codec *codec, hp_log_record *record) {
    hp_pilot_def *def = &record->pilot;
    hp_code_text(codec, &record->text);
    HP_CODE_ARRAY(codec, def->vehicle, 1, hp_code_vehicle);
    HP_CODE_ARRAY(codec, def->settings, 1, hp_code_settings);
    hp_code_mission(codec, &def->mission);
    hp_code_map(codec, &record->map, record->map_cells);
    hp_code_text(codec, &def->planner);
    hp_code_text(codec, &def->tracker);
    HP_CODE_INT(codec, def->prediction);
    HP_CODE_WHOLE(codec, def->seed, uint64_t, 8);
    HP_CODE_FLAG(codec, def->two_threads);
    HP_CODE_FLAG(codec, record->is_custom);
    const uint8_t *policy = def->policy;
    int policy_size = (int)def->policy_size;
    HP_CODE_LIST(codec, policy, policy_size, hp_code_byte);
    def->policy = policy;
    def->policy_size = (size_t)hp_maxi(policy_size, 0);
    codec->failed |= !def->vehicle || !def->settings;
}

static void code_time_and_state(hp_codec *codec, hp_control_report *call) {
    hp_code_real(codec, &call->now);
    HP_CODE_FLAG(codec, call->has_state);
    hp_code_state(codec, &call->state);
}

static void code_control(hp_codec *codec, hp_control_report *call) {
    code_time_and_state(codec, call);
    HP_CODE_WHOLE(codec, call->step, uint32_t, WORD);
    HP_CODE_WHOLE(codec, call->message, uint32_t, WORD);
    hp_code_real(codec, &call->command.steer);
    hp_code_real(codec, &call->command.accel);
    HP_CODE_FLAG(codec, call->command.reverse);
}

/* A kind that a later version has added is passed over, and so are fields after the known ones. */
static void code_content(hp_codec *codec, hp_log_record *record) {
    switch (record->kind) {
    case HP_LOG_CREATE:
        code_creation(codec, record);
        break;
    case HP_LOG_PLAN:
        code_time_and_state(codec, &record->call);
        HP_CODE_FLAG(codec, record->with_futures);
        HP_CODE_LIST(codec, record->obstacles, record->obstacle_count,
                     record->with_futures ? hp_code_obstacle_and_future : hp_code_obstacle);
        break;
    case HP_LOG_CONTROL:
        code_control(codec, &record->call);
        break;
    case HP_LOG_MISSION:
        hp_code_mission(codec, &record->pilot.mission);
        break;
    case HP_LOG_SPEED:
        hp_code_real(codec, &record->speed);
        break;
    case HP_LOG_SETTINGS:
        HP_CODE_ARRAY(codec, record->pilot.settings, 1, hp_code_settings);
        codec->failed |= !record->pilot.settings;
        break;
    case HP_LOG_MAP:
        hp_code_map(codec, &record->map, record->map_cells);
        break;
    case HP_LOG_GRID:
        hp_code_grid(codec, &record->map.grid, NULL);
        break;
    case HP_LOG_POINTS:
        HP_CODE_LIST(codec, record->points, record->point_count, hp_code_point);
        break;
    case HP_LOG_LIGHT:
        HP_CODE_INT(codec, record->light);
        HP_CODE_INT(codec, record->color);
        break;
    case HP_LOG_ENGAGE:
        HP_CODE_FLAG(codec, record->engaged);
        break;
    case HP_LOG_REFUSAL:
        hp_code_text(codec, &record->text);
        break;
    case HP_LOG_LAST_STATE:
        code_time_and_state(codec, &record->call);
        break;
    }
}

void hp_log_write_header(const hp_log *log) {
    hp_codec codec = {.mode = HP_WRITING, .log = log};
    for (size_t i = 0; i < sizeof magic; i++) hp_code_bits(&codec, magic[i], 1);
    hp_code_bits(&codec, HP_LOG_VERSION, WORD);
    hp_codec_flush(&codec);
}

void hp_log_write(const hp_log *log, const hp_log_record *record) {
    hp_log_record copy = *record;
    hp_codec codec = {.mode = HP_MEASURING};
    code_content(&codec, &copy);
    size_t size = codec.size;
    codec = (hp_codec){.mode = HP_WRITING, .checksum = HP_CHECKSUM_START, .log = log};
    hp_code_bits(&codec, record->kind, WORD);
    hp_code_bits(&codec, size, WORD);
    code_content(&codec, &copy);
    hp_code_bits(&codec, codec.checksum, WORD);
    hp_codec_flush(&codec);
}

static uint32_t word_at(const uint8_t *bytes) {
    hp_codec codec = {.mode = HP_READING, .input = bytes, .input_size = WORD};
    return (uint32_t)hp_code_bits(&codec, 0, WORD);
}

uint32_t hp_log_version(const uint8_t *bytes, size_t size) {
    bool is_log = size >= HP_LOG_HEADER_SIZE && memcmp(bytes, magic, sizeof magic) == 0;
    return is_log ? word_at(bytes + sizeof magic) : 0;
}

bool hp_log_read(hp_log_reader *reader, hp_arena *arena, hp_log_record *record) {
    const uint8_t *frame = reader->bytes + reader->offset;
    size_t left = reader->size - reader->offset;
    if (left < FRAME || word_at(frame + WORD) > left - FRAME) return false;
    size_t size = word_at(frame + WORD);
    size_t checked = size + FRAME - WORD;
    if (hp_checksum(HP_CHECKSUM_START, frame, checked) != word_at(frame + checked)) return false;
    hp_codec codec = {
        .mode = HP_READING, .input = frame + FRAME - WORD, .input_size = size, .arena = arena};
    *record = (hp_log_record){.kind = (hp_log_kind)word_at(frame)};
    code_content(&codec, record);
    if (!codec.failed) reader->offset += size + FRAME;
    return !codec.failed;
}
