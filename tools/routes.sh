# The ways to make $VENV, sourced by environment.sh: dolfinx from the active environment, the wheel, or conda.
# A route that cannot work sets REASON and fails, and whatever it made is removed.

WHEEL_GLIBC=34 # 2.34, from the tag of the dolfinx wheel
GMSH_LIBRARIES="libGLU.so.1 libGL.so.1 libXcursor.so.1 libXinerama.so.1 libXft.so.2 libgomp.so.1"
GMSH_PACKAGES="libglu1-mesa libgl1 libxcursor1 libxinerama1 libxft2 libgomp1"

take_a_route() {
    local reasons="" route
    UNFINISHED=yes
    for route in active wheel conda; do
        rm -rf "$VENV"
        if "from_$route" && test_environment; then
            echo "$ROOT" >"$VENV/root"
            UNFINISHED=""
            return
        fi
        reasons="$reasons
  $route: $REASON"
    done
    [ ! -s "$LOG" ] || reasons="$reasons
Details are in $LOG."
    fail "no way to set up has worked:$reasons
Mend one of these and run this again. Any machine can use conda (https://conda-forge.org/download), or a container:
see docs/install.md."
}

refuse() {
    REASON="$*"
    return 1
}

from_active() {
    is_recent python3 && python3 -c 'from mpi4py import MPI; import dolfinx.fem.petsc
assert dolfinx.__version__.startswith("0.11") and dolfinx.default_scalar_type is dolfinx.default_real_type' \
        >/dev/null 2>&1 || refuse "python3 has no dolfinx 0.11 with real numbers, or is older than 3.12" || return
    note "using dolfinx from $(command -v python3)"
    make_venv python3 && logged python3 "$ROOT/tools/lend_environment.py" "$VENV" && install_packages &&
        { "$PYTHON" -c 'import gmsh' 2>/dev/null || has_gmsh_libraries "$PYTHON"; } && has_compiler
}

from_wheel() {
    local base pythons glibc reasons=""
    [ "$(uname -sm)" = "Linux x86_64" ] || refuse "it is for x86-64 Linux, and this is $(uname -sm)" || return
    glibc=$(getconf GNU_LIBC_VERSION 2>/dev/null) || glibc="no glibc"
    [[ $glibc =~ ^glibc\ 2\.([0-9]+) ]] && [ "${BASH_REMATCH[1]}" -ge $WHEEL_GLIBC ] ||
        refuse "it needs glibc 2.$WHEEL_GLIBC or later, and this system has $glibc" || return
    pythons=$(find_pythons)
    [ -n "$pythons" ] || refuse "it needs Python 3.12 or later, and none was found" || return
    has_gmsh_libraries "$(head -n 1 <<<"$pythons")" && has_compiler || return
    # Which Pythons the pinned versions have wheels for is left to pip, which finds out before it installs anything.
    while read -r base <&3; do
        rm -rf "$VENV"
        note "installing the pinned packages for $("$base" -V)"
        has_headers "$base" && make_venv "$base" && touch "$VENV/from-wheel" && install_packages && return
        reasons="${reasons:+$reasons; }with $("$base" -V), $REASON"
    done 3<<<"$pythons"
    refuse "$reasons. The pinned versions are tested with Python 3.12"
}

from_conda() {
    local conda
    # An activated conda is a function of the user's shell, which a script knows only by these variables.
    conda=$(command -v mamba || command -v micromamba || command -v conda || echo "${MAMBA_EXE:-${CONDA_EXE:-}}")
    [ -n "$conda" ] || refuse "none of conda, mamba and micromamba was found" || return
    note "installing from conda-forge with $conda, which can take ten minutes"
    # Older versions of conda have no --yes here.
    logged "$conda" env create --prefix "$VENV" --file "$ROOT/environment.yml" < <(yes 2>/dev/null) && install_packages
}

is_recent() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 12))' >/dev/null 2>&1; }

# Each once, the oldest first. pyenv's shims exist for every version but fail unless selected, so each is tried.
find_pythons() {
    local versions="${PYENV_ROOT:-$HOME/.pyenv}/versions" candidate
    for candidate in python3.1{2..9} "$versions"/3.1[2-9]*/bin/python python3; do
        "$candidate" -c 'import os, sys
assert sys.version_info >= (3, 12)
print(sys.version_info[1], os.path.realpath(sys.executable))' 2>/dev/null || true
    done | sort -s -n -k 1,1 | awk '!seen[$0]++' | cut -d ' ' -f 2-
}

make_venv() {
    logged "$1" -m venv "$VENV" || refuse "Python cannot make a venv; on Debian or Ubuntu run: sudo apt-get install python3-venv"
}

has_gmsh_libraries() {
    # shellcheck disable=SC2086
    "$1" -c 'import ctypes, sys; list(map(ctypes.CDLL, sys.argv[1:]))' $GMSH_LIBRARIES 2>/dev/null ||
        install_system $GMSH_PACKAGES ||
        refuse "gmsh lacks system libraries; on Debian or Ubuntu run: sudo apt-get install $GMSH_PACKAGES"
}

has_compiler() {
    local compiler=${CC:-cc}
    command -v "${compiler%% *}" >/dev/null || install_system gcc libc6-dev ||
        refuse "dolfinx needs a C compiler; on Debian or Ubuntu run: sudo apt-get install gcc python3-dev"
}

has_headers() {
    local test='import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")'
    "$1" -c "$test" 2>/dev/null || { [[ $1 = /usr/bin/* ]] && install_system "${1##*/}-dev"; } ||
        refuse "Python.h is missing; on Debian or Ubuntu run: sudo apt-get install python3-dev"
}

install_packages() {
    local wanted
    if [ -e "$VENV/from-wheel" ]; then
        # Without a wheel pip would compile for minutes, and most likely fail.
        pip_install --only-binary :all: -r "$ROOT/tools/requirements-run.txt" || return
    else
        # Pins would replace libraries that this dolfinx was built against, so add only what is absent or too old.
        wanted=$("$PYTHON" "$ROOT/tools/missing_requirements.py" 2>&1) || refuse "$wanted" || return
        # shellcheck disable=SC2086
        [ -z "$wanted" ] || pip_install $wanted || return
    fi
    pip_install --no-deps --editable "$ROOT" || return
    # As pip does for a wheel. Where Python may not write bytecode, each run would otherwise parse the source again.
    "$PYTHON" -m compileall -q "$ROOT"/{inputs,meshes,solvers,postprocess,pipeline} >/dev/null 2>&1 || true
}

test_environment() {
    note "compiling the kernels"
    PATH="$VENV/bin:$PATH" logged "$PYTHON" -P -m striation doctor
}
