import matplotlib.pyplot as plt
import pytest

from powergain.teaching import figure, slider
from tools.notebooks import WIDGET_VIEW


def draw(slope):
    figure("x", "y", ylim=(0, 3)).plot([0, slope])


def test_slider_is_both_a_widget_and_plain_html():
    shown = slider(draw, [1, 2, 3], label="<b>slope", alt='A "line"', start=2)
    bundle = shown._repr_mimebundle_()
    assert WIDGET_VIEW in bundle
    assert bundle["text/html"].count("<img") == 3
    assert "<b>" not in bundle["text/html"]
    assert not plt.get_fignums()

    control, picture = shown.widget.children
    assert control.label == "2"
    pictures = set()
    for control.index in range(3):
        pictures.add(picture.value.partition("src=")[2])
    assert len(pictures) == 3


@pytest.mark.parametrize(
    ("function", "values", "start", "message"),
    [
        (draw, [1], None, "at least two"),
        (draw, [1, 2], 5, "not one of the values"),
        (abs, [1, 2], None, "no new figure"),
    ],
)
def test_slider_mistakes(function, values, start, message):
    with pytest.raises(ValueError, match=message):
        slider(function, values, label="x", alt="y", start=start)
    assert not plt.get_fignums()
