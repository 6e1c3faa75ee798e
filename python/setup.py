"""Builds libfactorcov into the package. That needs the .NET 10 SDK, CMake and a C compiler; using it needs none."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # Before setuptools 70.1.
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent

# A source archive carries its own copy of what it needs from the repository.
CARRIED = "repository"
REPOSITORY = HERE / CARRIED if (HERE / CARRIED).is_dir() else HERE.parent
NEEDED = [
    ".editorconfig", "Directory.Build.props", "Directory.Packages.props", "global.json", "src/Directory.Build.props",
    "src/FactorCov.Kernels", "src/FactorCov.Estimators", "src/FactorCov.Native", "src/FactorCov.Native.Generator",
]


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        if shutil.which("cmake") is None:
            raise SystemExit("Building factorcov needs CMake, a C compiler and the .NET 10 SDK. There is no cmake.")

        # The folder that the manual's own build uses, so that neither repeats the other's work.
        source, built = REPOSITORY / "src" / "FactorCov.Native", REPOSITORY / "artifacts" / "native"
        settings = ["-U", "FACTORCOV_PROCESSORS", *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
        subprocess.run(["cmake", "-S", str(source), "-B", str(built), *settings], check=True)
        subprocess.run(["cmake", "--build", str(built)], check=True)
        package = (HERE / "src" if self.editable_mode else Path(self.build_lib)) / "factorcov"
        for stale in package.glob("*.so"):
            stale.unlink()
        with tempfile.TemporaryDirectory() as prefix:
            subprocess.run(["cmake", "--install", str(built), "--prefix", prefix], check=True)
            for library in Path(prefix).rglob("*.so"):
                shutil.copy(library, package)


class WheelForAnyPython(bdist_wheel):
    """The library is reached by ctypes, so one wheel serves every version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class ArchiveWithLibrary(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for name in NEEDED:
            copy = Path(base_dir, CARRIED, name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if (REPOSITORY / name).is_dir():
                shutil.copytree(REPOSITORY / name, copy, ignore=shutil.ignore_patterns("bin", "obj"))
            else:
                shutil.copy(REPOSITORY / name, copy)


setup(
    version=re.findall("<Version>(.*)</Version>", (REPOSITORY / "src" / "Directory.Build.props").read_text())[0],
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython, "sdist": ArchiveWithLibrary},
)
