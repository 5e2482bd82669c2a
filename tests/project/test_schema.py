"""The JSON Schema and the signatures, as a validator and a completer see them."""

import inspect
import json
import re
import tomllib

import jedi
import pytest
from IPython.lib.pretty import pretty
from jsonschema import Draft7Validator
from source_tree import link_sources
from write_schema import PACKAGE, files

import striation
from striation.inputs import library
from striation.inputs.schema.overrides import with_overrides
from support import GROWTH_CURVE, ROOT, STATIONARY, case, cli

SCHEMA = json.loads((PACKAGE / "striation.schema.json").read_text(encoding="utf-8"))


def faults(table):
    return [error.message for error in Draft7Validator(SCHEMA).iter_errors(table)]


def read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def test_the_schema_and_the_stub_are_current():
    Draft7Validator.check_schema(SCHEMA)
    # In a process of its own, since other tests define laws in this one.
    assert json.loads(cli("schema").stdout) == SCHEMA, "run: .venv/bin/python tools/write_reference.py"
    stub = PACKAGE / "__init__.pyi"
    assert stub.read_text(encoding="utf-8") == files()[stub], "run: .venv/bin/python tools/write_reference.py"


def test_every_ready_and_stored_case_is_accepted_and_no_misspelling_of_one_is():
    def misspelt(table):
        for key, value in table.items():
            yield {name + "x" * (name == key): item for name, item in table.items()}
            first = value[0] if isinstance(value, list) and value else value
            for inner in misspelt(first) if isinstance(first, dict) else ():
                yield table | {key: [inner] if isinstance(value, list) else inner}

    ready = sorted((ROOT / "workflows").rglob("*.toml"))
    stored = [path for path in (ROOT / "tests" / "releases").rglob("*.toml") if "study" in read(path)]
    assert len(ready) > 20 and stored
    assert not {path: found for path in ready + stored if (found := faults(read(path)))}
    validator = Draft7Validator(SCHEMA)
    assert not [table for path in ready for table in misspelt(read(path)) if validator.is_valid(table)]


def test_every_material_of_the_library_is_accepted():
    assert not [name for name in library.names() if faults(STATIONARY | {"material": library.entry(name)})]


@pytest.mark.parametrize(
    "changes",
    [
        {"material": {"name": "1045", "cyclic_curve": "from-fatigue"}},
        {"material.kinematic": [{"rate": 100, "saturation": "50 MPa"}], "material.yield_stress": "300 MPa"},
        {"sweep": {"loading": {"ratio": [0, 0.5], "max": {"values": [1, 2], "unit": "MPa"}}}},
        {"sweep": {"mode": "zip", "loading.ratio": [0, 0.5], "specimen.kind": ["edge-crack", "centre-crack"]}},
        {"specimen": {"kind": "edge-crack", "width": "10 mm"}, "sweep": {"specimen.crack_length": ["3 mm"]}},
        {"material": {"name": "304l"}, "sweep": {"material.kinematic.1.rate": [100, 200]}},
        {"material": {"name": "304l"}, "sweep": {"material.kinematic[1].rate": [100, 200]}},
        {"output.units": "us"},
        {"loading.min": "−2 ksi"},
    ],
)
def test_what_a_case_takes_the_schema_takes(changes):
    table = with_overrides(STATIONARY, changes)
    striation.Case(**table)
    assert not faults(table)


@pytest.mark.parametrize(
    "changes",
    [
        {"specimen.crack_depth": "1 mm"},  # another kind's
        {"specimen.kind": "edge-crak"},
        {"specimen.width": 10},
        {"specimen.width": "10"},
        {"specimen": {"kind": "edge-crack", "width": "10 mm"}},
        {"material.poissons_ratio": 0.6},
        {"sweep": {"loading": {"ration": [0]}}},
        {"sweep": {"loading.ration": [0]}},
    ],
)
def test_what_a_case_refuses_the_schema_refuses(changes):
    table = with_overrides(STATIONARY, changes)
    with pytest.raises(striation.InputError):
        striation.Case(**table)
    assert faults(table)


def test_only_a_deck_may_lack_a_material_and_a_loading():
    deck = {"kind": "mesh", "file": "plate.inp", "length_unit": "mm"}
    assert not faults({"study": STATIONARY["study"], "specimen": deck})
    assert len(faults({"study": STATIONARY["study"], "specimen": STATIONARY["specimen"]})) == 2
    parameters = inspect.signature(striation.Case).parameters
    assert {name for name, each in parameters.items() if each.default is each.empty} == {"study", "specimen"}
    with pytest.raises(striation.InputError, match="material: is missing"):
        striation.Case(**STATIONARY | {"material": None})


def test_the_keys_are_where_taplo_finds_them():
    def check(schema):
        assert "allOf" not in schema
        for inner in (*schema.get("properties", {}).values(), *schema.get("anyOf", ())):
            check(inner)

    for schema in (SCHEMA, *SCHEMA["definitions"].values()):
        check(schema)
    assert {"crack_depth", "width"} <= set(SCHEMA["definitions"]["Specimen"]["properties"])


def test_every_key_is_described():
    tables = [SCHEMA, SCHEMA["properties"]["sweep"], *SCHEMA["definitions"].values()]
    assert all(key["description"] for table in tables for key in table.get("properties", {}).values())


@pytest.mark.parametrize("words", [["sweep", "-o", "cases/one.toml"], ["tutorial", "-o", "cases"]])
def test_a_new_case_names_a_schema_that_is_there(words, tmp_path):
    assert cli("new", *words, cwd=tmp_path).returncode == 0
    cases = list((tmp_path / "cases").glob("*.toml"))
    assert cases
    for path in cases:
        named = re.match(r"#:schema (\S+)\n", path.read_text(encoding="utf-8"))[1]
        assert json.loads((path.parent / named).read_text(encoding="utf-8")) == SCHEMA


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("Case", STATIONARY),
        ("Compact", {"width": "50 mm", "crack_length": "25 mm"}),
        ("Material", {"name": "304l"}),
        ("Loading", {"max": "1 kN"}),
    ],
)
def test_the_defaults_of_a_signature_are_those_of_its_class(name, given):
    section = getattr(striation, name)
    call = inspect.signature(section).bind(**given)
    call.apply_defaults()
    assert section(**call.kwargs) == section(**given)


def test_keys_complete_in_a_running_session_and_from_the_source():
    def offered(script):
        return {each.name for each in script.complete() if each.name.endswith("=")}

    links = link_sources("completion")
    (links / "striation" / "__init__.pyi").symlink_to(PACKAGE / "__init__.pyi")
    project = jedi.Project(links)
    for name in ("Case", "Compact", "Loading", "Material"):
        keys = {f"{key}=" for key in getattr(striation, name).model_fields}
        assert offered(jedi.Interpreter(f"striation.{name}(", [{"striation": striation}])) == keys
        assert offered(jedi.Script(f"import striation\nstriation.{name}(", project=project)) == keys


def test_a_case_shows_what_was_given_in_its_units():
    shown = tomllib.loads(pretty(case(GROWTH_CURVE, {"output.units": "us", "specimen.width": "0.5 in"})))
    assert shown["material"] == {"name": "rr1000-fine-grain"} and shown["specimen"]["width"] == "0.5 in"
    assert "mesh" not in shown and "state" not in shown["specimen"]
    assert tomllib.loads(pretty(case(STATIONARY)))["specimen"] == STATIONARY["specimen"]
