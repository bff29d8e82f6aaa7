"""Measures what one frame of the dashboard's Gantt chart costs, in Chromium without a GPU.

Usage: python benchmarks/gantt_redraw.py "http://127.0.0.1:8080/#/?run=RUN_ID"
"""

import shutil
import sys

from playwright.sync_api import sync_playwright

FRAMES = 200
# Each view: its name, the zoom steps that reach it from the one before, and two keys that change it and back.
VIEWS = [("whole plan", 0, ["+", "-"]), ("a quarter", 3, ["ArrowRight", "ArrowLeft"])]
VIEWS += [("a twenty-fifth", 4, ["ArrowRight", "ArrowLeft"])]

PRESS_EACH_FRAME = """async ([keys, frames]) => {
  const chart = document.querySelector(".gantt-window");
  for (let frame = 0; frame < frames; frame++) {
    chart.dispatchEvent(new KeyboardEvent("keydown", { key: keys[frame % keys.length] }));
    await new Promise(requestAnimationFrame);
  }
}"""


def main(url: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.goto(url)
        page.wait_for_selector(".gantt canvas")
        tab, system = page.context.new_cdp_session(page), browser.new_browser_cdp_session()
        tab.send("Performance.enable", {"timeDomain": "threadTicks"})

        def cpu_seconds() -> tuple[float, float]:
            """CPU time, not wall time, so that other work on the machine hardly counts."""
            metrics = {
                entry["name"]: entry["value"] for entry in tab.send("Performance.getMetrics")["metrics"]
            }
            processes = system.send("SystemInfo.getProcessInfo")["processInfo"]
            return metrics["TaskDuration"], sum(process["cpuTime"] for process in processes)

        print("| In view | Page's main thread | All of Chromium |\n|---|---|---|")
        for name, zoom_steps, keys in VIEWS:
            page.evaluate(PRESS_EACH_FRAME, [["+"], zoom_steps])
            before = cpu_seconds()
            page.evaluate(PRESS_EACH_FRAME, [keys, FRAMES])
            costs = [1000 * (end - start) / FRAMES for start, end in zip(before, cpu_seconds(), strict=True)]
            print(f"| {name} | {costs[0]:.1f} ms | {costs[1]:.1f} ms |")
        browser.close()


if __name__ == "__main__":
    main(sys.argv[1])
