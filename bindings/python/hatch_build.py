"""Builds the shared library and the command into the wheel."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# With a name of its own, the bundled library never stands in for an installed libpolarfec.so.0.
SONAME = "libpolarfec-python.so"


class GoBuildHook(BuildHookInterface):  # type: ignore[type-arg]
    """Runs the Go toolchain, and tags the wheel for this platform and any Python 3."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        compiler = os.environ.get("CC", "cc").split()[0]
        if missing := [tool for tool in ("go", "make", compiler) if not shutil.which(tool)]:
            raise RuntimeError(
                "building polarfec takes Go, make and a C compiler, "
                f"but the PATH has no {' and no '.join(missing)}"
            )
        self.scratch = tempfile.TemporaryDirectory(prefix="polarfec-")
        library, command = Path(self.scratch.name, SONAME), Path(self.scratch.name, "polarfec")
        settings = f"BUILD={self.scratch.name}", f"SONAME={SONAME}", "GO_TAGS=bridge"
        self.run("make", "-f", "capi/capi.mk", "lib", *settings)
        flags = "-trimpath", "-buildvcs=false", "-ldflags=-s -w"
        self.run("go", "build", *flags, "-o", str(command), "./cmd/polarfec")

        if version == "editable":
            in_place = Path(__file__).parent / "polarfec" / "libpolarfec.so"
            in_place.unlink(missing_ok=True)  # a process may have the old one mapped
            shutil.copy(library, in_place)
        else:
            build_data["force_include"][str(library)] = "polarfec/libpolarfec.so"
        build_data["shared_scripts"][str(command)] = "polarfec"
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["tag"], build_data["pure_python"] = f"py3-none-{platform}", False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()

    def run(self, *command: str) -> None:
        # The command needs no C; the library's recipe turns cgo on for itself.
        subprocess.run(command, cwd=self.root, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
