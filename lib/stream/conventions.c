/* The table of conventional block names. A new block that tools look for gets a row here. */
#include "stream/conventions.h"

#include <string.h>

enum role { DATA, DIAGNOSTIC };

static const struct convention {
    const char *name;
    enum local_scale scale;
    const char *maker;
    enum role role;
} CONVENTIONS[] = {
    {"A", SCALE_ROW, "vs-model or vs-pack", DATA},
    {"B", SCALE_ROW, "vs-model or vs-pack", DATA},
    {"Q", SCALE_DIAGONAL, "vs-model or vs-pack", DATA},
    {"R", SCALE_DIAGONAL, "vs-model or vs-pack", DATA},
    {"H", SCALE_COLUMN, "vs-model --sensors or vs-pack", DATA},
    {"W", SCALE_DIAGONAL, "vs-pack", DATA},
    {"V", SCALE_DIAGONAL, "vs-pack", DATA},
    {"P", SCALE_DIAGONAL, "vs-care", DATA},
    {"Sigma", SCALE_DIAGONAL, "vs-care --filter", DATA},
    {"K", SCALE_COLUMN, "vs-gain", DATA},
    {"L", SCALE_ROW, "vs-gain --filter", DATA},
    {"actuators", SCALE_ROW, "vs-model", DATA},
    {"sensors", SCALE_ROW, "vs-model --sensors", DATA},
    {"t", SCALE_ENTRY, "vs-simulate", DATA},
    {"X", SCALE_ROW, "vs-simulate", DATA},
    {"Xhat", SCALE_ROW, "vs-simulate --feedback output", DATA},
    {"energy", SCALE_ENTRY, "vs-energy", DATA},
    {"spectrum", SCALE_ROW, "vs-energy --spectrum", DATA},
    {"intensities", SCALE_ROW, "vs-energy --intensities", DATA},
    {"shape", SCALE_ROW, "vs-energy --shape", DATA},
    {"poles_open", SCALE_ROW, "vs-eig", DATA},
    {"poles_closed", SCALE_ROW, "vs-eig", DATA},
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

enum local_scale convention_scale(const char *name) {
    return find(name)->scale;
}

const char *convention_maker(const char *name) {
    return find(name)->maker;
}

bool convention_is_diagnostic(const char *name) {
    return find(name)->role == DIAGNOSTIC;
}
