/* Turns a scene into a picture. */
#ifndef UI_PLOT_RENDER_H
#define UI_PLOT_RENDER_H

#include "ui/plot/scene.h"

/* Appends the bytes of the picture. It sets the extent of the scene's axes. */
bool render_scene(struct text *picture, struct scene *scene, const struct request *request,
                  struct error *err);

#endif
