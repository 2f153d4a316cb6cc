import json
import shutil
import subprocess
import sys
from types import ModuleType

import pytest

from rules.engine import Choice, Constant, Group, Input, Rows, Rule
from rules.packs import BadPack, Installed, RulePack, declaration_fault, with_packs
from rules.registry import BUILT_IN, kinds
from rules.timber_brb import checks
from services.server.pages.forms.entries import entries_of
from tests.rules.generators import changed
from tests.support.needs import ROOT
from tests.support.store import Store

TIMBER = kinds()["timber_brb"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    target = tmp_path_factory.mktemp("site")
    options = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, ROOT / "examples/rule_pack"], check=True)
    return target


def test_an_installed_pack_is_served_like_the_built_in_rules(site, new_stack, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(site))
    stack = new_stack().start()
    rod = json.loads(stack.kentei("example", "tie_rod").stdout)["members"][0]
    body = {"members": [rod, changed(TIMBER.example, {"bolts.gauge_mm": 180})]}
    result = stack.http.post("/v1/checks", json=body, headers={"Prefer": "wait=60"}).json()["result"]
    assert result["packs"] == [{"name": "example-pack", "version": "1.0.0"}]
    assert [(member["verdict"], member["governing"], member["ratio"]) for member in result["members"]] == [
        ("pass", "tie_rod.yielding", pytest.approx(80e3 / (452.389 * 235), rel=1e-5)),
        ("fail", "timber_brb.bolt_edge_distance", pytest.approx(64 / 60)),
    ]
    assert stack.http.get("/v1/rules/timber_brb.bolt_edge_distance").json()["unit"] == "mm"
    assert "tie_rod" in stack.http.get("/openapi.json").json()["components"]["schemas"]
    body = {"member": rod, "vary": {"diameter_mm": {"from": 16, "to": 30, "step": 2}}, "minimize": "area_mm2"}
    sized = stack.http.post("/v1/sizings", json=body, headers={"Prefer": "wait=60"}).json()["result"]
    assert (sized["passing"], sized["best"][0]["member"]["diameter_mm"]) == (5, 22)  # 80 kN needs 20.8 mm
    body = {"members": [rod | {"diameter_mm": 16}], "hints": True}
    [thin] = stack.http.post("/v1/checks", json=body, headers={"Prefer": "wait=60"}).json()["result"]["members"]
    assert [hint["message"] for hint in thin["hints"]] == ["diameter_mm 16 → 24"]
    form = stack.http.get("/checks/new?kind=tie_rod").text
    assert all(f'name="{name}" ' in form and f'value="{text}"' in form for name, text in entries_of(rod).items())


def test_a_worker_without_the_servers_pack_gives_no_verdict(site, new_stack, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(site))
    stack = new_stack()
    stack.start_server("--no-worker")
    store = Store(stack)
    answer = stack.http.post("/v1/checks", json={"members": [TIMBER.example]}).json()
    job = store.run(type("Job", (), answer))
    assert job.status == "error"
    assert "example-pack" in job.error


def test_a_clashing_pack_stops_the_start(site, new_stack, monkeypatch, tmp_path):
    module = shutil.copytree(site, tmp_path / "site") / "example_pack/timber.py"
    module.write_text(module.read_text().replace("bolt_edge_distance", "bolt_shear"))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    refusal = new_stack().kentei("serve", "--port", 0)
    assert refusal.returncode == 2
    assert "example-pack is refused: the rule timber_brb.bolt_shear exists already" in refusal.stderr


def adding(item, kind="timber_brb"):
    module = ModuleType("addition")
    module.item = item
    return RulePack(additions={kind: [module]})


@pytest.mark.parametrize(
    ("pack", "cause"),
    [
        (RulePack(kinds=[TIMBER]), "the kind timber_brb exists already"),
        (adding(type("Other", (checks.BoltShear, Rule), {"id": "firm.shear"})), "must look like timber_brb."),
        (adding(Input("core.width_mm", "B", "Width")), "core.width_mm is declared twice"),
        *(
            (adding(Input(name, "x", "Size")), f"{name} must end in no unit or in one of")
            for name in (
                "span_m",
                "area_cm2",
                "stress_kn_per_mm2",
                "damping_kn_s_per_mm",
                "load_kn_per_m",
                "moment_kn_mm",
                "spring_tf_per_mm",
                "moment_kncm",
                "peak_m_per_s2",
                "load_kip",
            )
        ),
        *(
            (adding(Input(name, "x", "Size")), "must look like")
            for name in ("load_kN", "a-b.c_mm", "a.1.c_mm", "a[].b.c_mm")
        ),
        (adding(Input("gap_mm", "g", "Gap", default=Constant("gap_m", "g", "Gap", 1))), "gap_m must end in"),
        (adding(Input("rows[].gap_mm", "g", "Gap")), "after the name of its Rows"),
        (adding(Group("extra", "Extra")), "extra has no fields"),
        (adding([Rows("rows", "Rows", 2), Choice("rows[].type", "Type", ("a",))]), "must be a required number"),
        (adding(None, "timber"), "timber, which is no kind"),
    ],
)
def test_a_bad_pack_is_refused_by_name(pack, cause):
    with pytest.raises(BadPack, match=f"firm.*{cause}"):
        with_packs(BUILT_IN, [Installed("firm", "1", pack)])


@pytest.mark.parametrize("name", ["a_t_mm2", "sigma_c_mpa", "curvature_per_mm", "spring_kn_per_mm", "bolts_per_row"])
def test_a_subscript_or_a_known_unit_is_no_fault(name):
    assert (
        name
        in with_packs(BUILT_IN, [Installed("firm", "1", adding(Input(name, "x", "Size")))])[
            "timber_brb"
        ].layout.children
    )


@pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
def test_the_built_in_kinds_meet_what_is_asked_of_packs(kind):
    assert declaration_fault(kind) is None
