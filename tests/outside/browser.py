"""What a user does in a browser, and must see there."""

import re
import shutil
import signal
import subprocess
import sys

from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=120_000)


def check_report(page, name):
    expect(page.locator("h1")).to_have_text(name.replace("\n", "\\n"))
    expect(page.locator("figure svg")).to_have_count(4)
    assert page.locator("img, script").count() == 0
    words = page.locator("svg text").all_text_contents()
    for label in ["Time in the cycle", "Volume", "Mean volume over the cycle", "Lower end, L", "Upper end, U", "Tank minimum"]:
        assert label in map(str.strip, words), label
    for width in [1200, 380]:
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), width


def report(page, name, path):
    page.goto(f"file://{path}")
    check_report(page, name)
    expect(page.locator("body")).to_contain_text("6613/900")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) in (1, 2)
    return f"file://{path}"


def dashboard(page, name, address, *worker):
    page.goto(f"http://{address}/")
    jobs = page.locator("#jobs")
    expect(jobs).to_contain_text("queued")
    expect(jobs).to_contain_text(name)
    process = subprocess.Popen(worker, stderr=subprocess.DEVNULL)
    try:
        # Hold the worker part-way, however fast the machine is.
        while "7.527" not in page.request.get(page.url).text():
            assert process.poll() is None
        process.send_signal(signal.SIGSTOP)
        expect(jobs).to_contain_text(re.compile(r"running.*[1-9]\d* of 15400 cells7.527028 at \[5.1, 7.5\]"))
        expect(page.locator("#workers")).to_contain_text(name)
        process.send_signal(signal.SIGCONT)
        expect(jobs).to_contain_text("15400 of 15400 cells")
        assert page.locator("img").count() == 0
        page.get_by_role("link", name="Report").click(timeout=120_000)
        check_report(page, name)
    finally:
        process.kill()
    return f"http://{address}/"


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(http_credentials={"username": "anyone", "password": "open sesame"})
    surprises, requests = [], []
    page.on("console", lambda message: surprises.append(message.text))
    page.on("pageerror", surprises.append)
    page.on("dialog", surprises.append)
    page.on("request", lambda request: requests.append(request.url))
    home = {"report": report, "dashboard": dashboard}[sys.argv[1]](page, *sys.argv[2:])
    assert not surprises, surprises
    assert all(url.startswith((home, "data:")) for url in requests), requests
    print("ok")
