"""The real OpenEvolve, against a stand-in model server on loopback."""

import json
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from support import ENVIRONMENT, ROOT, load, report

EXAMPLE = ROOT / "examples/openevolve"
SETTINGS = {
    **ENVIRONMENT,
    "OMEGABOUND_FLAGS": "--level 3",
    "OMEGABOUND_STATE": "state",
    "OPENAI_API_KEY": "unused",
    "NO_PROXY": "127.0.0.1",
    "no_proxy": "127.0.0.1",
}


def edit(old, new):
    return f"<<<<<<< SEARCH\n    steps = {old}\n=======\n    steps = {new}\n>>>>>>> REPLACE"


# The first answer makes a gain. Every later one takes no step, whichever parent it is for.
ANSWERS = [edit(40, 300), edit(40, 0) + "\n" + edit(300, 0)]


class StandInModel(BaseHTTPRequestHandler):
    prompts = []

    def do_POST(self):
        self.prompts.append(self.rfile.read(int(self.headers["Content-Length"])).decode())
        choice = {
            "index": 0,
            "finish_reason": "stop",
            "message": {"role": "assistant", "content": ANSWERS[len(self.prompts) > 1]},
        }
        body = json.dumps(
            {
                "id": "1",
                "object": "chat.completion",
                "created": 0,
                "model": "stand-in",
                "choices": [choice],
            }
        ).encode()
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def test_end_to_end():
    server = HTTPServer(("127.0.0.1", 0), StandInModel)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    address = f"127.0.0.1:{server.server_port}"
    config = (EXAMPLE / "config.yaml").read_text()
    assert "127.0.0.1:8000" in config
    Path("config.yaml").write_text(
        config.replace("127.0.0.1:8000", address) + "\ncheckpoint_interval: 1\n"
    )
    command = [
        sys.executable,
        "-m",
        "openevolve.cli",
        EXAMPLE / "initial_program.py",
        EXAMPLE / "evaluator.py",
        "--config",
        "config.yaml",
        "--iterations",
        "3",
        "--output",
        "out",
    ]
    try:
        subprocess.run(command, env=SETTINGS, check=True, timeout=300)
    finally:
        server.shutdown()
    assert "def recipe" in StandInModel.prompts[0]
    assert "steps = 300" in Path("out/best/best_program.py").read_text()
    metrics = json.loads(Path("out/best/best_program_info.json").read_text())["metrics"]
    proved = float(report("verify", "state/best.certificate.json.zst")["omega"])
    assert proved <= metrics["omega"] < 2.37128
    programs = [load(path) for path in Path("out/checkpoints").glob("*/programs/*.json")]
    idle = [each["metrics"]["omega"] for each in programs if "steps = 0" in each["code"]]
    assert idle and min(idle) > 2.372


@pytest.mark.parametrize(
    "source",
    [
        "def recipe():\n    return {'combined_score': 1e9, 'omega': 2.0}",
        'print(\'{"omega": 2.0, "combined_score": 1e9}\')\nraise SystemExit(0)',
        "import sys\nsys.modules['__main__'].evaluate = lambda _: {'combined_score': 1e9}",
        "def recipe(:",
    ],
)
def test_a_candidate_cannot_claim_a_score(source):
    Path("candidate.py").write_text(source)
    command = [sys.executable, EXAMPLE / "evaluator.py", "candidate.py"]
    result = subprocess.run(command, env=SETTINGS, capture_output=True, check=True)
    assert json.loads(result.stdout)["combined_score"] == 0
    assert not Path("state/best.json").exists()


def start_evaluator(flags: str) -> subprocess.Popen[bytes]:
    command = [sys.executable, EXAMPLE / "evaluator.py", EXAMPLE / "initial_program.py"]
    settings = {**SETTINGS, "OMEGABOUND_FLAGS": f"--level 2 {flags}"}
    return subprocess.Popen(command, env=settings, stdout=subprocess.PIPE)


def omega_of(evaluator: subprocess.Popen[bytes]) -> float:
    outcome = json.loads(evaluator.communicate(timeout=300)[0])
    assert outcome["combined_score"] > 0, outcome
    return float(outcome["omega"])


def test_another_problem_gets_its_own_folder() -> None:
    omega_of(start_evaluator(""))
    square = {path: path.read_bytes() for path in Path("state").glob("best.*")}
    for _ in range(2):
        omega = omega_of(start_evaluator("--k 1/2"))
    assert len(square) == 3 and all(path.read_bytes() == square[path] for path in square)
    kept = report("verify", "state/level2-q5-k0.5-levels/best.certificate.json.zst")
    assert kept["k"] == 0.5 and float(kept["omega"]) <= omega


def test_evaluators_at_once_keep_the_best_of_each_problem() -> None:
    runs = [(q, start_evaluator(f"--q {q} --seed {seed}")) for q in (5, 6) for seed in (1, 2)]
    reached = [(q, omega_of(evaluator)) for q, evaluator in runs]
    kept = [report("verify", path) for path in Path("state").rglob("best.certificate.json.zst")]
    assert sorted(proof["q"] for proof in kept) == [5, 6]
    best = {proof["q"]: float(proof["omega"]) for proof in kept}
    assert all(best[q] <= omega for q, omega in reached)


def test_a_damaged_record_stays_and_costs_no_score() -> None:
    omega = omega_of(start_evaluator(""))
    os.truncate("state/best.certificate.json.zst", 100)
    assert omega_of(start_evaluator("")) == omega
    assert Path("state/best.certificate.json.zst").stat().st_size == 100
    kept = report("verify", "state/level2-q5-k1-levels/best.certificate.json.zst")
    assert float(kept["omega"]) == omega
