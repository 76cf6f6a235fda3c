# The style of every figure. make loads it before the figure's own script, which starts with
# `eval page(WIDTH, HEIGHT)`, in inches, and finds the names of its files in `data`.

format = system('printenv VS_FORMAT')
data = system('printenv VS_DATA')

set encoding utf8
page(width, height) = format eq 'pdf' \
    ? sprintf('set terminal pdfcairo size %g,%g font "DejaVu Sans,10"', width, height) \
    : sprintf('set terminal pngcairo size %d,%d font "DejaVu Sans,10" fontscale 1.4 linewidth 2', \
              150 * width, 150 * height)

# Okabe and Ito's colours, which readers with any common colour blindness tell apart.
set linetype 1 linecolor rgb '#0072b2' linewidth 1.5
set linetype 2 linecolor rgb '#d55e00' linewidth 1.5
set linetype 3 linecolor rgb '#009e73' linewidth 1.5
set linetype 4 linecolor rgb '#cc79a7' linewidth 1.5
set linetype 5 linecolor rgb '#e69f00' linewidth 1.5
set linetype 6 linecolor rgb '#56b4e9' linewidth 1.5
set linetype 7 linecolor rgb '#000000' linewidth 1.5
set linetype cycle 7
