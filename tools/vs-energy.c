/* vs-energy: the energies of a trajectory, and other quantities derived from it. */
#include "base/report.h"
#include "io/stream/accuracy.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "plants/layer/results/tables.h"
#include "plants/sheet/results/cost.h"
#include "plants/sheet/results/diagnostics.h"
#include "plants/sheet/results/gain_kernel.h"
#include "plants/sheet/results/geometry.h"
#include "plants/sheet/results/velocity_field.h"
#include "ui/cli/cli.h"

/* Intensities that are less accurate than this, relative to the largest, need --force. */
static const double INTENSITY_TOLERANCE = 1e-6;

/* `error` is that beside the error of X. With a `stem`, the columns after t are labelled stem1,
 * stem2, … */
static void put_table(struct stream *stream, const struct saved_run *run, const char *name,
                      struct mat *table, struct estimate error, const char *labels,
                      const char *stem) {
    struct digits digits;
    struct error err;
    cli_check(saved_run_claim(&digits, run, name, error, &err), &err);
    struct text all = {0};
    text_puts(&all, labels);
    for (size_t j = 1; stem && j < table->cols; j++)
        text_printf(&all, " %s%zu", stem, j);
    stream_put_table(stream, name, table, digits, all.data);
    text_clear(&all);
    mat_clear(table);
}

static void put_intensities(struct stream *stream, const struct saved_run *run, bool force) {
    struct mat table;
    struct error err;
    cli_check(stream_require(run->plant, "B", &err) != NULL, &err);
    struct estimate error = diagnostics_intensities(&table, run);
    if (mag_lt(mag_of_double(INTENSITY_TOLERANCE), error.about)) {
        error_set(&err, STATUS_NO,
                  "the trajectory is too coarse for the intensities, which may be off by %.1g of "
                  "the largest; rerun vs-simulate with --arith mpfr (and a smaller --tol, if you "
                  "raised it)%s",
                  mag_to_double(mag_min(error.about, mag_2exp(1000))),
                  force ? "" : ", or give --force");
        cli_check(force, &err);
        report_note("warning: %s", err.message);
    }
    /* Forced intensities that have no right digit are labelled with one, the least that a block
     * has. */
    error.about = mag_min(error.about, mag_scale(digits_error(1), 0.5));
    put_table(stream, run, "intensities", &table, error, "t", "g");
}

static void refuse_options(const char *list, const char *plant) {
    char name[MAX_NAME + 1];
    for (int length; sscanf(list, "%64s%n", name, &length) == 1; list += length)
        if (cli_given(name))
            cli_usage_error("--%s does not apply to the run of %s", name, plant);
}

int main(int argc, char **argv) {
    struct flow_request r = {0};
    bool shape = false, geometry = false, kernel = false, cost = false;
    const struct option options[] = {
        {"spectrum", NULL, "add the size of each wavenumber", .flag = &r.spectrum},
        {"intensities", NULL, "add the intensity of each actuator", .flag = &r.intensities},
        {"shape", NULL, "add the points of the sheet", .flag = &shape},
        {"geometry", NULL, "add length, height, curvature, strip width and Hamiltonian",
         .flag = &geometry},
        {"flow", NULL, "add the velocity field", .flag = &r.flow},
        {"vorticity", NULL, "add the vorticity and the stream function of a layer",
         .flag = &r.vorticity},
        {"perturbation", NULL, "leave a layer's base flow out of its fields",
         .flag = &r.perturbation},
        {"times", "LIST", "of the fields, as in 0,2:4,end (a layer: all; a sheet: end)",
         .text = &r.times},
        {"points", "P", "of a layer's fields along x (to suit the flow)", .integer = &r.points,
         .min = 8, .max = 4096},
        {"budget", NULL, "add the balance of a layer's kinetic energy", .flag = &r.budget},
        {"cost", NULL, "add the integral of X'QX + g'Rg", .flag = &cost},
        {"kernel", NULL, "add the gain K in physical space", .flag = &kernel},
        {"force", NULL, "give the intensities or the flow even if they are inaccurate",
         .flag = &r.force},
        OPTION_DIGITS(&r.digits, "digits to write (those of the trajectory)"),
        {0},
    };
    const struct tool tool = {"vs-energy", "[FILE...]",
                              "Adds the perturbation and actuation energies of a trajectory.",
                              options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    struct saved_run run;
    struct mat table;
    struct error err;
    if (stream_has_flow(&stream)) {
        refuse_options("shape geometry cost kernel", "a viscous layer");
        cli_check(flow_tables_put(&stream, &r, &err), &err);
        return cli_write(&stream);
    }
    refuse_options("vorticity perturbation points budget", "a sheet");
    if (r.times && !r.flow)
        cli_usage_error("--times chooses the times of --flow, which is not given");
    /* The kernel comes first, since it depends on the design alone and needs no trajectory. */
    cli_check(!kernel || gain_kernel_put(&stream, r.digits, &err), &err);
    if (kernel && !stream_peek(&stream, "X") &&
        !(r.spectrum || r.intensities || shape || geometry || r.flow || cost))
        return cli_write(&stream);
    cli_check(saved_run_read(&run, &stream, r.digits, &err), &err);
    const struct estimate error = diagnostics_energy(&table, &run);
    put_table(&stream, &run, "energy", &table, error, "t perturbation actuation", NULL);
    if (r.spectrum) {
        diagnostics_spectrum(&table, &run);
        put_table(&stream, &run, "spectrum", &table, run.state_error, "t", "sigma");
        if (block_has_rounded_zeros(stream_peek(&stream, "X")))
            stream_add_comment(&stream, "spectrum", "zeros", ZEROS_ROUNDED);
    }
    if (r.intensities)
        put_intensities(&stream, &run, r.force);
    if (shape) {
        cli_check(run.x.rows * (2 * run.system.modes + 2) <= MAX_DIMENSION ||
                      FAIL_INPUT(&err,
                                 "the shape would be past the limit of %d rows; rerun "
                                 "vs-simulate with fewer --samples",
                                 MAX_DIMENSION),
                  &err);
        diagnostics_shape(&table, &run);
        put_table(&stream, &run, "shape", &table, run.state_error, "t gamma x y", NULL);
    }
    cli_check(!geometry || geometry_put(&stream, &run, &err), &err);
    cli_check(!r.flow || velocity_field_put(&stream, &run, r.times, r.force, &err), &err);
    cli_check(!cost || run_cost_put(&stream, &run, &err), &err);
    saved_run_clear(&run);
    if (run.simulated)
        saved_run_mark_estimates(&stream);
    return cli_write(&stream);
}
