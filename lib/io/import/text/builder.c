/* Checks each cell that a reader finds, and stores the nonzero ones as decimal text. Fractions and
 * factors are worked out exactly at the end. */
#include "io/import/text/builder.h"

#include "arith/ball/claim.h"
#include "arith/number/number.h"
#include "base/bounds.h"

#include <stdio.h>
#include <string.h>

void builder_init(struct builder *b) {
    *b = (struct builder){0};
    scalar_init(&b->factor);
}

void builder_clear(struct builder *b) {
    decimals_clear(&b->matrix);
    text_clear(&b->words);
    scalar_clear(&b->factor);
}

bool builder_scale(struct builder *b, const char *formula, const char *end, bool divide,
                   struct error *err) {
    b->needs_arithmetic = true;
    return scalar_multiply(&b->factor, formula, end, divide, err);
}

static bool refuse_cell(struct cell cell, size_t j, struct notation notation, struct error *err) {
    if (cell.length == 0)
        return FAIL_INPUT(err, "there is a hole: column %zu is empty", j + 1);
    if (cell_kind_of(cell) == CELL_NUMBER)
        return FAIL_INPUT(err,
                          "'%.*s' could be read two ways, or is written unlike the other numbers; "
                          "vs-pack --decimal names the decimal mark",
                          CELL_SHOWN(cell));
    return FAIL_INPUT(err, "'%.*s' in column %zu is not a number%s", CELL_SHOWN(cell), j + 1,
                      notation.typed ? "; " ONLY_SIMPLE_EXPRESSIONS : "");
}

static bool is_formula(struct cell cell, struct notation notation) {
    const char *end = cell.text + cell.length;
    if (notation.typed)
        return cell.length > 0 && formula_end(cell.text, end) == end;
    return cell_is_fraction(cell) &&
           (!cell_has(cell, '.') || (notation.decimal == '.' && !notation.grouped));
}

/* The formula is kept as text, so that it is rounded only after the factor has been applied. It is
 * evaluated here as well, so that an error has its line. */
static bool put_formula(struct builder *b, size_t i, size_t j, struct cell cell, bool negate,
                        struct error *err) {
    struct scalar value;
    scalar_init(&value);
    const bool ok = scalar_multiply(&value, cell.text, cell.text + cell.length, false, err);
    scalar_clear(&value);
    text_puts(&b->words, negate ? "-1*" : "");
    text_append(&b->words, cell.text, cell.length);
    text_putc(&b->words, '\0');
    decimals_push(&b->matrix, i, j, NULL);
    b->needs_arithmetic = true;
    return ok;
}

bool builder_put(struct builder *b, size_t i, size_t j, struct cell cell, struct notation notation,
                 bool negate, struct error *err) {
    if (++b->cells > MAX_TABLE_CELLS)
        return FAIL_INPUT(err, "the table is past the limit of %d numbers", MAX_TABLE_CELLS);
    if (!cell_fits(cell, notation))
        return is_formula(cell, notation) ? put_formula(b, i, j, cell, negate, err)
                                          : refuse_cell(cell, j, notation, err);
    const size_t start = b->words.length, sign = negate && *cell.text == '-';
    if (negate && !sign)
        text_putc(&b->words, '-');
    cell_spell(&b->words, (struct cell){cell.text + sign, cell.length - sign}, notation);
    const char *end;
    const enum word_kind kind = number_scan(b->words.data + start, &end);
    if (kind == WORD_ZERO) {
        b->words.length = start;
        return true;
    }
    if (kind != WORD_NUMBER)
        return FAIL_INPUT(err, "'%.*s' %s", CELL_SHOWN(cell), number_complaint(kind));
    text_putc(&b->words, '\0');
    decimals_push(&b->matrix, i, j, NULL);
    return true;
}

bool builder_add(struct builder *b, struct cell cell, struct notation notation, struct error *err) {
    if (b->filled == MAX_DIMENSION || b->matrix.rows == MAX_DIMENSION)
        return FAIL_INPUT(err, "the table is past the limit of %d %s", MAX_DIMENSION,
                          b->filled ? "columns" : "rows");
    return builder_put(b, b->matrix.rows, b->filled++, cell, notation, false, err);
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

/* Appends the word times the factor. A plain number with no factor keeps its text. */
static bool evaluate_word(struct text *out, struct scalar *value, bool *rounded, const char *word,
                          const struct builder *b, long written, struct error *err) {
    const char *end;
    const size_t start = out->length;
    scalar_set(value, &b->factor);
    if (mpq_cmp_ui(value->ratio, 1, 1) == 0 && value->exponent == 0 &&
        number_scan(word, &end) == WORD_NUMBER && !*end) {
        text_puts(out, word);
        return true;
    }
    if (!scalar_multiply(value, word, word + strlen(word), false, err))
        return false;
    *rounded = !scalar_print(out, value, written) || *rounded;
    const enum word_kind kind = number_scan(out->data + start, &end);
    return kind <= WORD_NUMBER || FAIL_INPUT(err, "'%.40s' %s", word, number_complaint(kind));
}

/* Replaces each formula by its value, and applies the factor. If a value has no finite decimal, the
 * matrix is labelled with the digits that were asked for. By default it is labelled like a model,
 * with as many guard digits again, so that an ill-conditioned problem still gets all its digits. */
static bool evaluate(struct builder *b, struct error *err) {
    struct decimals *m = &b->matrix;
    const long written = m->digits ? m->digits + GUARD_DIGITS : 2 * DEFAULT_DIGITS + 1;
    const char *word = b->words.data;
    struct text values = {0};
    struct scalar value;
    size_t kept = 0;
    bool ok = true, rounded = false;
    scalar_init(&value);
    for (size_t k = 0; ok && k < m->count; k++, word += strlen(word) + 1) {
        const size_t start = values.length;
        ok = evaluate_word(&values, &value, &rounded, word, b, written, err);
        decimals_limit_digits(m, value.digits);
        if (mpq_sgn(value.ratio) == 0) {
            values.length = start;
        } else {
            text_putc(&values, '\0');
            m->entries[kept++] = m->entries[k];
        }
    }
    scalar_clear(&value);
    m->count = kept;
    text_clear(&b->words);
    b->words = values;
    if (rounded && !m->digits) {
        m->digits = m->guard = DEFAULT_DIGITS;
        snprintf(m->cure, sizeof m->cure, "vs-pack --digits");
    }
    return ok;
}

bool builder_finish(struct decimals *d, struct builder *b, long digits, struct error *err) {
    struct decimals *m = &b->matrix;
    if (m->rows == 0 || m->cols == 0)
        return FAIL_INPUT(err, "there are no numbers");
    m->digits = digits;
    if (b->needs_arithmetic && !evaluate(b, err))
        return false;
    decimals_take_words(m, &b->words);
    if (b->transposed)
        decimals_transpose(m);
    const struct decimal *twice = decimals_sort(m);
    if (twice)
        return FAIL_INPUT(err, "entry (%u,%u) is given twice", twice->row + 1, twice->col + 1);
    m->scale = SCALE_ROW;
    *d = *m;
    *m = (struct decimals){0};
    return true;
}
