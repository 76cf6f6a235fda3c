load ../tools/helpers

@test "the tarball installs tools, pages and pipelines that outlive the source, in a folder with a space" {
    make -s -C "$ROOT" dist BUILD="$PWD"
    tar -xzf vortex-sheet-*.tar.gz
    local prefix="$PWD/my tools"
    make -s -C vortex-sheet-*/ -j2 install PREFIX="$prefix" CFLAGS=-O0
    rm -r vortex-sheet-*
    PATH=$prefix/bin:/usr/bin:/bin
    vs-model -N 31 --pairs 64 | vs-rank | vs-care | vs-gain | vs-simulate | vs-energy >run.vs
    near "$(value energy 1 2 <run.vs)" 0.06283185307 1e-6
    [[ $(value outcome <run.vs) == finished && -f $prefix/share/man/man5/vs-stream.5 ]]
    make -s -f "$prefix/share/vortex-sheet/pipelines/Makefile" poles
    [[ -s build/figures/poles.png ]]
}

@test "DESTDIR stages an installation, and uninstall removes it" {
    local settings=(-s -C "$ROOT" DESTDIR="$PWD/a stage" PREFIX=/opt/vs)
    make "${settings[@]}" install
    "a stage/opt/vs/bin/vs-model" --version
    [[ -s "a stage/opt/vs/share/bash-completion/completions/vs-care" ]]
    [[ -s "a stage/opt/vs/share/zsh/site-functions/_vs-care" ]]
    make "${settings[@]}" uninstall
    [[ -z $(find . -type f) ]]
}
