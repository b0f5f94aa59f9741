/* Builds the tree of xml.h from expat's events. */
#define XML_DTD /* expat declares its limits on entities only with this */
#include <expat.h>
#include <stdio.h>
#include <string.h>

#include "io/limits.h"
#include "io/text.h"
#include "io/xml.h"
#include "math/error.h"

enum { NAME_SLOTS = 2 * HP_MOST_XML_NAMES, PIECE = 1 << 20 };

typedef struct parsing {
    hp_xml_file *file;
    XML_Parser parser;
    struct {
        hp_xml *element, *last;
    } open[HP_DEEPEST_XML];
    int depth, elements;
    const char *whole, *counted; /* the file's text, and the place in it that is on `line` */
    int line;
    const char *names[NAME_SLOTS]; /* a hash table, so that each is kept once */
    char text[256];                /* no value that a reader wants is longer */
    size_t length;
    char *free; /* millions of small pieces come from a few large ones */
    size_t room;
} parsing;

static hp_status past_limit(const hp_xml_file *file, int line, int limit, const char *what) {
    return HP_FAIL(file->error, HP_ERROR_INPUT, "%s:%d: more than the limit of %d %s", file->path,
                   line, limit, what);
}

/* Expat's own count takes a sixth of its time. */
static int current_line(parsing *self) {
    XML_Index index = XML_GetCurrentByteIndex(self->parser);
    const char *end = self->whole + (index > 0 ? index : 0);
    for (const char *at;
         self->counted < end && (at = memchr(self->counted, '\n', (size_t)(end - self->counted)));
         self->line++)
        self->counted = at + 1;
    if (end > self->counted) self->counted = end;
    return self->line;
}

static void stop(parsing *self, hp_status status) {
    self->file->status = status;
    XML_StopParser(self->parser, XML_FALSE);
}

static void *take(parsing *self, size_t bytes) {
    size_t size = (bytes + 7) / 8 * 8;
    if (size > self->room) {
        self->room = size + 65536;
        self->free = HP_NEW(&self->file->arena, char, self->room);
    }
    if (!self->free) {
        stop(self, HP_OUT_OF_MEMORY(self->file->error));
        return NULL;
    }
    self->room -= size;
    self->free += size;
    return self->free - size;
}

static const char *keep(parsing *self, const char *text, size_t length) {
    char *copy = take(self, length + 1);
    return copy ? memcpy(copy, text, length) : "";
}

static const char *keep_name(parsing *self, const char *name, const hp_xml *element) {
    hp_xml_file *file = self->file;
    const char *colon = strrchr(name, ':');
    if (colon) name = colon + 1;
    unsigned slot = 0;
    for (const char *c = name; *c; c++) slot = (slot * 31 + (unsigned char)*c) % NAME_SLOTS;
    for (; self->names[slot]; slot = (slot + 1) % NAME_SLOTS)
        if (strcmp(self->names[slot], name) == 0) return self->names[slot];
    if (file->kind_count == HP_MOST_XML_NAMES) {
        stop(self, past_limit(file, current_line(self), HP_MOST_XML_NAMES, "names of elements"));
        return "";
    }
    file->kinds[file->kind_count++] = element;
    return self->names[slot] = keep(self, name, strlen(name));
}

static const char **keep_attributes(parsing *self, const char **attributes) {
    size_t count = 0;
    while (attributes[count]) count++;
    const char **kept = count ? (const char **)take(self, (count + 1) * sizeof(char *)) : NULL;
    for (size_t i = 0; kept && i < count; i++) {
        const char *text = i % 2 ? hp_skip_space(attributes[i]) : attributes[i];
        size_t length = strlen(text);
        while (length > 0 && text[length - 1] == ' ') length--;
        kept[i] = keep(self, text, length);
    }
    return kept;
}

static void on_start(void *user, const char *name, const char **attributes) {
    parsing *self = user;
    int line = current_line(self);
    if (self->depth == HP_DEEPEST_XML)
        stop(self, past_limit(self->file, line, HP_DEEPEST_XML, "levels of nesting"));
    if (++self->elements > HP_MOST_XML_ELEMENTS)
        stop(self, past_limit(self->file, line, HP_MOST_XML_ELEMENTS, "elements"));
    hp_xml *element = self->file->status == HP_OK ? take(self, sizeof *element) : NULL;
    if (!element) return;
    *element = (hp_xml){.name = keep_name(self, name, element), .text = "", .line = line};
    element->attributes = keep_attributes(self, attributes);
    if (self->depth == 0) {
        self->file->root = element;
    } else {
        hp_xml **last = &self->open[self->depth - 1].last;
        *(*last ? &(*last)->next : &self->open[self->depth - 1].element->first) = element;
        *last = element;
    }
    self->open[self->depth].element = element;
    self->open[self->depth++].last = NULL;
    self->length = 0;
}

static void on_text(void *user, const char *text, int length) {
    parsing *self = user;
    int i = 0;
    while (self->length == 0 && i < length && (unsigned char)text[i] <= ' ') i++;
    for (; i < length; i++) {
        bool space = (unsigned char)text[i] <= ' ';
        if (self->length < sizeof self->text)
            self->text[self->length++] = text[i];
        else if (!space)
            self->text[self->length - 1] = '~'; /* what was cut short must not pass for a number */
    }
}

static void on_end(void *user, const char *name) {
    parsing *self = user;
    (void)name;
    if (self->file->status != HP_OK) return;
    hp_xml *element = self->open[--self->depth].element;
    while (self->length > 0 && (unsigned char)self->text[self->length - 1] <= ' ') self->length--;
    if (self->length > 0) element->text = keep(self, self->text, self->length);
    self->length = 0;
}

/* It has served for decoding, and expat would refuse a blank line or a comment before it. */
static void blank_declaration(char *text) {
    char *c = strstr(text, "<?xml ");
    const char *end = c ? strstr(c, "?>") : NULL;
    for (; end && c < end + 2; c++)
        if (*c != '\n') *c = ' ';
}

/* Counted first, so that a refusal costs no tree. */
static bool has_too_many_tags(const char *text) {
    int count = 0;
    for (; *text && count <= HP_MOST_XML_ELEMENTS; text++) count += *text == '<' && text[1] != '/';
    return count > HP_MOST_XML_ELEMENTS;
}

static void parse(parsing *self, const char *text, size_t size) {
    hp_xml_file *file = self->file;
    self->whole = self->counted = text;
    self->line = 1;
    XML_SetUserData(self->parser, self);
    XML_SetElementHandler(self->parser, on_start, on_end);
    XML_SetCharacterDataHandler(self->parser, on_text);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(self->parser,
                                                            HP_MOST_XML_ENTITY_MB << 20);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(self->parser, 2);
    /* Piece by piece, since expat copies what it is given. */
    for (size_t done = 0; done <= size && file->status == HP_OK; done += PIECE) {
        bool last = size - done < PIECE;
        if (XML_Parse(self->parser, text + done, last ? (int)(size - done) : PIECE, last) ||
            file->status != HP_OK)
            continue;
        enum XML_Error code = XML_GetErrorCode(self->parser);
        file->status = code == XML_ERROR_AMPLIFICATION_LIMIT_BREACH
                           ? past_limit(file, current_line(self), HP_MOST_XML_ENTITY_MB,
                                        "MB of entities, written out")
                           : HP_FAIL(file->error, HP_ERROR_INPUT, "%s:%d: %s", file->path,
                                     current_line(self), XML_ErrorString(code));
    }
}

void hp_xml_read(hp_xml_file *file) {
    hp_arena scratch = hp_arena_make(NULL);
    char *text = NULL;
    size_t size = 0;
    file->status = hp_read_text(file->path, &scratch, &text, &size, file->error);
    if (file->status == HP_OK && size > HP_MOST_XML_ELEMENTS && has_too_many_tags(text))
        file->status = past_limit(file, 1, HP_MOST_XML_ELEMENTS, "elements");
    if (file->status == HP_OK) {
        blank_declaration(text);
        file->kinds = HP_NEW(&file->arena, const hp_xml *, HP_MOST_XML_NAMES);
        parsing *self = HP_NEW(&scratch, parsing, 1);
        /* With no handler for them, expat loads no external entities. */
        XML_Parser parser = self && file->kinds ? XML_ParserCreate("UTF-8") : NULL;
        if (parser) {
            self->file = file;
            self->parser = parser;
            parse(self, text, size);
            XML_ParserFree(parser);
        } else {
            file->status = HP_OUT_OF_MEMORY(file->error);
        }
    }
    hp_arena_release(&scratch);
}
