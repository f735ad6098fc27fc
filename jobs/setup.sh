# shellcheck shell=bash
# What every script here shares: messages, and installing and building what it needs. Source it.

root=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
venv=$build/venv

# Each need is looked for the way the build would find it, so a cluster's modules count, and its
# Debian package is installed only if that fails. How to look: `command` on PATH, `compiler` in CXX
# or on PATH, `python` module or `include` file, `file` pattern, `cmake` package, `header` on
# CMake's search path, or `mpi` header.
#  purpose  package               how      name
needs="
   run      cmake                 command  cmake
   run      make                  command  make
   run      g++                   compiler c++
   run      python3-venv          python   ensurepip
   run      libopenmpi-dev        mpi      mpi.h
   run      libhdf5-openmpi-dev   cmake    HDF5
   run      libyaml-cpp-dev       cmake    yaml-cpp
   run      libfmt-dev            cmake    fmt
   run      libspdlog-dev         cmake    spdlog
   run      libcli11-dev          cmake    CLI11
   run      nlohmann-json3-dev    cmake    nlohmann_json
   wide     libhwy-dev            cmake    hwy
   control  python3-dev           include  Python.h
   wheel    libhdf5-dev           command  h5cc
   launch   openmpi-bin           command  mpirun
   test     librandom123-dev      header   Random123/philox.h
   test     libgtest-dev          cmake    GTest
   test     libgmock-dev          header   gmock/gmock.h
   test     librapidcheck-dev     cmake    rapidcheck
   test     libbenchmark-dev      cmake    benchmark
   browser  chromium              command  chromium
   sumo     sumo                  command  netconvert
   slurm    slurmctld             command  slurmctld
   slurm    slurmd                command  slurmd
   slurm    slurm-client          command  sbatch
   slurm    munge                 command  munged
   nodes    libfuse3-dev          header   fuse3/fuse_lowlevel.h
   nodes    iproute2              command  ip
   simgrid  libsimgrid-dev        command  smpirun
   clang    clang                 command  clang++
   clang    libomp-dev            file     /usr/lib/llvm-*/lib/clang/*/include/omp.h
   clang    libclang-rt-dev       file     /usr/lib/llvm-*/lib/clang/*/lib/linux/libclang_rt.asan-*
   lint     clang-format          command  clang-format
   lint     clang-tidy            command  run-clang-tidy
   lint     shellcheck            command  shellcheck
"

say() { printf '==> %s\n' "$*" >&2; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# For bad input, with the status that Kilopost gives it.
refuse() {
  printf 'error: %s\n' "$*" >&2
  exit 2
}

# The comment that opens the running script.
usage() { sed -n '2,/^set /s/^# \?//p' "$0"; }

# has_word WORD ARGUMENT...
has_word() {
  local argument
  for argument in "${@:2}"; do
    if [[ $argument == "$1" ]]; then return 0; fi
  done
  return 1
}

asks_for_help() { has_word -h "$@" || has_word --help "$@"; }

builds_wide_kernels() {
  [[ $(uname -m) == x86_64 ]] &&
    ! grep -qsiE '^KILOPOST_WIDE:\w+=(OFF|NO|FALSE|0)$' "$build/CMakeCache.txt"
}

# wanted PURPOSE...: the rows of the table that serve those purposes, as "package how name".
wanted() {
  local purpose row
  if has_word run "$@" && builds_wide_kernels; then set -- "$@" wide; fi
  while read -r purpose row; do
    if [[ -n $purpose && " $* " == *" $purpose "* ]]; then echo "$row"; fi
  done <<<"$needs"
}

can_include() { "$1" -E -x c++ - <<<"#include <$2>"; }

missing_tools() {
  local package how name
  while read -r package how name; do
    case $how in
      command) PATH=$PATH:/usr/sbin command -v "$name" ;;
      compiler) read -r name _ <<<"${CXX:-$name}" && command -v "$name" ;;
      # CMake stops with an error where MPI's compiler wrappers are there without its headers.
      mpi) can_include mpicxx "$name" || can_include "${CXX:-c++}" "$name" ;;
      file) compgen -G "$name" ;;
      python) python3 -c "import $name" ;;
      include) [[ -f $(python3 -c 'import sysconfig as s; print(s.get_path("include"))')/$name ]] ;;
      *) true ;;
    esac >/dev/null 2>&1 || echo "$package"
  done < <(wanted "$@")
}

missing_libraries() {
  local probe=$build/probe package how name
  rm -rf "$probe"
  mkdir -p "$probe"
  {
    echo 'cmake_minimum_required(VERSION 3.22)'
    echo 'project(probe C CXX)'
    echo 'set(HDF5_PREFER_PARALLEL ON)'
    while read -r package how name; do
      case $how in
        cmake) echo "find_package($name QUIET)" ;;
        header) echo "find_path(${name}_FOUND $name)" ;;
        *) continue ;;
      esac
      echo "if(NOT ${name}_FOUND OR (\"$name\" MATCHES HDF5"
      echo '                         AND NOT (HDF5_IS_PARALLEL OR HDF5_PROVIDES_PARALLEL)))'
      echo "  message(STATUS \"missing $package\")"
      echo 'endif()'
    done < <(wanted "$@")
  } >"$probe/CMakeLists.txt"
  cmake -S "$probe" -B "$probe" >"$probe/log" 2>&1 ||
    fail "CMake could not look for the libraries; see $probe/log"
  sed -n 's/^-- missing //p' "$probe/log"
}

# install_packages "PACKAGE..."
install_packages() {
  local packages sudo=()
  read -r -d '' -a packages <<<"$1" || true
  ((${#packages[@]})) || return 0
  if [[ $(mpirun --version 2>&1) == *HYDRA* ]]; then packages=("${packages[@]/openmpi/mpich}"); fi
  local advice="these are missing (by their Debian names): ${packages[*]}
Install them or load their modules (CMAKE_PREFIX_PATH is searched), then run this again."
  command -v apt-get >/dev/null || fail "$advice"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "$advice"
    sudo=(sudo)
  fi
  say "Installing ${packages[*]}"
  # One unreachable source fails the update, although the others may have all that is needed.
  "${sudo[@]}" apt-get update -qq || true
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${packages[@]}" || fail "$advice"
}

# install_missing PURPOSE...: tools first, since CMake and a compiler look for the libraries.
install_missing() {
  local missing
  missing=$(missing_tools "$@")
  install_packages "$missing"
  missing=$(missing_libraries "$@")
  install_packages "$missing"
}

# install_if_possible PURPOSE...: for needs whose tests say that they were skipped without them.
install_if_possible() {
  local missing
  missing=$(missing_tools "$@" && missing_libraries "$@")
  [[ -n $missing ]] || return 0
  # What can be done without is worth neither a password nor an error message.
  if ((EUID == 0)) || sudo --non-interactive true 2>/dev/null; then
    if (install_packages "$missing"); then return 0; fi
  fi
  say "Going on without ${missing//$'\n'/ }: what needs them will be skipped"
}

# configure_build [CMAKE OPTION]...
configure_build() {
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  if [[ $venv == "$build/venv" && -e $venv/bin/pybind11-config ]]; then
    set -- -DKILOPOST_PYTHON="$venv/bin/python" "$@"
  fi
  cmake -S "$root" -B "$build" --log-level=WARNING "$@"
}

# build_program [CMAKE OPTION]...
build_program() {
  say "Building $build/kilopost"
  configure_build "$@"
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}

# require_python INTERPRETER: one that the package's pyproject.toml accepts.
require_python() {
  local least
  least=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' "$root/postprocess/pyproject.toml")
  "$1" -c "import sys; sys.exit(sys.version_info < (${least//./, }))" ||
    fail "Python $least or newer is needed, and $1 is: $("$1" --version 2>&1)
Install one or load its module, then run this again."
}

# install_python EXTRA: build/venv with the package, and an extra of its pyproject.toml.
install_python() {
  local project=$root/postprocess stamp=$venv/installed-$1.toml
  if ! ("$venv/bin/pip" --version && require_python "$venv/bin/python") >/dev/null 2>&1; then
    require_python python3
    python3 -m venv --clear "$venv"
  fi
  if ! cmp -s "$project/pyproject.toml" "$stamp"; then
    say "Installing the Python package into $venv"
    install_if_possible control
    rm -f "$venv/bin/kilopost"
    "$venv/bin/pip" install --quiet --disable-pip-version-check --editable "${project}[$1]"
    # Plain paths take the place of pip's import hook, which would outrank PYTHONPATH.
    local sites=("$venv"/lib/python*/site-packages)
    rm -f "${sites[0]}"/_*kilopost*.pth
    printf '%s\n' "$project" "$root/build/python" >"${sites[0]}/kilopost.pth"
    cp "$project/pyproject.toml" "$stamp"
  fi
  ln -sf ../../kilopost "$venv/bin/kilopost"
}

# run_pytest ARGUMENT...: with a worker for each core, and one more, since the SLURM tests mostly wait.
run_pytest() {
  KILOPOST=$build/kilopost PYTEST_XDIST_AUTO_NUM_WORKERS=$(($(nproc) + 1)) \
    "$venv/bin/pytest" --numprocesses=auto --maxprocesses=8 --dist=loadgroup "$@"
}

# Open MPI runs as root only when it is told twice.
allow_root_ranks() {
  if ((EUID == 0)); then export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1; fi
}

# Also lets Open MPI start two ranks on a machine with one core.
allow_local_ranks() {
  allow_root_ranks
  export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
}
