/* The stream's real form has all real parts first, so this only reorders rows and columns. */
#include "control/system/complex_form.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

bool complex_form_is_needed(const struct stream *stream) {
    static const char *const NAMES[] = {"A", "B", "C", "D", "E", "G", "H",     "K", "L",
                                        "P", "Q", "R", "S", "V", "W", "Sigma", "x0"};
    for (size_t k = 0; k < sizeof NAMES / sizeof *NAMES; k++)
        if (block_is_complex(stream_peek(stream, NAMES[k])))
            return true;
    return false;
}

static size_t interleaved(size_t index, size_t count) {
    return 2 * index < count ? 2 * index : 2 * index - count + 1;
}

static void interleave_factors(struct mag **factors, size_t count) {
    if (!*factors)
        return;
    struct mag *moved = memory_alloc(count, sizeof *moved);
    for (size_t k = 0; k < count; k++)
        moved[interleaved(k, count)] = (*factors)[k];
    free(*factors);
    *factors = moved;
}

bool complex_form_get(struct decimals *d, bool is_complex, const struct stream *stream,
                      const char *name, size_t rows, size_t cols, const char *reason,
                      struct error *err) {
    if (!is_complex)
        return stream_get_shaped(d, stream, name, rows, cols, reason, err);
    if (!stream_get_real_form(d, stream, name, rows == ANY_SIZE ? rows : rows / 2,
                              cols == ANY_SIZE ? cols : cols / 2, reason, err))
        return false;
    for (struct decimal *entry = d->entries; entry < d->entries + d->count; entry++) {
        entry->row = (uint32_t)interleaved(entry->row, d->rows);
        entry->col = (uint32_t)interleaved(entry->col, d->cols);
    }
    decimals_sort(d);
    interleave_factors(&d->row_errors, d->rows);
    interleave_factors(&d->col_errors, d->cols);
    return true;
}

/* Puts the even rows before the odd ones. */
static void separate_rows(struct ballmat *m) {
    struct ballmat apart;
    ballmat_init(&apart, m->rows, m->cols, m->count, m->values.prec);
    for (size_t i = 0; i < m->rows; i++) {
        const size_t from = interleaved(i, m->rows);
        for (size_t k = m->start[from]; k < m->start[from + 1]; k++)
            ballmat_push_value(&apart, i, m->col[k], ballmat_value(m, k), m->radius[k]);
    }
    ballmat_finish(&apart);
    ballmat_replace(m, &apart);
}

bool complex_form_put(struct stream *stream, const char *name, struct ballmat *result,
                      bool is_complex, const struct digits_goal *goal, struct error *err) {
    if (!is_complex)
        return stream_put_result(stream, name, result, goal, err);
    struct ballmat apart;
    ballmat_init_transpose(&apart, result);
    separate_rows(&apart);
    ballmat_transpose(&apart);
    separate_rows(&apart);
    const bool ok = stream_put_complex_result(stream, name, &apart, goal, err);
    ballmat_clear(&apart);
    return ok;
}

void complex_form_qualify(struct text *eigenvalue, bool is_complex) {
    if (is_complex && eigenvalue->length > 0 && strchr(eigenvalue->data, 'i'))
        text_puts(eigenvalue, " (or its conjugate)");
}
