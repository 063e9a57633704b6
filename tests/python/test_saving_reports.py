"""Certificate.save and ConditionalCertificate.save, for *.html and *.tex."""

import hashlib
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import run

import omegabound as ob


@pytest.fixture(scope="module")
def proved() -> ob.Certificate:
    return ob.certify(ob.search(level=2))


@pytest.fixture(scope="module")
def conditional() -> ob.Certificate | ob.ConditionalCertificate:
    def mean_of_roles(t: Any) -> tuple[Any, Any]:
        retained = sum(t.root(role) + t.leaves(axis=role) for role in range(3))
        return retained / 3, sum(t.size(axis) for axis in range(3)) / 3

    return ob.certify(ob.search(level=2, assembly=mean_of_roles), conditional=True)


def above_the_seal(path: str) -> str:
    return Path(path).read_text().rpartition("Made by omegabound")[0]


def without_the_name(text: str) -> str:
    """What certify wrote about c.zst, as it reads for a certificate that has no file."""
    text = text.replace(r"\texttt{c.zst}, ", "").replace(r"},\end{center}", r"}\end{center}")
    return text.replace(
        "</p><pre>verify c.zst",
        " Put the name of its file for CERTIFICATE:</p><pre>verify CERTIFICATE",
    )


@pytest.mark.parametrize(("flag", "ending"), [("--report", "html"), ("--latex", "tex")])
def test_it_writes_what_certify_does(proved: ob.Certificate, flag: str, ending: str) -> None:
    proved.save("c.zst")
    proved.save(f"python.{ending}")
    run("certify", "c.zst", flag, f"program.{ending}")
    text = above_the_seal(f"python.{ending}")
    assert text == without_the_name(above_the_seal(f"program.{ending}"))
    assert hashlib.sha256(Path("c.zst").read_bytes()).hexdigest() in text


def test_the_latex_has_its_bibliography_beside_it(proved: ob.Certificate) -> None:
    proved.save("r.TEX")
    cited = set(re.findall(r"omegabound:\w+", Path("r.TEX").read_text()))
    assert cited and cited == set(re.findall(r"omegabound:\w+", Path("r.bib").read_text()))


@pytest.mark.filterwarnings("error")
def test_our_own_files_are_replaced(proved: ob.Certificate) -> None:
    for name in 2 * ["r.html", "r.tex"]:
        proved.save(name)
    assert sorted(os.listdir()) == ["r.bib", "r.html", "r.tex"]


@pytest.mark.parametrize(
    ("saved", "theirs"), [("r.html", "r.html"), ("r.tex", "r.tex"), ("r.tex", "r.bib")]
)
def test_other_files_are_kept(proved: ob.Certificate, saved: str, theirs: str) -> None:
    Path(theirs).write_text("my own work\n")
    with pytest.warns(UserWarning, match=theirs):
        proved.save(saved)
    assert "Made by omegabound" in Path(theirs).read_text()
    assert "my own work\n" in [path.read_text() for path in Path().iterdir()]


def test_the_bibliography_cannot_take_the_place_of_the_latex(proved: ob.Certificate) -> None:
    Path("r.bib").symlink_to("r.tex")
    with pytest.raises(ob.BadInput, match="bibliography"):
        proved.save("r.tex")


def test_a_conditional_certificate_writes_its_lemma(conditional: ob.ConditionalCertificate) -> None:
    conditional.save("c.zst")
    conditional.save("python.tex")
    run("certify", "c.zst", "--conditional", "--latex", "program.tex")
    lemma = above_the_seal("python.tex")
    assert lemma == without_the_name(above_the_seal("program.tex"))
    assert lemma.startswith(r"\begin{lemma}")
    assert Path("python.bib").read_text() == Path("program.bib").read_text()


@pytest.mark.parametrize("name", ["r.html", "p.mat", "p.npz", "p.npz.xz"])
def test_a_conditional_certificate_has_no_report_and_no_export(
    conditional: ob.ConditionalCertificate, name: str
) -> None:
    with pytest.raises(ob.BadInput, match="no report and no export"):
        conditional.save(name)
    assert os.listdir() == []


@pytest.mark.parametrize(("k", "images"), [(1, 6), (2, 2)])
def test_the_report_shows_what_each_role_gains_over_its_marginal(k: int, images: int) -> None:
    point = ob.search(level=3, k=k)
    ob.certify(point).save("r.html")
    table = Path("r.html").read_text().split("What each role gains")[1].split("</table>")[0]
    shown = [float(figure) for figure in re.findall(r"<code>(.*?)</code>", table)]

    totals = point.totals
    expected = np.zeros((2, 2, 3))  # The root and level 3; in bits and in omega; by role.
    for name, multipliers in point.explain().multipliers.items():
        if " region " not in name:
            continue
        region = int(name[-1])
        for role in range(3):
            if name.startswith("root"):
                row = 0
                gain = totals.root(role, region=region) - totals.marginal(
                    "root", role, region=region
                )
            else:
                row = 1
                gain = totals.level(3, role, region=region) - totals.marginal(
                    3, role, region=region
                )
            expected[row, :, role] += images * gain * np.array([1, multipliers[role]])
    assert shown == pytest.approx(list(expected.flat), abs=1e-5)
    assert 0 < expected[:, 1].sum() < 0.01
