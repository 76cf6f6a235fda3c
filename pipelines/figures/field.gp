# Draws the vorticity of a layer between its walls, in the colours of vs-plot.

set palette maxcolors 192 defined (-8 '#d8f6ff', -5 '#3fa7d6', -2 '#1b3f73', 0 '#0b0a1f', 1 '#2b115e', \
    2 '#5a167e', 3 '#8c2981', 4 '#bf3a76', 5 '#e95562', 6 '#fb8761', 7 '#fec287', 8 '#fcfdbf')
set cbrange [-2.8:2.8]
unset colorbox; unset grid; unset key; unset xtics; unset ytics; unset border
set xrange [0:2 * pi]

# `eval place(LEFT, BOTTOM, WIDTH, HALF)` gives equal axes from y = -HALF to HALF. The script sets
# PAGE_WIDTH and PAGE_HEIGHT, and all lengths are in inches.
place(left, bottom, width, half) = sprintf( \
    'set margins screen %f, screen %f, screen %f, screen %f; set yrange [%f:%f]', \
    1.0 * left / PAGE_WIDTH, 1.0 * (left + width) / PAGE_WIDTH, 1.0 * bottom / PAGE_HEIGHT, \
    (bottom + width * half / pi) / PAGE_HEIGHT, -half, half)
heading(text) = 'set label 1 '.gnuplot_quoted(text).' at graph 0, graph 1 offset 0, 0.8 left'

# `eval field(FILE, SLOTS, SENSORS)` needs HALF = WALL. The last two say whether those are shown.
WALL = 1.07
places(file, name) = gnuplot_quoted('< '.block_command(file, 'flow_'.name) \
    .' | awk "{ print } \$1 == 0 { print 6.283, \$2 }"')
field(file, slots, sensors) = sprintf('plot "%s" index "name: vorticity" using 2:3:4 with image, ', file) \
    .'for [side = -1:1:2] "+" using 1:(side):(side * WALL) with filledcurves fillcolor "#8a8f98"' \
    .(slots ? ', '.places(file, 'actuators').' using 1:($2 * 1.035):(0.1):(0.035) with boxxyerror ' \
        .'fillstyle solid noborder fillcolor "#3ddc97"' : '') \
    .(sensors ? ', '.places(file, 'sensors').' with points pointtype 9 pointsize 0.9 * dot ' \
        .'linecolor "#3ddc97"' : '')

# `eval both_layers(BOTTOM)` draws the free layer beside the held one, on a page of 8 inches.
HALF_PAGE = 3.85
both_layers(bottom) = place(0.1, bottom, HALF_PAGE, WALL).'; ' \
    .heading('{/:Bold A viscous layer} rolls up').'; '.field('field-free-8.vs', 0, 0).'; ' \
    .place(4.05, bottom, HALF_PAGE, WALL).'; ' \
    .heading('Feedback holds it flat').'; '.field('field-sheet-8.vs', 1, 1)
