/* The table of conventional block names. A new block that tools look for gets a row here. */
#include "io/stream/conventions.h"

#include <stdio.h>
#include <string.h>

enum role { DATA, DIAGNOSTIC };

static const struct convention {
    const char *name;
    enum local_scale scale;
    const char *maker;
    enum role role;
    unsigned keys;        /* the leading columns that say when or where a row applies */
    const char *not_from; /* blocks that its tool may read, but only for its other results */
    const char *needs;    /* the earlier result without which its maker does not make it */
} CONVENTIONS[] = {
    {"A", SCALE_ROW, "vs-model or vs-pack", DATA},
    {"B", SCALE_ROW, "vs-model or vs-pack", DATA},
    {"Q", SCALE_DIAGONAL, "vs-model or vs-pack", DATA},
    {"R", SCALE_DIAGONAL, "vs-model or vs-pack", DATA},
    {"S", SCALE_ROW, NULL, DATA},
    {"E", SCALE_ROW, NULL, DATA},
    {"G", SCALE_ROW, NULL, DATA},
    {"C", SCALE_COLUMN, NULL, DATA},
    {"H", SCALE_COLUMN, "vs-model --sensors or vs-pack", DATA},
    {"W", SCALE_DIAGONAL, "vs-pack", DATA},
    {"V", SCALE_DIAGONAL, "vs-pack", DATA},
    {"P", SCALE_DIAGONAL, "vs-care", DATA},
    {"Sigma", SCALE_DIAGONAL, "vs-care --filter", DATA},
    {"J", SCALE_DIAGONAL, "vs-lyap", DATA},
    {"covariance", SCALE_DIAGONAL, "vs-lyap --covariance", DATA},
    {"K", SCALE_COLUMN, "vs-gain", DATA, .needs = "P"},
    {"L", SCALE_ROW, "vs-gain --filter", DATA, .needs = "Sigma"},
    {"actuators", SCALE_ROW, "vs-model", DATA},
    {"sensors", SCALE_ROW, "vs-model --sensors", DATA},
    {"t", SCALE_ENTRY, "vs-simulate", DATA},
    {"X", SCALE_ROW, "vs-simulate", DATA},
    {"Xhat", SCALE_ROW, "vs-simulate --feedback output", DATA},
    {"X_held", SCALE_ROW, "vs-simulate", DATA},
    {"energy", SCALE_ENTRY, "vs-energy", DATA, 1, .needs = "X"},
    {"spectrum", SCALE_ROW, "vs-energy --spectrum", DATA, 1, .needs = "X"},
    {"intensities", SCALE_ROW, "vs-energy --intensities", DATA, 1, .needs = "X"},
    {"shape", SCALE_COLUMN, "vs-energy --shape", DATA, 2, .needs = "X"},
    {"geometry", SCALE_ROW, "vs-energy --geometry", DATA, 1, .needs = "X"},
    {"geometry_error", SCALE_ENTRY, "vs-energy --geometry", DIAGNOSTIC},
    {"t_singular", SCALE_ENTRY, "vs-energy --geometry", DATA},
    {"flow", SCALE_ROW, "vs-energy --flow", DATA, 3, .needs = "X"},
    {"kernel", SCALE_ROW, "vs-energy --kernel", DATA, 1, .needs = "K"},
    {"run_cost", SCALE_COLUMN, "vs-energy --cost", DATA, 1, .needs = "X"},
    {"vorticity", SCALE_COLUMN, "vs-energy --vorticity", DATA, 3, .needs = "X"},
    {"budget", SCALE_ROW, "vs-energy --budget", DATA, 1, .needs = "X"},
    {"flow_error", SCALE_ENTRY, "vs-flow", DIAGNOSTIC},
    {"discretisation_error", SCALE_ENTRY, "vs-layer", DIAGNOSTIC},
    {"response", SCALE_ROW, "vs-response", DATA, 1, "C H D"},
    {"output", SCALE_ROW, "vs-response, given a C or an H,", DATA, 1},
    {"growth", SCALE_ENTRY, "vs-response --growth", DATA, 1, "C H D"},
    {"frequency", SCALE_ROW, "vs-response --frequencies", DATA, 1},
    {"growth_start", SCALE_COLUMN, "vs-response --growth --worst-start", DATA, 0, "D"},
    {"transfer", SCALE_ROW, "vs-response --frequencies --phase", DATA, 1},
    {"phase", SCALE_COLUMN, "vs-response --frequencies --phase", DATA, 1},
    {"peak", SCALE_ENTRY, "vs-response --peak", DATA, 1},
    {"margins", SCALE_ENTRY, "vs-response --margins", DATA, 1, "D", .needs = "K"},
    {"authority", SCALE_ROW, "vs-rank --authority", DATA, 2},
    {"poles_open", SCALE_ROW, "vs-eig", DATA, 0, "B K H C L design_weight"},
    {"poles_closed", SCALE_ROW, "vs-eig", DATA, 0, "H C L design_weight", .needs = "K"},
    {"poles_filter", SCALE_ROW, "vs-eig --filter", DATA, 0, "B K", .needs = "L"},
    {"care_error", SCALE_ROW, NULL, DIAGNOSTIC},
    {"care_residual", SCALE_ROW, NULL, DIAGNOSTIC},
};

static const struct convention *find(const char *name) {
    static const struct convention unconventional = {NULL, SCALE_ROW, NULL, DATA};
    for (size_t k = 0; k < sizeof CONVENTIONS / sizeof *CONVENTIONS; k++)
        if (strcmp(CONVENTIONS[k].name, name) == 0)
            return &CONVENTIONS[k];
    return &unconventional;
}

/* The blocks of a plant that a run carries keep their scales. */
enum local_scale convention_scale(const char *name) {
    return find(strncmp(name, "plant_", strlen("plant_")) ? name : name + strlen("plant_"))->scale;
}

const char *convention_maker(const char *name) {
    return find(name)->maker;
}

const char *convention_prerequisite(const char *name) {
    return find(name)->needs;
}

bool convention_is_diagnostic(const char *name) {
    return find(name)->role == DIAGNOSTIC;
}

const char *convention_name(size_t k) {
    return k < sizeof CONVENTIONS / sizeof *CONVENTIONS ? CONVENTIONS[k].name : NULL;
}

bool convention_is_known(const char *name) {
    return find(name)->name != NULL;
}

bool convention_may_depend(const char *name, const char *source) {
    return !name_is_listed(source, find(name)->not_from);
}

size_t convention_keys(const char *name, const char *labels) {
    enum { MOST_KEYS = 4 };
    static const char KEY_LABELS[] = "t time omega gamma n k index wavenumber actuator";
    char label[sizeof "wavenumber" + 1];
    size_t labelled = 0;
    for (int length;
         labelled < MOST_KEYS && labels && sscanf(labels, "%11s%n", label, &length) == 1 &&
         name_is_listed(label, KEY_LABELS);
         labels += length)
        labelled++;
    return labelled > find(name)->keys ? labelled : find(name)->keys;
}

bool name_is_listed(const char *name, const char *list) {
    const size_t length = strlen(name);
    for (const char *c = list; c && (c = strstr(c, name)); c += length)
        if ((c == list || c[-1] == ' ') && (c[length] == ' ' || !c[length]))
            return true;
    return false;
}
