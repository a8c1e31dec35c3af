"""From due to mails with PDFs, on a running server, and what the customer then finds."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from devenv import programs
from devenv.project import ROOT

from .live import eventually, pdf_pages

SET_UP = f"""
import sys; sys.path.append({str(ROOT)!r}); from tests import fault_rounds as faults
faults.set_up(env)
env.ref("monthly_invoice.template_three_years").invoicing_mode = "invoice_send"
for name in (faults.SEND, "mail.ir_cron_mail_scheduler_action"):
    env.ref(name).active = True
for name, value in (("report.print_delay", 100), ("invoice_run.print_size", 2)):
    env["ir.config_parameter"].set_param(name, value)
env.company.write({{"qr_code": True, "report_footer": "Thank you for your custom"}})
"""
BILL = """
faults.subscribe(env, {count})
env.ref(faults.DAILY).active = False
env["sale.subscription"].cron_subscription_management()
"""
ALONE = """
move = env["account.move"].search([("move_type", "=", "out_invoice")], order="id", limit=1)
before = move.message_ids[0]
move.invoice_pdf_report_id.unlink()
move.invalidate_recordset()
move.sending_data = {"author_user_id": 1, "author_partner_id": 2}
env["account.move.send"].with_context(mail_notify_force_send=False)._generate_and_send_invoices(move, True)
from tests.live import pdf_pages
result = [
    [one.subject, one.body, one.email_from, one.partner_ids.ids, one.subtype_id.id]
    + [[file.name, pdf_pages(file.raw)] for file in one.attachment_ids]
    for one in (before, move.message_ids[0])
]

from odoo.addons.invoice_run.models.chunked_job import taking_shortcuts
from pypdf import PdfReader
import io
def drawn():
    pdf, _kind = env["ir.actions.report"]._render_qweb_pdf("account.account_invoices", move.ids)
    return PdfReader(io.BytesIO(pdf)).pages[0].get_contents().get_data().hex()
result[1].append(drawn())
with taking_shortcuts(env):
    result[0].append(drawn())
"""  # noqa: E501


def start(database, serve, count, *options):
    database.run(SET_UP + BILL.format(count=count))
    database.sql("DELETE FROM ir_cron_trigger")
    database.sql("UPDATE queue_job SET eta = now() + interval '1 day'")
    server = serve(database, *options)
    server.call("ir.config_parameter", "set_param", "report.url", server.url)
    return server


def send(server):
    server.call("ir.cron", "method_direct_trigger", [server.ref("invoice_run.cron_chunked_jobs")])


def pdfs(mailbox):
    """By the invoice that each mail's subject names."""
    return {
        re.search(r"INV/[0-9/]+", mail["Subject"])[0]: part.get_content()
        for mail in mailbox
        for part in mail.iter_attachments()
    }


def test_each_customer_gets_their_own_invoice_as_odoo_would_send_it(
    copy_of, template, serve, mailbox, browse
):
    database = copy_of(template)
    server = start(database, serve, 7)
    database.sql("UPDATE res_partner SET email = NULL WHERE name = 'Customer 0'")
    browser = browse(server)
    browser.open("invoice_run.invoice_run_action", 1)
    browser.expect_status("Sending")
    browser.screenshot("run-sending")
    send(server)
    browser.expect_status("Done with failures")
    browser.screenshot("run-not-sent")
    assert len(mailbox) == len(pdfs(mailbox)) == 6
    for name, content in pdfs(mailbox).items():
        [page] = pdf_pages(content)
        assert set(re.findall(r"INV/[0-9/]+", page)) == {name}
        for words in (
            "Will be collected by direct debit",
            "Thank you for your custom",
            "Page 1 / 1",
        ):
            assert words in page
        assert "QR" not in page
    body = mailbox[0].get_body(("html",)).get_content()
    assert ("It will be collected by direct debit:" in body, "remit" in body) == (True, False)
    if folder := os.environ.get("SCREENSHOTS"):
        (Path(folder) / "sent.pdf").write_bytes(content)
        (Path(folder) / "sent.html").write_text(body)

    database.sql("UPDATE res_partner SET email = 'late@example.com' WHERE name = 'Customer 0'")
    browser.click("Retry Failed")
    browser.expect_status("Done")
    assert len(mailbox) == len(pdfs(mailbox)) == 7
    ours, odoos = database.run(f"import sys; sys.path.append({str(ROOT)!r}){ALONE}", commit=False)
    assert ours == odoos


def test_debians_wkhtmltopdf_prints_them_one_by_one(copy_of, template, serve, mailbox, monkeypatch):
    if not (own := programs.system_wkhtmltopdf()):
        pytest.skip("wkhtmltopdf is not installed")
    monkeypatch.setenv("PATH", os.pathsep.join([str(Path(own).parent), os.environ["PATH"]]))
    send(start(copy_of(template), serve, 3))
    eventually(lambda: len(mailbox) == 3)
    assert [len(pdf_pages(content)) for content in pdfs(mailbox).values()] == [1, 1, 1]


def test_queue_job_workers_share_the_sending(copy_of, template, serve, monkeypatch):
    database = copy_of(template)
    monkeypatch.setenv("ODOO_QUEUE_JOB_CHANNELS", "root:2")
    options = ["--workers=4", "--gevent-port=0", "--max-cron-threads=0", "--load=web,queue_job"]
    start(database, serve, 8, *options)
    database.sql("UPDATE queue_job SET eta = NULL")
    results = "SELECT DISTINCT sent_by, send_reason FROM invoice_run_item"
    eventually(
        lambda: not database.sql("SELECT 1 FROM account_move WHERE sending_data IS NOT NULL")
    )
    assert database.sql(results) == [("email", None)]
    assert database.sql("SELECT count(*) FROM mail_mail WHERE state = 'outgoing'") == [(8,)]
    assert database.sql("SELECT count(DISTINCT worker_pid) FROM queue_job")[0][0] > 1


def test_the_portal_takes_no_payment_for_what_a_batch_has(demo, serve, browse):
    invoice = demo.run(
        """
        batch = env["direct.debit.batch"].search([("state", "=", "new")], limit=1)
        batch.action_execute()
        move = batch.collection_ids.move_id.filtered("amount_residual")[:1] or batch.collection_ids[0].move_id
        result = [move.id, move._portal_ensure_token(), move.amount_residual]
        """  # noqa: E501
    )
    move_id, token, left = invoice
    server = serve(demo)
    browser = browse(server)
    browser.page.goto(f"{server.url}/my/invoices/{move_id}?access_token={token}")
    expect(browser.page.locator("#is_debited")).to_contain_text("collected by direct debit")
    browser.screenshot("portal-debited")
    with pytest.raises(RuntimeError, match="being paid by direct debit"):
        payment = {"access_token": token, "amount": left + 1}
        server._post(server.session(), f"/invoice/transaction/{move_id}", payment)
