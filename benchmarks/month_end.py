"""From due to mails with PDFs: a running Odoo does it all, with its own scheduler."""

import email
import os
import subprocess
import time
from typing import Any

from aiosmtpd.controller import Controller

from devenv import databases, odoo_process, postgres
from devenv.project import DevError

# The first print would compile the style sheets, which a live database has.
PREPARE = """
env["ir.cron"].search([]).nextcall = "2999-01-01"
env["ir.cron.trigger"].search([]).unlink()
for name in ("web.report_assets_common", "web.report_assets_pdf"):
    bundle = env["ir.qweb"]._get_asset_bundle(name)
    bundle.css()
    bundle.js()
"""
OURS = "books.subscriptions(env, {size}, 'invoice_send')" + PREPARE
OURS_JOB = "subscription_oca.ir_cron_subscription_management"
# What an accountant does with the peer's drafts: select them all, Confirm, Send.
CONFIRM_AND_SEND = """
model.cron_recurring_create_invoice()
drafts = env["account.move"].search([("state", "=", "draft")])
drafts.action_post()
dialog = env["account.move.send.batch.wizard"].with_context(active_ids=drafts.ids)
dialog.create(dict()).action_send_and_print()
"""
PEERS_JOB = "contract.contract_cron_for_invoice"
PEERS = (
    f"books.contracts(env, {{size}})\nenv.ref({PEERS_JOB!r}).code = {CONFIRM_AND_SEND!r}{PREPARE}"
)
TRIGGER = """
    INSERT INTO ir_cron_trigger (cron_id, call_at)
    SELECT res_id, now() AT TIME ZONE 'UTC' - interval '1 second' FROM ir_model_data
     WHERE module || '.' || name = %s
"""
MAIL_QUEUE = "mail.ir_cron_mail_scheduler_action"
PATIENCE = 300  # seconds without a mail


class Sink(list[tuple[float, bytes]]):
    async def handle_DATA(self, _server: Any, _session: Any, envelope: Any) -> str:
        self.append((time.monotonic(), envelope.content))
        return "250 OK"

    def customers_with_a_pdf(self) -> int:
        mails = [email.message_from_bytes(content) for _time, content in self]
        kinds = [(mail["To"], part.get_content_type()) for mail in mails for part in mail.walk()]
        return len({to for to, kind in kinds if kind == "application/pdf"})


def _trigger(database: str, cron: str) -> None:
    postgres.query(TRIGGER, cron, dbname=database)
    postgres.query("SELECT pg_notify('cron_trigger', %s)", database)


def seconds(template: str, job: str, size: int) -> float:
    """The peer is spared two waits that it has in real life: a minute after each hundred invoices,
    and up to an hour for the mail queue."""
    sink, port = Sink(), odoo_process.free_port()
    smtp = Controller(sink, hostname="127.0.0.1", port=odoo_process.free_port())
    smtp.start()
    environment = os.environ | {"ODOO_NOTIFY_CRON_CHANGES": "1"}
    options = ["--smtp=127.0.0.1", f"--smtp-port={smtp.port}", "--limit-time-real=0"]
    try:
        with databases.scratch(template) as database:
            here = "UPDATE ir_config_parameter SET value = %s WHERE key = 'web.base.url'"
            postgres.query(here, f"http://127.0.0.1:{port}", dbname=database)
            command = odoo_process.serve_command(database, port, *options)
            with odoo_process.child(command, env=environment, stderr=subprocess.DEVNULL) as server:
                odoo_process.wait_until_serving(server, port)
                time.sleep(2)  # for the scheduler's threads to listen
                start = time.monotonic()
                _trigger(database, job)
                while len(sink) < size:
                    if time.monotonic() - (sink[-1][0] if sink else start) > PATIENCE:
                        raise DevError(f"{job}: {len(sink)} mails of {size} arrived.")
                    time.sleep(1)
                    if job == PEERS_JOB:
                        _trigger(database, MAIL_QUEUE)
    finally:
        smtp.stop()
    if (served := sink.customers_with_a_pdf()) != size or len(sink) != size:
        raise DevError(f"{job}: {len(sink)} mails gave {served} of {size} customers a PDF.")
    return sink[-1][0] - start
