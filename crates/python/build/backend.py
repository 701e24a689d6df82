"""Maturin's build backend, after it is told where the wheel of libclang lies.

HiGHS is built with cmake and bound with libclang. Pip installs both for the build, but only cmake
is then on the path.
"""

import importlib.util
import os
import subprocess
from pathlib import Path

from maturin import (
    build_editable,
    build_sdist,
    build_wheel,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]


def point_to_libclang() -> None:
    package = importlib.util.find_spec("clang")
    if "LIBCLANG_PATH" in os.environ or package is None or package.origin is None:
        return
    os.environ["LIBCLANG_PATH"] = str(Path(package.origin).parent / "native")
    # The wheel has none of clang's own headers, such as stddef.h. The C compiler's will do.
    try:
        headers = subprocess.check_output(["cc", "-print-file-name=include"], text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return
    flags = os.environ.get("BINDGEN_EXTRA_CLANG_ARGS", "")
    os.environ["BINDGEN_EXTRA_CLANG_ARGS"] = f"{flags} '-I{headers}'"


os.environ.setdefault("MATURIN_NO_MISSING_BUILD_BACKEND_WARNING", "1")
point_to_libclang()
