"""The report in a real browser, by clicking."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from harness import Program
from kilopost.report import write_report
from made_up import steady, write_run

pytestmark = pytest.mark.xdist_group("browser")

MARKUP = "</script><b id=injected>$\\x$ %{y}"
INCIDENT = {
    "format": 1,
    "time": {"step": 0.5, "duration": 900},
    "road": {
        "length": 4000,
        "lanes": 2,
        "closures": [{"lanes": [1], "from": 3000, "to": 3100, "begin": 200, "end": 500}],
        "on_ramps": [
            {
                "name": MARKUP,
                "at": 900,
                "inflow": {"flow": "600 veh/h"},
                "meter": {"rate": "300 vph"},
            }
        ],
    },
    "drivers": "europe",
    "classes": {
        MARKUP: {"share": 0.1, "following": {"model": "idm"}, "lane_change": {"model": "lmrs"}}
    },
    "inflow": {"flow": "2600 veh/h"},
    "detectors": [{"name": MARKUP, "at": 2500}, {"name": "大和トンネル", "at": 3500}],
}


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        # It has no sandbox for root or in a container, and the pages are our own.
        yield playwright.chromium.launch(executable_path=program, chromium_sandbox=False)


@pytest.fixture(scope="module")
def incident(binary, tmp_path_factory):
    """The page alone, of a run that kept neither a field nor trajectories."""
    folder = tmp_path_factory.mktemp("incident")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KILOPOST", str(binary))
        return write_report(Program(folder).run(INCIDENT).directory).path.rename(folder / "a.html")


@pytest.fixture
def opened(browser):
    """Opens a page offline. It must ask for no other file and raise no error."""
    context = browser.new_context(offline=True, viewport={"width": 1000, "height": 1400})
    faults = []

    def open_page(path):
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith(("data:", path.as_uri())) or faults.append(r))
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]", timeout=90_000)
        return page

    yield open_page
    context.close()
    assert faults == []


def plot_in(figure):
    return figure.locator(".js-plotly-plot")


def point(figure, right, down):
    """The pixel at those shares of a plot's first panel."""
    area = figure.locator(".nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    return box["x"] + right * box["width"], box["y"] + down * box["height"]


def slider(page, name):
    return float(page.get_by_role("slider", name=name).input_value())


def picture(canvas):
    return canvas.evaluate("canvas => canvas.toDataURL()")


def test_the_page_opens_with_the_finding_and_ends_with_the_counters(opened, incident):
    page = opened(incident)
    titles = page.locator("h2").all_inner_texts()
    assert titles[:3] + titles[-2:] == [
        "Finding",
        "Speed map",
        "Replay",
        "All numbers",
        "Performance",
    ]
    expect(page.locator(".finding")).to_contain_text(re.compile(r"at km 3\.\d \(closure\)"))
    page.set_viewport_size({"width": 420, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")


def test_names_stay_text(opened, incident):
    page = opened(incident)
    page.get_by_label("Colour").select_option("class")
    expect(page.locator("#section-3 .controls").first).to_contain_text(MARKUP)
    series = page.locator("#figure-detector_series")
    expect(series.locator(".legendtext")).to_have_text([MARKUP, "大和トンネル"])
    page.mouse.move(*point(series, 0.5, 0.5))
    expect(series.locator(".hoverlayer")).to_contain_text(MARKUP)
    assert {MARKUP, "大和トンネル"} <= set(page.locator("td").all_inner_texts())
    assert page.locator("#injected").count() == 0


def test_the_map_is_hovered_and_zoomed_and_the_road_follows(opened, incident):
    page = opened(incident)
    figure = page.locator("#figure-speed_map")
    page.mouse.move(*point(figure, 0.5, 0.3125))  # in the queue: 7.5 min, km 2.75
    expect(figure.locator(".hovertext")).to_contain_text("km/h at km 2.75")
    assert int(figure.locator(".hovertext").text_content().split()[0]) < 40

    road = picture(figure.locator("canvas").first)
    page.mouse.move(*point(figure, 0.2, 0.125))
    page.mouse.down()
    page.mouse.move(*point(figure, 0.7, 0.5), steps=4)
    page.mouse.up()
    page.wait_for_function("document.querySelector('.js-plotly-plot').layout.yaxis.range[0] > 1")
    zoomed = plot_in(figure).evaluate("plot => plot.layout.yaxis.range")
    assert zoomed == pytest.approx([2, 3.5], abs=0.03)  # two pixels
    assert picture(figure.locator("canvas").first) != road


def test_lanes_classes_and_detectors_are_chosen(opened, incident):
    page = opened(incident)
    figure = page.locator("#figure-speed_map")

    def speed_beside_the_closure():
        return plot_in(figure).evaluate(
            """({data: [{x, y, z}]}) =>
            z[y.findIndex((km) => km > 2.99)][x.findIndex((min) => min > 6)]"""
        )

    def fastest():
        return plot_in(figure).evaluate("plot => Math.max(...plot.data[0].z.flat())")

    figure.get_by_label("Lane").select_option("2")
    assert speed_beside_the_closure() > 0
    figure.get_by_label("Lane").select_option("1")
    assert speed_beside_the_closure() is None
    assert fastest() > 110
    figure.get_by_label("Class").select_option("truck")
    assert fastest() < 100

    series = page.locator("#figure-detector_series")
    series.get_by_label("Detector").select_option("大和トンネル")
    flows = []
    for lane in ("(all)", "1", "2"):
        series.get_by_label("Lane").select_option(lane)
        flows.append(plot_in(series).evaluate("plot => plot.data[0].y.reduce((a, b) => a + b)"))
    expect(series.locator(".legendtext")).to_have_text(["大和トンネル"])
    assert flows[0] == flows[1] + flows[2] > flows[1] > 0


def test_the_replay_opens_at_the_jam_plays_and_goes_where_the_map_is_clicked(opened, incident):
    page = opened(incident)
    stage, start = page.locator(".stage"), slider(page, "Time")
    assert 200 < start < 600  # the lane reopens at 500 s, and the queue stands a while longer
    before = picture(stage)
    page.get_by_label("Speed", exact=True).select_option("30")
    page.get_by_role("button", name="Play").click()
    page.wait_for_function(f"document.querySelector('[type=range]').value > {start + 20}")
    page.get_by_role("button", name="Pause").click()
    assert picture(stage) != before

    page.mouse.click(*point(page.locator("#figure-speed_map"), 0.81, 0.6875))
    page.wait_for_function("document.querySelectorAll('[type=range]')[1].value < 1500")
    assert slider(page, "Place") == 1250
    assert slider(page, "Time") == pytest.approx(0.81 * 900, abs=12)  # half a cell


def test_a_vehicle_is_followed(opened, incident):
    page = opened(incident)
    stage, status = page.locator(".stage"), page.get_by_role("status").last
    page.get_by_label("Show").select_option("300")
    page.get_by_role("slider", name="Place").fill("2800")
    page.get_by_role("slider", name="Time").fill("450")
    box = stage.bounding_box()
    for x in range(20, 900, 20):  # along the lanes, until one is hit
        stage.click(position={"x": x, "y": box["height"] / 2})
        if "Following" in status.inner_text():
            break
    vehicle, km = re.search(r"(vehicle \d+) .* at km (.*)", status.inner_text()).groups()
    page.get_by_role("slider", name="Time").fill("470")
    expect(status).to_contain_text(vehicle)
    assert slider(page, "Place") > 1000 * float(km) + 10
    page.get_by_role("button", name="Stop following").click()
    expect(status).to_be_empty()


def test_a_road_of_ten_thousand_kilometres_opens(opened, tmp_path, png_only):
    loops = steady([1000.0 * km for km in range(10_001)], periods=20)
    loops.speed[5:15, 6000:6004] = 20
    page = opened(write_report(write_run(tmp_path, loops)).path)
    expect(page.locator(".finding")).to_contain_text("Traffic jammed at km 6,0")
    cells = plot_in(page.locator("#figure-speed_map")).evaluate("p => p.data[0].z.flat().length")
    assert cells <= 500 * 500
