/* Turns values into little-endian bytes and back. One function for each type does both, so that the
 * writer and the reader of a format cannot come to differ. Writing leaves the value untouched. */
#ifndef HP_PILOT_CODEC_H
#define HP_PILOT_CODEC_H

#include "hairpin/pilot.h"
#include "math/arena.h"

typedef struct hp_codec {
    enum { HP_MEASURING, HP_WRITING, HP_READING } mode;
    size_t size;       /* of the bytes so far */
    uint32_t checksum; /* of those written: FNV-1a */
    const hp_log *log; /* to write to, by way of the buffer */
    uint8_t buffer[256];
    size_t buffered;
    const uint8_t *input;
    size_t input_size;
    hp_arena *arena; /* for the arrays that are read */
    bool failed;     /* in reading; all that follows is zero */
} hp_codec;

#define HP_CHECKSUM_START 2166136261U
uint32_t hp_checksum(uint32_t checksum, const uint8_t *bytes, size_t count);

static inline bool hp_is_reading(const hp_codec *codec) { return codec->mode == HP_READING; }

void hp_codec_flush(hp_codec *codec);

/* Gives `value` back, or else what it has read. */
uint64_t hp_code_bits(hp_codec *codec, uint64_t value, int bytes);

/* For a whole number, an enum or a bool that fits in that many bytes. */
#define HP_CODE_WHOLE(codec, field, type, bytes)                                                   \
    do {                                                                                           \
        type coded = (type)hp_code_bits(codec, (uint64_t)(field), bytes);                          \
        if (hp_is_reading(codec)) (field) = coded;                                                 \
    } while (0)
#define HP_CODE_INT(codec, field) HP_CODE_WHOLE(codec, field, int32_t, 4)
#define HP_CODE_LONG(codec, field) HP_CODE_WHOLE(codec, field, int64_t, 8)
#define HP_CODE_FLAG(codec, field) HP_CODE_WHOLE(codec, field, bool, 1)

/* Codes one item. Items are passed without their type, so that arrays can be coded alike. */
typedef void hp_item_coder(hp_codec *codec, void *item);

hp_item_coder hp_code_real, hp_code_int, hp_code_byte;

/* Doubles that follow one another in a struct. */
void hp_code_reals(hp_codec *codec, void *first, int count);

/* Gives `items` back, or else what it has read. It may be NULL whatever the count, which is coded
 * apart. */
const void *hp_code_items(hp_codec *codec, const void *items, int count, size_t size,
                          hp_item_coder *coder);

#define HP_CODE_ARRAY(codec, field, count, coder)                                                  \
    do {                                                                                           \
        const void *coded = hp_code_items(codec, field, count, sizeof *(field), coder);            \
        if (hp_is_reading(codec)) (field) = coded;                                                 \
    } while (0)

/* The count, and then the array. */
#define HP_CODE_LIST(codec, field, count, coder)                                                   \
    do {                                                                                           \
        HP_CODE_INT(codec, count);                                                                 \
        HP_CODE_ARRAY(codec, field, count, coder);                                                 \
    } while (0)

/* The text may be NULL. */
void hp_code_text(hp_codec *codec, const char **text);

#endif
