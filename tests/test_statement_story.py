"""From Execute to Paid: the file goes to the bank, and days later its statement is uploaded."""

from datetime import date, timedelta

from playwright.sync_api import expect

from odoo.addons.monthly_invoice_sepa.tests import bank
from odoo.addons.monthly_invoice_statement.tests.common import credit

from .live import Server
from .test_sepa_story import BATCHES, execute_and_send

INVOICES = "account.action_move_out_invoice_type"

# Three invoices in a batch that is still to be executed, and one in a batch that has left.
SET_UP = """
    from odoo.addons.monthly_invoice_sepa.demo.billing_demo import made_up_iban

    env.company.sepa_notice_days = 0
    today, invoices = env.company._billing_today(), {}

    def batch(category, amounts):
        category = env["sale.subscription.category"].create({"name": category})
        for name, amount in amounts.items():
            customer = env["res.partner"].create({"name": name, "email": f"{amount}@example.com"})
            own = {"partner_id": customer.id}
            iban = made_up_iban(customer.id)
            account = env["res.partner.bank"].create(own | {"acc_number": iban})
            signed = {"signature_date": today, "state": "valid"}
            env["account.banking.mandate"].create(own | signed | {"partner_bank_id": account.id})
            line = {"name": "Membership", "price_unit": amount, "tax_ids": []}
            values = {
                "move_type": "out_invoice",
                "invoice_payment_term_id": env.ref("monthly_invoice.payment_term_03").id,
                "direct_debit_category_id": category.id,
                "invoice_line_ids": [(0, 0, line)],
            }
            invoices[name] = env["account.move"].create(own | values)
            invoices[name].action_post()
        values = {"category_id": category.id, "include_other_subscriptions": True}
        values["include_small_invoices"] = True
        return env["direct.debit.batch"].create(values | {"date_from": today, "date_to": today})

    members = batch("Members", {"Ana Roig": 50, "Ben Hale": 60, "Cleo Marin": 70})
    clubs = batch("Clubs", {"Rowing Club": 400})
    clubs.action_execute()
    clubs.action_mark_sent()
    result = {
        "batch": members.id,
        "other_file": clubs.sepa_message_id,
        "account": clubs.journal_id.bank_account_id.sanitized_acc_number,
        "invoices": {name: invoice.id for name, invoice in invoices.items()},
    }
"""
PAYMENT_STATES = "SELECT payment_state FROM account_move WHERE id = ANY(%s) ORDER BY id"
LEFT_OUTSTANDING = """
    SELECT amount_residual FROM account_move_line
     WHERE NOT reconciled AND account_id IN (SELECT outstanding_account_id FROM account_payment)
       AND move_id >= %s
"""


def collect(browser, made):
    browser.open(BATCHES, made["batch"])
    debits = execute_and_send(browser, "statement-batch-executed")
    invoice = made["invoices"]["Ben Hale"]
    browser.open(INVOICES, invoice)
    browser.tab("Direct Debit")
    expect(browser.rows("direct_debit_ids")).to_contain_text("To be collected on")
    expect(browser.front.locator(".ribbon")).to_have_text("In Payment")
    browser.screenshot("statement-invoice-to-collect")
    browser.page.goto(f"{browser.server.url}/my/invoices/{invoice}")
    expect(browser.page.locator("#direct_debits")).to_contain_text("To be collected on")
    browser.screenshot("statement-portal-to-collect")
    return debits


def upload(browser, made, file):
    browser.open(BATCHES, made["batch"])
    browser.click("Import Bank File")
    browser.page.locator(".modal input[type=file]").set_input_files(file)
    expect(browser.field("data_file").locator("input.o_input")).to_have_value(file.name)
    browser.click("Import")
    counts = {"booked_count": "1", "matched_line_count": "2", "proposed_line_count": "1"}
    for name, count in counts.items():
        expect(browser.field(name)).to_have_text(count)
    browser.screenshot("statement-import-result")
    browser.front.locator("button[name=action_view_statement_lines]").click()
    expect(browser.front.locator(".o_data_row")).to_have_count(3)
    browser.screenshot("statement-lines")


def match_the_line_that_differs(browser):
    waiting = browser.front.locator(".o_data_row")
    browser.menu("Recurring Billing", "Statement Lines")
    expect(waiting).to_have_count(1)
    waiting.locator("[name=payment_ref]").click()
    expect(browser.field("debit_difference")).to_contain_text("-0.60")
    browser.screenshot("statement-reconciliation")
    browser.click("Match Debits")
    expect(browser.field("difference")).to_contain_text("-0.60")
    browser.screenshot("statement-match-dialog")
    browser.click("Match")
    expect(browser.page.locator(".modal")).to_have_count(0)
    expect(browser.field("debit_difference")).to_be_hidden()
    browser.screenshot("statement-reconciled")


def test_from_execute_to_paid(demo, browse, mailbox, tmp_path):
    made, smtp = demo.run(SET_UP), ["--smtp=127.0.0.1", f"--smtp-port={mailbox.port}"]
    invoices = list(made["invoices"].values())
    with Server.running(demo, *smtp) as server:
        browser = browse(server)
        debits = collect(browser, made)
        browser.page.close()
    assert demo.sql(PAYMENT_STATES, invoices) == [("in_payment",)] * 4

    [returned] = [debit for debit in debits if debit["name"] == "Ana Roig"]
    day, file = returned["date"], tmp_path / "statement.xml"
    later = date.fromisoformat(day) + timedelta(days=4)
    entries = [
        credit(sum(debit["amount"] for debit in debits), block=returned["block"], day=day),
        credit(399.4, file=made["other_file"], day=day),
        bank.entry(53, bank.detail(returned["id"], 50), day=later),
    ]
    file.write_bytes(bank.statement(*entries, account=made["account"]))

    demo.today = str(later)
    with Server.running(demo, *smtp) as server:
        browser = browse(server)
        upload(browser, made, file)
        states = [state for [state] in demo.sql(PAYMENT_STATES, invoices)]
        assert states == ["not_paid", "paid", "paid", "in_payment"]
        assert demo.sql(LEFT_OUTSTANDING, min(invoices)) == [(400,)]
        match_the_line_that_differs(browser)
        assert demo.sql(LEFT_OUTSTANDING, min(invoices)) == []

        browser.open(BATCHES, made["batch"])
        for name, amount in (("sent", "180.00"), ("received", "180.00"), ("returned", "50.00")):
            expect(browser.field(f"amount_{name}")).to_contain_text(amount)
        browser.screenshot("statement-batch-received")
        assert demo.sql(PAYMENT_STATES, invoices)[1:] == [("paid",)] * 3
        browser.open(INVOICES, made["invoices"]["Ben Hale"])
        expect(browser.front.locator(".ribbon")).to_have_text("Paid")
        browser.tab("Direct Debit")
        expect(browser.rows("direct_debit_ids")).to_contain_text("Received")
        browser.screenshot("statement-invoice-paid")
        browser.page.close()
