"""Build the wheel, install it away from the checkout, and use its examples, weights and fonts."""

import os
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main(folder: Path) -> None:
    def run(*command: object) -> str:
        settings = os.environ | {"CESURA_HOME": str(folder / "home")}
        return subprocess.check_output(list(map(str, command)), cwd=folder, env=settings, text=True)

    run(sys.executable, "-m", "build", "--quiet", "--wheel", "--outdir", folder, ROOT)
    venv.create(folder / "env")
    places = sysconfig.get_paths("venv", {"base": folder / "env", "platbase": folder / "env"})
    scripts, packages = Path(places["scripts"]), Path(places["purelib"])
    pip = [sys.executable, "-m", "pip", "--quiet", "--python", scripts / "python"]
    run(*pip, "install", "--no-deps", *folder.glob("*.whl"))
    # The dependencies are borrowed. That does not bring the checkout: it is a .pth file there.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    assert run(scripts / "python", "-c", "import cesura; print(cesura.__file__)").startswith(
        str(packages)
    )
    assert (packages / "cesura" / "py.typed").exists()
    assert (packages / "cesura_resources" / "manual" / "searchindex.js").exists()
    assert "\tfailed\t" not in run(scripts / "cesura", "list")
    examples = packages / "cesura_resources" / "examples"
    run(scripts / "cesura", "analyse", examples / "chorale.krn", "-a", "harmony", "-o", "a.pdf")
    assert b"LiberationSerif" in (folder / "a.pdf").read_bytes()
    assert len(run(scripts / "cesura", "quantize", examples / "performance.mid").splitlines()) > 100
    run(scripts / "cesura", "new-plugin", "trial")
    print("The wheel works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary).resolve())
