#include "io/stream/put.h"

#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "io/stream/accuracy.h"

#include <stdlib.h>
#include <string.h>

static char *copy_of(const char *string) {
    return string ? memory_strndup(string, strlen(string)) : NULL;
}

static struct block begin(const char *name, const char *type, struct digits digits,
                          const char *labels) {
    struct block b = {.name = copy_of(name),
                      .type = copy_of(type),
                      .labels = copy_of(labels),
                      .rows = 1,
                      .cols = 1,
                      .is_complex = strstr(type, "complex") != NULL,
                      .digits = digits.right,
                      .fresh = true};
    if (digits.right && *digits.cure)
        text_printf(&b.text, "# more-digits: %s\n", digits.cure);
    if (digits.right && digits.estimated)
        text_puts(&b.text, "# accuracy: " ACCURACY_ESTIMATED "\n");
    if (digits.right && digits.guard)
        text_printf(&b.text, "# guard: %ld\n", digits.guard);
    if (digits.right)
        text_printf(&b.text, "# digits: %ld\n", digits.right);
    if (labels)
        text_printf(&b.text, "# labels: %s\n", labels);
    text_printf(&b.text, "# name: %s\n# type: %s\n", name, type);
    b.data = b.text.length;
    return b;
}

static void put_shape(struct block *b, size_t rows, size_t cols) {
    text_printf(&b->text, "# rows: %zu\n# columns: %zu\n", rows, cols);
    b->rows = rows;
    b->cols = cols;
    b->data = b->text.length;
}

/* Lines are printed in batches, each shared among the threads. */
enum { PIECES = 16, NUMBERS_PER_PIECE = 2048 };

struct printing {
    row_printer *print;
    const void *context;
    size_t first, count, per_piece;
    struct text pieces[PIECES];
};

static void print_piece(void *context, size_t piece) {
    struct printing *work = context;
    struct text out = work->pieces[piece]; /* a copy, so that threads share no cache line */
    const size_t first = work->first + piece * work->per_piece;
    out.length = 0;
    for (size_t i = first; i < first + work->per_piece && i < work->count; i++) {
        work->print(&out, work->context, i);
        text_putc(&out, '\n');
    }
    work->pieces[piece] = out;
}

static void print_lines(struct block *b, size_t count, size_t width, row_printer *print,
                        const void *context) {
    struct printing work = {.print = print, .context = context, .count = count};
    work.per_piece = 1 + NUMBERS_PER_PIECE / (width + 1);
    for (; work.first < count; work.first += PIECES * work.per_piece) {
        parallel_for(PIECES, 50 * (double)((count - work.first) * width), print_piece, &work);
        for (size_t k = 0; k < PIECES; k++)
            text_append(&b->text, work.pieces[k].data, work.pieces[k].length);
    }
    for (size_t k = 0; k < PIECES; k++)
        text_clear(&work.pieces[k]);
    b->lines = count;
}

static void put_rows(struct stream *stream, struct block b, size_t rows, size_t cols,
                     row_printer *print, const void *context) {
    put_shape(&b, rows, cols);
    print_lines(&b, cols ? rows : 0, cols, print, context);
    stream_adopt(stream, &b);
}

void stream_put_rows(struct stream *stream, const char *name, size_t rows, size_t cols,
                     struct digits digits, const char *labels, row_printer *print,
                     const void *context) {
    put_rows(stream, begin(name, "matrix", digits, labels), rows, cols, print, context);
}

static void put_entries(struct stream *stream, struct block b, size_t rows, size_t cols,
                        size_t count, row_printer *print, const void *context) {
    text_printf(&b.text, "# nnz: %zu\n", count);
    put_shape(&b, rows, cols);
    b.form = FORM_SPARSE;
    print_lines(&b, count, 8, print, context);
    stream_adopt(stream, &b);
}

static bool is_mostly_zero(size_t rows, size_t cols, size_t count) {
    return rows > 2 && cols > 2 && 4 * count <= rows * cols;
}

void mat_print_row(struct text *out, const struct mat *a, size_t i, long digits) {
    for (size_t j = 0; j < a->cols; j++) {
        if (j > 0)
            text_putc(out, ' ');
        if (mat_is_double(a))
            number_print_double(out, *mat_at_d(a, i, j), digits);
        else
            number_print(out, mat_at(a, i, j), digits);
    }
}

/* One of these matrices, and how to print it. */
struct source {
    const struct mat *dense;
    const struct ballmat *sparse;
    const struct decimals *decimals;
    const struct decimal *places; /* of a sparse matrix's nonzero entries, by column */
    long digits;
    bool is_complex; /* `sparse` is then a real form */
    size_t rows, cols;
};

static void print_dense_row(struct text *out, const void *context, size_t i) {
    const struct source *from = context;
    mat_print_row(out, from->dense, i, from->digits);
}

/* Marks the block just made from these values, if one of them is past the limit. */
static void check_exponents(struct stream *stream, const char *name, const struct mat *values) {
    bool extreme = false;
    for (size_t i = 0; i < values->rows && !mat_is_double(values); i++)
        for (size_t j = 0; j < values->cols; j++)
            extreme = extreme || (mpfr_regular_p(mat_at(values, i, j)) &&
                                  (double)labs(mpfr_get_exp(mat_at(values, i, j))) >
                                      (MAX_EXPONENT - 1) * BITS_PER_DIGIT);
    stream->blocks[stream_peek(stream, name) - stream->blocks].too_extreme = extreme;
}

void stream_put_table(struct stream *stream, const char *name, const struct mat *a,
                      struct digits digits, const char *labels) {
    stream_put_rows(stream, name, a->rows, a->cols, digits, labels, print_dense_row,
                    &(struct source){.dense = a, .digits = digits.written});
    check_exponents(stream, name, a);
}

static void print_part(struct text *out, const struct source *from, size_t i, size_t j, bool imag) {
    if (from->decimals) {
        const char *word = decimals_word(imag ? from->decimals->imag : from->decimals, i, j), *end;
        number_scan(word, &end);
        text_append(out, word, (size_t)(end - word));
        return;
    }
    const size_t k = ballmat_find(from->sparse, imag ? from->rows + i : i, j);
    if (k < from->sparse->count)
        number_print(out, ballmat_value(from->sparse, k), from->digits);
    else
        text_putc(out, '0');
}

static void print_entry(struct text *out, const struct source *from, size_t i, size_t j) {
    if (!from->is_complex) {
        print_part(out, from, i, j, false);
        return;
    }
    text_putc(out, '(');
    print_part(out, from, i, j, false);
    text_putc(out, ',');
    print_part(out, from, i, j, true);
    text_putc(out, ')');
}

static void print_full_row(struct text *out, const void *context, size_t i) {
    const struct source *from = context;
    for (size_t j = 0; j < from->cols; j++) {
        if (j > 0)
            text_putc(out, ' ');
        print_entry(out, from, i, j);
    }
}

static void print_triplet(struct text *out, const void *context, size_t k) {
    const struct source *from = context;
    const size_t i = from->places[k].col, j = from->places[k].row;
    char indices[48];
    text_append(out, indices, (size_t)snprintf(indices, sizeof indices, "%zu %zu ", i + 1, j + 1));
    print_entry(out, from, i, j);
}

/* `pattern` lists the entries of the sparse form, of which `nonzero` are not zero. It is used up.
 */
static void put_matrix(struct stream *stream, const char *name, struct decimals *pattern,
                       size_t nonzero, struct digits digits, struct source from) {
    const size_t rows = from.rows = pattern->rows, cols = from.cols = pattern->cols;
    if (is_mostly_zero(rows, cols, nonzero)) {
        if (pattern->count == 0) /* Octave 7 cannot load a sparse matrix that lists no entry */
            decimals_push(pattern, 0, 0, NULL);
        decimals_transpose(pattern);
        from.places = pattern->entries;
        const char *type = from.is_complex ? "sparse complex matrix" : "sparse matrix";
        put_entries(stream, begin(name, type, digits, NULL), rows, cols, pattern->count,
                    print_triplet, &from);
    } else {
        const char *type = from.is_complex ? "complex matrix" : "matrix";
        put_rows(stream, begin(name, type, digits, NULL), rows, cols, print_full_row, &from);
    }
    decimals_clear(pattern);
}

static bool is_rounded_zero(const struct ballmat *s, size_t k) {
    return mpfr_zero_p(ballmat_value(s, k)) && !mag_is_zero(radius_total(s->radius[k]));
}

/* Lists the places of the entries that are not zero, and with `rounded` of the rounded zeros too.
 */
static void find_pattern(struct decimals *pattern, const struct ballmat *s, bool is_complex,
                         bool rounded) {
    const size_t parts = is_complex ? 2 : 1;
    struct decimals found = {.rows = s->rows / parts, .cols = s->cols / parts};
    for (size_t i = 0; i < s->rows; i++) {
        const bool imag = i >= found.rows;
        for (size_t k = s->start[i]; k < s->start[i + 1] && s->col[k] < found.cols; k++)
            if (!mpfr_zero_p(ballmat_value(s, k)) || (rounded && is_rounded_zero(s, k)))
                decimals_push(imag ? decimals_imag(&found) : &found, imag ? i - found.rows : i,
                              s->col[k], NULL);
    }
    decimals_init_pattern(pattern, &found);
    decimals_clear(&found);
}

static void put_balls(struct stream *stream, const char *name, const struct ballmat *s,
                      bool is_complex, struct digits digits) {
    struct decimals pattern;
    bool rounded = false;
    for (size_t k = 0; k < s->count && digits.right && !rounded; k++)
        rounded = is_rounded_zero(s, k);
    find_pattern(&pattern, s, is_complex, false);
    const size_t nonzero = pattern.count;
    bool listed = false;
    if (rounded && is_mostly_zero(pattern.rows, pattern.cols, nonzero)) {
        struct decimals all;
        find_pattern(&all, s, is_complex, true);
        listed = all.count < all.rows * all.cols;
        decimals_clear(listed ? &pattern : &all);
        pattern = listed ? all : pattern;
    }
    put_matrix(stream, name, &pattern, nonzero, digits,
               (struct source){.sparse = s, .digits = digits.written, .is_complex = is_complex});
    if (rounded)
        stream_add_comment(stream, name, "zeros",
                           listed ? ZEROS_ROUNDED_WHERE_LISTED : ZEROS_ROUNDED);
    const struct mat values = mat_view(&s->values, 0, 0, 1, s->count);
    check_exponents(stream, name, &values);
}

void stream_put_ballmat(struct stream *stream, const char *name, const struct ballmat *s,
                        struct digits digits) {
    put_balls(stream, name, s, false, digits);
}

void stream_put_complex_ballmat(struct stream *stream, const char *name, const struct ballmat *s,
                                struct digits digits) {
    put_balls(stream, name, s, true, digits);
}

void stream_put_word(struct stream *stream, const char *name, const char *word, long digits) {
    struct block b = begin(name, "scalar", (struct digits){digits}, NULL);
    const char *end;
    number_scan(word, &end);
    text_append(&b.text, word, (size_t)(end - word));
    text_putc(&b.text, '\n');
    stream_adopt(stream, &b);
}

void stream_put_decimals(struct stream *stream, const char *name, const struct decimals *d) {
    const struct source from = {.decimals = d, .is_complex = decimals_is_complex(d)};
    struct digits digits = {.right = d->digits, .guard = d->guard, .estimated = d->estimated};
    memcpy(digits.cure, d->cure, sizeof digits.cure);
    if (d->rows == 1 && d->cols == 1) {
        struct block b = begin(name, from.is_complex ? "complex scalar" : "scalar", digits, NULL);
        print_entry(&b.text, &from, 0, 0);
        text_putc(&b.text, '\n');
        stream_adopt(stream, &b);
    } else {
        struct decimals pattern;
        decimals_init_pattern(&pattern, d);
        put_matrix(stream, name, &pattern, pattern.count, digits, from);
    }
    if (d->digits && decimals_list_zero(d))
        stream_add_comment(stream, name, "zeros",
                           stream_peek(stream, name)->form == FORM_SPARSE
                               ? ZEROS_ROUNDED_WHERE_LISTED
                               : ZEROS_ROUNDED);
}

void stream_put_count(struct stream *stream, const char *name, size_t count) {
    char word[24];
    snprintf(word, sizeof word, "%zu", count);
    stream_put_word(stream, name, word, 0);
}

void stream_put_double(struct stream *stream, const char *name, double value,
                       struct digits digits) {
    struct text word = {0};
    number_print_double(&word, value, digits.written);
    stream_put_word(stream, name, word.data, digits.right);
    text_clear(&word);
}

void stream_put_magnitude(struct stream *stream, const char *name, struct mag magnitude) {
    MPFR_DECL_INIT(value, 64);
    struct text word = {0};
    mag_to_mpfr(value, 1, magnitude);
    number_print(&word, value, 3);
    stream_put_word(stream, name, word.data, 0);
    text_clear(&word);
}

void stream_put_string(struct stream *stream, const char *name, const char *value) {
    struct block b = begin(name, "string", (struct digits){0}, NULL);
    b.form = FORM_STRING;
    b.cols = strlen(value);
    text_printf(&b.text, "# elements: 1\n# length: %zu\n", b.cols);
    b.data = b.text.length;
    text_printf(&b.text, "%s\n", value);
    stream_adopt(stream, &b);
}
