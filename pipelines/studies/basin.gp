eval page(7, 3.2)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.09, 0.98, 0.16, 0.91 spacing 0.1
set ylabel AMPLITUDE
set yrange [0:1.1]

set xlabel 'actuator pairs '.NC.' / ('.N.' + 1)'
set xrange [0.85:4.15]; set xtics 1
set key bottom right
eval panel('a', '')
by_pairs(condition, i, title) = \
    thresholds(rows('basin.tsv', condition), '$2 / ($1 + 1)', 3, 'linetype '.i, title)
# No line crosses the gap in the points for N = 31.
eval 'plot '.by_pairs('$1 == 7', 1, N.' = 7').', '.by_pairs('$1 == 15', 2, N.' = 15').', ' \
    .by_pairs('$1 == 31 && $2 > 32', 3, N.' = 31').', '.by_pairs('$1 == 31 && $2 == 32', 3, '')

set xlabel MODES
set logscale x; set xrange [2.5:75]; set xtics (3, 7, 15, 31, 63)
set key top right
eval panel('b', '')
eval 'plot '.by_modes('basin.tsv', 1, 'linetype 4', pairs(1)).', ' \
    .by_modes('basin.tsv', 2, 'linetype 7 pointtype 6 pointsize 1.7 * dot', pairs(2)).', ' \
    .by_modes('basin.tsv', 4, 'linetype 6 dashtype 2', pairs(4))
unset multiplot
