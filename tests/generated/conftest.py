"""The generated jobs. Each is run once, and every law that asks for its fixture reads that run."""

from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
from generated import size_commands, study_files
from generated.choices import name_of
from generated.running import Output, command, json_of

from oilreturn.studies import Results, Study


class StudyJob(NamedTuple):
    choice: dict
    folder: Path
    """Has study.toml, and the command's files in out/."""
    output: Output
    results: Results | None
    """None if the study was refused."""


class SizeJob(NamedTuple):
    choice: dict
    options: dict
    output: Output
    answer: dict
    """The JSON."""


@pytest.fixture(scope="session", params=study_files.CHOICES, ids=name_of)
def any_study(request, tmp_path_factory):
    folder, results, run = tmp_path_factory.mktemp("study"), [None], Study.run

    def run_and_keep(study, **options):
        results.append(run(study, **options))
        return results[-1]

    with mock.patch.object(Study, "run", run_and_keep):
        path = study_files.write_study(request.param, folder)
        output = command("study", path, "--out", folder / "out")
    return StudyJob(request.param, folder, output, results[-1])


@pytest.fixture
def study(any_study):
    """One that was not refused."""
    if any_study.results is None:
        pytest.skip("refused")
    return any_study


@pytest.fixture(scope="session", params=size_commands.CHOICES, ids=name_of)
def size(request):
    options = size_commands.options_of(request.param)
    words = size_commands.words_of(options)
    return SizeJob(request.param, options, command("size", *words), json_of("size", *words))
