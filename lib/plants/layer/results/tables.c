/* Labels and writes the tables of a flow. Those by sample are computed here. */
#include "plants/layer/results/tables.h"

#include "base/report.h"
#include "io/stream/put.h"
#include "plants/layer/results/field_table.h"

#include <stdlib.h>

struct writer {
    struct stream *stream;
    const struct flow_request *request;
    struct saved_flow run;
    struct channel channel;
};

/* With a `stem`, the columns after t are labelled stem1, stem2, … It clears the table. */
static bool put(const struct writer *w, const char *name, struct mat *table, double error,
                const char *labels, const char *stem, struct error *err) {
    const long asked = w->request->digits, wanted = asked ? asked : w->run.digits;
    const double printing = 2 * mag_to_double(digits_error(w->run.digits + GUARD_DIGITS + 1));
    struct digits label;
    struct text all = {0};
    bool ok = flow_label(&label, "vs-energy", wanted, error + printing);
    if (!ok) {
        ok = w->request->force;
        error_set(err, STATUS_NO,
                  "the run is too coarse for the block %s, which may be off by %.1g of its size; "
                  "rerun vs-flow with more --digits%s",
                  name, error, ok ? "" : ", or give --force");
        if (ok)
            report_note("warning: %s", err->message);
    } else if (label.right < asked) {
        report_note("the run leaves only %ld digit%s of %s, not %ld; ask for more with vs-flow "
                    "--digits",
                    label.right, label.right == 1 ? "" : "s", name, asked);
    }
    text_puts(&all, labels);
    for (size_t j = 1; stem && j < table->cols; j++)
        text_printf(&all, " %s%zu", stem, j);
    if (ok)
        stream_put_table(w->stream, name, table, label, all.data);
    text_clear(&all);
    mat_clear(table);
    return ok;
}

/* Returns the columns after t. */
static struct mat init_table(struct mat *table, const struct saved_flow *run, size_t values) {
    mat_init(table, run->t.rows, 1 + values, PREC_DOUBLE);
    struct mat times = mat_view(table, 0, 0, table->rows, 1);
    mat_set(&times, &run->t);
    return mat_view(table, 0, 1, table->rows, values);
}

static bool put_energy(const struct writer *w, struct error *err) {
    const struct channel *c = &w->channel;
    struct mat table, values = init_table(&table, &w->run, ENERGIES);
    double error = 0;
    for (size_t i = 0; i < table.rows; i++) {
        flow_energies(mat_at_d(&values, i, 0), c, mat_at_d(&w->run.x, i, 0));
        error = fmax(error, mat_get_d(&w->run.errors, i, ERROR_OF_ENERGY));
    }
    return put(w, "energy", &table, error, "t perturbation actuation mean", NULL, err);
}

static bool put_spectrum(const struct writer *w, struct error *err) {
    struct mat table, values = init_table(&table, &w->run, w->run.resolution.waves);
    for (size_t i = 0; i < table.rows; i++)
        for (size_t n = 1; n <= values.cols; n++)
            mat_set_d(&table, i, n,
                      sqrt(channel_energy(&w->channel, mat_at_d(&w->run.x, i, 0), n, n)));
    return put(w, "spectrum", &table,
               flow_error_by_rows(&w->run.errors, ERROR_OF_SPECTRUM, &values), "t", "sigma", err);
}

static bool put_control(const struct writer *w, bool budget, struct error *err) {
    const struct mat *control = &w->run.control;
    const size_t first = budget ? 0 : BALANCE_TERMS;
    const struct mat from =
        mat_view(control, 0, first, control->rows, budget ? BALANCE_TERMS : control->cols - first);
    struct mat table, values = init_table(&table, &w->run, from.cols);
    mat_set(&values, &from);
    const double error =
        flow_error_by_rows(&w->run.errors, budget ? ERROR_OF_BALANCE : ERROR_OF_INTENSITIES, &from);
    return budget
               ? put(w, "budget", &table, error, "t removed production dissipation work", NULL, err)
               : put(w, "intensities", &table, error, "t", "g", err);
}

static bool put_fields(const struct writer *w, bool vorticity, struct error *err) {
    const struct flow_request *r = w->request;
    const struct field_choice choice = {
        {vorticity ? FIELD_VORTICITY : FIELD_U, vorticity ? FIELD_PSI : FIELD_V},
        r->perturbation,
        r->times,
        (size_t)r->points};
    const char *name = vorticity ? "vorticity" : "flow";
    struct mat table;
    double error;
    if (!field_table_init(&table, &error, &w->run, &w->channel, &choice, err) ||
        !put(w, name, &table, error, vorticity ? "t x y omega psi" : "t x y u v", NULL, err))
        return false;
    stream_add_comment(w->stream, name, "field", r->perturbation ? "perturbation" : "whole");
    return true;
}

bool flow_tables_put(struct stream *stream, const struct flow_request *r, struct error *err) {
    struct writer w = {stream, r};
    if (!r->vorticity && !r->flow && (r->perturbation || r->times || r->points))
        return FAIL_INPUT(err, "--perturbation, --times and --points need --vorticity or --flow");
    bool ok = saved_flow_read(&w.run, stream, err);
    if (ok)
        channel_init(&w.channel, w.run.resolution, strtod(w.run.layer.distance, NULL), 0);
    ok = ok && put_energy(&w, err) && (!r->spectrum || put_spectrum(&w, err)) &&
         (!r->intensities || put_control(&w, false, err)) &&
         (!r->budget || put_control(&w, true, err)) &&
         (!r->vorticity || put_fields(&w, true, err)) && (!r->flow || put_fields(&w, false, err));
    channel_clear(&w.channel);
    saved_flow_clear(&w.run);
    return ok;
}
