"""What a visitor does on the Scan page, for the browser tests and the benchmark."""

# Minutes of simulation.
LONG_SCAN = "/?example=nc-sids&method=monte-carlo&replicates=100000000"


def the_map(page):
    # A map that is being replaced stays for a moment, after the new one.
    return page.frame_locator(".st-key-picture iframe").first


def regions(page):
    return the_map(page).locator("path.scanviz-region")


def headline(page):
    return page.locator(".st-key-headline")


def support(page):
    return page.locator(".st-key-support")


def settle(page, *, jobs=True):
    """Wait until the page is whole and at rest, and with `jobs` until nothing is being computed.

    Streamlit replaces widgets as a run goes on, and a click on one that is going is lost.
    """
    busy = '[data-stale="true"], [data-testid="stSkeleton"], .st-key-head-start'
    page.wait_for_function(
        """busy => document.querySelector('[data-test-script-state="notRunning"] .st-key-unseen')
            && !document.querySelector(busy)""",
        arg=busy + (', [data-testid="stProgress"]' if jobs else ""),
    )


def progress(page):
    return page.get_by_test_id("stProgress")


def press(page, label, *, jobs=True):
    settle(page, jobs=jobs)
    page.get_by_role("button", name=label).click()


def switch(page, label):
    """Click a toggle or a checkbox."""
    settle(page)
    page.locator("label").get_by_text(label, exact=True).click()


def pick(page, label, option):
    settle(page)
    box = page.get_by_role("combobox", name=label).first
    box.click()
    page.get_by_role("option", name=option).first.click()
    page.get_by_role("listbox").wait_for(state="hidden")


def upload(page, zone, name, content):
    """Drop a file in the zone with this key in the workspace."""
    settle(page)
    page.locator(f".st-key-drop-{zone.replace('.', '-')} input").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )


def source(page, name):
    settle(page)
    page.get_by_role("radio", name=name).click()


def upload_table(page, name, content):
    source(page, "Upload")
    upload(page, "own.upload.files", name, content)


def start_long_scan(page):
    page.goto(LONG_SCAN)
    progress(page).wait_for()
