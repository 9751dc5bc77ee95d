"""The source distribution, the wheel and a git URL each install and work elsewhere."""

import email
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile

import pytest
from reference import ROOT, TESTDATA, run_python, run_script

pytestmark = [pytest.mark.slow, pytest.mark.linux]

USE = """
    import shutil, sys
    import polarcodes, polarfec as pf

    assert pf.__file__.startswith(sys.prefix) and not shutil.which("go")
    code = pf.Code(n=128, k=4, crc="crc11")
    print(code.decoder(list_size=8).decode(1.0 - 2.0 * code.encode([1, 0, 1, 1])).bits)
    try:
        pf.simulate(code, [0], progress=True).plot()
    except ImportError as error:
        print(error)
"""


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """A folder with the source distribution, and the wheel that was built from it."""
    folder = tmp_path_factory.mktemp("dist")
    run_python("-m", "build", "--outdir", folder, ROOT)
    return folder


def install_and_use(requirement, folder):
    run_python("-m", "venv", "--without-pip", folder / "venv")
    scripts = folder / "venv" / "bin"
    run_python("-m", "pip", "--python", scripts / "python", "install", "--no-compile", requirement)
    alone = {"python": scripts / "python", "PATH": str(scripts)}
    assert run_script(folder, USE, **alone).startswith("[1 0 1 1]\nplotting needs matplotlib")
    assert b"kernel" in subprocess.check_output([scripts / "polarfec", "info"]).lower()
    return alone


def test_the_wheel(dist, tmp_path):
    (wheel,) = dist.glob("*.whl")
    assert wheel.name.endswith(f"-py3-none-{sysconfig.get_platform().replace('-', '_')}.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    assert {"polarfec/libpolarfec.so", "polarfec/py.typed", "polarcodes/py.typed"} <= names

    alone = install_and_use(wheel, tmp_path)
    replay = TESTDATA / "replay.py", TESTDATA / "polarcodes-vectors.jsonl", "--skip", "B5,B7,B8,B10"
    assert "123 passed, 0 failed" in run_python(*replay, **alone, POLARCODES_LEGACY="1")


def test_the_licences_are_the_same_and_cover_every_target(dist):
    with (
        zipfile.ZipFile(next(dist.glob("*.whl"))) as wheel,
        tarfile.open(next(dist.glob("*.tar.gz"))) as source,
    ):
        name = source.getnames()[0].split("/")[0]
        built = email.message_from_bytes(wheel.read(f"{name}.dist-info/METADATA"))
        promised = email.message_from_binary_file(source.extractfile(f"{name}/PKG-INFO"))
        for field in "License-Expression", "License-File":
            assert built.get_all(field) == promised.get_all(field)
        texts = {}
        for path in built.get_all("License-File"):
            text = wheel.read(f"{name}.dist-info/licenses/{path}")
            assert text == source.extractfile(f"{name}/{path}").read()
            texts[os.path.basename(path)] = text.decode()

    assert texts.keys() == {"LICENSE", "NOTICES.txt"}
    expression = built["License-Expression"]
    assert texts["NOTICES.txt"].startswith(f"SPDX-License-Identifier: {expression}\n")
    assert {"MIT", "BSD-3-Clause", "SMLNJ", "ZPL-2.1"} <= set(expression.split(" AND "))


def test_a_git_url(dist, tmp_path):
    # The tests may be run from a copy with no history, or with changes not yet committed.
    with tarfile.open(next(dist.glob("*.tar.gz"))) as archive:
        assert not [name for name in archive.getnames() if name.endswith(".so")]
        subprocess.run(["tar", "-xf", archive.name], cwd=tmp_path, check=True)
    (source,) = tmp_path.glob("polarfec-*")
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-C", source
    for command in ["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "test"]:
        subprocess.run([*git, *command], check=True)
    install_and_use(f"git+{source.as_uri()}", tmp_path)


def refusal(compiler, folder):
    command = sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT
    done = subprocess.run(
        command, env=os.environ | {"CC": compiler}, capture_output=True, text=True
    )
    assert done.returncode
    return done.stdout + done.stderr


def test_a_missing_tool_is_named(tmp_path):
    assert "the PATH has no absent" in refusal("absent", tmp_path)


@pytest.mark.skipif(not shutil.which("musl-gcc"), reason="musl-gcc is not installed")
def test_musl_is_refused_with_the_reason(tmp_path):
    assert "does not work with musl" in refusal("musl-gcc", tmp_path)
