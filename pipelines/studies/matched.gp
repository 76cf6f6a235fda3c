eval page(7, 3.5)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.09, 0.98, 0.15, 0.92 spacing 0.11

set xlabel MODES
set logscale x; set xrange [2.6:36]; set xtics (3, 7, 15, 31)
set ylabel AMPLITUDE; set yrange [0:1.1]
set key top right
eval panel('a', '')
eval 'plot '.by_modes('basin.tsv', 2, 'linetype 7 dashtype 2 pointtype 6 pointsize 1.7 * dot', 'flat') \
    .', '.thresholds(rows('matched.tsv', '$5 == "inside"'), '$1', 3, 'linetype 1', 'matched') \
    .', '.thresholds(rows('matched.tsv', '$5 == "above" { print; print "" }'), '$1', 3, 'linetype 1', '') \
    .', '.by_modes('actuation.tsv', 2, 'linetype 2', 'exact')

modes = '7 15 31'
peaks(law, i) = rows('matched-peaks.tsv', sprintf('$1 == "%s" && $2 == %s', law, word(modes, i)))
eval arithmetic('x')
set xlabel 'initial amplitude'; set xrange [0:0.65]; set xtics 0.1
eval logarithmic('y')
set ylabel 'largest intensity'; set yrange [0.01:1e5]; set ytics 10; unset mytics
set key top left
eval panel('b', '')
plot for [i = 1:3] peaks('matched', i) using 3:4 with linespoints linetype i + 2 \
        title N.' = '.word(modes, i), \
    for [i = 1:3] peaks('linear', i) using 3:4 with lines linetype i + 2 dashtype 2 notitle, \
    keyentry with lines linetype 7 dashtype 2 title 'flat'
unset multiplot
