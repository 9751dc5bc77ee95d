"""Builds the shared library and the command into the wheel.

CC and GOARCH choose another target, as they do for make. POLARFEC_PLATFORM replaces the wheel's
platform tag, for a build that is known to deserve a wider one.
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The endings of the library and of the command on each system.
ENDINGS = {"linux": (".so", ""), "darwin": (".dylib", ""), "windows": (".dll", ".exe")}

# The platform tags for each system and GOARCH. Any other is taken to be this Python's own.
PLATFORMS = {
    ("linux", "amd64"): "linux_x86_64",
    ("linux", "arm64"): "linux_aarch64",
    ("linux", "arm"): "linux_armv7l",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
}


class Build:
    """A run of the C library's Makefile, in a folder of its own."""

    def __init__(self, root: str) -> None:
        compiler = os.environ.get("CC", "cc").split()[0]
        if missing := [tool for tool in ("go", "make", compiler) if not shutil.which(tool)]:
            raise RuntimeError(
                "building polarfec takes Go, make and a C compiler, "
                f"but the PATH has no {' and no '.join(missing)}"
            )
        self.root = root
        self.scratch = tempfile.TemporaryDirectory(prefix="polarfec-")
        self.folder = Path(self.scratch.name)
        self.system, self.cpu = self.make("target").split()[-2:]
        if self.system == "musl":
            raise RuntimeError(
                "polarfec's Python package does not work with musl, as on Alpine: Python loads the "
                "library with dlopen, and musl then refuses the thread-local storage that Go's "
                "runtime needs. Use a system with glibc. The C library and the command do work."
            )
        if self.system not in ENDINGS:
            raise RuntimeError("polarfec's Python package is for Linux, Windows and macOS")

    def make(self, *arguments: str) -> str:
        settings = f"BUILD={self.folder.as_posix()}", "GO_TAGS=bridge", "GO_LDFLAGS=-s -w"
        command = "make", "--no-print-directory", "-f", "capi/capi.mk", *settings, *arguments
        return subprocess.check_output(command, cwd=self.root, text=True)

    def platform(self) -> str:
        own = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        return os.environ.get("POLARFEC_PLATFORM") or PLATFORMS.get((self.system, self.cpu), own)


class GoBuildHook(BuildHookInterface):  # type: ignore[type-arg]
    """Runs the Go toolchain, and tags the wheel for its platform and any Python 3."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.build = build = Build(self.root)
        shared, executable = ENDINGS[build.system]
        # With a name of its own, the bundled library never stands in for an installed one.
        library = build.folder / f"libpolarfec-python{shared}"
        command = build.folder / f"polarfec{executable}"
        build.make("lib", "command", f"SONAME={library.name}")

        if version == "editable":
            in_place = Path(__file__).parent / "polarfec" / f"libpolarfec{shared}"
            in_place.unlink(missing_ok=True)  # a process may have the old one mapped
            shutil.copy(library, in_place)
        else:
            build_data["force_include"][str(library)] = f"polarfec/libpolarfec{shared}"
        build_data["shared_scripts"][str(command)] = command.name
        build_data["tag"], build_data["pure_python"] = f"py3-none-{build.platform()}", False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.build.scratch.cleanup()
