/* Builds and frees trees, and shows a place in their text. */
#include "calc/syntax/expression.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdlib.h>

struct expression *expression_new(enum expression_kind kind, struct place place) {
    struct expression *e = memory_alloc(1, sizeof *e);
    e->kind = kind;
    e->place = place;
    return e;
}

void expression_add(struct expression *e, struct expression *part) {
    if ((e->count & (e->count - 1)) == 0) /* the room doubles at each power of two */
        e->parts = memory_resize(e->parts, e->count ? 2 * e->count : 1, sizeof(void *));
    e->parts[e->count++] = part;
    if (part->height >= e->height)
        e->height = part->height + 1;
}

void expression_free(struct expression *e) {
    if (!e)
        return;
    for (size_t k = 0; k < e->count; k++)
        expression_free(e->parts[k]);
    free(e->parts);
    free(e->word);
    free(e);
}

static bool continues_character(char c) {
    return ((unsigned char)c & 0xC0) == 0x80; /* in UTF-8 */
}

bool error_point_at(struct error *err, struct place place) {
    enum { BEFORE = 48, AFTER = 24 }; /* the most bytes that are shown on either side */
    const char *first = place.at, *last = place.at;
    while (first > place.text && first[-1] != '\n' &&
           (place.at - first < BEFORE || continues_character(*first)) &&
           place.at - first < 2L * BEFORE)
        first--;
    while (*last && *last != '\n' && (last - place.at < AFTER || continues_character(*last)) &&
           last - place.at < 2L * AFTER)
        last++;
    size_t line = 1;
    for (const char *c = place.text; c < first; c++)
        line += *c == '\n';

    struct text shown = {0};
    if (line > 1 || strchr(last, '\n'))
        text_printf(&shown, "line %zu: ", line);
    text_puts(&shown, first > place.text && first[-1] != '\n' ? "..." : "");
    int column = (int)shown.length;
    for (const char *c = first; c < last; c++) {
        text_putc(&shown, (char)((unsigned char)*c < ' ' || *c == '\x7f' ? ' ' : *c));
        column += c < place.at && !continues_character(*c);
    }
    text_puts(&shown, *last && *last != '\n' ? "..." : "");
    const struct error before = *err;
    error_set(err, before.status, "%s\n    %s\n    %*s^", before.message, shown.data, column, "");
    text_clear(&shown);
    return false;
}
