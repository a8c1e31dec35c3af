"""What a new user sees first."""

import os
import re
from pathlib import Path

from playwright.sync_api import expect

from devenv import databases

from .live import pdf_pages

LOOK_BACK = """
    batches = env["direct.debit.batch"].search([("category_id.name", "=", "Workplaces")])
    invoices = batches.collection_ids.move_id
    checks = env["billing.indicator"].search([("section", "=", "check")])
    charts = env["billing.indicator"].get_overview()["charts"]
    result = {
        "batches": len(batches),
        "matched": set(env["account.bank.statement.line"].search([]).mapped("is_reconciled")),
        "returns": env["payment.return"].search([]).mapped("state"),
        "paid": invoices.mapped("payment_state").count("paid") / len(invoices),
        "found": checks.filtered("count").filtered("finder").mapped("name"),
        "series": [one["key"] for chart in charts for one in chart["series"] if any(one["data"])],
    }
    result["matched"] = list(result["matched"])
    tax = env.company.account_sale_tax_id
    names = [*tax.get_external_id().values(), *tax.tax_group_id.get_external_id().values()]
    result["own"] = [not env.company.uses_default_logo, not any(names)]
"""
# A year's invoice of one line, before and after a batch has collected eleven of its debits.
ELEVEN_PAID = """
    from freezegun import freeze_time

    customers = [env.ref(f"monthly_invoice.demo_customer_{number}").id for number in (21, 22)]
    subscriptions = env["sale.subscription"].search([("partner_id", "in", customers)])
    before = subscriptions.invoice_ids
    subscriptions.action_invoice_ahead()
    untouched, paid = subscriptions.invoice_ids - before
    for debit in paid.direct_debit_ids[:11]:
        with freeze_time(debit.date):
            env["billing.demo"]._pay(paid, debit.amount)
    assert len(untouched.direct_debit_ids) == len(paid.direct_debit_ids) == 12
    result = [untouched.id, paid.id, f"{paid.amount_total - paid.amount_residual:,.2f}"]
"""


def test_the_demo_has_a_past_and_opens_on_the_overview(copy_of, template, serve, browse):
    demo = copy_of(databases.with_a_past(databases.demo_template(template)))
    past = demo.run(LOOK_BACK, commit=False)
    assert (past["batches"], past["matched"], past["returns"]) == (12, [True], 3 * ["done"])
    assert past["paid"] > 0.85
    assert past["found"] == []
    assert past["own"] == [True, True]  # a logo, and a tax that no chart's translation renames
    assert {"new", "expansion", "contraction", "churn", "received", "returned"} <= {*past["series"]}
    browser = browse(serve(demo))
    browser.page.goto(f"{browser.server.url}/odoo")
    expect(browser.page.locator(".o_menu_brand")).to_have_text("Invoicing")
    expect(browser.page.get_by_text("Returned debits to decide on")).to_be_visible()
    browser.page.set_viewport_size({"width": 1366, "height": 1240})
    browser.screenshot("demo-overview")

    [(invoice,)] = demo.sql("SELECT max(move_id) FROM direct_debit WHERE is_stopped")
    browser.open("account.action_move_out_invoice_type", invoice)
    labels = [re.compile(rf"{what} on\s+\d\d/\d\d/\d{{4}}") for what in ("Paid", "Returned")]
    expect(browser.page.locator(".o_payment_label")).to_have_text(labels)


def test_an_invoice_with_twelve_debits_is_one_page(demo, serve):
    untouched, paid, amount = demo.run(ELEVEN_PAID)
    server = serve(demo)
    for name, invoice in (("twelve-debits", untouched), ("eleven-paid", paid)):
        url = f"{server.url}/report/pdf/account.report_invoice_with_payments/{invoice}"
        content = server.session().get(url).content
        if folder := os.environ.get("SCREENSHOTS"):
            Path(folder, f"{name}.pdf").write_bytes(content)
        [page] = pdf_pages(content)
        assert "Will be collected by direct debit" in page
    assert "Paid up to 11/01/" in page
    assert amount in page
