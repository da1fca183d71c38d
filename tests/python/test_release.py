"""`.ci/release`, in a copy where nothing is installed or compiled."""

import shutil
import subprocess
from pathlib import Path

TOOLS = """
need_python() { :; }
need_packages() { :; }
need_target() { :; }
python() { :; }
maturin() { mkdir "$7" && echo new >"$7/qlayer-$5.whl"; }
"""


def test_one_target_leaves_the_wheels_of_the_others(tmp_path):
    for folder in [".ci", "dist"]:
        (tmp_path / folder).mkdir()
    release = shutil.copy(Path(__file__).parents[2] / ".ci/release", tmp_path / ".ci")
    (tmp_path / ".ci/tools.sh").write_text(TOOLS)
    (tmp_path / ".ci/licenses").symlink_to(shutil.which("true"))
    wheels = [tmp_path / f"dist/qlayer-{target}.whl" for target in ["aarch64-apple-darwin", "other"]]
    for wheel in wheels:
        wheel.write_text("old\n")
    subprocess.run([release, "--out", "elsewhere", "aarch64-apple-darwin"], check=True)
    assert [wheel.read_text() for wheel in wheels] == ["old\n", "old\n"]
    subprocess.run([release, "aarch64-apple-darwin"], check=True)
    assert [wheel.read_text() for wheel in wheels] == ["new\n", "old\n"]
    assert (tmp_path / "dist/SHA256SUMS").read_text().split()[1::2] == [wheel.name for wheel in wheels]
