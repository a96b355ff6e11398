"""The dashboard's command, and links that someone may have kept."""

import re
from urllib.parse import parse_qsl

from tests.release.harness import CHECKOUT, answer, brief, members, program, python, words_of
from tests.release.server import HOST, free_port, serving, status_of, visit

LINKS = (
    "/?example=us-election-2016&ones=R&windows=connected:20&lang=ja",
    "/?example=us-election-2016&flip=TX,UT&view=ties&null=conditional&present=1",
    "/?example=us-shrinking-2016&fall-from=&rise-from=pop2015&p=0.75&overlap=1&hotspots=2",
    "/?example=us-teen-traffic&cases=fatal1517&where=year=1986;year=1987&sum-rows=1&view=rate"
    "&windows=connected:1-2&method=monte-carlo&replicates=999&seed=4",
    "/batch?first=pop1997&last=pop1999&changes=rises&sizes=5&windows=connected:15"
    "&method=monte-carlo&null=conditional&replicates=999&seed=4",
)


def codes(page, pattern):
    return [code.code_text for code in page.get("code", ()) if re.match(pattern, code.code_text)]


def shown_command(page):
    return next(iter(codes(page, "scanviz (scan|batch) ")), None)


def read_link(port, address):
    """The page's figures and language, the link that it offers, and what its command computes."""
    page = visit(port, address, shown_command)
    figures = (metric.body.replace("\\", "") for metric in page.get("metric", ()))
    found = {
        "figures": members(n for text in figures for n in re.findall(r"\d[\d,.]*", text)),
        "japanese": any(re.search("[ぁ-ん]", text.body) for text in page["text"]),
    }
    if links := codes(page, r"\S*\?\S*example="):
        found["link"] = dict(parse_qsl(links[0].partition("?")[2], keep_blank_values=True))
    # The command for flipped regions opens a download.
    if "flip=" not in address:
        found["command"] = brief(answer(shown_command(page).removeprefix("scanviz ")))
    return found


@program
def links():
    port = free_port()
    words = ["-m", "streamlit", "run", str(CHECKOUT / "app.py")]
    words += [f"--server.address={HOST}", f"--server.port={port}", "--server.headless=true"]
    words += ["--server.fileWatcherType=none", "--logger.hideWelcomeMessage=true"]
    with serving(words, port):
        return {address: read_link(port, address) for address in LINKS}


@program
def hosting():
    port = free_port()
    words = ["-m", "scanviz", *words_of(f"--host {HOST} --port {port} --no-browser")]
    too_little = python(*words, SCANVIZ_MEMORY_MB="1791").status
    with serving(words, port, STREAMLIT_SERVER_BASE_URL_PATH="scanviz"):
        return {
            "too_little_memory": too_little,
            "page": status_of(port, "/scanviz/"),
            "port_in_use": python(*words).status,
        }
