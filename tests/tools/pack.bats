# shellcheck disable=SC2154 # bats sets stderr
load helpers
load pack

@test "literals, files and standard input make one stream" {
    echo '5 6' >b.txt
    echo 7 | vs-pack A='[0 1; 0 0]' B=b.txt C=- r=-3.5 v="[1 2]'" >out
    [[ $(rows <out) == '0 1;0 0;5 6;7;-3.5;1;2' ]]
    [[ $(value r <out) == -3.5 && $(tail -n 1 out) == '# end' ]]
}

@test "numbers keep their text" {
    local long=0.12345678901234567890123456789012345678901234567890
    reads "$long 1e-400\n+1.50D+03 -.5d0" "$long 1e-400;1.50e+03 -.5e0"
}

@test "blocks are exact unless --digits says otherwise" {
    [[ $(vs-pack A=1.5) != *'# digits'* && $(vs-pack --digits 7 A=1.5) == *'# digits: 7'* ]]
}

@test "separators, quotes and line ends" {
    for table in '1.5 2\n3 -4' ' 1.5 \t 2 \r\n\r\n 3  -4\r\n' '1.5\t2\r3\t-4\r' '1.5,2\n3,-4\n' \
        '1.5, 2,\n3, -4,\n' '1,5;2\n3;-4' '1.5;2;\n3;-4;' '"1,5","2"\n"3","-4"' '1,5\t2\n3\t-4' \
        ',1.5,2,,\n,,,,\n,3,-4,,' '\t1.5 2\n\t3 -4' 'sep=;\n1,5;2\n3;-4' \
        '# one\n1.5 2 % two\n% three\n3 -4 # four\n\x1a'; do
        reads "$table" '1.5 2;3 -4'
        [[ ! -s notes ]]
    done
    reads '1,2\n3,4' '1 2;3 4'
    reads '"1,234.5",2' '1234.5 2'
    reads '1.234,5;1.000' '1234.5 1000'
    reads '1\xc2\xa0234,5;2' '1234.5 2'
}

@test "encodings and the minus sign" {
    reads '\xef\xbb\xbf1 \xe2\x88\x922e\xe2\x88\x923' '1 -2e-3'
    reads '\xff\xfe1\0\t\0\x12\x222\0\r\0\n\0' '1 -2'
    reads '\xfe\xff\x001\0 \x002' '1 2'
    reads '1\0 \x002\0' '1 2'
    reads '\xef\xbc\x91\n2' '1;2'
    reads 'Gr\xf6\xdfe \x96 A\n1 2' '1 2'
    grep -q 'Größe' notes
}

@test "a title, a header and an index are skipped with a note" {
    reads 'Plant 3,,\n\nx,y,"z, m"\n1,2,3\n4,5,6' '1 2 3;4 5 6'
    grep -q 'table:1: skipped a title' notes
    grep -q 'table:3: skipped a header' notes
    reads '\x60\x60\x60csv\nx,y\n-,-\n1,2\n\x60\x60\x60' '1 2'
    reads '2x2 matrix\n1 2\n3 4' '1 2;3 4'
    for table in ',a,b\n0,1.5,2\n1,3,4' ',0,1\n0,1.5,2\n1,3,4' '\ta\tb\nx\t1.5\t2\ny\t3\t4' \
        ',a,b\n-,m,-\n0,1.5,2\n1,3,4' \
        '"a" "b"\n"1" 1.5 2\n"2" 3 4' '     a  b\n0  1.5  2\n1  3    4'; do
        reads "$table" '1.5 2;3 4'
        grep -q index notes
    done
}

@test "MATLAB's, NumPy's and JSON's brackets" {
    for table in 'A = [1, 2; ...\n 3, 4];' '% plant\nA = [ % rows\n1 2\n3 4\n];' '[1 ...\n2;3 4]' \
        '[[1 2]\n [3 4]]' '[[1\n  2]\n [3\n  4]]' 'array([[1, 2],\n  [3, 4]],\n  dtype=int32)' \
        'A = np.array([[1,2],[3,4]])' '[\n [\n  1,\n  2\n ],\n [\n  3,\n  4\n ]\n]'; do
        reads "$table" '1 2;3 4'
    done
    reads 'array([1., 2.,\n       3., 4.])' '1. 2. 3. 4.'
    refuses '[[1 2 ... 8 9]\n [1 2 ... 8 9]]' 1 'left out'
    refuses '[[1 2]\n ...\n [3 4]]' 2 'left out'
    refuses '[1, 2,\n 3, 4]' 1 'two ways'
    refuses '[1 2;\n3 4' 2 truncated
    refuses '[1 2;\n3]' 2 ragged
    refuses '[1,,2]' 1 hole
    refuses '[1 x]' 1 'not a number'
    refuses '[1 2] 3' 1 'expected an operator'
    refuses 'A = [1 2]\nB = [3 4]' 2 follows
    refuses 'inv([1 2])' 1 square
    refuses '[[[1]]]' 1 nest
}

@test "Matrix Market" {
    local banner='%%MatrixMarket matrix'
    reads "$banner array real general\n% by columns\n2 2\n1\n2\n3\n4" '1 3;2 4'
    reads "$banner array real symmetric\n2 2\n1\n2\n3" '1 2;2 3'
    reads "$banner array real skew-symmetric\n2 2\n-5" '0 5;-5 0'
    reads "$banner coordinate integer symmetric\n2 2 2\n2 1 7\n2 2 1" '0 7;7 1'
    reads "$banner coordinate pattern general\n2 2 1\n1 2" '0 1;0 0'
    refuses "$banner coordinate real general\n2 2 2\n1 2 1\n1 2 0" 4 twice
    refuses "$banner coordinate real general\n2 2 1\n3 1 1" 3 outside
    refuses "$banner array real general\n2 1\n1\n" 3 truncated
    refuses "$banner array real general\n1 1\n1\n2" 4 'more entries'
    reads '%MatrixMarket matrix array unsigned-integer general\n2 1\n1\n2' '1;2'
    refuses "A title\n$banner coordinate real general\n3 3 1\n1 1 5" 2 'first line'
    printf '3 3 1\n1 1 5\n' >bare.mtx
    [[ $(vs-pack A=bare.mtx 2>&1) == *'no Matrix Market banner'* ]]
}

@test "damage is refused with its line" {
    refuses '1 2\n3\n' 2 ragged
    refuses '1,2,3\n4,,6' 2 hole
    refuses '1,2,3\n4,5,' 2 hole
    refuses '1\t\t3\n\t5\t6' 1 hole
    refuses 'a,b,c\n1,2,\n3,4,' 2 hole
    refuses ',0,1\n1,2,3' 1 hole
    refuses '1 2\r\n3 NaN\r\n' 2 NaN
    refuses '1,2\n#N/A,4\n5,6' 2 '#N/A'
    refuses '1;5 %\n2;6 %' 1 '5 %'
    refuses '1 2\n3 4\ntotal 6' 3 total
    refuses '# only this' 1 'no numbers'
    refuses '# name: A\n# type: sparse matrix\n1 1 5' 2 Octave
}

@test "a slip in the first row does not make it a header" {
    for table in '1 x 3\n4 5 6' 'x,2,3\n4,5,6' 'NaN NaN\n1 2' 'O.5\n1.5' '1.2.3\n4' '"1,2\n3,4' \
        '1 2 3\n4,5,6\n7,8,9'; do
        refuses "$table" 1 'not a number'
    done
}

@test "what could be read two ways is refused until an option settles it" {
    refuses '1,234\n5,678' 1 'two ways'
    reads '1,234\n5,678' '1 234;5 678' --separator comma
    reads '1,234\n5,678' '1.234;5.678' --decimal comma
    reads '1,234\n5,678' '1234;5678' --separator space --decimal point
    reads 'a,b\n1,234\n5,678' '1 234;5 678'
    refuses '1,5\n0,05' 2 'two ways'
    refuses '1,25E-03\n2,5E+00' 1 'two ways'
    refuses 'x,y\n1,5,2,5' 2 'two ways'
    refuses '1,5 2,5' 1 'two ways'
    reads '1,5 2,5' '1.5 2.5' --decimal comma
    refuses '1,234\t5' 1 'two ways'
    refuses '1.234;5' 1 'two ways'
    refuses '"1,234",0.5' 1 'two ways'
    refuses '0,5;1,5\n2.5;3' 2 unlike
    refuses '0,1\n0.0,1.0\n2.0,3.5' 1 'two ways'
    reads '0,1\n0.0,1.0\n2.0,3.5' '0 1.0;2.0 3.5' --skip 1
    reads '0,1\n-2.5,-0.5' '0 1;-2.5 -0.5'
}

@test "input past the limits is refused at once" {
    local banner='%%MatrixMarket matrix array real general'
    fails 2 'not text' timeout 20 vs-pack A=/dev/zero
    for line in 1 '' '# comment' '['; do
        fails 2 'standard input' timeout 20 vs-pack A=- < <(yes "$line")
    done
    fails 2 limit timeout 20 vs-pack A=- < <(yes 1 | tr -d '\n')
    refuses "$banner\n1000000 1000000\n1" 2 limit
    refuses "$banner\n99999999999999999999999 1\n1" 2 limit
    refuses '1e999999999999' 1 limit
}

@test "wrong usage" {
    fails 2 'nothing to pack' vs-pack
    fails 2 NAME=FILE vs-pack table.csv
    fails 2 'name of a block' vs-pack 2A=1
    fails 2 twice vs-pack A=1 A=2
    fails 2 'cannot open missing' vs-pack A=missing
    fails 2 'cannot read' vs-pack A=.
}

@test "a file's name cannot forge a line of the stream" {
    local name=$'x\n# name: B\n# type: scalar\n1\n# end'
    echo 5 >"$name"
    [[ $(vs-pack A="$name" | vs-show) =~ ^A\ +5$ ]]
}

@test "a line that may hold data is not skipped as a title" {
    for table in 'a b 1\n1 2 3' 'A = 1 2\n3 4' 'first row 1 2\n3 4' 'B = 1\n2\n3' 'pi pi/2\n1 2' \
        'TRUE FALSE\n1 0' 'sqrt(2) exp(1)\n1 2' '-k/m -c/m\n0 1' '\xc2\xbd \xe2\x88\x9e\n1 2' \
        '\xe2\x82\xac1,\xe2\x82\xac2\n3,4' 'scale factor 1000\n1 2\n3 4' 'K (x 1e3)\n1,2\n3,4' \
        'A = k *\n1 2\n3 4' '1 2 the first row\n3 4' '1 2 // top row\n3 4' 'row one 1 2 in m\n3 4' \
        '1,2,see,the,note\n3,4' '1, 2 the first row\n3 4' '| 1 | 2 |\n3 4' '1 & 2 \\\\\n3 4' \
        '0.5 kg per m\n0.25' '5 is the first value\n6'; do
        refuses "$table" 1 'not a number'
    done
    for table in 'k = 2;\nA = [1 2]' 'x 3 4\n[1 2]' 'A = B * ...\n[1 2]'; do
        refuses "$table" 1 'may hold data'
    done
    for title in 'Test case 1' 'Table 2: gains at Re = 1.5e4, run of 2024-01-31' 'N = 5' \
        '3 x 3 matrix' '1000\xc3\x971000 corner' '**Table 1**' '------'; do
        warns "$title\n1 2 3\n4 5 6" '1 2 3;4 5 6' 'skipped a'
    done
    warns '2 x 1 input matrix\n0\n1' '0;1' 'skipped a'
}

@test "numbers that Python and JSON wrap keep every digit" {
    local long=0.1234567890123456789012345
    for table in "[[\"$long\", \"-2\"]]" "matrix(\n[['$long', '-2']])" "[[mpf('$long'), mpf('-2')]]" \
        "[np.float64($long), np.int64(-2)]" "[Decimal('$long'), -2]"; do
        silently "$table" "$long -2"
    done
    refuses '[["1,5", "2"]]' 1 'not a number'
    refuses '[["n/a", "2"]]' 1 'not a number'
}

@test "a value that is not evaluated gets a way out" {
    fails 2 'the name m is not known' vs-pack R='2*m'
    fails 2 'cannot open 2024-01-31' vs-pack R=2024-01-31
    fails 2 'decimal point' vs-pack R=0,5
}

@test "block comments" {
    for table in '1 2\n%{\n5 6\n  %{\n7 8\n  %}\n9 9\n%}\n3 4' '[1 2\n#{\n5 6\n#}\n3 4]' \
        '[1 2\n#= old\n5 6\n=#\n3 4]' '(* old:\n5 6 *)\n(* new *)\n{{1, 2}, {3, 4}}' \
        '%{ only this line\n1 2\n3 4' '#=====\n1 2\n3 4'; do
        silently "$table" '1 2;3 4'
    done
    refuses '1 2\n%{\n3 4' 3 'never closed'
}

@test "the index of R and pandas is dropped where the header shows it" {
    for table in 'V1 V2\n1 1.5 2\n2 3 4' 'a,b\n1,1.5,2\n2,3,4' 'a,b\n0,1.5,2\n1,3,4' \
        'a b\nr 1.5 2\ns 3 4' '    a b\n3 1.5 2\n7   3 4' '     0  1\n0  1.5  2\n1    3  4' \
        '   mass 1  mass 2\n0     1.5       2\n1       3       4' '     a b\n1: 1.5 2\n2:   3 4' \
        '      a  b\nid        \n0   1.5  2\n1     3  4' '"","V1","V2"\n"1",1.5,2\n"2",3,4' \
        '# A tibble: 2 x 2\n      a     b\n  <dbl> <dbl>\n1   1.5     2\n2     3     4' \
        '"";"a";"b"\n"1";1,5;2\n"2";3;4' ',a,b\n2024-01-01,1.5,2\n2024-01-02,3,4' \
        ',a,b\n0.0,1.5,2\n1.0,3,4' '0,1\n0,1.5,2\n1,3,4' '    \xce\xb1 \xce\xb2\n1 1.5 2\n2   3 4'; do
        warns "$table" '1.5 2;3 4' 'an index'
    done
    warns '  V1\n1  5\n2  6' '5;6' 'an index'
    warns '"x"\n"1" 5\n"2" 6' '5;6' 'an index'
    warns '     0\n0  1.5' '1.5' 'an index'
}

@test "a column that may hold data is kept, or the table is refused" {
    warns 'State matrix\n1 0 0\n2 1 0' '1 0 0;2 1 0' title
    warns 'my data\n1 2 3\n4 5 6' '1 2 3;4 5 6' title
    warns '  A\n1 2\n3 4' '1 2;3 4' title
    warns 'Q\n1 2\n2 5' '1 2;2 5' 'may be an index'
    warns 'index,a\n0,5\n1,6' '0 5;1 6' 'may be an index'
    warns '0,1.5,2.0\n1,3.0,4.5' '0 1.5 2.0;1 3.0 4.5' 'may be an index'
    silently '0,1.5,2.0\n1,3.0,4.5' '0 1.5 2.0;1 3.0 4.5' --no-index
    for table in 'a b\n1 5 6\n2 7 8' ',a,b\n0.5,5,6\n1.5,7,8' 'a\tb\n3\t5\t6\n9\t7\t8'; do
        refuses "$table" 2 'may be an index'
        reads "$table" '5 6;7 8' --index
    done
    refuses 'V1,V2\n1,5,\n2,7,' 2 'may be an index'
    warns 'state,a,b\n0,5,6\n1,7,8' '0 5 6;1 7 8' 'may be an index'
    warns '0,5,6,7\n1,8,9,1\n2,3,4,5' '0 5 6 7;1 8 9 1;2 3 4 5' 'may be an index'
    silently '0,1,0\n1,0,0' '0 1 0;1 0 0'
    refuses 'state,a,b\nx,5,6\nv,7,8' 2 --index
    silently '0.0,1.5\n1.0,2.0' '0 1.5;1.0 2.0'
    reads 'a b\n1 5 6\n2 7 8' '5 6;7 8' --header
    reads 'a b\n1 5 6\n2 7 8' '1 5 6;2 7 8' --no-index
    reads 'state,a,b\nx,5,6\nv,7,8' '5 6;7 8' --index
    reads 'x 5 6\nv 7 8' '5 6;7 8' --index
}

@test "a first row 0 1 2 is data, with a word where it may be a header" {
    for table in '0 1\n0 0' '0,1\n0,0' '0\n1' '0\n0\n1' '0\n0.5' '0,1\n-2.5,-0.5' '0 1 2\n3 4 5' \
        '0 1 2\n1 0 1\n2 1 0' '0 1 0\n0 0 1\n1.0 2.0 3.0'; do
        silently "$table" "$(printf '%b' "$table" | tr ',\n' ' ;')"
    done
    for table in '0 1\n1 2\n3 4' '0\n1.0' '0\n1.5\n2.5' '0,1\n1,2.0\n3,4.0\n5,6.5' \
        '0,1,2\n1.5,2.5,3.5' '0 1 2 3 4 5\n1 1 1 1 1 1'; do
        all=$(printf '%b' "$table" | tr ',\n' ' ;')
        warns "$table" "$all" 'the first row may be a header'
        silently "$table" "$all" --no-header
        warns "$table" "${all#*;}" 'skipped a header' --header
    done
    refuses '0,1\n0.0,1.0\n2.0,3.5' 1 --no-header
    fails 2 'may be a header' vs-pack --strict A="$DATA/saved/pandas-int-noindex.csv"
}

@test "--header takes one line and no more" {
    reads 't,0.5,1\n1,2,3' '1 2 3' --header
    reads 'x,y\n1,2\n3,4' '1 2;3 4' --header
    reads 'x (m) y (m)\n1 2\n3 4' '1 2;3 4' --header
    reads 'A title\n0,1\n1,2\n3,4' '1 2;3 4' --header
    reads ',1,2\n1,5,6\n2,7,8' '5 6;7 8' --header
    reads '9\n7,8\n1,2' '1 2' --header --skip 1
    refuses 'x,y\n1,2' 1 'not a number' --no-header
    fails 2 'does not go with' vs-pack --header --no-header A=1
}

@test "what MATLAB and Octave print" {
    reads 'A =\n\n   1.0e-03 *\n\n    0.5000   -2.0001\n         0    1.0000' '0.0005 -0.0020001;0 0.001'
    reads '>> A\nA =\n  Columns 1 through 2\n 1 2\n 4 5\n  Column 3\n 3\n 6' '1 2 3;4 5 6'
    reads 'Common scale factor is 100\n Columns 1 and 2:\n 1 2\n Columns 3 and 4:\n 3 4.5' '100 200 300 450'
    reads 'S =\nCompressed Column Sparse (rows = 2, cols = 3, nnz = 1 [17%])\n  (2, 1) -> 2.5' '0 0 0;2.5 0 0'
    reads 'Column 1\n5\n6' '5;6' --header
    silently 'R = 0.50' 0.50
    refuses ' Columns 1 through 2\n 1 2\n Columns 5 through 6\n 3 4' 3 missing
    refuses ' Columns 1 through 2\n 1 2\n 3 4\n Column 3\n 5' 5 truncated
    refuses '1.0e+03 *\n1 2\n1.0e+02 *\n3 4' 3 follows
}

@test "what Julia prints" {
    local times='\xc3\x97' dot='\xe2\x8b\x85'
    silently "2${times}2 Diagonal{Int64, Vector{Int64}}:\n 1  $dot\n $dot  2" '1 0;0 2'
    silently " $dot  $dot\n 1.0  $dot" '0 0;1.0 0'
    silently '2-element Vector{Rational{Int64}}:\n 1//2\n  3' '0.5;3'
    reads "julia> A = [1 2; 3 4]\n2${times}2 Matrix{Int64}:\n 1  2\n 3  4" '1 2;3 4'
    refuses "3${times}2 Matrix{Int64}:\n 1  2\n 3  4" 3 'banner says 3 x 2'
    refuses "2${times}9 Matrix{Int64}:\n 1  \xe2\x80\xa6  2\n 3     4" 2 'left out'
    silently '[1; 2;;]' '1;2'
    silently '[1;; 2;; 3]' '1 2 3'
    silently 'Float32[1.5f0 2; 3 4]' '1.5 2;3 4'
    silently '[1 2;; 3 4]' '1 2;3 4'
    refuses '[1; 2;; 3]' 1 ragged
    refuses '[1 2;;\n 3 4]' 1 'two ways'
    refuses '[1 2;;; 3 4]' 1 'third dimension'
    refuses '[[1, 2] [3, 4]]' 1 'two ways'
}

@test "what R prints" {
    for table in '     [,1] [,2]\n[1,]    1    2\n[2,]    4    5\n     [,3]\n[1,]    3\n[2,]    6' \
        '     a b\n[1,] 1 2\n[2,] 4 5\n     c\n[1,] 3\n[2,] 6' \
        '  [,1] [,2] [,3]\nx    1    2    3\nv    4    5    6' '  a b c\nx 1 2 3\nv 4 5 6'; do
        reads "$table" '1 2 3;4 5 6'
    done
    silently '[1] 1.5 2\n[3] 3' '1.5 2 3'
    silently '2 x 2 sparse Matrix of class "dgCMatrix"\n        \n[1,] . .\n[2,] 3 .' '0 0;3 0'
    refuses '     [,1]\n[1,]    1\n[3,]    2' 3 missing
    refuses '     [,1]\n[1,]   NA' 2 NA
}

@test "eye, zeros, ones, diag and their multiples" {
    gives 'eye(2)' '1 0;0 1'
    gives 'eye(2, 3)' '1 0 0;0 1 0'
    gives 'zeros(2,1)' '0;0'
    gives 'ones(2)' '1 1;1 1'
    gives 'ones([1 3])' '1 1 1'
    gives "diag([1; 0; 2.50]')" '1 0 0;0 0 0;0 0 2.5'
    gives '-0.1 * eye(2)' '-0.1 0;0 -0.1'
    gives '-eye(1)' -1
    gives '0*ones(1,2)' '0 0'
    gives 'eye(2)/4*3' '0.75 0;0 0.75'
    gives '10^-400*diag(2*ones(1,2))' '2e-400 0;0 2e-400'
    gives "(1/3)*[3 6]'" '1;2'
    gives '2.*np.diag([1, 2])' '2 0;0 4'
    gives 'np.zeros(2)' '0 0'
    gives 'np.ones((2, 1), dtype=float)' '1;1'
    gives 'np.array([[1, 2]]).T / 2' '0.5;1'
    reads 'Q = 1e3 * ...\n  eye(2) ...\n / 8; % weights' '125 0;0 125'
    gives '[eye(2) ones(2, 1); 1:3] + 1' '2 1 2;1 2 2;2 3 4'
    gives 'inv([1 2; 3 4]) * diag([1 - 2], 1)' '0 2;0 -1.5'
    gives 'np.array([[1, 2]]) * np.array([[3, 4]]) @ np.ones((2, 1))' 11
    [[ $(vs-pack A='[cos(pi/2) pi]') == *'# zeros: rounded'*'# digits: 32'*'0 3.14159265358979323846'* ]]
    for text in 'eye(2.5)' 'eye(n)' 'zeros(2,2,2)' 'diag(3)' '1/eye(2)' 'np.eye(2, k=1)' \
        'np.diag([1]*3)' 'np.array(2*[1])' 'eye(0)' 'ones(100000)' 'eye(2' 'sin(pi)'; do
        fails 2 'vs-pack: A:1: ' vs-pack A="$text"
    done
}

@test "Mathematica's braces" {
    gives '{{1, 2}, {3, 4}}' '1 2;3 4'
    gives '{1/4, -1.5*^-3, 2.`}' '0.25 -0.0015 2'
    gives '2 IdentityMatrix[2]' '2 0;0 2'
    gives 'DiagonalMatrix[{1, 2}] // MatrixForm' '1 0;0 2'
    silently 'Out[3]= {{1,\n  2},\n {3, 4}}' '1 2;3 4'
    silently '{1, 2,\n 3}' '1 2 3'
    [[ $(vs-pack A='{0.3333`4., 1}') == *'# digits: 4'* ]]
    refuses '{{1, 2}, {3}}' 1 ragged
    refuses '{{1, 2]}' 1 'do not match'
}

@test "a fraction is exact if it has a finite decimal, and is labelled if not" {
    gives 1/8 0.125
    gives '[1 / 4, -3/2 2^-3 -2^2]' '0.25 -1.5 0.125 -4'
    gives '[1/3 2/3]*3' '1 2'
    gives 1/2^70 8.470329472543003390683225006796419620513916015625e-22
    silently '1/2,0.10\n-3/4,1' '0.5 0.10;-0.75 1'
    vs-pack R=1/3 Q=1 >third.vs
    [[ $(grep -c '^# digits: 32$' third.vs) == 1 && $(dense R <third.vs) =~ ^0\.3{65}$ ]]
    [[ $(vs-pack --digits 90 R=2/3 | dense R) =~ ^0\.6{92}7$ ]]
    # P = sqrt(Q R) here, and the guard digits let it keep all 32.
    vs-pack A=0 B=1 Q=1/3 R=1/3 | vs-care >solved.vs 2>notes
    [[ ! -s notes && $(value P 1 1 32 <solved.vs) =~ ^0\.3{32}$ ]]
    fails 2 'divides by zero' vs-pack R=1/0
    fails 2 limit vs-pack R=9^999999999
    refuses '1/2/2024,5' 1 'not a number'
    refuses '01/02,5' 1 'not a number'
    refuses '2*3 (4)' 1 'not a number'
    mkdir 1 && echo 7 >1/4
    gives 1/4 7
}

@test "a script gets the way through Octave" {
    printf 'm = 2;\nA = [0 1; 0 0];\nB = [0; 1/m];\n' >plant.m
    fails 2 'save -text' vs-pack A=plant.m
    fails 2 'save -text' vs-pack plant.m
    printf 'function A = f(k)\n  A = k * magic(2);\nend\n' >f.m
    fails 2 'save -text' vs-pack A=f.m
}

@test "a header says which column of positions is which" {
    printf '0.5 0.25\n1.5 -0.75\n' >plain
    vs-model -N 1 --positions plain >expected.vs
    for table in 'y,x\n0.25,0.5\n-0.75,1.5' '# y x\n0.25 0.5\n-0.75 1.5' \
        ',Y (m),X (m)\n0,0.25,0.5\n1,-0.75,1.5' 'y [m] x [m]\n0.25 0.5\n-0.75 1.5' \
        'height;x_pos\n0,25;0,5\n-0,75;1,5' 'x,y\n0.5,0.25\n1.5,-0.75' \
        '# y against x\n0.5 0.25\n1.5 -0.75' 'xy,yaw\n0.5,0.25\n1.5,-0.75'; do
        printf '%b' "$table" >table
        vs-model -N 1 --positions table | vs-cmp expected.vs - actuators B
    done
}

@test "the files in data/saved give what their index says" {
    local file expect count=0
    while IFS=$'\t' read -r file expect _; do
        echo "$file: $expect"
        file=$DATA/saved/$file
        case $expect in
        '['*) vs-pack A="$file" >read.vs && agree read.vs 30 A="$expect" ;;
        'a message that '*) [[ $(vs-pack A="$file" 2>&1 >/dev/null) == *"${expect#a message that }"* ]] ;;
        'as a stream, H is [1 1]') [[ $(dense H <"$file") == '1 1' ]] ;;
        'as a stream, vs-care solves it') near "$(vs-care "$file" | value P)" 1.7320508075688772 1e-14 ;;
        'as --positions, the first column is y')
            [[ $(vs-model -N 1 --positions "$file" | value actuators 6 2) == -0.35 ]]
            ;;
        *) false ;;
        esac
        count=$((count + 1))
    done < <(tail -n +2 "$DATA/saved/index.tsv")
    ((count == 19))
}
