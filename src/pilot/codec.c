#include "pilot/codec.h"

#include <string.h>

uint32_t hp_checksum(uint32_t checksum, const uint8_t *bytes, size_t count) {
    const uint32_t prime = 16777619;
    for (size_t i = 0; i < count; i++) checksum = (checksum ^ bytes[i]) * prime;
    return checksum;
}

void hp_codec_flush(hp_codec *codec) {
    if (codec->buffered > 0) codec->log->write(codec->log->user, codec->buffer, codec->buffered);
    codec->buffered = 0;
}

static uint64_t read_bits(hp_codec *codec, size_t bytes) {
    codec->failed |= bytes > codec->input_size - codec->size;
    uint64_t value = 0;
    for (size_t i = 0; i < bytes && !codec->failed; i++)
        value |= (uint64_t)codec->input[codec->size++] << 8 * i;
    return value;
}

uint64_t hp_code_bits(hp_codec *codec, uint64_t value, int bytes) {
    size_t count = (size_t)bytes;
    if (hp_is_reading(codec)) return read_bits(codec, count);
    codec->size += count;
    if (codec->mode == HP_MEASURING) return value;
    if (codec->buffered + count > sizeof codec->buffer) hp_codec_flush(codec);
    uint8_t *to = codec->buffer + codec->buffered;
    for (size_t i = 0; i < count; i++) to[i] = (uint8_t)(value >> 8 * i);
    codec->checksum = hp_checksum(codec->checksum, to, count);
    codec->buffered += count;
    return value;
}

void hp_code_real(hp_codec *codec, void *item) {
    uint64_t bits = 0;
    memcpy(&bits, item, sizeof bits);
    bits = hp_code_bits(codec, bits, sizeof bits);
    if (hp_is_reading(codec)) memcpy(item, &bits, sizeof bits);
}

void hp_code_int(hp_codec *codec, void *item) { HP_CODE_INT(codec, *(int *)item); }
void hp_code_byte(hp_codec *codec, void *item) {
    HP_CODE_WHOLE(codec, *(uint8_t *)item, uint8_t, 1);
}

void hp_code_reals(hp_codec *codec, void *first, int count) {
    for (int i = 0; i < count; i++) hp_code_real(codec, (char *)first + (size_t)i * sizeof(double));
}

const void *hp_code_items(hp_codec *codec, const void *items, int count, size_t size,
                          hp_item_coder *coder) {
    if (!hp_code_bits(codec, items != NULL, 1)) return NULL;
    if (count < 0) count = 0;
    char *first = (char *)items;
    if (hp_is_reading(codec)) {
        /* Each item takes a byte or more, so a damaged count cannot ask for much memory. */
        bool fits = (size_t)count <= codec->input_size - codec->size;
        first = fits ? hp_arena_take(codec->arena, (size_t)count, size) : NULL;
        codec->failed |= !first;
    }
    for (int i = 0; i < count && !codec->failed; i++) coder(codec, first + (size_t)i * size);
    return first;
}

void hp_code_text(hp_codec *codec, const char **text) {
    int size = *text ? (int)strlen(*text) + 1 : 0;
    HP_CODE_LIST(codec, *text, size, hp_code_byte);
    if (hp_is_reading(codec) && *text) codec->failed |= size < 1 || (*text)[size - 1] != 0;
}
