"""The round trip: execute, download, a reject, the retry, and balanced books."""

from datetime import date, timedelta

from playwright.sync_api import expect

from odoo.addons.monthly_invoice_sepa.tests import bank
from odoo.addons.monthly_invoice_sepa.tests.common import read_debit_file

from .live import eventually

BATCHES = "monthly_invoice.direct_debit_batch_action"

MATCH_WITH_THE_BANK = """
    batch = env.ref("monthly_invoice.demo_batch")
    journal, account = batch.journal_id, batch.payment_method_line_id.payment_account_id
    returned = env["payment.return"].search([])
    entries = [b.payment_ids.move_id for b in batch.search([("sent_on", "!=", False)])]
    result = {"open": 0}
    for moves, amount in zip([*entries, returned.move_id], AMOUNTS, strict=True):
        line = env["account.bank.statement.line"].create(
            {"journal_id": journal.id, "amount": amount, "payment_ref": "Direct debits"}
        )
        other = line.line_ids.filtered(lambda item: item.account_id == journal.suspense_account_id)
        other.with_context(skip_readonly_check=True).account_id = account
        items = other + moves.line_ids.filtered(lambda item: item.account_id == account)
        items.reconcile()
        result["open"] += sum(abs(item.amount_residual) for item in items)
    result["invoice"] = returned.collection_id.move_id.payment_state
"""


def execute_and_send(browser, name):
    browser.execute()
    with browser.page.expect_download() as download:
        browser.click("Download Bank File")
    browser.screenshot(name)
    browser.click("Mark as sent to the bank")
    expect(browser.field("sent_on")).to_be_visible()
    return read_debit_file(download.value.path().read_bytes())


def test_round_trip(server, browse, mailbox, tmp_path):
    call, batch = server.call, server.ref("monthly_invoice.demo_batch")
    [demo] = call("direct.debit.batch", "read", [batch])
    assert (demo["is_sepa"], demo["held_count"], demo["setup_text"] or None) == (True, 0, None)
    invoice = call(
        "account.move",
        "create",
        {
            "move_type": "out_invoice",
            "partner_id": server.ref("invoice_run.demo_customer_2"),
            "invoice_payment_term_id": server.ref("monthly_invoice.payment_term_03"),
            "direct_debit_category_id": demo["category_id"][0],
            "invoice_line_ids": [(0, 0, {"name": "Set-up", "price_unit": 250, "tax_ids": []})],
        },
    )
    call("account.move", "action_post", [invoice])
    call("direct.debit.batch", "write", [batch], {"include_other_subscriptions": True})
    customer = [("partner_id", "=", server.ref("monthly_invoice.demo_customer_9"))]
    mandate = call("account.banking.mandate", "search", customer)
    call("account.banking.mandate", "write", mandate, {"state": "draft"})

    browser = browse(server)
    browser.open(BATCHES, batch)
    expect(browser.field("notice_text")).to_contain_text("14 days' notice")
    browser.screenshot("sepa-batch-new")
    browser.tab("Held Back")
    expect(browser.rows("held_debit_ids").first).to_contain_text("no valid mandate")
    browser.screenshot("sepa-held-back")
    browser.rows("held_debit_ids").first.get_by_text("Mend").click()
    browser.click("Validate")
    browser.expect_status("Valid")
    browser.screenshot("sepa-mandate")

    browser.open(BATCHES, batch)
    debits = execute_and_send(browser, "sepa-batch-executed")
    total = round(sum(debit["amount"] for debit in debits), 2)
    assert (len(debits), total) == (demo["debit_count"] + 1, round(demo["amount_total"] + 250, 2))
    [debit] = [debit for debit in debits if debit["name"] == "Boulangerie Camus"]

    reject = bank.block(bank.status(debit["id"], debit["amount"]), name=debit["block"])
    answer = tmp_path / "status.xml"
    answer.write_bytes(bank.report(reject, file=debit["file"], state="PART", day=date.today()))
    browser.menu("Recurring Billing", "Returned Debits")
    browser.click("Import Bank File")
    browser.page.locator(".modal input[type=file]").set_input_files(answer)
    expect(browser.field("data_file").locator("input.o_input")).to_have_value("status.xml")
    browser.screenshot("sepa-import")
    browser.click("Import")
    expect(browser.field("booked_count")).to_have_text("1")
    browser.screenshot("sepa-answer")
    browser.rows("return_ids").first.get_by_text("View").click()
    browser.expect_status("Done")
    browser.screenshot("sepa-return")
    assert call("account.move", "read", [invoice], ["amount_residual"])[0]["amount_residual"] == 250

    week = str(date.today() + timedelta(days=7))
    values = {"category_id": demo["category_id"][0], "date_from": week, "date_to": week}
    second = call("direct.debit.batch", "create", values | {"include_other_subscriptions": True})
    browser.open(BATCHES, second)
    [retry] = execute_and_send(browser, "sepa-batch-retry")
    assert (retry["mandate"], retry["amount"]) == (debit["mandate"], 250)
    assert retry["id"] not in {debit["id"] for debit in debits}
    expect(browser.rows("collection_ids").get_by_text("Enter Return")).to_be_visible()
    browser.screenshot("sepa-batch-sent")
    browser.click("Cancel All Payments")
    expect(browser.field("is_confirmed")).to_be_visible()
    browser.screenshot("sepa-recall")
    browser.click("Keep Them")

    books = server.database.run(f"    AMOUNTS = [250, {total}, -250]" + MATCH_WITH_THE_BANK)
    assert books == {"open": 0, "invoice": "paid"}
    assert server.database.sql("SELECT sum(balance) FROM account_move_line") == [(0,)]
    browser.open("account.action_move_out_invoice_type", invoice)
    browser.tab("Direct Debit")
    browser.screenshot("sepa-invoice")
    browser.front.locator("button[name=action_view_attempts]").click()
    expect(browser.rows("collection_ids")).to_contain_text(["Returned", "To be collected"])
    browser.screenshot("sepa-attempts")

    def mailed():
        own = [mail for mail in mailbox if "camus.example" in mail["To"]]
        return len(own) == 2 and " ".join(mail.get_body(["html"]).get_content() for mail in own)

    said = eventually(mailed)
    assert debit["mandate"] in said
    assert "Insufficient funds" in said
