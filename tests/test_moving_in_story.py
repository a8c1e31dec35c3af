"""From a former system's sheet to a first bank file, and a call log that is not recognised."""

from datetime import date

import openpyxl
from playwright.sync_api import expect

from odoo.addons.monthly_invoice_sepa.demo.billing_demo import made_up_iban
from odoo.addons.monthly_invoice_sepa.tests.common import read_debit_file

SET_UP = """
    batch = env.ref("monthly_invoice.demo_batch")
    env["sale.subscription.template"].create(
        {"name": "Each month", "invoicing_mode": "invoice", "category_id": batch.category_id.id}
    )
    env["product.product"].create({"name": "Rack space", "type": "service", "taxes_id": False})
    batch.write({"include_other_subscriptions": True, "include_small_invoices": True})
    result = [batch.id, str(batch.date_from), env.ref("monthly_invoice.payment_term_03").name]
"""


def upload(browser, path):
    browser.field("file").locator("input[type=file]").set_input_files(path)
    expect(browser.field("file").locator("input.o_input")).to_have_value(path.name)


def test_a_sheet_becomes_a_bank_file(demo, serve, browse, tmp_path):
    batch, first_day, term = demo.run(SET_UP)
    server, due = serve(demo), date.fromisoformat(first_day)
    browser = browse(server)
    browser.open("invoice_run.contract_import_action", "new")
    browser.screenshot("contracts-new")
    with browser.page.expect_download() as download:
        browser.page.get_by_text("Download the template").click()
    download.value.save_as(path := tmp_path / "contracts.xlsx")
    book = openpyxl.load_workbook(path)
    headings = [cell.value for cell in book.active[1]]
    for number, price in enumerate(("90,50", 41, 12.5), 1):
        row = {
            "Contract Reference": f"K-{number}",
            "Customer": f"Cabinet {number}",
            "Template": "Each month",
            "Start Date": due.replace(year=2019),
            "Next Invoice Date": (number > 1 and due) or None,
            "Product": "Rack space",
            "Unit Price": price,
            "Payment Term": term,
            "IBAN": made_up_iban(900 + number),
            "Mandate Reference": f"OLD-{number}",
            "Date of Signature": date(2019, 1, 15),
            "Date of the Last Debit": due.replace(year=due.year - 1),
        }
        book.active.append([row.get(heading) for heading in headings])
    book.save(path)
    upload(browser, path)
    browser.click("Preview")
    expect(browser.rows("wrong_item_ids")).to_contain_text("Row 2: it starts in the past")
    browser.screenshot("contracts-wrong")
    book.active.cell(2, headings.index("Next Invoice Date") + 1, due)
    book.save(path := tmp_path / "mended.xlsx")
    upload(browser, path)
    browser.click("Check Again")
    expect(browser.field("monthly_total")).to_contain_text("144.00")
    browser.screenshot("contracts-ready")
    browser.click("Import")
    browser.expect_status("Imported")

    moved = server.call("sale.subscription", "search", [("code", "=like", "K-%")])
    server.call("sale.subscription", "manual_invoice", moved)
    server.call("direct.debit.batch", "write", [batch], {"date_to": f"{due.year + 1}-12-31"})
    browser.open("monthly_invoice.direct_debit_batch_action", batch)
    browser.execute()
    with browser.page.expect_download() as download:
        browser.click("Download Bank File")
    debits = {
        one["mandate"]: one["amount"] for one in read_debit_file(download.value.path().read_bytes())
    }
    assert [debits[f"OLD-{number}"] for number in (1, 2, 3)] == [90.5, 41, 12.5]

    log = tmp_path / "calls.csv"
    log.write_text("MOREL;2026-02-03 10:00;NAT;5\nMOREL;2026-02-03 11:00;NAT;7\n")
    browser.open("invoice_run_usage.invoice_usage_action")
    browser.click("Import File")
    upload(browser, log)
    browser.screenshot("usage-import")
    browser.click("Import")
    for place, role in enumerate(("Customer", "Time", "Product", "Quantity")):
        cell = browser.rows("column_ids").nth(place).locator("td[name=role]")
        cell.click()
        cell.locator("input").click()
        browser.page.locator(".o_select_menu_item").get_by_text(role, exact=True).click()
    browser.screenshot("usage-mapping")
    browser.click("Save and Import")
    expect(browser.page.locator(".o_notification")).to_contain_text("Imported: 2.")
    expect(browser.page.locator(".modal")).to_have_count(0)
    browser.click("Import File")
    upload(browser, log)
    browser.choose("format_id", "calls")
    browser.click("Import")
    expect(browser.field("question")).to_contain_text("2 of this file's 2 rows")
    browser.screenshot("usage-overlap")
    browser.click("Cancel")
    browser.click("Imported Files")
    browser.page.get_by_role("button", name="Undo").click()
    browser.confirm()
    expect(browser.page.get_by_role("button", name="Undo")).to_have_count(0)
    browser.screenshot("usage-uploads")
    browser.open("invoice_run_usage.invoice_usage_tariff_action", "new")
    browser.screenshot("usage-tariff")
