# Complex matrices into vs-pack, and through the stream, vs-show and vs-cmp. SciPy, NumPy and Octave
# are the references.
load helpers

Z='1.5-2i,0+0.1i,0+0i;3+0i,0+0i,-4e-30+5i'

python() {
    system_python -c "import numpy as np, scipy.io as io, scipy.sparse as sp
z = np.array([[1.5 - 2j, 0.1j, 0], [3, 0, -4e-30 + 5j]])
$(cat)"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" && python <<'END'
for name, kind in dict(single='<c8', double='<c16', swapped='>c16').items():
    np.save(name, z.astype(kind))
np.save('fortran', np.asfortranarray(z))
np.save('real', z.real + 0j)
np.save('thin', 1j * np.eye(8))
np.savez('plain', A=z, title='text')
np.savez_compressed('packed', A=z, B=np.eye(2))
np.savetxt('saved.csv', z, delimiter=',')
np.savetxt('spaced.txt', z)
open('printed.txt', 'w').write(str(z))
open('repr.txt', 'w').write(repr(z))
io.mmwrite('array', z)
io.mmwrite('coordinate', sp.coo_matrix(z))
io.mmwrite('hermitian', np.array([[1, 2 + 3j], [2 - 3j, 4]]), symmetry='hermitian')
io.mmwrite('skew', sp.coo_matrix([[0, 2 + 3j], [-2 - 3j, 0]]), symmetry='skew-symmetric')
io.savemat('five.mat', dict(Z=z, S=sp.csc_matrix(z)), do_compression=True)
io.savemat('four.mat', dict(Z=z), format='4')
END
}

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" && ln -s "$BATS_FILE_TMPDIR"/* .
}

# packs VALUE ROWS
packs() {
    local found
    found=$(vs-pack A="$1" | vs-show A --csv --digits 15 | paste -sd ';')
    echo "$1 gave $found"
    [[ $found == "$2" ]]
}

# block TYPE HEADER LINE...: a block A in Octave's text.
block() {
    printf '# name: A\n# type: %s\n%b' "$1" "$2"
    printf '%s\n' "${@:3}"
}

@test "complex .npy files, in any type and layout" {
    for file in single double swapped fortran; do
        packs $file.npy "$Z"
    done
    packs real.npy '1.5,0,0;3,0,-4e-30'
    vs-pack A=thin.npy | grep 'type: sparse complex matrix'
    fails 2 'is complex' vs-model -N 1 --positions double.npy
}

@test ".npz archives, compressed or not" {
    packs plain.npz "$Z"
    packs packed.npz:A "$Z"
    [[ $(vs-pack packed.npz | vs-show B --csv) == $'1,0\n0,1' ]]
    [[ $(vs-pack plain.npz 2>&1) == *'left out'*title* ]]
    head -c -30 packed.npz >short.npz
    fails 2 damaged vs-pack short.npz
    LC_ALL=C sed 's/descr/descR/' plain.npz >changed.npz
    fails 2 damaged vs-pack changed.npz
}

@test "complex tables, Matrix Market files and typed matrices" {
    for file in saved.csv spaced.txt printed.txt repr.txt array.mtx coordinate.mtx; do
        packs $file "$Z"
    done
    packs hermitian.mtx '1+0i,2+3i;2-3i,4+0i'
    packs skew.mtx '0+0i,2+3i;-2-3i,0+0i'
    for text in '[1+2i -3i]' '[1 + 2*i, -3j]' '[[1.+2.j 0. -3.j]]' '{1 + 2 I, -3*I}' "[1-2i; 3i]'" \
        '[1.0 + 2.0im -3im]' '[2-i -3]*1i'; do
        packs "$text" '1+2i,0-3i'
    done
    packs 1e-3-2e+3i 0.001-2000i
    printf '   1.0e+01 *\n\n   0.1000 +  0.2000i        0 - 0.3000i\n' >octave.txt
    packs octave.txt '1+2i,0-3i'
    vs-pack A=double.npy | vs-show A --csv --digits all >shown.csv
    packs shown.csv "$Z"
    fails 2 'two ways' vs-pack A='[1.5 -2.5j]'
}

@test "complex MAT files, in and out" {
    [[ $(vs-pack five.mat 2>&1) != *'libmatio was missing'* ]] || skip 'built without libmatio'
    for variable in five.mat:Z five.mat:S four.mat; do
        packs $variable "$Z"
    done
    vs-pack A=double.npy | vs-show A -o part.npy --columns 2:3
    { vs-pack A=double.npy && block 'sparse complex matrix' \
        '# nnz: 2\n# rows: 3000\n# columns: 3000\n' '2 1 (0,1)' '1 7 (2,0)' | sed 's/: A/: S/'; } |
        vs-show -o out.mat
    python <<'END'
saved = io.loadmat('out.mat')
assert (saved['A'] == z).all() and (np.load('part.npy') == z[:, 1:]).all()
assert saved['S'].nnz == 2 and saved['S'][1, 0] == 1j and saved['S'][0, 6] == 2
END
}

@test "Octave loads complex blocks, and its own are read" {
    vs-pack Z=double.npy S=thin.npy >packed.vs
    octave-cli --eval 'load packed.vs; assert(Z, [1.5-2i, 0.1i, 0; 3, 0, -4e-30+5i]);
        assert(full(S), full(1i*eye(8))); D = diag([1i 2]); s = 2-3i; f = single(s); T = S(1:2, 1:2);
        save -text saved.txt Z S D s f T'
    vs-cmp --digits 16 packed.vs saved.txt Z S
    packs saved.txt:D '0+1i,0+0i;0+0i,2+0i'
    packs saved.txt:T '0+1i,0+0i;0+0i,0+1i'
    packs saved.txt:f 2-3i
    vs-show saved.txt | grep -E '^s +2-3i$'
    vs-show saved.txt | grep -E '^Z +2 x 3, complex, exact$'
}

@test "a damaged complex block is refused" {
    for line in '(1,2' '(1 2)' '(1,)' '(,2)' '(1,2,3)' '(1,x)' '(1,2) (3,4)' '((1,2))'; do
        block 'complex scalar' '' "$line" >damaged
        fails 2 'damaged:3: block A' vs-show damaged
    done
}

@test "vs-cmp measures both parts on one scale" {
    local shape='# rows: 1\n# columns: 2\n'
    block 'complex matrix' "$shape" '(1,0) (1e-9,1)' >a
    block 'complex matrix' "$shape" '(1,0) (2e-9,1)' >b
    block 'complex matrix' "$shape" '(1,0) (1e-9,-1)' >conjugate
    block 'complex matrix' "$shape" '(1,0) 2' >flat
    for scale in local largest entry; do
        [[ $(vs-cmp --digits 9 --scale $scale a b) == 'A '*' 9 digits' ]]
    done
    run -1 vs-cmp a conjugate
    [[ $output == *'differs most at (1,2)'* ]]
    vs-pack A='[1 2]' | vs-cmp - flat
}
