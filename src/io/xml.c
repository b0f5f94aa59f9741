#include "io/xml.h"

#include <expat.h>
#include <string.h>

#include "io/text.h"
#include "math/error.h"

typedef struct parsing {
    hp_xml_file *file;
    XML_Parser parser;
    hp_xml *open;
    char text[256]; /* no value that a reader wants is longer */
    size_t length;
    char *free; /* millions of small pieces come from a few large ones */
    size_t room;
} parsing;

static void *take(parsing *self, size_t bytes) {
    size_t size = (bytes + 7) / 8 * 8;
    if (size > self->room) {
        self->room = size + 65536;
        self->free = HP_NEW(&self->file->arena, char, self->room);
    }
    if (!self->free) {
        XML_StopParser(self->parser, XML_FALSE);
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

static void on_start(void *user, const char *name, const char **attributes) {
    parsing *self = user;
    size_t count = 0;
    while (attributes[count]) count++;
    hp_xml *element = take(self, sizeof *element);
    const char **kept = (const char **)take(self, (count + 1) * sizeof(char *));
    if (!element || !kept) return;
    for (size_t i = 0; i < count; i++) kept[i] = keep(self, attributes[i], strlen(attributes[i]));
    *element = (hp_xml){.name = keep(self, name, strlen(name)),
                        .text = "",
                        .attributes = kept,
                        .parent = self->open,
                        .line = (int)XML_GetCurrentLineNumber(self->parser)};
    if (!self->open)
        self->file->root = element;
    else if (self->open->last)
        self->open->last = self->open->last->next = element;
    else
        self->open->last = self->open->first = element;
    self->open = element;
    self->length = 0;
}

static void on_text(void *user, const char *text, int length) {
    parsing *self = user;
    for (int i = 0; i < length && self->length < sizeof self->text; i++)
        if (self->length > 0 || text[i] < 0 || text[i] > ' ') self->text[self->length++] = text[i];
}

static void on_end(void *user, const char *name) {
    parsing *self = user;
    (void)name;
    if (!self->open) return;
    while (self->length > 0 && (unsigned char)self->text[self->length - 1] <= ' ') self->length--;
    if (self->length > 0) self->open->text = keep(self, self->text, self->length);
    self->open = self->open->parent;
    self->length = 0;
}

void hp_xml_read(hp_xml_file *file) {
    char *text = NULL;
    size_t size = 0;
    file->status = hp_read_file(file->path, &file->arena, &text, &size, file->error);
    if (file->status != HP_OK) return;
    /* With no handler for them, expat loads no external entities. */
    parsing self = {.file = file, .parser = XML_ParserCreate(NULL)};
    if (!self.parser) {
        file->status = HP_OUT_OF_MEMORY(file->error);
        return;
    }
    XML_SetUserData(self.parser, &self);
    XML_SetElementHandler(self.parser, on_start, on_end);
    XML_SetCharacterDataHandler(self.parser, on_text);
    if (XML_Parse(self.parser, text, (int)size, XML_TRUE) != XML_STATUS_OK)
        file->status = HP_FAIL(file->error, HP_ERROR_INPUT, "%s:%d: %s", file->path,
                               (int)XML_GetCurrentLineNumber(self.parser),
                               file->arena.failed ? "out of memory"
                                                  : XML_ErrorString(XML_GetErrorCode(self.parser)));
    XML_ParserFree(self.parser);
}

void hp_xml_fail(hp_xml_file *file, const hp_xml *at, const char *cause, const char *detail) {
    if (file->status == HP_OK)
        file->status = HP_FAIL(file->error, HP_ERROR_INPUT, "%s:%d: <%s> %s '%s'", file->path,
                               at ? at->line : 1, at ? at->name : "", cause, detail);
}

const hp_xml *hp_xml_seek(const hp_xml *element, const char *name) {
    while (element && strcmp(element->name, name) != 0) element = element->next;
    return element;
}

const hp_xml *hp_xml_child(const hp_xml *parent, const char *name) {
    return parent ? hp_xml_seek(parent->first, name) : NULL;
}

const hp_xml *hp_xml_need(hp_xml_file *file, const hp_xml *parent, const char *name) {
    const hp_xml *child = hp_xml_child(parent, name);
    if (!child) hp_xml_fail(file, parent, "lacks", name);
    return child;
}

int hp_xml_count(const hp_xml *parent, const char *name) {
    int count = 0;
    HP_XML_EACH (child, parent, name) count++;
    return count;
}

bool hp_xml_says(const hp_xml *element, const char *text) {
    return element && strcmp(element->text, text) == 0;
}

const char *hp_xml_attribute(const hp_xml *element, const char *name) {
    for (int i = 0; element && element->attributes[i]; i += 2)
        if (strcmp(element->attributes[i], name) == 0) return element->attributes[i + 1];
    return "";
}

static double number_in(hp_xml_file *file, const hp_xml *element, const char *text) {
    double number = 0;
    if (!element || (hp_parse_number(text, &number) && number > -1e15 && number < 1e15))
        return number;
    hp_xml_fail(file, element, "needs a number, not", text);
    return 0;
}

double hp_xml_number(hp_xml_file *file, const hp_xml *element) {
    return number_in(file, element, element ? element->text : "");
}

double hp_xml_number_attribute(hp_xml_file *file, const hp_xml *element, const char *name) {
    if (!*hp_xml_attribute(element, name)) hp_xml_fail(file, element, "lacks the attribute", name);
    return number_in(file, element, hp_xml_attribute(element, name));
}
