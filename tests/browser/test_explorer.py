"""The explorer under a real pointer and keyboard, against closed forms."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from browser.harness import centre

START = "import numpy as np\nimport nfdmlab as nl\nexplorer = nl.widgets.Explorer()\nexplorer"

# For each column of a canvas, the mean row of the pixels in the pulse's blue.
BLUE_ROWS = """(canvas) => {
    const { data, width, height } = canvas.getContext("2d")
        .getImageData(0, 0, canvas.width, canvas.height);
    return Array.from({ length: width }, (_, x) => {
        const rows = [...Array(height).keys()].filter((y) => {
            const [red, , blue, alpha] = data.subarray(4 * (y * width + x));
            return alpha > 100 && blue - red > 100;
        });
        return rows.length ? rows.reduce((sum, y) => sum + y) / rows.length : null;
    });
}"""


@pytest.fixture(scope="module")
def notebook(lab, browser):
    with lab.open(browser, [START]) as opened:
        yield opened


@pytest.fixture
def explorer(notebook):
    (widget,) = notebook.widgets()
    notebook.run("explorer._controls.preset.value = 'Example 2'; explorer._reset()")
    expect(widget.reveal().board.locator("td").nth(3)).to_have_text("0.8255")
    yield widget
    assert not notebook.script_errors


def read(widget, expression):
    """An array from the kernel."""
    code = f"import json; z = {expression}; print(json.dumps([z.real.tolist(), z.imag.tolist()]))"
    real, imaginary = json.loads(widget.notebook.run(code))
    return np.array(real) + 1j * np.array(imaginary)


def as_number(cell):
    return complex(cell.replace("−", "-"))


def one_soliton(t, lam, amplitude):
    b = amplitude / (2j * lam.imag)
    carrier = np.exp(-1j * (2 * lam.real * t + np.angle(b)))
    return -2 * lam.imag * carrier / np.cosh(2 * lam.imag * t - np.log(abs(b)))


def check_soliton(widget, lam, amplitude):
    """The kernel's pulse, the painted pulse and the table all belong to this soliton."""
    t = read(widget, "explorer.pulse.t").real
    assert read(widget, "explorer.pulse.q") == pytest.approx(one_soliton(t, lam, amplitude))

    rows = np.array(widget.board.locator("canvas").nth(2).evaluate(BLUE_ROWS), float)
    rows = rows[np.isfinite(rows)]
    envelope = abs(one_soliton(np.linspace(t[0], t[-1], rows.size), lam, amplitude))
    assert (rows.max() - rows) / np.ptp(rows) == pytest.approx(envelope / envelope.max(), abs=0.1)

    ((_, shown_lam, true, _, _, found, _),) = widget.table()
    assert as_number(shown_lam) == pytest.approx(lam, rel=1e-3)
    assert as_number(true) == pytest.approx(amplitude, rel=1e-3)
    assert as_number(found) == pytest.approx(amplitude, rel=0.01)


def test_dragging_either_kind_of_handle_gives_the_right_pulse_and_numbers(explorer):
    # Example 2 is the ruler: its eigenvalues are 0.5 apart, and its amplitudes are 3 and −6.
    per_unit = 2 * (centre(explorer.handle("eigenvalues", 1))[1])
    per_unit -= 2 * (centre(explorer.handle("eigenvalues", 2))[1])
    left, top = centre(explorer.board.locator("[data-plane=amplitudes]"))
    three, six = (abs(centre(explorer.handle("amplitudes", k))[0] - left) for k in (1, 2))
    per_doubling = six - three
    explorer.choose("Preset", "One soliton")
    with explorer.redrawing():
        explorer.notebook.run("explorer._controls.steps.value = 256")

    explorer.drag(explorer.handle("eigenvalues", 1), 30, -0.3 * per_unit)
    (lam,) = read(explorer, "explorer.spectrum.eigenvalues")
    assert lam.imag == pytest.approx(0.8, abs=0.02)
    assert 0.2 < lam.real < 0.5
    check_soliton(explorer, lam, -1j)

    handle = explorer.handle("amplitudes", 1)
    radius, (x, y) = three + 3 * per_doubling, centre(handle)
    explorer.drag(handle, left - radius / 2 - x, top - radius * np.sqrt(3) / 2 - y)
    (amplitude,) = read(explorer, "explorer.spectrum.amplitudes")
    assert amplitude == pytest.approx(24 * np.exp(2j * np.pi / 3), rel=0.1)
    check_soliton(explorer, lam, amplitude)


def test_curves_follow_before_the_button_is_released(explorer):
    before, mouse = explorer.pictures(), explorer.page.mouse
    left, top = centre(explorer.handle("eigenvalues", 1))
    mouse.move(left, top)
    mouse.down()
    with explorer.redrawing():
        mouse.move(left - 40, top + 10)
    during, handle = explorer.pictures(), centre(explorer.handle("eigenvalues", 1))
    mouse.up()
    assert handle == pytest.approx((left - 40, top + 10), abs=1.5)
    assert all(old != new for old, new in zip(before[2:], during[2:], strict=True))


def test_a_click_chooses_an_eigenvalue_and_moves_nothing(explorer):
    explorer.drag(explorer.handle("amplitudes", 2), 1, 1)
    expect(explorer.board.get_by_role("img", name="|ψ₂| at eigenvalue 2")).to_be_visible()
    expect(explorer.handle("eigenvalues", 2)).to_have_attribute("aria-pressed", "true")
    assert list(read(explorer, "explorer.spectrum.amplitudes")) == [3, -6]


def test_the_keyboard_alone_moves_types_adds_and_removes(explorer):
    def press(*keys):
        for key in keys:
            explorer.page.keyboard.press(key)
        explorer.settle()

    explorer.root.get_by_label("Show").focus()
    press("Tab", "ArrowRight", "ArrowRight", "Shift+ArrowUp")
    assert read(explorer, "explorer.spectrum.eigenvalues") == pytest.approx([0.02 + 0.55j, 1j])
    press("Enter", *"-0.125", "Tab", *"0.75", "Enter", "Escape")
    expect(explorer.handle("eigenvalues", 1)).to_be_focused()
    assert list(read(explorer, "explorer.spectrum.eigenvalues")) == [-0.125 + 0.75j, 1j]

    # Past the other eigenvalue, two boxes and two buttons.
    press(*["Tab"] * 6, "Shift+ArrowRight", *["Shift+ArrowUp"] * 4)
    turned = 30 * np.exp(1j * np.radians(15))
    assert read(explorer, "explorer.spectrum.amplitudes") == pytest.approx([turned, -6])

    press(*["Shift+Tab"] * 5, "+")
    expect(explorer.board.locator("tbody tr")).to_have_count(3)
    for _ in range(3):
        press("Delete")
    expect(explorer.notes("info")).to_contain_text("No eigenvalues")
    press("Enter")
    expect(explorer.board.locator("tbody tr")).to_have_count(1)
    expect(explorer.page.locator(".jp-Cell")).to_have_count(1)


def test_the_notebook_can_be_saved_from_a_handle(explorer):
    model = "jupyterapp.shell.currentWidget.context.model"
    explorer.page.evaluate(f"{model}.dirty = true")
    explorer.handle("eigenvalues", 1).press("ControlOrMeta+s")
    explorer.page.wait_for_function(f"!{model}.dirty", timeout=20_000)
    # JupyterLab's one-key shortcuts are off: this one would add a cell.
    explorer.handle("eigenvalues", 1).press("b")
    expect(explorer.page.locator(".jp-Cell")).to_have_count(1)


def test_the_pointer_adds_and_removes(explorer):
    (left, low), (_, high) = (centre(explorer.handle("eigenvalues", k)) for k in (1, 2))
    with explorer.redrawing():
        explorer.page.mouse.dblclick(left - 40, (low + high) / 2)
    added = read(explorer, "explorer.spectrum.eigenvalues")[2]
    assert added.real < -0.2
    assert added.imag == pytest.approx(0.75, abs=0.03)
    explorer.handle("eigenvalues", 1).click()
    explorer.board.get_by_role("button", name="Remove eigenvalue").click()
    explorer.settle()
    assert list(read(explorer, "explorer.spectrum.eigenvalues")) == [1j, added]


def test_gestures_made_while_the_kernel_is_busy_all_arrive(explorer, tmp_path):
    flag = tmp_path / "go"
    explorer.page.evaluate(
        "(code) => void jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        ".requestExecute({ code })",
        f"import os, time\nwhile not os.path.exists({str(flag)!r}): time.sleep(0.02)",
    )
    try:
        explorer.handle("eigenvalues", 1).focus()
        for key in ("ArrowLeft", "+", "ArrowLeft", "+", "ArrowLeft"):
            explorer.page.keyboard.press(key)
    finally:
        flag.touch()
    explorer.settle()
    lam = read(explorer, "explorer.spectrum.eigenvalues")
    assert (lam.size, lam[0]) == (4, -0.03 + 0.5j)


def test_trouble_is_explained_and_the_explorer_keeps_working(explorer):
    explorer.type("Im λ", "1")
    expect(explorer.notes("error")).to_contain_text("cannot share the spot")
    expect(explorer.board.get_by_label("Im λ", exact=True)).to_have_value("0.5")
    explorer.type("Im λ", "<b>half</b>")
    expect(explorer.notes("error")).to_contain_text("“<b>half</b>” is not a number")
    explorer.type("Im λ", "0.2")
    expect(explorer.notes("error")).to_have_count(0)
    expect(explorer.notes("warning")).to_contain_text("outside the window")
    explorer.root.get_by_role("button", name="Fit").click()
    expect(explorer.notes("warning")).to_contain_text("Too few samples")
    explorer.root.get_by_role("button", name="Reset").click()
    expect(explorer.board.locator(".nl-note")).to_have_count(0)


def test_the_browser_leaves_a_grid_from_python_as_it_was_given(explorer):
    explorer.notebook.run(
        "explorer._presets['2·sech'] = explorer._presets['2·sech']._replace("
        "window=(-7 * np.pi, 10.123), steps=100)"
    )
    explorer.choose("Preset", "2·sech")
    explorer.choose("Show", "real part")
    assert read(explorer, "explorer.pulse.t") == pytest.approx(np.linspace(-7 * np.pi, 10.123, 101))
    expect(explorer.root.locator(".widget-readout").first).to_have_text("100")
    explorer.choose("Preset", "Seven eigenvalues")
    explorer.choose("Show", "magnitude")
    assert read(explorer, "explorer.pulse.t") == pytest.approx(np.linspace(-22, 22, 257))


def test_it_fits_a_small_laptop(explorer):
    whole = explorer.root.bounding_box()
    page = explorer.page.locator(".jp-WindowedPanel-outer").bounding_box()
    # A browser's own bars and the desktop's take about 120 of the screen's 768 rows.
    assert whole["height"] <= page["height"] - 120
    assert explorer.root.evaluate("(node) => node.scrollWidth <= node.clientWidth")
    for canvas in explorer.board.locator("canvas").all():
        expect(canvas).to_be_in_viewport(ratio=1)


def test_the_axes_follow_the_theme(explorer):
    def ink():
        return explorer.board.locator("canvas").first.evaluate(
            """(canvas) => {
                const { data } = canvas.getContext("2d").getImageData(0, 0, 50, canvas.height);
                const reds = data.filter((_, k) => k % 4 === 0 && data[k + 3] > 100);
                return reds.reduce((sum, red) => sum + red, 0) / reds.length;
            }"""
        )

    assert ink() < 80
    explorer.notebook.set_theme("JupyterLab Dark")
    try:
        expect(explorer.root.locator(".nl-dark")).to_be_visible()
        assert ink() > 180
    finally:
        explorer.notebook.set_theme("JupyterLab Light")


def test_no_request_leaves_loopback(explorer):
    explorer.drag(explorer.handle("eigenvalues", 1), 10, 10)
    assert explorer.notebook.hosts == {"127.0.0.1"}
