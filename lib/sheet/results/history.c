#include "ball/claim.h"
#include "base/memory.h"
#include "number/number.h"
#include "sheet/results/diagnostics.h"
#include "stream/get.h"

/* Every digit written counts, since the height may lie in the last ones. */
static bool read_samples(struct mat *m, const struct stream *stream, const char *name, size_t rows,
                         size_t cols, long digits, struct error *err) {
    struct decimals words;
    if (!stream_get_shaped(&words, stream, name, rows, cols, "to match X", err))
        return false;
    for (size_t k = 0; k < words.count; k++) {
        const long written = (long)number_parts(words.entries[k].word).digits;
        digits = written > digits ? written : digits;
    }
    const mpfr_prec_t prec = 64 * (bits_to_write(digits) / 64) + 63;
    const bool fits = memory_check(3 * (double)(rows * cols) * mat_entry_bytes(prec), name, err);
    if (fits)
        mat_init_decimals(m, &words, prec);
    decimals_clear(&words);
    return fits;
}

static bool read_error(struct history *h, const struct stream *stream, struct error *err) {
    struct mat error = {0};
    h->intensity_error = -INFINITY;
    if (!stream_find(stream, "intensity_error"))
        return true;
    if (!read_samples(&error, stream, "intensity_error", 1, 1, 1, err))
        return false;
    h->intensity_error = mat_magnitude(&error, 0, 0).log2;
    mat_clear(&error);
    return true;
}

static bool read_control(struct history *h, const struct stream *stream, size_t states,
                         struct error *err) {
    const struct block *b = stream_find(stream, "B");
    h->inputs = b ? b->cols : 0;
    h->feedback = stream_find(stream, "K") ? FEEDBACK_STATE : FEEDBACK_NONE;
    if (!stream_get_choice(&h->feedback, stream, "feedback", FEEDBACK_NAMES, err))
        return false;
    const bool controlled = h->feedback != FEEDBACK_NONE;
    double misplaced = 0; /* a B_applied may be left from an earlier run in the same stream */
    return design_read(&h->design, stream, states, controlled ? DESIGN_GAIN : 0, err) &&
           stream_get_double(&h->control_from, stream, "control_from", err) &&
           stream_get_double(&misplaced, stream, "misplaced", err) && read_error(h, stream, err) &&
           (!controlled || misplaced == 0 ||
            stream_get_shaped(&h->applied_b, stream, "B_applied", states, h->inputs, "to match B",
                              err));
}

bool history_read(struct history *h, const struct stream *stream, long asked, struct error *err) {
    const struct block *x = stream_require(stream, "X", err);
    *h = (struct history){0};
    if (!x || !read_control(h, stream, x->cols, err))
        return false;
    const long digits = h->digits = digits_wanted(
        asked, digits_fewer(x->digits, digits_fewer(h->design.b.digits, h->design.k.digits)));
    return read_samples(&h->x, stream, "X", x->rows, x->cols, digits, err) &&
           read_samples(&h->t, stream, "t", x->rows, 1, digits, err) &&
           (h->feedback != FEEDBACK_OUTPUT ||
            read_samples(&h->estimate, stream, "Xhat", x->rows, x->cols, digits, err)) &&
           (!stream_find(stream, "X_rest") ||
            read_samples(&h->rest, stream, "X_rest", x->rows, 4, digits, err));
}

void history_clear(struct history *h) {
    design_clear(&h->design);
    decimals_clear(&h->applied_b);
    MAT_CLEAR(&h->t, &h->x, &h->estimate, &h->rest);
}
