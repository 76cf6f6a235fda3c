# The axes of one period of the sheet, drawn to scale.

set size ratio -1
set xrange [0:2 * pi]
set xtics ('0' 0, 'π/2' pi / 2, 'π' pi, '3π/2' 3 * pi / 2, '2π' 2 * pi)
set xlabel '{/:Italic x}'
set ylabel '{/:Italic y}' norotate
unset grid
