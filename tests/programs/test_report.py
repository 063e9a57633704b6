"""certify --report."""

import hashlib
import os
from html.parser import HTMLParser
from pathlib import Path

import pytest
from support import CERTIFICATES, load, run, save


def tags_of(page):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    return tags


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("level3", ["ω ≤ 2.3712753", "Zadeh", "Level 3, 1 XYZ", r"\omega \le 2.3712753"]),
        ("level4-shared", ["Proudfoot", "Round 5", "D / K"]),
        ("rectangular/k2", ["ω(1, 2, 1) ≤ 3.2495", "3.250035"]),
    ],
)
def test_from_a_certificate(name, phrases):
    certificate = CERTIFICATES / f"{name}.json.zst"
    run("certify", certificate, "--report", "page.html")
    assert os.listdir() == ["page.html"]
    page = Path("page.html").read_text()
    for phrase in [*phrases, hashlib.sha256(certificate.read_bytes()).hexdigest()]:
        assert phrase in page
    assert "polyline" not in page


def test_from_a_solution_whose_text_stays_text():
    attack = '<img src=x onerror="alert(1)">'
    run("optimize", "--level", 3)
    solution = load("solution.json")
    solution["search"]["recipe"]["name"] = attack
    run("certify", save(solution, "in.json"), "--out", f"{attack}.zst", "--report", "page.html")
    page = Path("page.html").read_text()
    names = [tag for tag, _ in tags_of(page)]
    assert (names.count("polygon"), names.count("polyline")) == (45, 1)
    assert page.count("&lt;img") == 2
    assert not any({"src", "href"} & set(attributes) for _, attributes in tags_of(page))
    assert "script" not in names
