/* Takes apart the comment lines of Octave's text format. */
#include "io/stream/header.h"

#include "base/memory.h"

#include <stdlib.h>

const char *header_comment(const char *line) {
    line = skip_blanks(line);
    return *line == '#' || *line == '%' ? skip_blanks(line + 1) : NULL;
}

const char *header_value(const char *line, const char *keyword) {
    const char *comment = header_comment(line);
    const size_t length = strlen(keyword);
    if (!comment || strncmp(comment, keyword, length) != 0 || comment[length] != ':')
        return NULL;
    return skip_blanks(comment + length + 1);
}

char *header_copy_value(const char *value) {
    size_t length = strlen(value);
    while (length > 0 && (value[length - 1] == ' ' || value[length - 1] == '\t'))
        length--;
    return memory_strndup(value, length);
}

bool header_parse_count(const char **c, size_t *count, size_t limit, const char *what,
                        struct error *err) {
    const char *word = skip_blanks(*c);
    const size_t length = strspn(word, "0123456789");
    if (length == 0 || (word[length] && word[length] != ' ' && word[length] != '\t'))
        return FAIL_INPUT(err, "%s must be a whole number, not '%.40s'", what, word);
    const unsigned long long value = strtoull(word, NULL, 10);
    if (value > limit)
        return FAIL_INPUT(err, "%s is %.*s, past the limit of %zu", what,
                          (int)(length < 40 ? length : 40), word, limit);
    *count = (size_t)value;
    *c = word + length;
    return true;
}
