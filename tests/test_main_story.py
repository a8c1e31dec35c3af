"""From an order to collected debits and back, in Chromium."""

import os
from datetime import date
from pathlib import Path

import pytest
from playwright.sync_api import expect

from devenv import programs

from .live import eventually, pdf_pages

BATCHES = "monthly_invoice.direct_debit_batch_action"


def read(server, model, domain, *fields):
    return server.call(model, "search_read", domain, fields, order="id")


@pytest.fixture
def server(serve, copy_of, template):
    """The demo on a 10 March, so that the first invoice has ten debits."""
    database = copy_of(template, today="2026-03-10")
    database.run("from devenv.demo import load; load(env)")
    return serve(database)


def test_order_invoice_debits_batch_mail_and_back(server, browse, mailbox):
    if not programs.find("wkhtmltopdf"):
        pytest.skip("wkhtmltopdf is not installed")
    browser = browse(server)
    page = browser.page
    order = server.ref("monthly_invoice.demo_quotation")

    browser.open("sale.action_quotations", order)
    browser.click("Confirm")
    page.locator("button[name=action_view_subscriptions]").click()
    page.locator(".o_list_view .o_data_cell").filter(has_text="3Y/").click()
    expect(browser.field("category_id").locator("input")).to_have_value("Three-year subscriptions")
    browser.screenshot("subscription")
    browser.click("Generate Invoice")

    browser.expect_status("Posted")
    expect(browser.field("direct_debit_text")).to_contain_text("Will be collected by direct debit")
    browser.screenshot("invoice")
    [invoice] = read(
        server,
        "account.move",
        [("subscription_id.sale_order_id", "=", order)],
        "name",
        "amount_total",
    )
    of_invoice = [("move_id", "=", invoice["id"])]
    debits = read(server, "direct.debit", of_invoice, "date", "amount")
    assert invoice["amount_total"] == 1200  # ten months of 100, and 20% VAT
    assert [(debit["date"], debit["amount"]) for debit in debits] == [
        ("2026-03-12", 120),
        *((f"2026-{month:02}-01", 120) for month in range(4, 13)),
    ]
    browser.tab("Direct Debit")
    expect(browser.rows("direct_debit_ids")).to_have_count(len(debits))
    browser.screenshot("invoice-debits")

    pdf = server.session().get(f"{server.url}/report/pdf/account.report_invoice/{invoice['id']}")
    [printed] = pdf_pages(pdf.content)
    assert "Billing period: 03/10/2026 to 12/31/2026" in printed
    assert "Payment Communication" not in printed
    if folder := os.environ.get("SCREENSHOTS"):
        (Path(folder) / "invoice.pdf").write_bytes(pdf.content)

    browser.open("account.action_move_out_invoice")
    browser.menu("Recurring Billing", "Generate Payment From Direct Debits In Batch")
    expect(page.locator(".o_breadcrumb")).to_contain_text("Payment Batches")
    browser.click("New")
    browser.choose("category_id", "Three-year subscriptions")
    browser.fill_date("date_to", date(2026, 3, 20))
    expect(browser.rows("preview_debit_ids").filter(has_text=invoice["name"]).first).to_be_visible()
    expect(browser.field("left_out_text")).to_contain_text("not above")
    browser.screenshot("batch-new")
    browser.execute()

    browser.expect_status("Executed")
    batch = read(
        server, "direct.debit.batch", [("state", "=", "executed")], "amount_total", "amount_paid"
    )[-1]
    of_batch = [("direct_debit_batch_id", "=", batch["id"])]
    payments = read(server, "account.payment", of_batch, "amount", "is_reconciled", "partner_id")
    assert len(payments) > 20
    assert all(payment["is_reconciled"] for payment in payments)
    assert sum(payment["amount"] for payment in payments) == pytest.approx(batch["amount_paid"])
    assert batch["amount_paid"] == batch["amount_total"]
    assert read(server, "direct.debit", of_invoice, "state")[0]["state"] == "paid"
    browser.tab("Payments")
    expect(browser.rows("payment_ids")).to_have_count(min(len(payments), 40))
    browser.tab("Direct Debits")

    browser.click("Send to customers")
    expect(browser.field("no_address_partner_ids")).to_contain_text("Hamon")
    browser.screenshot("batch-executed")
    customers = {payment["partner_id"][0] for payment in payments}
    eventually(lambda: len(mailbox) >= len(customers) - 1)
    assert len({mail["To"] for mail in mailbox}) == len(mailbox) == len(customers) - 1
    [mail] = [mail for mail in mailbox if "aubry" in mail["To"]]
    body = mail.get_body(["html"]).get_content()
    assert invoice["name"] in body
    assert f"{debits[0]['amount']:,.2f}" in body

    browser.click("Cancel All Payments")
    browser.confirm()
    browser.expect_status("Cancelled")
    assert {p["state"] for p in read(server, "account.payment", of_batch, "state")} == {"canceled"}
    assert {d["state"] for d in read(server, "direct.debit", of_invoice, "state")} == {"unpaid"}

    browser.open("account.action_move_out_invoice", invoice["id"])
    browser.click("Reset to Draft")
    browser.click("Cancel")
    browser.expect_status("Cancelled")
    [subscription] = read(
        server, "sale.subscription", [("sale_order_id", "=", order)], "recurring_next_date"
    )
    assert subscription["recurring_next_date"] == "2026-03-10"
