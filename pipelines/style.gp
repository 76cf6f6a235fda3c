# The style of every figure. The script `draw` loads it before the figure's own script, which starts
# with `eval page(WIDTH, HEIGHT)`, in inches, and finds the names of its files in `data`.

if (GPVAL_VERSION < 5.4) {
    print sprintf('The figures need gnuplot 5.4 or later, and this is version %.1f.', GPVAL_VERSION)
    exit status 2
}

format = system('printenv VS_FORMAT')
data = system('printenv VS_DATA')

set encoding utf8
set minussign
page(width, height) = 'set terminal '.format.'cairo font "DejaVu Sans,10" '.(format eq 'pdf' \
    ? sprintf('size %g,%g fontscale 0.6 linewidth 1.6', width, height) \
    : sprintf('size %d,%d fontscale 1.25 linewidth 1.7', 150 * width, 150 * height))

# Okabe and Ito's colours, which readers with any common colour blindness tell apart. Pictures of
# both kinds draw a point of a given size alike.
set linetype 1 linecolor rgb '#0072b2' linewidth 1.5 pointtype 5
set linetype 2 linecolor rgb '#d55e00' linewidth 1.5 pointtype 7
set linetype 3 linecolor rgb '#009e73' linewidth 1.5 pointtype 9
set linetype 4 linecolor rgb '#cc79a7' linewidth 1.5 pointtype 13
set linetype 5 linecolor rgb '#e69f00' linewidth 1.5 pointtype 11
set linetype 6 linecolor rgb '#56b4e9' linewidth 1.5 pointtype 15
set linetype 7 linecolor rgb '#000000' linewidth 1.5 pointtype 1
set linetype cycle 7
dot = format eq 'pdf' ? 0.45 : 1.2
set pointsize dot

# Line styles with a meaning: `with lines linestyle LINEAR`, `with points linestyle BLOW_UP`.
LINEAR = 11
NONLINEAR = 12
ALTERNATIVE = 13
GUIDE = 14
BLOW_UP = 15
set style line LINEAR linecolor rgb '#0072b2' linewidth 1.6 dashtype (12, 10)
set style line NONLINEAR linecolor rgb '#d55e00' linewidth 1.6
set style line ALTERNATIVE linecolor rgb '#000000' linewidth 1.1 dashtype (3, 6)
set style line GUIDE linecolor rgb '#808080' linewidth 0.8
set style line BLOW_UP linecolor rgb '#000000' linewidth 1.8 pointtype 2 pointsize 1.5 * dot

set border linewidth 0.8 linecolor rgb '#404040'
set tics scale 0.6, 0.3 textcolor rgb '#000000'
set grid linetype 1 linecolor rgb '#e8e8e8' linewidth 0.5
set key Left reverse samplen 2.5 spacing 1.1 font ',9'
set style textbox opaque noborder margins 0.5, 0.5

# `eval logarithmic('y')` labels that axis with powers of ten; `eval arithmetic('y')` undoes it.
logarithmic(axis) = sprintf('set logscale %s; set format %s "10^{%%T}"', axis, axis)
arithmetic(axis) = sprintf('unset logscale %s; set format %s "%%h"', axis, axis)

# `eval panel('a', 'TEXT')` heads the next plot of a multiplot.
panel(letter, text) = sprintf('set label 99 %s at graph 0, graph 1 offset 0, 0.9 left', \
    gnuplot_quoted(sprintf('{/:Bold (%s)} %s', letter, text))).'; set title " " offset 0, -0.7'

# Text as one word of gnuplot or of the shell.
replaced(text, old, new) = strstrt(text, old) == 0 ? text \
    : text[1:strstrt(text, old) - 1].new.replaced(text[strstrt(text, old) + strlen(old):], old, new)
gnuplot_quoted(text) = "'".replaced(text, "'", "''")."'"
shell_quoted(text) = "'".replaced(text, "'", "'\\''")."'"

# entry(FILE, NAME): a scalar or a string of a stream, as text.
block_command(file, name) = sprintf("LC_ALL=C sed -n '/^# name: %s$/,/^$/{/^[^#]/p;}' < %s", \
    name, shell_quoted(file))
entry(file, name) = system(block_command(file, name))
blew_up(file) = entry(file, 'outcome') eq 'blow-up'

# The last energies of a run. To mark a run only if it blew up:
#     plot for [once = 1:blew_up(FILE)] ending(FILE) using 1:2 with points linestyle BLOW_UP
ending(file) = '< '.block_command(file, 'energy').' | tail -n 1'

TIME = 'time {/:Italic t}'
PERTURBATION = 'perturbation energy ‖{/:Italic y}‖^2'
ACTUATION = 'actuation energy ‖{/:Italic Bg}‖^2'
