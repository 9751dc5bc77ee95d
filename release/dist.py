"""Builds what a release ships: the source, and a wheel and a C archive for each target.

`make dist` installs the tools and runs this. A target whose compiler is missing is skipped with a
warning, unless it was asked for by name.
"""

import argparse
import hashlib
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "dist"


@dataclass(frozen=True)
class Target:
    goarch: str
    wheel: str | None  # the platform tag
    zig: str | None = None  # the target of Zig's C compiler, or else
    gcc: str | None = None  # the name of a GCC
    binutils: str | None = None  # the prefix of GNU's tools, which make Linux's static library

    def missing_tool(self) -> str | None:
        tool = f"{self.binutils}-ld" if self.binutils else self.gcc
        return tool if tool and not shutil.which(tool) else None


# Each glibc is the oldest that manylinux knows for its CPU.
TARGETS = {
    "linux-x86_64": Target(
        "amd64",
        "manylinux_2_5_x86_64",
        zig="x86_64-linux-gnu.2.5",
        binutils="x86_64-linux-gnu",
    ),
    "linux-arm64": Target(
        "arm64",
        "manylinux_2_17_aarch64",
        zig="aarch64-linux-gnu.2.17",
        binutils="aarch64-linux-gnu",
    ),
    "linux-armv7": Target(
        "arm",
        "manylinux_2_17_armv7l",
        zig="arm-linux-gnueabihf.2.17",
        binutils="arm-linux-gnueabihf",
    ),
    "linux-musl-x86_64": Target("amd64", None, gcc="musl-gcc"),
    "windows-x64": Target("amd64", "win_amd64", gcc="x86_64-w64-mingw32-gcc"),
    "macos-arm64": Target("arm64", "macosx_12_0_arm64", zig="aarch64-macos.12.0"),
    "macos-x86_64": Target("amd64", "macosx_12_0_x86_64", zig="x86_64-macos.12.0"),
}


def run(*command: str | Path, environment: dict[str, str] | None = None) -> str:
    """Return what a command prints, which is shown only if it fails."""
    done = subprocess.run(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    output = done.stdout.decode(errors="replace")
    if done.returncode:
        raise SystemExit(f"{output}\ndist: failed: {shlex.join(map(str, command))}")
    return output


def zig_tool(path: Path, *arguments: str) -> str:
    """Write a script that runs one of Zig's tools, because Go takes a tool's name alone."""
    package = importlib.util.find_spec("ziglang")
    if not package or not package.origin:
        raise SystemExit("dist: Zig is missing: pip install -r release/requirements.txt")
    zig = Path(package.origin).with_name("zig")
    path.write_text(f'#!/bin/sh\nexec {shlex.join([str(zig), *arguments])} "$@"\n')
    path.chmod(0o755)
    return str(path)


def macos_stubs(folder: Path) -> list[str]:
    """Stand in for two system libraries that Go names to the linker, and that Zig does not have."""
    frameworks, framework = "/System/Library/Frameworks", "CoreFoundation.framework"
    installed = {
        "libresolv.tbd": "/usr/lib/libresolv.9.dylib",
        f"{framework}/CoreFoundation.tbd": f"{frameworks}/{framework}/Versions/A/CoreFoundation",
    }
    for name, path in installed.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(
            "--- !tapi-tbd\ntbd-version: 4\ntargets: [ x86_64-macos, arm64-macos ]\n"
            f"install-name: '{path}'\n...\n"
        )
    return [f"-L{folder}", f"-F{folder}"]


def toolchain(target: Target, folder: Path) -> dict[str, str]:
    """Return the environment in which make builds for a target."""
    tools = {"GOARCH": target.goarch, "GOARM": "7", "GOAMD64": "v1", "CC": target.gcc or ""}
    if target.zig:
        # Zig takes half a minute to compile its helper routines, which only 32 bits need.
        helpers = [] if target.goarch == "arm" else ["-rtlib=none"]
        if "macos" in target.zig:
            helpers += macos_stubs(folder)
        tools["CC"] = zig_tool(folder / "cc", "cc", "-target", target.zig, "-O2", "-g0", *helpers)
        tools["CGO_CFLAGS"] = "-O2"
        tools["AR"] = zig_tool(folder / "ar", "ar")
    if target.binutils:
        tools["LDFLAGS"] = "-Wl,-z,defs"  # a function that the old glibc lacks is an error
        tools["OBJCOPY"] = f"{target.binutils}-objcopy"
        tools["TARGET_LD"] = f"{target.binutils}-ld"
    # The flags of a make that started this must not reach the ones that this starts.
    return os.environ | {"MAKEFLAGS": ""} | tools


def build_archive(name: str, folder: Path, environment: dict[str, str]) -> None:
    """Pack what `make install` puts under /usr/local."""
    header = (ROOT / "include/polarfec.h").read_text(encoding="utf-8")
    title = f"polarfec-{re.findall(r'POLARFEC_VERSION .([0-9.]+)', header)[0]}-{name}"
    with tempfile.TemporaryDirectory() as stage:
        settings = f"BUILD={folder}", f"DESTDIR={stage}", "PREFIX=/usr/local", "GO_LDFLAGS=-s -w"
        run("make", "install", *settings, environment=environment)
        Path(stage, "usr/local").rename(Path(stage, title))
        kind = "zip" if name.startswith("windows") else "gztar"
        shutil.make_archive(str(DIST / title), kind, stage, title, owner="root", group="root")


def build_wheel(platform: str, environment: dict[str, str]) -> None:
    command = sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", DIST
    run(*command, environment=environment | {"POLARFEC_PLATFORM": platform})
    if platform.startswith("manylinux"):
        (wheel,) = DIST.glob(f"*-{platform}.whl")
        check_glibc(wheel, platform)


def check_glibc(wheel: Path, platform: str) -> None:
    """Have auditwheel confirm that a wheel needs no later glibc than its tag says."""
    report = " ".join(run(sys.executable, "-m", "auditwheel", "show", wheel).split())
    found = re.search(r'consistent with the following platform tag: "manylinux_2_(\d+)', report)
    if not found or int(found[1]) > int(platform.split("_")[2]):
        wheel.unlink()
        raise SystemExit(f"{report}\ndist: auditwheel does not accept the tag {platform}")


def build_target(name: str, build: Path) -> None:
    target, folder = TARGETS[name], build / name
    folder.mkdir(parents=True, exist_ok=True)
    environment = toolchain(target, folder)
    build_archive(name, folder, environment)
    if target.wheel:
        build_wheel(target.wheel, environment)
    print(f"dist: built {name}", flush=True)


def write_checksums() -> None:
    files = sorted(DIST.glob("polarfec-*"))
    lines = [f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in files]
    (DIST / "SHA256SUMS").write_text("".join(lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"some of {', '.join(TARGETS)}")
    parser.add_argument("--build", type=Path, default=ROOT / "build/dist", help="a work folder")
    arguments = parser.parse_args()

    names = []
    for name in arguments.targets or TARGETS:
        if name not in TARGETS:
            parser.error(f"there is no target {name}, only {', '.join(TARGETS)}")
        if not (tool := TARGETS[name].missing_tool()):
            names.append(name)
        elif arguments.targets:
            parser.error(f"{name} needs {tool}, which is not on the PATH")
        else:
            print(f"!!! NOT BUILT: {name} needs {tool}, which is not on the PATH", flush=True)

    shutil.rmtree(DIST, ignore_errors=True)
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", DIST)
    # Much of a build is one process at a time, so two go side by side.
    with ThreadPoolExecutor(2) as executor:
        list(executor.map(lambda name: build_target(name, arguments.build.resolve()), names))
    write_checksums()


if __name__ == "__main__":
    main()
