eval page(7.5, 6)
load 'sheets.gp'
set multiplot layout 2, 2 margins 0.1, 0.98, 0.08, 0.95 spacing 0.11, 0.15
period = 2 * pi
T = '{/:Italic t}'

set xrange [0:1]; set yrange [-0.2:0.2]; set ytics 0.1
set xlabel '{/:Italic x}'
set ylabel '{/:Italic y}'
set key top left
eval panel('a', 'the sheet at '.T.' = 1')
plot for [i = 1:2] sheet('krasny-blob-'.word('0.1 0.25', i).'.vs', period) \
    using ($1 / period):($2 / period) with lines linetype i linewidth 1.1 \
    title 'δ = '.word('0.1 0.25', i)

HIS = 'with points linetype 7 pointtype 6 pointsize 1.2 * dot'
set xrange [0:0.52]; set yrange [0:0.16]; set ytics 0.04
set xlabel 'blob size δ'
set ylabel 'largest height'
set key top right
eval panel('b', 'height')
plot 'krasny.tsv' using 1:7 with lines linetype 1 title 'ours, '.T.' = 1', \
    '' using 1:6 with lines linetype 2 title 'ours, '.T.' = 0.5', \
    '' using 1:3 @HIS title 'Krasny', '' using 1:2 @HIS notitle

set yrange [1:3]; set ytics 0.5
set ylabel 'length'
eval panel('c', 'length at '.T.' = 1')
plot 'krasny.tsv' using 1:8 with lines linetype 1 title 'ours', '' using 1:4 @HIS title 'Krasny'

set xrange [0.3:0.385]; set yrange [-0.01:0.07]; set xtics 0.02; set ytics 0.02
set xlabel TIME
set ylabel 'strip width'
set xzeroaxis linestyle GUIDE
eval panel('d', 'no blobs')
plot for [i = 1:3] 'krasny-sharp-'.word('63 127 255', i).'.vs' index 'name: geometry' \
        using ($1 / period):($5 / period) with lines linetype i \
        title '{/:Italic N} = '.word('63 127 255', i), \
    'krasny-time.tsv' using 1:(0) with points linestyle BLOW_UP title 'strip closes', \
    '' using (0.375):(0) @HIS title 'Krasny'
unset multiplot
