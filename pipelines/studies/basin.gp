eval page(7, 3.2)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.09, 0.98, 0.16, 0.91 spacing 0.1
set ylabel AMPLITUDE
set yrange [0:1.1]

set xlabel 'actuator pairs '.NC.' / ('.N.' + 1)'
set xrange [0.85:4.15]; set xtics 1
set key bottom right
eval panel('a', '')
modes(n, i) = thresholds(rows('basin.tsv', '$1 == '.n), '$2 / ($1 + 1)', 3, 'linetype '.i, N.' = '.n)
eval 'plot '.modes(7, 1).', '.modes(15, 2).', '.modes(31, 3)

set xlabel MODES
set logscale x; set xrange [2.5:75]; set xtics (3, 7, 15, 31, 63)
set key bottom left
eval panel('b', '')
eval 'plot '.by_modes('basin.tsv', 1, 'linetype 4', pairs(1)).', ' \
    .by_modes('basin.tsv', 2, 'linetype 7', pairs(2)).', ' \
    .by_modes('basin.tsv', 4, 'linetype 6 dashtype 2', pairs(4))
unset multiplot
