eval page(7, 3.3)
set key at screen 0.28, 0.01 center bottom vertical maxrows 1 samplen 2
set multiplot layout 1, 2 margins 0.1, 0.98, 0.23, 0.92 spacing 0.13

load 'channel.gp'
set size noratio
set yrange [-0.16:0.16]
eval panel('a', '')
set arrow 1 from pi, 0.152 to pi, -0.025 filled front linetype 7 linewidth 0.8
set label 1 '{/:Italic t}' at pi, -0.035 center
plot 'shape-nonlinear.tsv' index 0 using 2:3 with lines linetype 7 linewidth 2.5 title 'initial', \
     '' index 1:4 using 2:3 with lines linestyle NONLINEAR title 'nonlinear', \
     'shape-linear.tsv' index 1:4 using 2:3 with lines linestyle LINEAR title 'linear'

set key at screen 0.78, 0.01 samplen 1
set xlabel 'wavenumber {/:Italic n}'
set ylabel 'size σ_{/:Italic n}' rotate by 90 offset 0.5
set xrange [0:32]
set xtics autofreq 5
set yrange [1e-30:1]
eval logarithmic('y')
set grid
eval panel('b', '')
set arrow 1 from 12.5, 1e-7 to 12.5, 1e-23
set label 1 at 12.5, 1e-24
plot 'spectrum-nonlinear.tsv' index 0 using 2:3 with points linetype 7 pointtype 13 \
         pointsize 1.4 * dot title 'initial', \
     '' index 1:4 using 2:3 with linespoints linetype 2 linewidth 0.4 pointsize 0.55 * dot \
         title 'nonlinear', \
     'spectrum-linear.tsv' index 1:4 using 2:3 with points linetype 1 pointtype 4 linewidth 1 \
         title 'linear'
unset multiplot
