/* Checks each cell that a reader finds, and stores the nonzero ones as decimal text. Fractions and
 * factors are worked out exactly at the end. */
#include "io/import/text/builder.h"

#include "arith/ball/claim.h"
#include "arith/number/number.h"
#include "base/bounds.h"
#include "io/import/text/formula.h"

#include <stdio.h>

void builder_clear(struct builder *b) {
    decimals_clear(&b->matrix);
    text_clear(&b->words[0]);
    text_clear(&b->words[1]);
    text_clear(&b->factor);
}

/* A value that has no finite decimal is labelled with the digits that were asked for. By default it
 * is labelled like a model, with as many guard digits again, so that an ill-conditioned problem
 * still gets all its digits. */
static void label(struct decimals *d, long digits, bool rounded) {
    d->digits = digits;
    if (rounded && !digits) {
        d->digits = d->guard = DEFAULT_DIGITS;
        snprintf(d->cure, sizeof d->cure, "vs-pack --digits");
    }
}

static bool work_out(struct decimals *d, bool *rounded, const char *text, struct scope scope,
                     long digits, struct error *err) {
    struct expression *e = expression_parse(text, err);
    *d = (struct decimals){0};
    const bool ok =
        e && calc_decimals(d, rounded, e, scope,
                           digits ? digits + GUARD_DIGITS : 2 * DEFAULT_DIGITS + 1, err);
    expression_free(e);
    return ok;
}

bool formula_evaluate(struct decimals *d, const char *text, struct scope scope, long digits,
                      struct error *err) {
    bool rounded;
    if (!work_out(d, &rounded, text, scope, digits, err))
        return false;
    label(d, digits, rounded);
    return true;
}

static bool refuse_cell(struct cell cell, size_t j, struct error *err) {
    if (cell.length == 0)
        return FAIL_INPUT(err, "there is a hole: column %zu is empty", j + 1);
    if (cell_kind_of(cell) == CELL_NUMBER)
        return FAIL_INPUT(err,
                          "'%.*s' could be read two ways, or is written unlike the other numbers; "
                          "vs-pack --decimal names the decimal mark",
                          CELL_SHOWN(cell));
    return FAIL_INPUT(err, "'%.*s' in column %zu is not a number", CELL_SHOWN(cell), j + 1);
}

static bool allows_point(struct cell cell, struct notation notation) {
    return !cell_has(cell, '.') || (notation.decimal == '.' && !notation.grouped);
}

/* The formula is kept as text, so that it is rounded only after any factor has been applied. It is
 * evaluated here as well, so that an error has its line. */
static bool put_formula(struct builder *b, size_t i, size_t j, struct cell cell,
                        struct notation notation, bool negate, struct error *err) {
    struct text *words = &b->words[0];
    struct decimals value;
    bool rounded;
    const size_t start = words->length;
    text_puts(words, negate ? "-1*" : "");
    formula_spell(words, &b->marked_digits, cell.text, cell.text + cell.length, notation.braces);
    const bool ok =
        work_out(&value, &rounded, text_string(words) + start, (struct scope){0}, 1, err) &&
        (value.rows * value.cols == 1 || FAIL_INPUT(err, "it is a matrix"));
    b->has_vanishing = b->has_vanishing || decimals_list_zero(&value);
    b->has_formula = true;
    decimals_clear(&value);
    text_putc(words, ' '); /* so that even 1.5*^3 is not taken for a plain number */
    text_putc(words, '\0');
    decimals_push(&b->matrix, i, j, NULL);
    if (!ok)
        error_prefix(err, "'%.*s' in column %zu is not a number", CELL_SHOWN(cell), j + 1);
    return ok;
}

static bool put_part(struct builder *b, size_t i, size_t j, struct cell cell,
                     struct notation notation, bool imaginary, bool negate, struct error *err) {
    struct text *words = &b->words[imaginary];
    const size_t start = words->length, sign = negate && *cell.text == '-';
    if (negate && !sign)
        text_putc(words, '-');
    cell_spell(words, (struct cell){cell.text + sign, cell.length - sign}, notation);
    const char *end;
    const enum word_kind kind = number_scan(words->data + start, &end);
    if (kind == WORD_ZERO) {
        words->length = start;
        return true;
    }
    if (kind != WORD_NUMBER)
        return FAIL_INPUT(err, "'%.*s' %s", CELL_SHOWN(cell), number_complaint(kind));
    text_putc(words, '\0');
    decimals_push(imaginary ? decimals_imag(&b->matrix) : &b->matrix, i, j, NULL);
    return true;
}

bool builder_put_imaginary(struct builder *b, size_t i, size_t j, struct cell cell, unsigned negate,
                           struct error *err) {
    return cell_fits(cell, PLAIN_POINT)
               ? put_part(b, i, j, cell, PLAIN_POINT, true, negate & NEGATE_IMAGINARY, err)
               : refuse_cell(cell, j, err);
}

bool builder_put(struct builder *b, size_t i, size_t j, struct cell cell, struct notation notation,
                 unsigned negate, struct error *err) {
    struct complex_cell z;
    if (++b->cells > MAX_TABLE_CELLS)
        return FAIL_INPUT(err, "the table is past the limit of %d numbers", MAX_TABLE_CELLS);
    if (cell_fits(cell, notation))
        return put_part(b, i, j, cell, notation, false, negate & NEGATE_REAL, err);
    if (cell_is_complex(&z, cell) && allows_point(cell, notation))
        return (z.real.length == 0 ||
                put_part(b, i, j, z.real, PLAIN_POINT, false, negate & NEGATE_REAL, err)) &&
               builder_put_imaginary(b, i, j, z.imag, negate ^ (z.negative ? NEGATE_IMAGINARY : 0),
                                     err);
    return (notation.typed ? cell.length > 0
                           : cell_is_fraction(cell) && allows_point(cell, notation))
               ? put_formula(b, i, j, cell, notation, negate & NEGATE_REAL, err)
               : refuse_cell(cell, j, err);
}

bool builder_add(struct builder *b, struct cell cell, struct notation notation, struct error *err) {
    if (b->filled == MAX_DIMENSION || b->matrix.rows == MAX_DIMENSION)
        return FAIL_INPUT(err, "the table is past the limit of %d %s", MAX_DIMENSION,
                          b->filled ? "columns" : "rows");
    return builder_put(b, b->matrix.rows, b->filled++, cell, notation, KEEP_SIGNS, err);
}

bool builder_end_row(struct builder *b, struct error *err) {
    if (b->filled == 0)
        return true;
    if (b->matrix.rows > 0 && b->filled != b->matrix.cols)
        return FAIL_INPUT(err, "the table is ragged: row %zu has %zu number%s, but row 1 has %zu",
                          b->matrix.rows + 1, b->filled, b->filled == 1 ? "" : "s", b->matrix.cols);
    b->matrix.cols = b->filled;
    b->matrix.rows++;
    b->filled = 0;
    return true;
}

bool builder_take(struct decimals *d, struct builder *b, struct error *err) {
    if (b->matrix.rows == 0 || b->matrix.cols == 0)
        return FAIL_INPUT(err, "there are no numbers");
    const struct decimal *twice = decimals_finish(&b->matrix, b->words);
    if (twice)
        return FAIL_INPUT(err, "entry (%u,%u) is given twice", twice->row + 1, twice->col + 1);
    *d = b->matrix;
    b->matrix = (struct decimals){0};
    return true;
}

static void add_entry(struct decimals *to, struct text *words, const struct decimal *place,
                      const char *word) {
    text_append(words, word, strlen(word) + 1);
    decimals_push(to, place->row, place->col, NULL);
}

/* Adds the values of one part's words, times the factor. A plain number with no factor keeps its
 * text. An entry with a formula has no other part. */
static bool evaluate_part(struct builder *to, bool *rounded, const struct decimals *part,
                          bool imaginary, const char *factor, long digits, struct error *err) {
    struct text formula = {0};
    bool ok = true;
    for (const struct decimal *e = part->entries; ok && e < part->entries + part->count; e++) {
        struct decimals *own = imaginary ? decimals_imag(&to->matrix) : &to->matrix, value;
        const char *end;
        bool inexact = false;
        if (!factor && number_scan(e->word, &end) == WORD_NUMBER && !*end) {
            add_entry(own, &to->words[imaginary], e, e->word);
            continue;
        }
        formula.length = 0;
        text_printf(&formula, "%s*(%s)", factor ? factor : "1", e->word);
        ok = work_out(&value, &inexact, formula.data, (struct scope){0}, digits, err);
        *rounded = *rounded || inexact;
        if (value.count)
            add_entry(own, &to->words[imaginary], e, value.entries[0].word);
        if (decimals_is_complex(&value))
            add_entry(decimals_imag(&to->matrix), &to->words[1], e, value.imag->entries[0].word);
        decimals_clear(&value);
    }
    text_clear(&formula);
    return ok;
}

bool builder_finish(struct decimals *d, struct builder *b, long digits, struct error *err) {
    struct decimals words;
    bool rounded = false, ok = builder_take(&words, b, err);
    if (ok && (b->has_formula || b->factor.data)) {
        b->matrix = (struct decimals){.rows = words.rows, .cols = words.cols};
        ok = evaluate_part(b, &rounded, &words, false, b->factor.data, digits, err) &&
             (!words.imag ||
              evaluate_part(b, &rounded, words.imag, true, b->factor.data, digits, err));
        decimals_clear(&words);
        ok = ok && builder_take(&words, b, err);
    }
    if (!ok)
        return false;
    *d = words;
    d->digits = digits;
    decimals_limit_digits(d, b->marked_digits);
    label(d, d->digits, rounded);
    return true;
}
