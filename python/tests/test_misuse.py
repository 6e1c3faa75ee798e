import json
import subprocess
import sys
from pathlib import Path

import header


def test_the_process_lives_through_every_function_misused(tmp_path):
    script = Path(__file__).with_name("misuse.py")

    run = subprocess.run([sys.executable, script, "1", "25000"],
                         cwd=tmp_path, capture_output=True, text=True, timeout=300)

    assert run.returncode == 0, run.stderr
    outcomes = {f"{function} {outcome}" for function in header.FUNCTIONS for outcome in ("succeeded", "failed")}
    assert outcomes - json.loads(run.stdout).keys() == {"collect failed"}  # It takes no argument.
