"""The C package, used from outside the checkout. It needs the build that `make` leaves."""

import json
import os
import re
import shutil
import subprocess

import pytest

DRIVE = """
#include <stdio.h>
#include <hairpin/sim.h>
int main(int argc, char **argv) {
    hp_scenario *scenario = NULL;
    hp_run *run = NULL;
    hp_error error;
    hp_run_options options = {.tracker = "pure-pursuit", .speed = 6};
    if (argc != 2 || hp_scenario_load(argv[1], NULL, &scenario, &error) != HP_OK ||
        hp_run_create(scenario, &options, &run, &error) != HP_OK)
        return 1;
    printf("%s %s", hp_run_text(run, "outcome"), hp_run_text(run, "tracker"));
    return 0;
}
"""


@pytest.fixture(scope="module")
def prefix(root, run, tmp_path_factory):
    """Moved after it was installed, so nothing in it can rely on its path."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", root / "build", "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def libraries(prefix):
    return next(prefix.rglob("libhairpin.a")).parent


def with_paths(prefix):
    folder = libraries(prefix)
    return {**os.environ, "PKG_CONFIG_PATH": folder / "pkgconfig", "LD_LIBRARY_PATH": folder}


def compile_with(run, prefix, source, *package):
    flags = run("pkg-config", "--cflags", "--libs", *package, env=with_paths(prefix)).split()
    static = ["-static"] * ("--static" in package)
    run("cc", *static, source, *flags, "-lm", "-o", source.with_suffix(""))
    return source.with_suffix("")


@pytest.fixture
def drive_c(tmp_path):
    (tmp_path / "drive.c").write_text(DRIVE)
    return tmp_path / "drive.c"


def test_find_package(prefix, run, tmp_path, drive_c, path_csv):
    project = shutil.copytree(prefix / "share/doc/hairpin/examples/embed", tmp_path / "project")
    targets = {"sim": drive_c, "sim-static": drive_c, "static": "road.c"}
    with open(project / "CMakeLists.txt", "a") as file:
        for target, source in targets.items():
            file.write(f"add_executable({target} {source})\n")
            file.write(f"target_link_libraries({target} hairpin::{target})\n")
    build = tmp_path / "build"
    run("cmake", "-S", project, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", build)
    assert run(build / "embed-road") == run(build / "static")
    assert (
        run(build / "sim", path_csv) == run(build / "sim-static", path_csv) == "goal pure-pursuit"
    )
    assert "libhairpin.so.0" in run("readelf", "-d", build / "embed-road")
    assert "libhairpin" not in run("readelf", "-d", build / "static", build / "sim-static")


@pytest.mark.parametrize("options", [[], ["--static"]], ids=["shared", "static"])
def test_pkg_config(prefix, root, run, tmp_path, drive_c, path_csv, options):
    embed = shutil.copytree(root / "examples/embed", tmp_path / "embed")
    road = compile_with(run, prefix, embed / "road.c", *options, "hairpin")
    assert "having passed" in run(road, env=with_paths(prefix))
    drive = compile_with(run, prefix, drive_c, *options, "hairpin-sim")
    assert run(drive, path_csv, env=with_paths(prefix)) == "goal pure-pursuit"


def test_the_deb(root, run, tmp_path, drive_c, path_csv):
    run("cpack", "--config", root / "build/CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (deb,) = tmp_path.glob("hairpin_*.deb")
    assert "libyaml-0-2" in run("dpkg-deb", "--field", deb, "Depends")
    assert "Inst hairpin" in run("apt-get", "install", "--simulate", "--reinstall", deb)
    # Into a root of its own, which leaves this machine as it was.
    system = tmp_path / "system"
    (system / "var/lib/dpkg").mkdir(parents=True)
    forces = "--force-depends,not-root,bad-path,script-chrootless"
    run("dpkg", f"--root={system}", f"--log={tmp_path}/log", forces, "--install", deb)
    usr = system / "usr"
    example = usr / "share/doc/hairpin/examples/overtake.xml"
    summary = json.loads(run(usr / "bin/hairpin", "drive", example, "--json", cwd="/"))
    assert summary["outcome"] == "goal"
    drive = compile_with(run, usr, drive_c, "hairpin-sim")
    assert run(drive, path_csv, env=with_paths(usr)) == "goal pure-pursuit"


def declared(headers):
    text = "".join(header.read_text() for header in headers)
    return set(re.findall(r"^HP_API [^(;]*?(\w+)\(", text, re.MULTILINE))


def symbols(run, *arguments):
    return set(run("nm", "--defined-only", "--format=just-symbols", *arguments).split())


def test_exactly_the_declared_functions_are_exported(prefix, run):
    folder = libraries(prefix)
    public = declared(prefix.glob("include/hairpin/*.h"))
    assert symbols(run, "-D", folder / "libhairpin-sim.so") == public
    core = symbols(run, "-g", folder / "libhairpin.a")
    assert symbols(run, "-D", folder / "libhairpin.so") == public & core
    everything = core | symbols(run, "-g", folder / "libhairpin-sim.a")
    assert [name for name in everything if not name.startswith("hp_")] == []


def test_the_core_needs_only_libm(prefix, run):
    needed = re.findall(
        r"NEEDED.*\[(\w+)", run("readelf", "-d", libraries(prefix) / "libhairpin.so")
    )
    assert set(needed) == {"libm", "libc"}


def test_each_header_stands_alone_in_c_and_cpp(prefix, run, tmp_path):
    headers = sorted(prefix.glob("include/hairpin/*.h"))
    flags = ["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I", prefix / "include"]
    run("cc", "-std=c11", *flags, "-fsyntax-only", "-x", "c", *headers)
    run("c++", "-std=c++11", *flags, "-fsyntax-only", "-x", "c++", *headers)
    # It links only if every function has C linkage.
    source = "".join(f'#include "{header}"\n' for header in headers)
    source += "".join(f"auto use_{name} = &{name};\n" for name in declared(headers))
    link = ["-L", libraries(prefix), "-lhairpin-sim", "-o", tmp_path / "all"]
    run("c++", *flags, "-x", "c++", "-", *link, input=source + "int main() {}")


def test_the_manual_page_has_every_option(prefix, run):
    page = prefix / "share/man/man1/hairpin.1"
    shown = subprocess.run(
        ["groff", "-k", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n", page],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "troff:" not in re.sub(r".*can't find special character.*", "", shown.stderr)
    commands = re.findall(r"^  ([a-z]+) ", run(prefix / "bin/hairpin", "--help"), re.MULTILINE)
    assert "drive" in commands
    for command in commands:
        section = re.split(r"\n {0,3}\w", shown.stdout.split(f"\n   {command}\n")[1])[0]
        for option in re.findall(r"--[a-z-]+", run(prefix / "bin/hairpin", command, "--help")):
            assert option in section
