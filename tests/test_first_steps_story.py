"""From an empty database to a bank file, with every action counted; and a mandate signed online."""

import os
import re
from datetime import date
from pathlib import Path

from playwright.sync_api import expect

from odoo.addons.monthly_invoice_sepa.demo.billing_demo import CREDITOR, made_up_iban
from odoo.addons.monthly_invoice_sepa.tests.common import read_debit_file

from .live import eventually, pdf_pages

PHONE = {"width": 390, "height": 844}


def at_both_widths(browser, name):
    page, usual = browser.page, browser.page.viewport_size
    browser.screenshot(name)
    page.set_viewport_size(PHONE)
    page.reload()
    page.locator(".o_control_panel, #wrapwrap").first.wait_for()
    browser.screenshot(f"{name}-phone")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.set_viewport_size(usual)
    page.reload()


def test_from_nothing_to_a_bank_file(copy_of, template, serve, browse):
    browser = browse(serve(copy_of(template, f"{date.today().year - 1}-03-10")))
    page, actions = browser.page, []

    def do(action, *arguments):
        """A click, or typing into one field."""
        actions.append(arguments)
        action(*arguments)

    def create(field, name):
        do(browser.field(field).locator("input").first.fill, name)
        do(page.get_by_text(f'Create "{name}"').click)

    browser.open("invoice_run.overview_action")
    at_both_widths(browser, "overview-empty")
    do(browser.click, "Set up direct debits")
    do(browser.fill, "iban", made_up_iban(1))
    do(browser.fill, "sepa_creditor_identifier", CREDITOR)
    do(browser.fill, "email", "billing@example.com")
    browser.screenshot("set-up")
    do(browser.click, "Set Up")
    do(browser.click, "Add a First Customer")
    create("partner_id", "Odile Farrant")
    do(browser.click, "Add a product")
    create("product_id", "Care plan")
    expect(browser.field("name").last).to_be_visible()
    do(browser.fill, "price_unit", "40")
    do(browser.click, "Add Mandate")
    do(browser.fill, "iban", made_up_iban(2))
    browser.screenshot("add-mandate")
    do(browser.click, "Confirm")
    expect(page.locator(".modal")).to_have_count(0)
    do(browser.click, "Start")
    browser.screenshot("first-subscription")
    do(browser.click, "Generate Invoice")
    browser.expect_status("Posted")
    do(page.locator(".breadcrumb").get_by_text("Billing Overview").click)
    do(browser.click, "New Payment Batch")
    do(browser.click, "Execute")
    expect(browser.field("execute_text")).to_contain_text("will be collected on 03/24/")
    browser.screenshot("execute-confirm")
    do(browser.click, "Execute")
    with page.expect_download() as download:
        do(browser.click, "Download Bank File")
    [debit] = read_debit_file(download.value.path().read_bytes())
    assert (debit["name"], debit["iban"], debit["amount"]) == ("Odile Farrant", made_up_iban(2), 46)
    assert len(actions) <= 25


def test_an_error_about_set_up_has_a_button_that_mends_it(server, browse):
    batch = server.ref("monthly_invoice.demo_batch")
    server.database.sql("UPDATE account_payment_method_line SET payment_account_id = NULL")
    server.database.sql("UPDATE res_company SET sepa_creditor_identifier = NULL")
    browser = browse(server)
    browser.open("monthly_invoice.direct_debit_batch_action", batch)
    browser.click("Execute")
    expect(browser.page.locator(".modal")).to_contain_text("no outstanding receipts account")
    browser.screenshot("set-up-needed")
    browser.click("Complete the Set-up")
    browser.fill("sepa_creditor_identifier", CREDITOR)
    browser.click("Set Up")
    expect(browser.front).to_contain_text("Direct debits are set up")
    browser.click("Close")
    expect(browser.page.locator(".modal, .alert-danger")).to_have_count(0)
    browser.execute()
    browser.expect_status("Executed")


def test_a_mandate_is_signed_online_and_approved(server, browse, mailbox):
    payer = server.call("res.partner", "create", {"name": "Jo Hale", "email": "jo@example.com"})
    accountant = browse(server)
    accountant.open("monthly_invoice_portal.mandate_request_action")
    accountant.click("Ask for Mandates")
    accountant.choose("partner_ids", "Jo Hale")
    accountant.screenshot("mandate-ask")
    accountant.click("Send")

    def mails():
        return [mail for mail in mailbox if "jo@example.com" in mail["To"]]

    eventually(mails)
    customer = browse(server)
    page = customer.page
    page.context.clear_cookies()
    page.goto(server.url + re.search(r'/mandate/[^"]+', mails()[0].get_body().get_content())[0])
    page.locator(".o_web_sign_name_input").wait_for()
    expect(page.get_by_role("heading", name="SEPA Direct Debit Mandate")).to_be_in_viewport()
    at_both_widths(customer, "mandate-page")
    typed = {"IBAN": made_up_iban(77), "Street and number": "2 rue Haute", "Town": "Lille"}
    for label, text in (typed | {"Place of signing": "Lille"}).items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Country").select_option(label="France")
    page.locator(".o_web_sign_name_input").fill("Jo Hale")
    page.locator("canvas").scroll_into_view_if_needed()
    page.wait_for_function(
        "document.querySelector('canvas').getContext('2d').getImageData(0, 0, 600, "
        "150).data.some(Boolean)"
    )
    customer.screenshot("mandate-signed")
    page.get_by_role("button", name="Sign the Mandate").click()
    expect(page.get_by_text("Thank you")).to_be_visible()
    eventually(lambda: len(mails()) == 2)
    [pdf] = [part.get_content() for part in mails()[1].iter_attachments()]
    [text] = pdf_pages(pdf)
    if folder := os.environ.get("SCREENSHOTS"):
        Path(folder, "mandate.pdf").write_bytes(pdf)
    assert all(
        words in text for words in ("SEPA Direct Debit Mandate", "127.0.0.1", *typed.values())
    )

    accountant.open("invoice_run.overview_action")
    at_both_widths(accountant, "overview")
    accountant.page.get_by_text("Signed mandates to approve").click()
    accountant.page.locator(".o_data_cell").first.click()
    accountant.screenshot("mandate-request")
    accountant.click("Approve")
    accountant.expect_status("Approved")
    assert server.call("res.partner", "read", [payer], ["has_usable_mandate"])[0][
        "has_usable_mandate"
    ]

    debtor = server.ref("monthly_invoice.demo_customer_11")
    accountant.open("account.res_partner_action_customer", debtor)
    at_both_widths(accountant, "customer")
    accountant.open(
        "monthly_invoice.direct_debit_batch_action", server.ref("monthly_invoice.demo_batch")
    )
    at_both_widths(accountant, "batch")
    accountant.open("monthly_invoice.direct_debit_action")
    at_both_widths(accountant, "debits")
    portal = {
        "login": "debtor",
        "password": "debtor",
        "partner_id": debtor,
        "group_ids": [server.ref("base.group_portal")],
    }
    server.call("res.users", "create", portal)
    customer = browse(server, "debtor")
    customer.page.goto(f"{server.url}/my")
    customer.page.get_by_text("Subscriptions and Direct Debits").click()
    expect(customer.page.locator("#mandates")).to_contain_text("FR** ****")
    at_both_widths(customer, "portal-subscriptions")
