"""The published JSON Schemas, beside the manual's requests and the command's answers."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

ROOT = Path(__file__).parents[2]
REQUEST, ANSWER = (
    Draft202012Validator(json.loads((ROOT / "docs" / f"{name}.schema.json").read_text()))
    for name in ("request", "answer")
)


def test_the_requests_of_the_manual_are_valid_and_mistyped_ones_are_not():
    requests = re.findall(r"```json\n(.*?)```", (ROOT / "docs" / "languages.md").read_text(), re.DOTALL)
    assert len(requests) >= 3
    for request in map(json.loads, requests):
        REQUEST.validate(request)
        assert not REQUEST.is_valid(request | {"time": "1"})
        assert not REQUEST.is_valid(request | {"tiem": 1})


@pytest.mark.parametrize(
    "line", ["tsp board.csv", "vrp deliveries.csv --speed 30", "drill board.drl", "lp formats/plants.mps"]
)
def test_the_answers_of_the_command_are_valid(line):
    command = [os.environ.get("DEMON_COMMAND", "demon"), *line.split(), "--trials", "50", "--json"]
    answer = json.loads(subprocess.run(command, cwd=ROOT / "samples", capture_output=True, check=False).stdout)
    ANSWER.validate(answer | {"notes": []})
    assert not ANSWER.is_valid(answer | {"notes": [], "trials": "many"})
