#include "io/file_name.h"

#include <string.h>
#include <strings.h>

static const char *name_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* With its dot, and any ".gz" after it; the empty end of the path when it has none. */
static const char *extension_of(const char *path) {
    const char *name = name_of(path);
    const char *dot = strrchr(name, '.');
    if (!dot) return path + strlen(path);
    if (strcasecmp(dot, ".gz") != 0) return dot;
    const char *before = dot;
    while (before > name && *--before != '.') continue;
    return *before == '.' ? before : dot;
}

bool hp_has_extension(const char *path, const char *extensions) {
    const char *own = extension_of(path);
    for (size_t length; *extensions; extensions += length + (extensions[length] == ' ')) {
        length = strcspn(extensions, " ");
        if (length == strlen(own) && strncasecmp(own, extensions, length) == 0) return true;
    }
    return false;
}

void hp_path_stem(const char *path, char *stem, size_t size) {
    const char *name = name_of(path);
    size_t length = (size_t)(extension_of(path) - name);
    if (length >= size) {
        length = size - 1;
        while (length > 0 && ((unsigned char)name[length] & 0xc0U) == 0x80U) length--;
    }
    memcpy(stem, name, length);
    stem[length] = '\0';
}
