"""Run a page's shell commands, so that what the manual shows under them is what they print."""

import base64
import re
import subprocess
from collections.abc import Mapping
from pathlib import Path


def with_output(page: str, folder: Path, environment: Mapping[str, str]) -> str:
    """The Markdown with each `sh` block's output after it, and each `<!-- picture: FILE -->` filled in.

    A block that follows "as `FILE`:" is saved under that name instead.
    """

    def run(block: re.Match[str]) -> str:
        if block["file"]:
            (folder / block["file"]).write_text(block["code"], encoding="utf-8")
            return block[0]
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", block["code"]],
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        if done.returncode:
            raise RuntimeError(f"This failed:\n{block['code']}\n{done.stdout}")
        return f"{block[0]}\n\n{{.printed}}\n```text\n{done.stdout}```"

    def show(marker: re.Match[str]) -> str:
        encoded = base64.b64encode((folder / marker[1]).read_bytes()).decode()
        return f"![The picture in {marker[1]}](data:image/png;base64,{encoded})"

    ran = re.sub(r"(?:as `(?P<file>\S+)`:\n\n```\w+|```sh)\n(?P<code>.*?)```", run, page, flags=re.DOTALL)
    return re.sub(r"<!-- picture: (\S+) -->", show, ran)
