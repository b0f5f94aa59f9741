#include "report/page.h"

#include <stdlib.h>
#include <zlib.h>

#include "math/error.h"

/* From web/, by cmake/embed_report.cmake. */
extern const unsigned char hp_page_opening[];

size_t hp_write_base64(FILE *file, const unsigned char *bytes, size_t count) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < count; i += 3) {
        uint32_t bits = 0;
        for (size_t k = i; k < i + 3; k++) bits = bits << 8U | (k < count ? bytes[k] : 0U);
        char group[4] = {'=', '=', '=', '='};
        for (size_t k = 0; k < 4 && i + k <= count; k++)
            group[k] = digits[bits >> (18 - 6 * k) & 63U];
        fwrite(group, 1, sizeof group, file);
    }
    return (count + 2) / 3 * 4;
}

hp_status hp_page_open(hp_page *page, FILE *file, hp_error *error) {
    *page = (hp_page){.file = file};
    page->json = open_memstream(&page->text, &page->length);
    if (!page->json) return HP_OUT_OF_MEMORY(error);
    fputs((const char *)hp_page_opening, file);
    return HP_OK;
}

size_t hp_page_flush(hp_page *page, const char *name) {
    bool whole = fflush(page->json) == 0 && !ferror(page->json);
    uLongf size = compressBound(page->length);
    unsigned char *packed = whole ? malloc(size) : NULL;
    size_t written = 0;
    if (packed && compress(packed, &size, (const Bytef *)page->text, page->length) == Z_OK) {
        written += (size_t)fprintf(page->file, "<script type=\"text/plain\" id=\"%s\">", name);
        written += hp_write_base64(page->file, packed, size);
        written += (size_t)fprintf(page->file, "</script>\n");
    } else {
        page->out_of_memory = true;
    }
    free(packed);
    if (fseek(page->json, 0, SEEK_SET) != 0) page->out_of_memory = true;
    return written;
}

hp_status hp_page_close(hp_page *page, hp_error *error) {
    fclose(page->json);
    free(page->text);
    fputs("</body>\n</html>\n", page->file);
    return page->out_of_memory ? HP_OUT_OF_MEMORY(error) : HP_OK;
}
