import re
import subprocess
import sys
from pathlib import Path

import pytest

import services
from api_spec.job_types import REGISTRY
from services.job_types.registry import JOB_TYPES
from services.outputs.presenters import presenter_class, type_title

NAMES = "|".join(each.name for each in REGISTRY)
GUESS = re.compile(
    r'"(runs|candidates|checks|cycles|feasible)" (not )?in (\w+\.)?result\b'
    rf'|\b(job|subject)\.type (==|!=|(not )?in) [(\[]?"({NAMES})"'
)


@pytest.mark.parametrize("registered", REGISTRY, ids=lambda each: each.name)
def test_a_registered_type_has_its_computation_and_its_presenter(registered):
    job_type = JOB_TYPES[registered.name]
    assert (job_type.name, job_type.takes_files) == (registered.name, registered.takes_files)
    assert type_title(registered.name, str) == presenter_class(registered.name).title(str) != registered.name


def test_no_code_guesses_a_type_from_keys_or_compares_its_name():
    assert GUESS.search('if "runs" in subject.result:')
    assert GUESS.search('{% if job.type != "sizing" %}')
    files = [path for suffix in ("py", "html") for path in Path(services.__file__).parent.rglob(f"*.{suffix}")]
    assert [f"{path}: {found[0]}" for path in files if (found := GUESS.search(path.read_text("utf-8")))] == []


def test_a_check_waits_for_no_other_type_and_no_heavy_library():
    script = (
        "import sys; from services.job_types.base import job_type_named; job_type_named('check')\n"
        "from services.outputs.presenters import presenter_class; presenter_class('check'); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"services.job_types.analysis", "matplotlib", "jinja2", "rich", "xlsxwriter"} & set(loaded)
