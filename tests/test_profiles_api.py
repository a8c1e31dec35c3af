"""The API on the demo, served by two workers."""

import json
import os
import re
import subprocess
import textwrap
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import requests

from devenv.project import ROOT


def follow_the_manual(url, key, folder):
    """What each shell block of docs/api.rst prints."""
    manual = (ROOT / "docs/api.rst").read_text()
    blocks = re.findall(r"\.\. code:: sh\n\n((?:    .*\n)+)", manual)
    done = subprocess.run(
        ["bash", "-ec", "echo\n".join(map(textwrap.dedent, blocks))],
        env=os.environ | {"ODOO": url, "KEY": key, "no_proxy": "127.0.0.1"},
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return [json.loads(line) for line in done.stdout.splitlines() if line]


def test_the_walk_through_and_calls_at_the_same_moment(demo, serve, tmp_path):
    key = demo.run("""
        keys = env["res.users.apikeys"].with_user(env.ref("base.user_admin"))
        result = keys._generate(None, "Walk-through", None)
    """)
    server = serve(demo, "--workers=2", "--max-cron-threads=0", "--gevent-port=0")
    found, created, changed, listed, deleted = follow_the_manual(server.url, key, tmp_path)
    client = found["clients"][0]["id"]
    assert [answer["recurringprofiles"][0]["total"] for answer in (created, changed)] == [60, 54]
    (profile,) = listed["recurringprofiles"]
    assert profile["client"] == {"id": client, "name": "Agence Mistral"}
    assert [item["item"] for item in profile["recurringprofileitems"]] == ["Mailboxes"]
    assert deleted == {}

    def at_once(times, method, **options):
        def call(_number):
            with requests.Session() as session:
                session.trust_env = False
                url = f"{server.url}/api/recurringprofiles"
                return session.request(method, url, auth=(key, "X"), timeout=120, **options)

        with ThreadPoolExecutor(4) as pool:
            return list(pool.map(call, range(times)))

    body = {"client_id": client, "currency": "USD", "frequency": "w", "start_date": "2020-03-01"}
    answers = at_once(4, "POST", json=body, headers={"Idempotency-Key": "twins"})
    assert len({answer.headers["Location"] for answer in answers}) == 1
    assert demo.sql("SELECT count(*) FROM invoice_recurring_profile WHERE frequency = 'w'") == [
        (1,)
    ]

    parameter = "invoice_recurring_profile_api.calls_per_minute"
    server.call("ir.config_parameter", "set_param", parameter, "10")
    demo.sql("DELETE FROM profile_api_rate")
    assert Counter(answer.status_code for answer in at_once(24, "GET")) == {200: 10, 429: 14}
