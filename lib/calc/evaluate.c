/* Walks the tree. A node keeps only its own value, and frees those of its parts. */
#include "calc/evaluate.h"

#include "base/memory.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/linear.h"

#include <stdlib.h>

struct walk {
    struct calculation *c;
    struct scope scope;
    const struct expression *at_fault;
    const size_t *end; /* what `end` stands for, or NULL */
};

static const struct value *value_of(const struct expression *e, struct walk *w);

static bool is_infinity(const char *name) {
    return strcmp(name, "Inf") == 0 || strcmp(name, "inf") == 0;
}

static const struct value *constant(struct calculation *c, const char *name) {
    struct cball z;
    cball_init(&z, c->prec);
    const struct value *v = !scalar_constant(&z, name) ? NULL
                            : cball_is_real(&z)        ? value_of_number(c, &z)
                                                       : value_of_integers(c, 0, 1);
    cball_clear(&z);
    return v;
}

bool name_is_built_in(const char *name) {
    struct cball z;
    cball_init(&z, GMP_NUMB_BITS);
    const bool is_constant = scalar_constant(&z, name);
    cball_clear(&z);
    return is_constant || builtin_exists(name) || is_infinity(name);
}

static const struct value *number(struct calculation *c, const struct expression *e) {
    struct decimals d = {.rows = 1, .cols = 1};
    decimals_push(e->kind == EXPRESSION_NUMBER ? &d : decimals_imag(&d), 0, 0, e->word);
    const struct value *v = value_of_decimals(c, &d);
    decimals_clear(&d);
    return v;
}

static bool find(const struct value **value, const struct expression *e, const struct walk *w) {
    return e->kind == EXPRESSION_NAME && w->scope.find &&
           w->scope.find(value, e->word, w->c, w->scope.context);
}

static const struct value *named(const struct expression *e, struct walk *w) {
    const struct value *v;
    if (find(&v, e, w) || (v = constant(w->c, e->word)))
        return v;
    return calculation_refuse(w->c,
                              builtin_exists(e->word) ? "%s is a function, and needs its arguments"
                              : is_infinity(e->word)  ? "%s is not a finite number"
                                                      : "the name %s is not known",
                              e->word);
}

static bool is_call(const struct expression *e, const struct walk *w) {
    const struct value *v;
    return e->kind == EXPRESSION_APPLY && e->parts[0]->kind == EXPRESSION_NAME &&
           builtin_exists(e->parts[0]->word) && !find(&v, e->parts[0], w);
}

/* The caller frees the array. NULL after an error. */
static const struct value **values_of(struct expression *const *parts, size_t count,
                                      struct walk *w) {
    const struct value **values = memory_alloc(count + 1, sizeof(void *));
    for (size_t k = 0; k < count; k++)
        if (!(values[k] = value_of(parts[k], w))) {
            free(values);
            return NULL;
        }
    return values;
}

static bool call_function(const struct value **results, size_t wanted, const struct expression *e,
                          struct walk *w) {
    const struct expression *last = e->parts[e->count - 1];
    const struct value *v;
    const bool has_word =
        last->kind == EXPRESSION_STRING ||
        (last->kind == EXPRESSION_NAME && is_infinity(last->word) && !find(&v, last, w));
    const struct value **arguments = values_of(e->parts + 1, e->count - 1 - has_word, w);
    struct call call = {w->c,   e->parts[0]->word, e->count - 1,
                        wanted, arguments,         has_word ? last->word : NULL};
    const bool ok = arguments && builtin_call(&call);
    for (size_t k = 0; ok && k < wanted; k++)
        results[k] = call.result[k];
    free(arguments);
    return ok;
}

/* The indices that one subscript gives, counted from 0, and its shape. */
struct subscript {
    size_t *indices; /* NULL for all */
    size_t rows, cols;
};

static struct selection selection_of(struct subscript s) {
    return (struct selection){s.indices, s.rows * s.cols};
}

static bool take_subscript(struct subscript *s, const struct expression *e, size_t size,
                           struct walk *w) {
    *s = (struct subscript){NULL, size, 1};
    if (e->kind == EXPRESSION_ALL)
        return true;
    const size_t *outer = w->end;
    w->end = &size;
    const struct value *v = value_of(e, w);
    w->end = outer;
    long *numbers = v ? value_whole_numbers(w->c, v, 1, (double)size, "this index") : NULL;
    if (!numbers) {
        w->at_fault = w->at_fault ? w->at_fault : e;
        return false;
    }
    *s = (struct subscript){memory_alloc(value_rows(v) * value_cols(v), sizeof(size_t)),
                            SHAPE_OF(v)};
    for (size_t k = 0; k < s->rows * s->cols; k++)
        s->indices[k] = (size_t)numbers[k] - 1;
    free(numbers);
    return true;
}

/* A part of a vector lies as the vector does. Otherwise the result has the shape of the subscript.
 */
static const struct value *by_one_subscript(struct calculation *c, const struct value *v,
                                            struct subscript s) {
    const size_t count = s.rows * s.cols;
    if (s.indices && (s.rows == 1 || s.cols == 1) && (value_rows(v) == 1) != (value_cols(v) == 1))
        s = (struct subscript){s.indices, value_rows(v) == 1 ? 1 : count,
                               value_rows(v) == 1 ? count : 1};
    return value_pick(c, v, selection_of(s), s.rows, s.cols);
}

static const struct value *indexed(const struct expression *e, struct walk *w) {
    const struct value *v = value_of(e->parts[0], w), *result = NULL;
    struct subscript rows = {0}, cols = {0};
    if (!v || e->count == 1)
        return v;
    if (e->count > 3)
        return calculation_refuse(w->c, "a matrix takes one index or two");
    if (e->count == 2 && take_subscript(&rows, e->parts[1], value_rows(v) * value_cols(v), w))
        result = by_one_subscript(w->c, v, rows);
    if (e->count == 3 && take_subscript(&rows, e->parts[1], value_rows(v), w) &&
        take_subscript(&cols, e->parts[2], value_cols(v), w))
        result = value_select(w->c, v, selection_of(rows), selection_of(cols));
    free(rows.indices);
    free(cols.indices);
    return result;
}

static const struct value *right_divide(struct calculation *c, const struct value *a,
                                        const struct value *b) {
    return value_transposed(c, value_solve(c, value_transposed(c, b), value_transposed(c, a)));
}

static const struct value *left_divide_entries(struct calculation *c, const struct value *a,
                                               const struct value *b) {
    return value_over(c, b, a);
}

static const struct value *operate(struct calculation *c, const struct expression *e,
                                   const struct value *const *v) {
    static unary_function *const UNARY[] = {[EXPRESSION_NEGATE] = value_negated,
                                            [EXPRESSION_ADJOINT] = value_adjoint,
                                            [EXPRESSION_TRANSPOSE] = value_transposed};
    static binary_function *const BINARY[] = {[EXPRESSION_ADD] = value_add,
                                              [EXPRESSION_SUBTRACT] = value_subtract,
                                              [EXPRESSION_MULTIPLY] = value_product,
                                              [EXPRESSION_DIVIDE] = right_divide,
                                              [EXPRESSION_LEFT_DIVIDE] = value_solve,
                                              [EXPRESSION_POWER] = value_power,
                                              [EXPRESSION_MULTIPLY_ENTRIES] = value_times,
                                              [EXPRESSION_DIVIDE_ENTRIES] = value_over,
                                              [EXPRESSION_LEFT_DIVIDE_ENTRIES] =
                                                  left_divide_entries,
                                              [EXPRESSION_POWER_ENTRIES] = value_raised};
    if (e->kind == EXPRESSION_BESIDE || e->kind == EXPRESSION_ABOVE)
        return value_join(c, e->kind == EXPRESSION_BESIDE ? JOIN_BESIDE : JOIN_ABOVE, v, e->count);
    if (e->kind == EXPRESSION_RANGE)
        return value_range(c, v[0], e->count == 3 ? v[1] : value_of_integers(c, 1, 0),
                           v[e->count - 1]);
    return e->count == 1 ? UNARY[e->kind](c, v[0]) : BINARY[e->kind](c, v[0], v[1]);
}

static const struct value *value_of_node(const struct expression *e, struct walk *w) {
    const struct value *result = NULL;
    switch (e->kind) {
    case EXPRESSION_NUMBER:
    case EXPRESSION_IMAGINARY:
        return number(w->c, e);
    case EXPRESSION_NAME:
        return named(e, w);
    case EXPRESSION_STRING:
        return calculation_refuse(w->c, "expected a number, found text");
    case EXPRESSION_ALL:
    case EXPRESSION_END:
        return w->end && e->kind == EXPRESSION_END
                   ? value_of_integers(w->c, (long)*w->end, 0)
                   : calculation_refuse(w->c, "this has a meaning only as an index");
    case EXPRESSION_APPLY:
        return !is_call(e, w) ? indexed(e, w) : call_function(&result, 1, e, w) ? result : NULL;
    default:
        break;
    }
    const struct value **parts = values_of(e->parts, e->count, w);
    result = parts ? operate(w->c, e, parts) : NULL;
    free(parts);
    return result;
}

static const struct value *value_of(const struct expression *e, struct walk *w) {
    const size_t mark = w->c->count;
    const struct value *v = value_of_node(e, w);
    if (!v && !w->at_fault)
        w->at_fault = e;
    if (v)
        w->c->span = fmax(w->c->span, value_span(v));
    return calculation_keep(w->c, mark, v);
}

bool evaluate(const struct value **results, size_t wanted, const struct expression *e,
              struct calculation *c, struct scope scope) {
    struct walk w = {c, scope};
    const bool ok =
        wanted == 1 ? (results[0] = value_of(e, &w)) != NULL
        : is_call(e, &w)
            ? call_function(results, wanted, e, &w)
            : calculation_refuse(c, "only eig, svd and size give several results") != NULL;
    return ok || error_point_at(c->err, (w.at_fault ? w.at_fault : e)->place);
}
