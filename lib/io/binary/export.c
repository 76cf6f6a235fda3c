/* Builds a .npy file, or a MAT file of level 5, in memory. The MAT file is not left to libmatio,
 * which does not notice a failed write and would leave a damaged file behind on a full disk. */
#include "io/binary/export.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "base/report.h"
#include "base/save.h"
#include "io/binary/framing.h"
#include "io/binary/npy.h"
#include "io/stream/get.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MATLAB_LONGEST_NAME = 63 };

bool export_format_of(enum export_format *format, const char *path, struct error *err) {
    const char *ending = strrchr(path, '.');
    *format = ending && strcasecmp(ending, ".npy") == 0 ? EXPORT_NPY : EXPORT_MAT;
    return *format == EXPORT_NPY || (ending && strcasecmp(ending, ".mat") == 0) ||
           FAIL_INPUT(err, "the name '%s' must end in .mat or .npy; for a table, use --csv > FILE",
                      path);
}

/* The chosen part of a block: the places of its nonzero entries, and their values. */
struct doubles {
    struct decimals part;
    double *values[2]; /* the real parts, and the imaginary ones or NULL */
};

static void doubles_clear(struct doubles *m) {
    decimals_clear(&m->part);
    free(m->values[0]);
    free(m->values[1]);
}

static void keep_part(struct decimals *d, struct span rows, struct span cols) {
    if (d->imag)
        keep_part(d->imag, rows, cols);
    size_t kept = 0;
    for (size_t k = 0; k < d->count; k++) {
        const struct decimal e = d->entries[k];
        if (e.row >= rows.first && e.row < rows.end && e.col >= cols.first && e.col < cols.end)
            d->entries[kept++] = (struct decimal){(uint32_t)(e.row - rows.first),
                                                  (uint32_t)(e.col - cols.first), e.word};
    }
    d->count = kept;
    d->rows = rows.end - rows.first;
    d->cols = cols.end - cols.first;
}

static void warn_of_range(const char *name, size_t count, const char *side, const char *result) {
    if (count > 0)
        report_note("%s has %zu %s %s the range of double, saved as %s; vs-show --digits all "
                    "prints the true values",
                    name, count, count == 1 ? "entry" : "entries", side, result);
}

static double nearest_double(const char *word, size_t *above, size_t *below) {
    const char *end;
    char *parsed;
    const double value = strtod(word, &parsed);
    if (!isnormal(value) && number_scan(word, &end) == WORD_NUMBER)
        ++*(isinf(value) ? above : below);
    return parsed == word ? NAN : value; /* Octave's NA */
}

/* A MAT file lists entries by columns, so for that format `part` is the transpose. */
static bool doubles_init(struct doubles *m, const struct block *block, const struct export *what,
                         struct error *err) {
    size_t above = 0, below = 0;
    struct decimals words;
    *m = (struct doubles){0};
    if (!block_complex_decimals(&words, block, false, err))
        return false;
    keep_part(&words, range_apply(what->rows, words.rows), range_apply(what->cols, words.cols));
    if (what->format == EXPORT_MAT)
        decimals_transpose(&words);
    decimals_init_pattern(&m->part, &words);
    for (int part = 0; part <= block->is_complex; part++) {
        m->values[part] = memory_alloc(m->part.count, sizeof(double));
        for (size_t k = 0; k < m->part.count; k++) {
            const struct decimal *e = &m->part.entries[k];
            m->values[part][k] = nearest_double(
                part ? decimals_word(words.imag, e->row, e->col) : e->word, &above, &below);
        }
    }
    decimals_clear(&words);
    warn_of_range(block->name, above, "above", "Inf");
    warn_of_range(block->name, below, "below", "0 or with fewer digits");
    return true;
}

static double dense_bytes(const struct doubles *m) {
    return sizeof(double) * (double)m->part.rows * (double)m->part.cols;
}

/* Writes `count` of the parts, from `first` on, side by side for each entry. */
static bool put_dense(struct text *out, const struct doubles *m, size_t first, size_t count,
                      const char *name, struct error *err) {
    if (!memory_check((double)count * dense_bytes(m), name, err))
        return false;
    const size_t bytes = count * (size_t)dense_bytes(m);
    char *room = memset(text_reserve(out, bytes), 0, bytes);
    for (size_t k = 0; k < m->part.count; k++) {
        const struct decimal *e = &m->part.entries[k];
        for (size_t part = 0; part < count; part++)
            memcpy(room + ((e->row * m->part.cols + e->col) * count + part) * sizeof(double),
                   &m->values[first + part][k], sizeof(double));
    }
    text_commit(out, bytes);
    return true;
}

static bool put_npy(struct text *out, const struct block *block, const struct export *what,
                    struct error *err) {
    struct doubles m;
    bool ok = doubles_init(&m, block, what, err);
    npy_put_header(out, m.part.rows, m.part.cols, block->is_complex);
    ok = ok && put_dense(out, &m, 0, block->is_complex ? 2 : 1, block->name, err);
    doubles_clear(&m);
    return ok;
}

static void put_word(struct text *out, size_t value) {
    const uint32_t word = (uint32_t)value;
    text_append(out, (const char *)&word, sizeof word);
}

/* Returns where the element's data begins, for end_element. */
static size_t begin_element(struct text *out, enum mat5_type type) {
    put_word(out, type);
    put_word(out, 0);
    return out->length;
}

static void end_element(struct text *out, size_t start) {
    const uint32_t length = (uint32_t)(out->length - start);
    memcpy(out->data + start - sizeof length, &length, sizeof length);
    while (out->length % MAT5_TAG_BYTES)
        text_putc(out, '\0');
}

static void put_element(struct text *out, enum mat5_type type, const void *data, size_t bytes) {
    const size_t start = begin_element(out, type);
    text_append(out, data, bytes);
    end_element(out, start);
}

/* `room` is the number of entries that a sparse matrix has room for. */
static size_t begin_variable(struct text *out, const struct block *block, enum mat5_class class,
                             size_t rows, size_t cols, size_t room) {
    enum { COMPLEX_FLAG = 0x800 };
    const char *name = block->name;
    const uint32_t flags[] = {class | (block->is_complex ? COMPLEX_FLAG : 0), (uint32_t)room},
                   sizes[] = {(uint32_t)rows, (uint32_t)cols};
    const size_t start = begin_element(out, MAT5_MATRIX);
    put_element(out, MAT5_UINT32, flags, sizeof flags);
    put_element(out, MAT5_INT32, sizes, sizeof sizes);
    put_element(out, MAT5_INT8, name, strlen(name));
    if (*name == '_' || strlen(name) > MATLAB_LONGEST_NAME)
        report_note("%s is saved, but MATLAB will not take a name that begins with _ or has more "
                    "than %d characters",
                    name, MATLAB_LONGEST_NAME);
    return start;
}

static void put_string(struct text *out, const struct block *block) {
    const char *string = block->text.data + block->data;
    size_t characters = 0;
    for (size_t k = 0; k < block->cols; k++)
        characters += (string[k] & 0xC0) != 0x80;
    const size_t start = begin_variable(out, block, MAT5_CLASS_CHAR, characters > 0, characters, 0);
    put_element(out, MAT5_UTF8, string, block->cols);
    end_element(out, start);
}

/* The row of each entry, where each column begins, and the values. */
static void put_sparse(struct text *out, const struct doubles *m) {
    size_t start = begin_element(out, MAT5_INT32);
    for (size_t k = 0; k < m->part.count; k++)
        put_word(out, m->part.entries[k].col);
    end_element(out, start);
    start = begin_element(out, MAT5_INT32);
    for (size_t j = 0, k = 0; j <= m->part.rows; j++) {
        while (k < m->part.count && m->part.entries[k].row < j)
            k++;
        put_word(out, k);
    }
    end_element(out, start);
    for (size_t part = 0; part < 2 && m->values[part]; part++)
        put_element(out, MAT5_DOUBLE, m->values[part], m->part.count * sizeof(double));
}

/* A stream stores any matrix with many zeros as sparse, but MATLAB's eig and icare refuse sparse
 * ones. So such a block is saved full, unless it would then be larger than 2048 × 2048. */
static bool put_matrix(struct text *out, const struct block *block, const struct doubles *m,
                       struct error *err) {
    static const double MOST_FILLED_BYTES = 32 << 20, MOST_VARIABLE_BYTES = 2e9;
    const bool sparse = block->form != FORM_BY_ROWS && block->form != FORM_BY_COLUMNS &&
                        dense_bytes(m) > MOST_FILLED_BYTES;
    const double entry_bytes = sizeof(double) + sizeof(uint32_t);
    const size_t parts = block->is_complex ? 2 : 1;
    if ((double)parts * (sparse ? entry_bytes * (double)m->part.count : dense_bytes(m)) >
        MOST_VARIABLE_BYTES)
        return FAIL_INPUT(err, "%s is past a MAT file's limit of 2 GB; save it as .npy",
                          block->name);
    const size_t start =
        begin_variable(out, block, sparse ? MAT5_CLASS_SPARSE : MAT5_CLASS_DOUBLE, m->part.cols,
                       m->part.rows, sparse ? m->part.count + (m->part.count == 0) : 0);
    if (sparse)
        put_sparse(out, m);
    for (size_t part = 0; part < parts && !sparse; part++) {
        const size_t numbers = begin_element(out, MAT5_DOUBLE);
        if (!put_dense(out, m, part, 1, block->name, err))
            return false;
        end_element(out, numbers);
    }
    end_element(out, start);
    return true;
}

static bool put_variable(struct text *out, const struct block *block, const struct export *what,
                         struct error *err) {
    if (block->form == FORM_STRING) {
        put_string(out, block);
        return true;
    }
    if (!block_has_numbers(block) && what->count == 0) {
        report_note("left out %s, which is neither a matrix nor a string", block->name);
        return true;
    }
    struct doubles m;
    const bool ok = doubles_init(&m, block, what, err) && put_matrix(out, block, &m, err);
    doubles_clear(&m);
    return ok;
}

static const struct block *chosen_block(const struct stream *stream, const struct export *what,
                                        size_t k) {
    return what->count ? stream_peek(stream, what->names[k]) : &stream->blocks[k];
}

/* The header has text, an unused offset, the version, and two letters that show the byte order. */
static bool put_matfile(struct text *out, const struct stream *stream, const struct export *what,
                        size_t count, struct error *err) {
    const uint16_t ending[] = {0, 0, 0, 0, MAT5_VERSION, 'M' << 8 | 'I'};
    text_printf(out, "%-*s", (int)(MAT5_HEADER_BYTES - sizeof ending),
                "MATLAB 5.0 MAT-file, written by vs-show");
    text_append(out, (const char *)ending, sizeof ending);
    for (size_t k = 0; k < count; k++)
        if (!put_variable(out, chosen_block(stream, what, k), what, err))
            return false;
    return true;
}

bool export_save(const char *path, const struct stream *stream, const struct export *what,
                 struct error *err) {
    const size_t count = what->count ? what->count : stream->count;
    struct text contents = {0};
    if (what->format == EXPORT_NPY && count != 1)
        return FAIL_INPUT(err, "a .npy file holds one matrix: name one block, or save a .mat file");
    const bool ok =
        (what->format == EXPORT_NPY ? put_npy(&contents, chosen_block(stream, what, 0), what, err)
                                    : put_matfile(&contents, stream, what, count, err)) &&
        file_save(path, &contents, err);
    text_clear(&contents);
    return ok;
}
