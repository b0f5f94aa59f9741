import subprocess
import sys

import pytest


@pytest.fixture
def check(root, tmp_path):
    """Checks a small tree with one more file in it."""

    def check(name, text):
        headers = ["include/hairpin/base.h", "src/math/scalar.h", "src/plan/planner.h"]
        headers += ["src/io/text.h", "cli/cli.h"]
        for path, content in {**dict.fromkeys(headers, ""), name: text}.items():
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_text(content)
        command = [sys.executable, root / "tools/check_layers.py", tmp_path]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return done.returncode, done.stderr.strip()

    return check


def test_a_folder_may_use_itself_and_those_below(check):
    text = '#include "plan/planner.h"\n#include "math/scalar.h"\n#include <hairpin/base.h>\n'
    assert check("src/plan/auto/auto.c", text + "#include <math.h>\n") == (0, "")
    assert check("src/io/text.c", '#include <yaml.h>\nFILE *f = fopen("a", "r");') == (0, "")


@pytest.mark.parametrize(
    "name, line, message",
    [
        ("src/math/a.c", '#include "plan/planner.h"', "math may not use plan"),
        ("src/rules/a.h", "# include <plan/planner.h>", "rules may not use plan"),
        ("src/math/a.c", '#include "../plan/planner.h"', "math may not use plan"),
        ("src/sim/a.c", '#include "io/text.h"', "sim may not use io"),
        ("src/run/a.c", '#include "../../cli/cli.h"', "run may not use cli"),
        ("include/hairpin/a.h", '#include "math/scalar.h"', "hairpin may not use math"),
        ("src/sim/a.c", 'FILE *f = fopen("a", "r");', "sim may not open files"),
        ("src/pilot/a.c", "#include <pthread.h>", "the core may not use <pthread.h>"),
        ("src/plan/a.c", '#include "gone.h"', "gone.h is not a file of the project"),
    ],
)
def test_it_names_the_line_at_fault(check, name, line, message):
    status, printed = check(name, f"\n{line}\n")
    assert status == 1 and printed.startswith(f"{name}:2: {message}")


def test_a_new_folder_needs_a_place(check):
    status, printed = check("src/utils/a.c", "")
    assert status == 1 and "utils has no place" in printed
