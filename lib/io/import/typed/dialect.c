/* Recognises the spellings of Python, Julia, R and Mathematica. */
#include "io/import/typed/dialect.h"

#include "io/import/text/cells.h"
#include "io/stream/header.h"

#include <ctype.h>

static const char *skip_name(const char *c) {
    while (isalnum((unsigned char)*c) || *c == '_' || *c == '.')
        c++;
    return c;
}

struct foreign_call dialect_call(const char *c) {
    static const struct {
        const char *name;
        const char *function;
    } FUNCTIONS[] = {
        {"array(", ""},
        {"asarray(", ""},
        {"matrix(", ""},
        {"mat(", ""},
        {"tensor(", ""},
        {"eye(", "eye"},
        {"speye(", "eye"},
        {"identity(", "eye"},
        {"IdentityMatrix[", "eye"},
        {"zeros(", "zeros"},
        {"ones(", "ones"},
        {"diag(", "diag"},
        {"diagm(", "diag"},
        {"DiagonalMatrix[", "diag"},
        {"Diagonal(", "diag"},
    };
    const char *end = skip_name(c), *name = end;
    while (name > c && name[-1] != '.')
        name--;
    const bool qualified = name > c, opens = *end == '(' || *end == '[';
    for (size_t k = 0;
         opens && isalpha((unsigned char)*c) && k < sizeof FUNCTIONS / sizeof *FUNCTIONS; k++)
        if (cell_is((struct cell){name, (size_t)(end - name) + 1}, FUNCTIONS[k].name))
            return (struct foreign_call){FUNCTIONS[k].function,
                                         qualified || !*FUNCTIONS[k].function,
                                         *end == '(' ? ')' : ']', skip_blanks(end + 1)};
    return (struct foreign_call){0};
}

const char *dialect_skip_type(const char *c) {
    static const char *const TYPES[] = {"Float64[", "Float32[", "BigFloat[", "Int[",
                                        "Int64[",   "Int32[",   "Bool[",     "Rational{Int64}[",
                                        "Real[",    "Any["};
    for (size_t k = 0; k < sizeof TYPES / sizeof *TYPES; k++)
        if (starts_with(c, TYPES[k]))
            return c + strlen(TYPES[k]) - 1;
    return c;
}

const char *dialect_skip_assignment(const char *c) {
    const char *after = skip_name(c);
    if (starts_with(c, "Out[")) {
        after += 1 + strspn(after + 1, "0123456789");
        return starts_with(after, "]=") || starts_with(after, "]:") ? skip_blanks(after + 2) : c;
    }
    after = skip_blanks(after);
    return *after == '='              ? skip_blanks(after + 1)
           : starts_with(after, "<-") ? skip_blanks(after + 2)
                                      : c;
}
