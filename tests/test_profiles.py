"""A profile on the demo, from the form to the PDF in the customer's mailbox."""

import io
import os
from pathlib import Path

from playwright.sync_api import expect
from pypdf import PdfReader

from .live import eventually

ACTION = "invoice_recurring_profile.profile_action"


def test_a_profile_is_typed_invoiced_and_mailed(server, browse, mailbox):
    browser = browse(server)
    browser.open(ACTION)
    expect(browser.page.locator(".o_data_row")).to_have_count(3)
    browser.screenshot("profiles")
    browser.click("New")
    browser.choose("partner_id", "Agence Mistral")
    browser.click("Add a line")
    row = browser.field("item_ids").locator(".o_selected_row")
    row.locator("[name=name] input").fill("<b>Care</b>")
    row.locator("[name=price_unit] input").fill("100")
    # A row that is still being edited takes the focus back after each recalculation.
    browser.page.get_by_role("heading", name="New Profile").click()
    expect(row).to_have_count(0)
    expect(browser.field("total")).to_contain_text("100.00")
    for name, rate, total in [
        ("discount", "10", "90.00"),
        ("tax", "20", "108"),
        ("tax2", "5", "112.50"),
    ]:
        browser.fill(name, rate)
        expect(browser.field("total")).to_contain_text(total)
    browser.field("autosend").locator("input").check()
    browser.field("send_attachment").locator("input").check()
    browser.field("tax_on_tax").locator("input").check()
    expect(browser.field("total")).to_contain_text("113.40")
    browser.screenshot("profile-new")
    browser.tab("Wording")
    texts = {
        "title": "Fee note",
        "company_info": "Lumen <i>Web</i>\nLyon",
        "bill_to": "Mistral <u>accounts</u>\nMarseille",
        "footer": "<h1>Thanks</h1> & goodbye",
        "discount_text": "Rebate",
        "tax_text": "GST",
        "tax2_text": "QST",
    }
    for name, text in texts.items():
        browser.fill(name, text)
    browser.screenshot("profile-wording")
    browser.page.locator(".o_form_button_save").click()
    browser.click("Invoice Now")
    browser.expect_status("Posted")
    browser.tab("Profile")
    browser.screenshot("profile-invoice")

    ((invoice,),) = server.database.sql("SELECT max(id) FROM account_move WHERE from_profile")
    (mail,) = eventually(lambda: [mail for mail in mailbox if "mistral" in mail["To"]])
    (pdf,) = (file.get_content() for file in mail.iter_attachments())
    assert len(PdfReader(io.BytesIO(pdf)).pages) == 1
    if folder := os.environ.get("SCREENSHOTS"):
        (Path(folder) / "profile-invoice.pdf").write_bytes(pdf)
    # Debian's wkhtmltopdf draws letters as shapes, so the words are read from its source.
    browser.page.goto(f"{server.url}/report/html/account.report_invoice/{invoice}")
    for text in [*"\n".join(texts.values()).splitlines(), "<b>Care</b>", "113.40"]:
        expect(browser.page.locator("body")).to_contain_text(text)

    browser.open(ACTION, server.ref("invoice_recurring_profile.demo_profile_1"))
    browser.click("Skip Next Invoice")
    browser.confirm()
    browser.tab("History")
    expect(browser.rows("claim_ids")).to_have_count(2)
    browser.screenshot("profile-history")
    browser.field("claim_ids").get_by_text("Bill After All").click()
    expect(browser.rows("claim_ids")).to_have_count(1)
