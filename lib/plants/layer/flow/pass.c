/* Runs a pass through sim/integrate.h, sums up its samples, and compares them. */
#include "plants/layer/flow/pass.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "sim/integrate.h"
#include "sim/simulate.h"

#include <stdlib.h>
#include <string.h>

double flow_pass_bytes(const struct flow_task *task, struct resolution r) {
    /* The operators, the stages and the loop's rows in MPFR, in units of a field. A sample is kept
     * in three passes and as text. */
    enum { WORKING_FIELDS = 110, SAMPLE_BYTES = 8 + 5 + 3 + 30 };
    const double size = (double)(field_size(r) + 4 * task->setup.seen);
    const double tables = 3 * (double)mesh_nodes(r) * (double)r.functions +
                          8 * (double)(r.waves * (size_t)task->setup.layer.pairs);
    return sizeof(double) * (WORKING_FIELDS * size + tables) +
           SAMPLE_BYTES * size * (double)(task->options.samples + 1);
}

/* Copies all that follows the field. */
static void copy_rest(struct mat *to, size_t to_first, const struct mat *from, size_t from_first) {
    memcpy(to->d + to_first, from->d + from_first, (from->cols - from_first) * sizeof *to->d);
}

static void init_resumed(struct mat *state, const struct channel *c,
                         const struct portable_state *from) {
    const size_t first = field_size(from->resolution);
    double *a = memory_alloc(c->size, sizeof *a);
    mat_init(state, 1, c->size + from->row.cols - first, PREC_DOUBLE);
    field_resize(a, c->resolution, from->row.d, from->resolution);
    channel_coordinates(state->d, c, a);
    copy_rest(state, c->size, &from->row, first);
    state->d[c->size + WORK] -= channel_lift_energy(c, state->d);
    free(a);
}

void flow_pass_init_state(struct portable_state *state, const struct flow_pass *pass, size_t i,
                          struct resolution r) {
    const struct channel *c = &pass->plant.channel;
    const struct mat sample = mat_row(&pass->run.samples, i);
    double *a = memory_alloc(c->size, sizeof *a);
    state->resolution = r;
    mat_init(&state->row, 1, field_size(r) + sample.cols - c->size, PREC_DOUBLE);
    channel_coefficients(a, c, sample.d);
    field_resize(state->row.d, r, a, c->resolution);
    copy_rest(&state->row, field_size(r), &sample, c->size);
    state->row.d[field_size(r) + WORK] += channel_lift_energy(c, sample.d);
    free(a);
}

void flow_energies(double energies[static ENERGIES], const struct channel *c, const double *x) {
    energies[OF_WAVES] = channel_energy(c, x, 1, c->resolution.waves);
    energies[OF_SLOTS] = channel_actuation(c, x);
    energies[OF_MEAN] = channel_energy(c, x, 0, 0);
}

static void summarise(struct flow_pass *p, const struct controller *controller) {
    const struct channel *c = &p->plant.channel;
    const size_t slots = 2 * (size_t)p->plant.setup->layer.pairs;
    struct ballmat gain = {0};
    if (controller->feedback != FEEDBACK_NONE)
        ballmat_init_set(&gain, &p->run.loop.control.gain, PREC_DOUBLE);
    mat_init(&p->summary, p->count, SUMMARY_INTENSITIES + slots, PREC_DOUBLE);
    for (size_t i = 0; i < p->count; i++) {
        const struct mat x = mat_row(&p->run.samples, i);
        struct mat g = mat_view(&p->summary, i, SUMMARY_INTENSITIES, 1, slots);
        double *row = mat_at_d(&p->summary, i, 0);
        flow_energies(row, c, x.d);
        memcpy(row + ENERGIES, x.d + c->size, BALANCE_TERMS * sizeof *row);
        row[ENERGIES + INITIAL_ENERGY] -= channel_energy(c, x.d, 0, c->resolution.waves);
        row[ENERGIES + WORK] += channel_lift_energy(c, x.d);
        if (gain.rows > 0 && trajectory_time(&p->run, i) >= controller->control_from)
            ballmat_apply(&g, &gain, &x);
        controller_apply_limit(&g, controller);
        controller_apply_failure(&g, controller);
    }
    ballmat_clear(&gain);
}

struct flow_pass *flow_pass_run(const struct flow_task *task, struct level level,
                                const struct portable_state *from, struct error *err) {
    const struct pass_plan plan = {{PREC_DOUBLE, PREC_DOUBLE},
                                   level.tolerance,
                                   .unwatched = true,
                                   .sample_limit = MAG_INFINITE};
    struct flow_pass *p = memory_alloc(1, sizeof *p);
    struct pass_result result;
    p->options = task->options;
    flow_plant_init(&p->plant, &task->setup, level, &p->record);
    if (from)
        init_resumed(&p->options.earlier.state, &p->plant.channel, from);
    if (!trajectory_init(&p->run, &p->options, &p->plant.plant, &task->controller, err) ||
        !integrate(&p->run, &result, &plan, err) ||
        (result.out_of_range && !p->run.ending.outcome &&
         !FAIL_NO(err,
                  "accuracy out of reach: at t = %.4g the perturbation is out of the range of "
                  "double precision; start from an amplitude nearer to 1, or shorten --time",
                  p->run.t_end))) {
        flow_pass_free(p);
        return NULL;
    }
    while (p->count < p->run.count && run_sample_time(&p->options, p->count) <= p->run.t_last)
        p->count++;
    summarise(p, &task->controller);
    return p;
}

void flow_pass_free(struct flow_pass *pass) {
    if (!pass)
        return;
    trajectory_clear(&pass->run);
    flow_plant_clear(&pass->plant);
    MAT_CLEAR(&pass->summary, &pass->options.earlier.state);
    free(pass);
}

static bool is_finer(const struct flow_pass *a, const struct flow_pass *b) {
    return a->plant.channel.size >= b->plant.channel.size;
}

/* Initialises the difference of sample i, at the resolution of the first, and its coordinates. */
static void init_difference(struct mat *difference, struct mat *coordinates,
                            const struct flow_pass *fine, const struct flow_pass *coarse,
                            size_t i) {
    const struct channel *c = &fine->plant.channel;
    struct portable_state a, b;
    flow_pass_init_state(&a, fine, i, c->resolution);
    flow_pass_init_state(&b, coarse, i, c->resolution);
    *difference = a.row;
    mat_axpy(difference, -1, &b.row);
    mat_init(coordinates, 1, c->size, PREC_DOUBLE);
    channel_coordinates(coordinates->d, c, difference->d);
    mat_clear(&b.row);
}

/* Two flows that are unlike may have the same energies by chance. So the energies of their
 * difference count too. */
double flow_pass_distance(const struct flow_pass *a, const struct flow_pass *b, size_t i) {
    struct mat difference, coordinates;
    double worst = 0, apart[ENERGIES];
    if (i >= a->count || i >= b->count)
        return INFINITY;
    const struct flow_pass *fine = is_finer(a, b) ? a : b;
    init_difference(&difference, &coordinates, fine, fine == a ? b : a, i);
    flow_energies(apart, &fine->plant.channel, coordinates.d);
    for (size_t k = 0; k < ENERGIES; k++) {
        const double x = mat_get_d(&a->summary, i, k), y = mat_get_d(&b->summary, i, k);
        if (x > 0 || y > 0)
            worst = fmax(worst, fmax(fabs(x - y), apart[k]) / fmin(x, y));
    }
    MAT_CLEAR(&difference, &coordinates);
    return worst;
}

static double largest(const struct mat *m) {
    double most = 0;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t j = 0; j < m->cols; j++)
            most = fabs(*mat_at_d(m, i, j)) > most ? fabs(*mat_at_d(m, i, j)) : most;
    return most;
}

/* Over the columns first … end − 1 of row i of the summaries. */
static double largest_difference(const struct flow_pass *a, const struct flow_pass *b, size_t i,
                                 size_t first, size_t end) {
    double most = 0;
    for (size_t k = first; k < end; k++)
        most = fmax(most, fabs(mat_get_d(&a->summary, i, k) - mat_get_d(&b->summary, i, k)));
    return most;
}

struct comparison {
    struct mat *errors;
    const struct flow_pass *pass, *other; /* the finer first */
    struct field_grid grid;
};

/* The size of a wave is the root of its energy. */
static void compare_sample(void *context, size_t i) {
    const struct comparison *x = context;
    const struct channel *c = &x->pass->plant.channel;
    const struct layout *at = &x->pass->run.loop.at;
    double *errors = mat_at_d(x->errors, i, 0), wave = 0;
    struct mat difference, coordinates, values;
    init_difference(&difference, &coordinates, x->pass, x->other, i);
    const struct mat a = {c->rows, c->width, c->width, PREC_DOUBLE, difference.d};
    const struct mat of_controller = mat_view(&difference, 0, at->plant, 1, at->size - at->plant);
    errors[ERROR_OF_ENERGY] = flow_pass_distance(x->pass, x->other, i);
    errors[ERROR_OF_STATE] = largest(&coordinates);
    errors[ERROR_OF_ESTIMATE] = largest(&of_controller);
    errors[ERROR_OF_BALANCE] =
        largest_difference(x->pass, x->other, i, ENERGIES, SUMMARY_INTENSITIES);
    errors[ERROR_OF_INTENSITIES] =
        largest_difference(x->pass, x->other, i, SUMMARY_INTENSITIES, x->pass->summary.cols);
    for (size_t n = 1; n <= c->resolution.waves; n++)
        wave = fmax(wave, channel_energy(c, coordinates.d, n, n));
    errors[ERROR_OF_SPECTRUM] = sqrt(wave);
    for (enum field field = 0; field < FIELDS; field++) {
        field_init_values(&values, &x->grid, &a, field);
        errors[ERROR_OF_FIELDS + field] = largest(&values);
        mat_clear(&values);
    }
    MAT_CLEAR(&difference, &coordinates);
}

/* The fields are compared on Chebyshev's points, which include the walls. */
void flow_pass_init_differences(struct mat *errors, size_t count, const struct flow_pass *a,
                                const struct flow_pass *b) {
    struct comparison x = {errors, is_finer(a, b) ? a : b, is_finer(a, b) ? b : a};
    const struct channel *c = &x.pass->plant.channel;
    mat_init(errors, count, ERROR_COLUMNS, PREC_DOUBLE);
    struct mat s;
    mat_init(&s, 1, c->rows + 1, PREC_DOUBLE);
    for (size_t i = 0; i < s.cols; i++)
        s.d[i] = cos(M_PI * (double)i / (double)c->rows);
    field_grid_init(&x.grid, c->resolution, c->b, c->width + 1, &s);
    parallel_for(errors->rows, (double)(errors->rows * c->size * (c->rows + c->width)),
                 compare_sample, &x);
    field_grid_clear(&x.grid);
    mat_clear(&s);
}
