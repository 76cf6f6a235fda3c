eval page(7, 5.6)
load 'thresholds.gp'
load 'sheets.gp'
set multiplot

eval SHEET_AXES
set xlabel '{/:Italic x}' offset 0, 0.5
set key at screen 0.53, 0.99 center top vertical maxrows 1
do for [i = 1:3] {
    t = word('5 8 12', i) + 0
    set lmargin at screen 0.1 + 0.305 * (i - 1); set rmargin at screen 0.36 + 0.305 * (i - 1)
    set bmargin at screen 0.665; set tmargin at screen 0.895
    set ylabel i == 1 ? '{/:Italic y}' : ''
    set format y i == 1 ? '%h' : ''
    eval panel('abc'[i:i], sprintf('{/:Italic t} = %g', t))
    plot sheet('blobs-free.vs', t) with lines linetype 2 linewidth 1.1 title 'no control', \
        sheet('blobs-controlled.vs', t) with lines linetype 1 dashtype 1 + (i == 1) \
            title 'control from {/:Italic t} = 5'
    unset key
}

set bmargin at screen 0.09; set tmargin at screen 0.53
set lmargin at screen 0.1; set rmargin at screen 0.5
set xrange [0:40]; set yrange [1e-16:1e2]; set xtics 10; set ytics 1e4; unset mytics
eval logarithmic('y')
set xlabel TIME offset 0, 0
set ylabel PERTURBATION
set key inside bottom left maxrows 5 samplen 1.2
eval panel('d', 'control switched on, δ = 0.3')
plot for [i = 1:5] 'blobs-from-'.word('40 7 6 5 0', i).'.vs' index 'name: energy' using 1:2 \
    with lines linetype word('2 4 3 1 7', i) + 0 \
    title i == 1 ? 'never' : 'from '.word('- 7 6 5 0', i)

set lmargin at screen 0.6; set rmargin at screen 0.97
eval arithmetic('y')
set xrange [0.05:0.55]; set yrange [0:10]; set xtics 0.1; set ytics 2
set xlabel 'blob size δ'
set ylabel 'latest switch-on that stabilises'
set key bottom right notitle samplen 2.5
eval panel('e', '')
series(kind, style, title) = \
    thresholds(rows('blobs.tsv', '$1 == "'.kind.'"'), '$2', 3, style, title)
eval 'plot '.series('flat', 'linetype 1', 'judged at {/:Italic t} = 20').', ' \
    .series('long', 'linetype 5', 'judged at {/:Italic t} = 40').', ' \
    .series('exact', 'linetype 7', 'exact actuation')
unset multiplot
