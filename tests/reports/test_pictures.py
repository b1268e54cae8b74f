from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

import mcimp
from tests.support import EXAMPLES, refusal, register


def words(svg):
    return " ".join(ElementTree.fromstring(svg).itertext())


def test_the_bars_add_up_to_the_scores():
    result = mcimp.rank(mcimp.example("stern-tube"))
    ax = result.plot(ax=Figure().add_subplot())
    ends = [bar.get_x() + bar.get_width() for bar in ax.containers[-1]]
    assert ends == pytest.approx(result.table["score"].tolist())


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_drawing_of_a_small_system_names_every_component(name):
    study = mcimp.example(name)
    assert set(study.components.index) <= set(words(mcimp.rank(study).to_svg("system")).split())


def test_a_large_system_is_folded():
    result = mcimp.rank(register(600))
    drawn = words(result.to_svg("system"))
    assert result.table.index[0] in drawn and "more" in drawn and len(drawn.split()) < 200


def test_a_picture_that_the_result_lacks():
    assert "no picture 'pareto'" in refusal(mcimp.rank(mcimp.example("fuel-supply")).to_svg, "pareto")
