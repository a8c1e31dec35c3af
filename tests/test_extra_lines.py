"""Extra lines on a real server: in the browser, with direct debits, and in a race."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date

import psycopg2
from playwright.sync_api import expect

from .live import eventually

LINES = "giscedata.extra.line"
ALL = "giscedata_extra_lines.extra_line_action"
INVOICES = "account.action_move_out_invoice_type"


def subscribe(server, customer, **values):
    """A monthly contract of 1200, untaxed, that starts today and leaves its invoices in draft."""
    item = {
        "product_id": server.ref("invoice_run.demo_product_hosting"),
        "price_unit": 1200,
        "tax_ids": [],
    }
    usual = {
        "partner_id": server.call("res.partner", "create", {"name": customer}),
        "template_id": server.call("sale.subscription.template", "create", {"name": "Monthly"}),
        "pricelist_id": server.ref("invoice_run.demo_pricelist"),
        "stage_id": server.ref("subscription_oca.subscription_stage_in_progress"),
        "sale_subscription_line_ids": [[0, 0, item]],
    }
    return server.call("sale.subscription", "create", usual | values)


def read(server, model, record, name):
    return server.call(model, "read", [record], [name])[0][name]


def draft(server, move_type, customer, name, price, **more):
    values = {
        "move_type": move_type,
        "partner_id": customer,
        "invoice_line_ids": [[0, 0, {"name": name, "price_unit": price, "tax_ids": []}]],
    }
    return server.call("account.move", "create", values | more)


def enter_a_line(browser, contract):
    browser.open("subscription_oca.sale_subscription_action", contract)
    browser.page.locator("button[name=action_view_extra_lines]").click()
    expect(browser.front).to_contain_text("Create an extra line")
    browser.click("New")
    browser.fill("name", "Connection fee")
    browser.fill("price_unit", "270")
    browser.fill("term", "3")
    expect(browser.field("price_term")).to_contain_text("90.00")
    browser.screenshot("extra-new")
    browser.page.locator(".o_form_button_save").click()
    browser.expect_status("Pending")


def test_from_an_extra_line_to_debits_and_a_final_invoice(server, browse):
    monthly_debits = server.ref("monthly_invoice.payment_term_06")
    contract = subscribe(server, "Ferme Aubert", payment_term_id=monthly_debits)
    customer = read(server, "sale.subscription", contract, "partner_id")[0]
    browser = browse(server)
    enter_a_line(browser, contract)
    [line] = server.call(LINES, "search", [["polissa_id", "=", contract]])

    browser.open("subscription_oca.sale_subscription_action", contract)
    browser.screenshot("extra-contract")
    browser.click("Generate Invoice")
    expect(browser.field("invoice_line_ids")).to_contain_text("Connection fee (1/3)")
    browser.click("Confirm")
    browser.expect_status("Posted")
    browser.screenshot("extra-invoice")
    browser.tab("Direct Debit")
    expect(browser.rows("direct_debit_ids")).to_contain_text(["1,290.00"])

    journal = server.ref("monthly_invoice.demo_journal")
    assert read(server, LINES, line, "journal_ids") == [journal]
    browser.open(INVOICES, draft(server, "out_invoice", customer, "Visit", 40, journal_id=journal))
    browser.click("Add extra lines")
    expect(browser.rows("offer_ids")).to_contain_text(["2/3"])
    browser.screenshot("extra-add")
    browser.click("Add")
    expect(browser.field("invoice_line_ids")).to_contain_text("Connection fee (2/3)")

    vendor = server.ref("invoice_run.demo_customer_1")
    bill = draft(server, "in_invoice", vendor, "Trench", 55, invoice_date=str(date.today()))
    browser.open("account.action_move_in_invoice_type", bill)
    browser.click("Re-bill to customer")
    browser.choose("polissa_id", read(server, "sale.subscription", contract, "name"))
    browser.screenshot("extra-rebill")
    browser.click("Create extra lines")
    expect(browser.field("vendor_bill_id")).to_contain_text("Draft Bill")
    browser.click("Waive the rest")
    browser.confirm()
    browser.expect_status("Waived")

    server.call("sale.subscription", "close_subscription", [contract])
    browser.open(ALL, line)
    expect(browser.rows("invoice_line_ids")).to_contain_text(["(1/3)", "(2/3)"])
    browser.screenshot("extra-line")
    browser.open(ALL)
    browser.screenshot("extra-list")
    browser.menu("Recurring Billing", "Pending on Ended Subscriptions")
    expect(browser.page.locator(".o_breadcrumb")).to_contain_text("Pending on Ended Subscriptions")
    row = browser.front.locator(".o_data_row", has_text="Ferme Aubert")
    row.locator(".o_list_record_selector input").check()
    browser.screenshot("extra-ended")
    browser.click("Make final invoice")
    expect(browser.field("invoice_line_ids")).to_contain_text("Connection fee (3/3)")
    assert read(server, LINES, line, "total_amount_pending") == 0


def test_two_runs_and_a_draft_at_once_take_different_terms(server):
    contract = subscribe(server, "Ferme Aubert")
    customer = read(server, "sale.subscription", contract, "partner_id")[0]
    values = {"polissa_id": contract, "name": "Fee", "price_unit": 3.13, "term": 3}
    line = server.call(LINES, "create", values)
    manual = draft(server, "out_invoice", customer, "Visit", 40)
    dialog = server.call("account.move", "action_add_extra_lines", [manual])
    run = ("sale.subscription", "action_invoice_ahead", [contract])
    calls = [(dialog["res_model"], "action_add", [dialog["res_id"]]), run, run]
    name = server.database.name
    waiting = "SELECT pid FROM pg_stat_activity WHERE datname = %s AND wait_event_type = 'Lock'"

    with ThreadPoolExecutor(3) as pool, closing(psycopg2.connect(dbname=name)) as gate:
        # All three start from "nothing billed" before any of them can finish.
        gate.cursor().execute("SELECT id FROM giscedata_extra_line FOR NO KEY UPDATE")
        answers = [pool.submit(server.call, *call, session=server.session()) for call in calls]
        eventually(lambda: len(server.database.sql(waiting, name)) == 3)
        gate.rollback()
    for answer in answers:
        answer.result()

    billed = "SELECT name, price_subtotal::float FROM account_move_line WHERE extra_line_id = %s"
    assert sorted(server.database.sql(billed, line)) == [
        ("Fee (1/3)", 1.04),
        ("Fee (2/3)", 1.04),
        ("Fee (3/3)", 1.05),
    ]
    assert read(server, LINES, line, "total_amount_pending") == 0
