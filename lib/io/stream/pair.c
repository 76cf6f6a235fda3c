/* Takes a complex number apart in place. */
#include "io/stream/pair.h"

#include <string.h>

char *pair_split(char *c, const char **real, const char **imag) {
    static const char BLANKS[] = " \t\n", ENDS[] = " \t\n\r\f\v(,)";
    c += strspn(c, BLANKS);
    *real = c + (*c == '(');
    *imag = "0";
    if (*c != '(')
        return c + strcspn(c, BLANKS);
    char *comma = c + 1 + strcspn(c + 1, ENDS);
    if (*comma != ',')
        return NULL;
    char *closing = comma + 1 + strcspn(comma + 1, ENDS);
    if (*closing != ')')
        return NULL;
    *imag = comma + 1;
    *comma = *closing = ' ';
    return closing + 1;
}
