"""Remove from a cell's outputs whatever differs between two runs or two machines.

Outputs pass through `tidy` both when they are stored and when nbval compares them.
"""

import copy
import re

from nbformat import NotebookNode
from nbformat.v4 import new_output

WIDGET_TAG = "widget"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

# Python prints "path:line: Category: message", then the line of source, indented.
_WARNING = re.compile(r"^.*:\d+: (\w*Warning: .*\n(?:(?!.*Warning: )\S.*\n)*)(?:  \S.*\n)?", re.M)
# tqdm's "[00:01<00:03, 25it/s]" or, with no total, "[00:01, 25it/s]".
_PROGRESS = r"\[\d+(?::\d\d)+(?:<[\d:?]+)?, +[\d.?]+\w*/\w+[^\]\n]*\]"
# A text bar redraws itself after a carriage return, and may end by blanking its line.
_TEXT_BAR = re.compile(rf"(?:\r|^)(?:[^\r\n]*?{_PROGRESS} *\n?| +\r)", re.M)
_FIRST_RUN = re.compile(r"Matplotlib is building the font cache.*\n")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def tidy(outputs: list[NotebookNode], source: str) -> list[NotebookNode]:
    """Return the lasting part of the outputs of the cell whose code is `source`.

    Warnings come first and printed text second, because the order in which the kernel delivers
    its two streams depends on timing.
    """
    tidied = []
    for name in ("stderr", "stdout"):
        text = "".join(o.text for o in outputs if o.output_type == "stream" and o.name == name)
        text = _tidy_stream(text)
        if text.strip():
            tidied.append(new_output("stream", name=name, text=text))
    for output in copy.deepcopy(outputs):
        if output.output_type == "error":
            output["traceback"] = [f"{output.ename}: {output.evalue}"]
            tidied.append(output)
        elif "data" in output and not _is_transient(output, source):
            _tidy_data(output.data)
            tidied.append(output)
    return tidied


def _tidy_stream(text: str) -> str:
    for noise in (_TEXT_BAR, _FIRST_RUN, _ADDRESS):
        text = noise.sub("", text)
    return _WARNING.sub(r"\1", text)


def _is_transient(output: NotebookNode, source: str) -> bool:
    # JupyterLab hides a result after a closing semicolon, and nbval does not.
    if output.output_type == "execute_result" and source.rstrip().endswith(";"):
        return True
    return WIDGET_VIEW in output.data and bool(re.search(_PROGRESS, output.data["text/plain"]))


def _tidy_data(data: dict[str, str]) -> None:
    if "text/plain" in data:
        data["text/plain"] = _ADDRESS.sub("", data["text/plain"])
    # xarray's HTML has random element names; its plain text says the same.
    if _UUID.search(data.get("text/html", "")):
        del data["text/html"]
