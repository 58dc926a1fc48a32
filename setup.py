"""Builds the Cython kernels; everything else is in pyproject.toml.

docs/building.md describes the PAVEDP_ switches.
"""

import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = "pavedp_c._kernels"
CORES = os.cpu_count() or 1
# These put sections in vector lanes, so they are built once for every instruction set.
VECTOR_KERNELS = {"paper", "sections"}
# Cython's memoryview code, which is most of a small kernel, is compiled once as this module.
SHARED_UTILITIES = "_cython"
MSVC = sys.platform == "win32"
CHECKED, ASAN, ABI3 = (
    os.environ.get(f"PAVEDP_{switch}") == "1" for switch in ("CHECKED", "ASAN", "ABI3")
)
# Each kind of build has its own folder, so that none reuses another's files.
BUILD = "build/" + ("checked" if CHECKED else "asan" if ASAN else "abi3" if ABI3 else "cython")

# No contraction and no fast-math: a last bit can change a plan.
if MSVC:
    FLAGS = ["/O2", "/fp:precise"]
    X86_FLAGS = {"avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
else:
    # -O3 takes a third longer to compile, for a few per cent of speed.
    FLAGS = ["-O1", "-g1"] if CHECKED or ASAN else ["-O2", "-ftree-vectorize", "-g0"]
    FLAGS += ["-ffp-contract=off", "-fno-trapping-math", "-fno-math-errno"]
    X86_FLAGS = {"avx2": ["-mavx2"], "avx512": ["-mavx512f", "-mprefer-vector-width=512"]}
# Cython's short cuts into Python objects take long to compile, and no hot loop has such objects.
PLAIN_PYTHON = ("USE_PYLONG_INTERNALS", "USE_PYLIST_INTERNALS", "UNPACK_METHODS")
SANITISER_FLAGS = ["-fsanitize=address", "-fno-omit-frame-pointer"] if ASAN else []

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "show_performance_hints": not CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
}


def is_for_x86_64_only() -> bool:
    """Whether the target, which on macOS need not be this machine, takes the x86 flags."""
    if sys.platform == "darwin" and (flags := os.environ.get("ARCHFLAGS")):
        return set(flags.split()) == {"-arch", "x86_64"}
    return sysconfig.get_platform().endswith(("x86_64", "amd64"))


def extension(name: str, sources: list[str], flags: list[str]) -> Extension:
    return Extension(
        f"{PACKAGE}.{name}",
        sources,
        extra_compile_args=FLAGS + flags + SANITISER_FLAGS,
        extra_link_args=SANITISER_FLAGS,
        define_macros=[("Py_LIMITED_API", "0x030B0000")]
        if ABI3
        else [(f"CYTHON_{name}", "0") for name in PLAIN_PYTHON],
        py_limited_api=ABI3,
    )


def variants(module: Extension) -> list[Extension]:
    """Return a module for each instruction set, all from this one's C code."""
    name, code = module.name.rpartition(".")[2], Path(module.sources[0])
    instruction_sets: dict[str, list[str]] = {"baseline": []}
    # Every instruction set has the same indices, so one is enough to check them.
    if is_for_x86_64_only() and not (CHECKED or ASAN):
        instruction_sets |= X86_FLAGS
    modules = []
    for suffix, flags in instruction_sets.items():
        # Python starts a module by the function that bears its name.
        source = code.with_stem(f"{name}_{suffix}")
        if not source.exists():
            source.write_text(
                f'#define PyInit_{name} PyInit_{source.stem}\n#include "{code.name}"\n'
            )
        modules.append(extension(source.stem, [source.as_posix()], flags))
        modules[-1].depends = [code.as_posix()]
    return modules


def kernels(sources: list[Path]) -> list[Extension]:
    """Translate these sources to C, and return the modules to compile from them."""
    translated = cythonize(
        [
            extension(SHARED_UTILITIES, [], []),
            *(extension(source.stem, [source.as_posix()], []) for source in sources),
        ],
        nthreads=CORES,
        build_dir=BUILD,
        include_path=["src"],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=f"{PACKAGE}.{SHARED_UTILITIES}",
    )
    modules = []
    # The largest go first, so that no core waits at the end.
    for module in sorted(translated, key=lambda module: -Path(module.sources[0]).stat().st_size):
        is_vector = module.name.rpartition(".")[2] in VECTOR_KERNELS
        modules += variants(module) if is_vector else [module]
    return modules


if __name__ == "__main__":
    setup(
        ext_modules=kernels(sorted(Path("src").rglob("*.pyx"))),
        options={
            "build": {"build_base": BUILD},
            "build_ext": {"parallel": CORES},
            "bdist_wheel": {"py_limited_api": "cp311"} if ABI3 else {},
        },
    )
