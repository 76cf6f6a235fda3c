/* Chooses the kind of picture from a block's labels, checks that the options suit it, and has it
 * drawn. */
#include "ui/plot/plot.h"

#include "io/stream/conventions.h"
#include "io/stream/get.h"
#include "ui/plot/kinds.h"
#include "ui/plot/render.h"

#include <string.h>
#include <strings.h>

bool plot_format_of(enum plot_format *format, const char *path, struct error *err) {
    static const char *const ENDINGS[] = {
        [PLOT_PNG] = ".png", [PLOT_SVG] = ".svg", [PLOT_PDF] = ".pdf", [PLOT_GIF] = ".gif"};
    const char *ending = strrchr(path, '.');
    for (enum plot_format k = PLOT_PNG; ending && k <= PLOT_GIF; k++)
        if (strcasecmp(ending, ENDINGS[k]) == 0) {
            *format = k;
            return true;
        }
    return FAIL_INPUT(
        err, "the picture's name must end in .png, .svg, .pdf or .gif, unlike '%.200s'", path);
}

static const struct subject ALL_POLES = {{"poles_open", "poles_closed", "poles_filter"}, 3};
static const char *const POLE_LABELS[] = {"open loop", "closed loop", "estimator"};

struct subject plot_candidates(const char *name) {
    if (strcmp(name, "bode") == 0)
        return (struct subject){{"transfer", "phase"}, 2, VIEW_BODE};
    if (strcmp(name, "nyquist") == 0)
        return (struct subject){{"transfer"}, 1, VIEW_NYQUIST};
    return strcmp(name, "poles") == 0 ? ALL_POLES : (struct subject){{name}, 1};
}

bool plot_find(struct subject *subject, const struct stream *stream, const char *name,
               struct error *err) {
    const struct subject all =
        stream_peek(stream, name) ? (struct subject){{name}, 1} : plot_candidates(name);
    *subject = (struct subject){.view = all.view};
    for (size_t k = 0; k < all.count; k++)
        if (stream_peek(stream, all.names[k]))
            subject->names[subject->count++] = all.names[k];
    return subject->count > 0 || stream_require(stream, all.names[0], err);
}

enum kind {
    MAP,
    CURVES,
    SHAPES,
    SPECTRA,
    ARRAYS,
    POLES,
    PLACES,
    FLOW,
    FIELD,
    NUMBERS,
    BODE,
    NYQUIST
};

/* Whether the labels from column j on begin with these, which are separated by spaces. */
static bool has_labels(const struct block *block, size_t j, const char *labels) {
    for (; *labels; j++) {
        size_t length;
        const char *label = block_label(block, j, &length);
        if (j >= block->cols || length != strcspn(labels, " ") ||
            memcmp(label, labels, length) != 0)
            return false;
        labels += length + (labels[length] == ' ');
    }
    return true;
}

static bool is_table(const struct block *b) {
    return b->cols >= 2 && b->labels && convention_keys(b->name, b->labels) > 0;
}

static enum kind kind_of(const struct block *b, enum view view, const struct request *request) {
    const bool timed = has_labels(b, 0, "t");
    const bool animated = request->format == PLOT_GIF && request->against == AGAINST_DEFAULT;
    if (view != VIEW_PLAIN)
        return view == VIEW_BODE ? BODE : NYQUIST;
    if (block_is_complex(b))
        return is_table(b) ? CURVES : b->rows == 1 || b->cols == 1 ? NUMBERS : MAP;
    if (has_labels(b, 0, "t x y") && (has_labels(b, 3, "vorticity") || has_labels(b, 4, "psi")))
        return FIELD;
    if (b->cols == 4 && timed && has_labels(b, 2, "x y"))
        return SHAPES;
    if (b->cols == 4U + timed && has_labels(b, timed, "x y u v"))
        return FLOW;
    if (b->cols == 2 && has_labels(b, 0, "x y"))
        return PLACES;
    if (has_labels(b, 0, "Re Im"))
        return POLES;
    if (timed && strcmp(b->name, "spectrum") == 0 &&
        (animated || request->against == AGAINST_WAVENUMBER))
        return SPECTRA;
    if (timed && strcmp(b->name, "intensities") == 0 &&
        (animated || request->against == AGAINST_POSITION))
        return ARRAYS;
    return is_table(b) ? CURVES : MAP;
}

static bool check_request(const struct block *block, enum kind kind, const struct request *request,
                          struct error *err) {
    const bool timed = has_labels(block, 0, "t") && kind != MAP && kind != NUMBERS;
    const bool by_columns = kind == CURVES || kind == SPECTRA || kind == ARRAYS;
    const enum abscissa against = kind == SPECTRA           ? AGAINST_WAVENUMBER
                                  : kind == ARRAYS          ? AGAINST_POSITION
                                  : kind == CURVES && timed ? AGAINST_TIME
                                                            : AGAINST_DEFAULT;
    const char *name = block->name;
    if (block->rows * block->cols == 0 && !(request->each && kind == POLES))
        return FAIL_INPUT(err, "block %s is empty: there is nothing to draw", name);
    if ((kind == BODE || kind == NYQUIST) &&
        !has_labels(block, 0,
                    strcmp(name, "phase") == 0 ? "omega phase" : "omega real imaginary magnitude"))
        return FAIL_INPUT(err, "block %s lacks the columns that vs-response --phase writes", name);
    if (request->scale > 0 && kind != FIELD)
        return FAIL_INPUT(err, "--scale does not suit %s; it is for the colours of vorticity",
                          name);
    if (request->streamlines &&
        (kind != FIELD || !has_labels(block, 4, "psi") || request->format == PLOT_TEXT))
        return FAIL_INPUT(
            err, "--streamlines needs vorticity with a column psi, and a picture file from -o");
    if (request->against != AGAINST_DEFAULT && request->against != against)
        return FAIL_INPUT(err,
                          "--against does not suit %s: a spectrum can be drawn against "
                          "wavenumber, and intensities against position",
                          name);
    if (request->format == PLOT_GIF && (!timed || kind == CURVES))
        return FAIL_INPUT(
            err,
            "%s cannot be animated: a GIF shows shape, spectrum, intensities, flow or vorticity, "
            "which vs-energy adds",
            name);
    if (request->times && !timed)
        return FAIL_INPUT(err, "--times does not suit %s, which has no column t", name);
    if (request->columns_chosen && !by_columns)
        return FAIL_INPUT(err, "--columns does not suit %s; --xrange and --yrange show a part",
                          name);
    return !request->each || (kind != MAP && kind != FLOW) ||
           FAIL_INPUT(err,
                      "--each does not suit %s, since maps and flows cannot be overlaid; draw "
                      "each file apart, or use vs-show --each",
                      name);
}

static bool draw(struct plot *plot, const struct drawing *d, enum view view, const char *label,
                 struct error *err) {
    const enum kind kind = kind_of(d->block, view, &plot->request);
    if (!check_request(d->block, kind, &plot->request, err))
        return false;
    if (kind == FIELD ? plot->scene.count > 0 : plot->strip.count > 0)
        return FAIL_INPUT(err, "block %s is a field in only some of the files", d->block->name);
    switch (kind) {
    case CURVES:
        return draw_curves(d, err);
    case SHAPES:
        return draw_shapes(d, err);
    case SPECTRA:
        return draw_spectra(d, err);
    case ARRAYS:
        return draw_arrays(d, err);
    case POLES:
        return draw_poles(d, label, err);
    case PLACES:
        return draw_places(d, err);
    case FLOW:
        return draw_flow(d, err);
    case FIELD:
        return strip_add(&plot->strip, d, err);
    case NUMBERS:
        return draw_numbers(d, err);
    case BODE:
        return draw_bode(d, err);
    case NYQUIST:
        return draw_nyquist(d, err);
    default:
        return draw_map(&plot->picture, d, err);
    }
}

/* A block is named in the key if it is drawn under the name "poles". */
static const char *label_of(const char *name) {
    for (size_t k = 0; k < ALL_POLES.count; k++)
        if (name == ALL_POLES.names[k])
            return POLE_LABELS[k];
    return "";
}

bool plot_add(struct plot *plot, const struct stream *stream, const struct subject *subject,
              const char *run_name, struct error *err) {
    const struct drawing run = {&plot->scene, &plot->request, stream, plot->runs++, run_name};
    bool ok = true;
    for (size_t k = 0; ok && k < subject->count; k++) {
        struct drawing d;
        ok = drawing_open(&d, &run, stream_peek(stream, subject->names[k]), err) &&
             draw(plot, &d, subject->view, label_of(subject->names[k]), err);
        decimals_clear(&d.entries);
    }
    return ok;
}

static bool has_points(const struct scene *scene) {
    for (const struct panel *p = scene->panels; p < scene->panels + scene->count; p++)
        for (size_t k = 0; k < p->count; k++)
            if (p->series[k].count > 0)
                return true;
    return false;
}

bool plot_finish(struct plot *plot, struct error *err) {
    if (plot->picture.length > 0)
        return true;
    if (plot->strip.count > 0)
        return strip_render(&plot->picture, &plot->strip, &plot->request, err);
    if (plot->scene.count == 0 ||
        (!has_points(&plot->scene) && (plot->request.times || plot->request.columns_chosen)))
        return FAIL_INPUT(err, "there is nothing to draw at the times or in the columns chosen");
    return render_scene(&plot->picture, &plot->scene, &plot->request, err);
}

void plot_clear(struct plot *plot) {
    scene_clear(&plot->scene);
    strip_clear(&plot->strip);
    text_clear(&plot->picture);
}
