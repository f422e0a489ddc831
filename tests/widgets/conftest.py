import datetime
import html
import json
import re

import pytest


@pytest.fixture
def upload():
    def send(explorer, name, text):
        content, now = memoryview(text.encode()), datetime.datetime.now(datetime.UTC)
        file = {"name": name, "type": "", "size": len(content), "last_modified": now}
        explorer.controls["upload"].value = (file | {"content": content},)

    return send


@pytest.fixture
def charts():
    """What an explorer sends to the browser to draw."""

    def read(explorer):
        found = re.findall("data-chart='(.*?)'", explorer._picture.value)
        return [json.loads(html.unescape(chart)) for chart in found]

    return read
