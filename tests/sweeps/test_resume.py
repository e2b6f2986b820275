"""The file: resuming it, and keeping out of any other."""

import re
from pathlib import Path

import pytest

from exactq import InputError
from exactq.sweeps.run import sweep
from tests.sweeps.support import Trap, lines

pytestmark = pytest.mark.usefixtures("inline")
HERE = Path(__file__).parent
SAMPLE = (HERE / "format-1.jsonl").read_bytes()
ROWS = SAMPLE.splitlines(keepends=True)
LINE = (
    "sweep theorem-6-b --claim 't <= 2*f' --service erlang:1..2 --rho 0.2..0.8 --c 0.1,0.5 "
    "--f 1..9 --sample 4 --seed 1"
)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.jsonl"


def summary(ran):
    return {name: value for name, value in ran.json.items() if name not in ("resumed", "older")}


@pytest.mark.parametrize(
    "left",
    [
        b"",
        SAMPLE[:20],
        ROWS[0] + ROWS[1],
        ROWS[0] + ROWS[1][:200],
        ROWS[0] + ROWS[1][:200] + b"\n",
        ROWS[0] + b"\0" * 50,
        SAMPLE[:-1],
        SAMPLE + b'{"model": {"serv',
    ],
    ids=range(8),
)
def test_format_1_resumes_to_the_same_file_and_summary(cli, out, left):
    out.write_bytes(SAMPLE)
    whole = cli(f"{LINE} --json --out", out)
    assert (whole.code, whole.json["resumed"]) == (1, 4)
    out.write_bytes(left)
    resumed = cli(f"{LINE} --json --jobs 1 --out", out)
    kept = b"".join(ROWS[: resumed.json["resumed"]])
    assert out.read_bytes().startswith(kept)
    assert re.sub(rb'"(narrowed|empty)":false,', b"", out.read_bytes()) == SAMPLE
    assert (resumed.code, summary(resumed)) == (1, summary(whole))


def test_every_claim_means_those_that_the_sweep_began_with(cli, out, tmp_path):
    line = "sweep --service erlang:2 --rho 0.5 --c 0.3 --f 1..2 --jobs 1 --json --out"
    begun = (HERE / "format-1-all-claims.jsonl").read_bytes()
    out.write_bytes(begun[:-100])
    ran = cli(line, out)
    first, second = ([claim["id"] for claim in x["claims"]] for x in lines(out))
    assert (ran.code, ran.json["resumed"], ran.json["older"]) == (0, 1, 1)
    assert first == second == [x["id"] for x in ran.json["claims"]]
    assert "earlier release" in ran.err
    fresh = {x["id"] for x in cli(line, tmp_path / "fresh").json["claims"]}
    assert "concave" in fresh - set(first)


def test_a_sweep_of_every_claim_by_release_72f6ff8_resumes(cli, out):
    out.write_bytes(begun := (HERE / "format-1-72f6ff8.jsonl").read_bytes())
    ran = cli("sweep --service erlang:2 --rho 0.5 --c 0.3 --f 1..2 --jobs 1 --json --out", out)
    first, second = ([claim["id"] for claim in x["claims"]] for x in lines(out))
    assert (ran.code, ran.json["resumed"], ran.json["older"]) == (0, 1, 0)
    assert first == second
    assert out.read_bytes().startswith(begun)


def test_an_older_pass_on_a_cut_range_of_times_holds_only_in_part(cli, out):
    out.write_bytes((HERE / "format-1-cut-range.jsonl").read_bytes())
    line = "sweep --claim 'wait_tail(x) >= 0.59' --for x=0..0.9 --rho 0.6 --strict --json --out"
    ran = cli(line, out)
    assert (ran.code, ran.json["older"], ran.json["claims"][0]["narrowed"]) == (3, 1, 1)


def test_an_index_that_is_a_fraction_is_recorded(cli, out):
    ran = cli("sweep --claim 'wait_tail(x) > 0.4' --for x=0..1:0.5 --rho 0.5,0.9 --out", out)
    refuted, held = (line["claims"][0] for line in lines(out))
    assert (ran.code, refuted["witness"]["x"]) == (1, "1/2")
    assert "x = 0.5" in ran.out
    assert "3 points" in held["covered"]


def test_an_older_pass_that_could_not_fail_is_no_pass(cli, out):
    law = "mixture:(exponential)*1@0.999999,(erlang:2)*150000@0.000001"
    line = "sweep phase-1-three-region equation-8 --claim 't < 0' --for i=1..0 --rho 1/10 --c 1/4"
    out.write_bytes(begun := (HERE / "format-1-narrowed.jsonl").read_bytes())
    ran = cli(f"{line} --f 33000 --service '{law}' --json --out", out)
    regions, equation, own = ran.json["claims"]
    assert (ran.code, out.read_bytes()) == (3, begun)
    assert (regions["counts"]["holds"], regions["counts"]["undecided"]) == (0, 1)
    assert (equation["narrowed"], own["empty"]) == (1, 1)


@pytest.mark.parametrize(
    "change",
    [
        "lemma-4",
        "--claim 's < t'",
        "--for i=0..1",
        "--assume 'f > 1'",
        "--service deterministic",
        "--f 10",
        "--sample 5",
        "--seed 2",
        "--horizon 3",
        "--ignore-hypotheses",
        "--full-control",
        "--digits 40",
        "--exact",
        "--max-work 1000",
    ],
)
def test_another_sweep_is_refused(cli, out, change):
    out.write_bytes(SAMPLE[:-5])
    assert cli(f"{LINE} {change} --out", out).refused("other options")
    assert out.read_bytes() == SAMPLE[:-5]


def test_spelling_and_display_make_no_other_sweep(cli, out):
    out.write_bytes(SAMPLE)
    respelled = LINE.replace("0.1,0.5", "1/10 --c 5e-1").replace("t <= 2*f", " t  <= 2*f")
    assert "Resumed after line 4" in cli(f"{respelled} --digits 5 --jobs 3 --out", out).out


@pytest.mark.parametrize("service", ["samples:{}", "mixture:(samples:{})@0.5,(uniform:0,1)@0.5"])
def test_a_law_s_file_counts_by_its_content(out, tmp_path, service):
    times = tmp_path / "1..2"
    arguments = {"claim": "s < t", "service": service.format(times), "rho": 0.5, "c": 1, "f": 1}
    times.write_text("1\n2\n")
    sweep(out, **arguments)
    assert sweep(out, **arguments).resumed == 1
    times.write_text("1\n3\n")
    with pytest.raises(InputError, match="other options"):
        sweep(out, **arguments)


def test_a_user_s_own_law_counts_by_its_content_and_has_no_command(out):
    summary = sweep(out, claim="s > t", service=Trap("die"), rho=0.1, c=1, f=1)
    assert (summary.counterexamples["s > t"].command, len(lines(out))) == (None, 1)
    with pytest.raises(InputError, match="other options"):
        sweep(out, claim="s > t", service=Trap("fault"), rho=0.1, c=1, f=1)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"my thesis", "something else"),
        (b'{"format":1,"model":null}\n', "something else"),
        (b"\xff\xfe\0\0", "something else"),
        (b"".join(ROWS[1:]), "line 1 "),
        (ROWS[0] + ROWS[2], "line 2 "),
        (ROWS[0] + ROWS[0], "line 2 "),
        (ROWS[0] + ROWS[1][:99] + b"\n" + ROWS[2], "line 2 "),
        (ROWS[0] + ROWS[1].replace(b'"claims"', b'"other"'), "line 2 "),
        (ROWS[0] + b"a note", "line 2 "),
        (SAMPLE + b'{"a": "note"}', "line 5 "),
        (SAMPLE + ROWS[3].replace(b'"index":3', b'"index":4'), "line 5 "),
    ],
    ids=range(11),
)
def test_any_other_content_is_refused_untouched(cli, out, content, words):
    out.write_bytes(content)
    assert cli(f"{LINE} --out", out).refused(words)
    assert out.read_bytes() == content


@pytest.mark.parametrize(
    ("claim", "over", "verdict"),
    [
        ("phi(3) > -9", "s=0..3", "undecided"),
        ("sum(phi(3), s=0..i) > -9", "i=1", "undecided"),
        ("phi(3, s) > -9", "s=0..3", "holds"),
        ("phi(3) > -9", "i=0..3", "holds"),
    ],
)
def test_an_older_verdict_that_took_an_index_for_the_optimal_s_is_void(out, claim, over, verdict):
    arguments = {"claim": claim, "over": over, "rho": 0.5, "c": 0.25, "f": 3, "jobs": 1}
    assert sweep(out, **arguments).counts["holds"] == 1
    out.write_bytes(out.read_bytes().replace(b'"narrowed":false,"empty":false,', b""))
    summary = sweep(out, **arguments)
    assert (summary.older, summary.counts[verdict]) == (1, 1)


def test_a_scipy_law_counts_by_its_scale(out, tmp_path):
    stats = pytest.importorskip("scipy.stats")
    arguments = {"claim": "mean_wait < 1", "arrival_rate": 0.1}
    sweep(out, service="uniform:0,3", **arguments)
    assert sweep(out, service=stats.uniform(0, 3), **arguments).resumed == 1
    sweep(tmp_path / "other", service=stats.expon(scale=2), **arguments)
    with pytest.raises(InputError, match="other options"):
        sweep(tmp_path / "other", service=stats.expon(scale=3), **arguments)
