eval page(4.5, 3.4)
set xlabel 'index {/:Italic n}′, by increasing size'
set ylabel 'eigenvalue λ'
set xrange [0:32.5]
set yrange [-4.5:4.5]
set xtics 4
set xzeroaxis linestyle GUIDE
set key top left

by_magnitude(name) = '< '.block_command('poles.vs', name). \
    " | awk '{ print ($1 < 0 ? -$1 : $1), $1 }' | LC_ALL=C sort -g -k 1,1 -k 2,2"

plot by_magnitude('poles_open') using ($0 + 1):2 with points linetype 1 pointtype 6 \
         pointsize 1.5 * dot linewidth 1 title 'open loop', \
     by_magnitude('poles_closed') using ($0 + 1):2 with points linetype 2 pointsize 0.8 * dot \
         title 'closed loop'
