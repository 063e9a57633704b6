"""The real OpenEvolve, against a stand-in model server on loopback."""

import json
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from support import ENVIRONMENT, ROOT, report

EXAMPLE = ROOT / "examples/openevolve"
SETTINGS = {
    **ENVIRONMENT,
    "OMEGABOUND_FLAGS": "--level 3",
    "OMEGABOUND_STATE": "state",
    "OPENAI_API_KEY": "unused",
    "NO_PROXY": "127.0.0.1",
    "no_proxy": "127.0.0.1",
}
EDIT = "<<<<<<< SEARCH\n    steps = 40\n=======\n    steps = 300\n>>>>>>> REPLACE"


class StandInModel(BaseHTTPRequestHandler):
    prompts = []

    def do_POST(self):
        self.prompts.append(self.rfile.read(int(self.headers["Content-Length"])).decode())
        choice = {
            "index": 0,
            "finish_reason": "stop",
            "message": {"role": "assistant", "content": EDIT},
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
    Path("config.yaml").write_text(config.replace("127.0.0.1:8000", address))
    command = [
        sys.executable,
        "-m",
        "openevolve.cli",
        EXAMPLE / "initial_program.py",
        EXAMPLE / "evaluator.py",
        "--config",
        "config.yaml",
        "--iterations",
        "2",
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
    assert metrics["omega"] == pytest.approx(proved, abs=1e-7)
    assert proved < 2.37128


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
