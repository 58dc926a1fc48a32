"""Builds the Cython kernels; everything else is in pyproject.toml."""

import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# This puts sections in vector lanes, so it is built once for every instruction set.
VECTOR_KERNELS = {"sections"}
MSVC = sys.platform == "win32"
CHECKED = os.environ.get("PAVEDP_CHECKED") == "1"

# No contraction and no fast-math: a last bit can change a plan.
FLAGS = ["/O2", "/fp:precise"] if MSVC else ["-O3", "-g0", "-ffp-contract=off"]
if not MSVC:
    FLAGS += ["-fno-trapping-math", "-fno-math-errno"]

X86_FLAGS = {
    "avx2": ["/arch:AVX2"] if MSVC else ["-mavx2"],
    "avx512": ["/arch:AVX512"] if MSVC else ["-mavx512f", "-mprefer-vector-width=512"],
}

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def kernels(source: Path) -> list[Extension]:
    """Return the extension modules built from one source file."""
    variants: dict[str, list[str]] = {"": []}
    if source.stem in VECTOR_KERNELS and sysconfig.get_platform().endswith(("x86_64", "amd64")):
        variants |= {f"_{name}": flags for name, flags in X86_FLAGS.items()}
    modules = []
    for suffix, flags in variants.items():
        module = Extension(
            f"pavedp_c._kernels.{source.stem}{suffix}",
            [source.as_posix()],
            extra_compile_args=FLAGS + flags,
        )
        modules += cythonize(
            module,
            build_dir=f"build/{'checked' if CHECKED else 'cython'}{suffix}",
            include_path=["src"],
            compiler_directives=DIRECTIVES,
        )
    return modules


if __name__ == "__main__":
    setup(
        ext_modules=[
            module for pyx in sorted(Path("src").glob("*.pyx")) for module in kernels(pyx)
        ],
        options={"build_ext": {"parallel": os.cpu_count()}},
    )
