/* Lays out, reads and checks the positions of actuators and sensors. */
#include "plants/sheet/model/positions.h"

#include "arith/number/complex.h"
#include "arith/number/number.h"
#include "base/random.h"
#include "io/import/table.h"

#include <stdlib.h>

/* The limit on a coordinate, which is that of vs-model's --distance and --offset. */
static const double FARTHEST = 1e6;

/* Pairs at 2π(j + offset)/pairs ± i distance, the lower one half a spacing on if `staggered`. */
static void place_pairs(struct mat *positions, size_t pairs, const char *offset,
                        const char *distance, bool staggered) {
    mpfr_t spacing, shift;
    mpfr_inits2(positions->prec, spacing, shift, (mpfr_ptr)0);
    number_parse(shift, offset);
    set_turn(spacing, 1, pairs);
    for (size_t k = 0; k < 2 * pairs; k++) {
        mpfr_ptr x = mat_at(positions, k, 0), y = x + 1;
        const size_t pair = k / 2;
        mpfr_add_d(x, shift, (double)pair + (staggered && k % 2 ? 0.5 : 0), MPFR_RNDN);
        mpfr_mul(x, x, spacing, MPFR_RNDN);
        number_parse(y, distance);
        mpfr_setsign(y, y, k % 2, MPFR_RNDN);
    }
    mpfr_clears(spacing, shift, (mpfr_ptr)0);
}

void positions_of_actuators(struct mat *positions, const struct model *model, mpfr_prec_t prec) {
    if (model->positions.rows > 0) {
        mat_init_decimals(positions, &model->positions, prec);
        return;
    }
    mat_init(positions, 2 * (size_t)model->pairs, 2, prec);
    place_pairs(positions, (size_t)model->pairs, model->offset, model->distance,
                model->layout == LAYOUT_STAGGERED);
}

void positions_of_sensors(struct mat *positions, const struct model *model, mpfr_prec_t prec) {
    const size_t paired = 2 * (size_t)model->sensor_pairs;
    mat_init(positions, paired + model->sensors.rows, 2, prec);
    if (paired > 0)
        place_pairs(positions, paired / 2, "0", "1", false);
    for (size_t k = 0; k < model->sensors.count; k++) {
        const struct decimal *entry = &model->sensors.entries[k];
        number_parse(mat_at(positions, paired + entry->row, entry->col), entry->word);
    }
}

bool positions_check(const struct decimals *positions, const char *source, struct error *err) {
    if (positions->cols != 2 || positions->rows == 0)
        return FAIL_INPUT(err, "%s: the table is %zu x %zu, but must have x and y in each row",
                          source, positions->rows, positions->cols);
    for (size_t i = 0; i < positions->rows; i++) {
        const char *x = decimals_word(positions, i, 0), *y = decimals_word(positions, i, 1);
        if (number_parts(y).digits == 0)
            return FAIL_INPUT(err, "%s: place %zu has y = 0, on the sheet itself", source, i + 1);
        if (fmax(fabs(strtod(x, NULL)), fabs(strtod(y, NULL))) > FARTHEST)
            return FAIL_INPUT(err, "%s: place %zu is out of range: the limit is %g", source, i + 1,
                              FARTHEST);
    }
    return true;
}

bool positions_read(struct decimals *positions, const char *path, struct error *err) {
    static const char *const COLUMNS[] = {"x", "y", NULL};
    const struct import_hints hints = {.columns = COLUMNS};
    return table_load(positions, path, hints, err) && positions_check(positions, path, err);
}

static void divide(struct mat *row, size_t count) {
    if (mat_is_double(row))
        mat_scale(row, 1 / (double)count);
    for (size_t j = 0; !mat_is_double(row) && j < row->cols; j++)
        mpfr_div_ui(row->m + j, row->m + j, count, MPFR_RNDN);
}

void positions_remove_means(struct mat *m, const struct mat *positions) {
    struct mat mean;
    mat_init(&mean, 1, m->cols, m->prec);
    for (int side = 0; side < 2; side++) {
        size_t count = 0;
        mat_zero(&mean);
        for (size_t i = 0; i < m->rows; i++)
            if (position_is_above(positions, i) == side) {
                const struct mat row = mat_row(m, i);
                mat_axpy(&mean, 1, &row);
                count++;
            }
        divide(&mean, count ? count : 1);
        for (size_t i = 0; i < m->rows; i++)
            if (position_is_above(positions, i) == side) {
                struct mat row = mat_row(m, i);
                mat_axpy(&row, -1, &mean);
            }
    }
    mat_clear(&mean);
}

void positions_disturb(struct mat *positions, double most, uint64_t seed) {
    for (size_t k = 0; k < 2 * positions->rows; k++)
        mpfr_add_d(positions->m + k, positions->m + k, most * random_uniform(&seed), MPFR_RNDN);
}
