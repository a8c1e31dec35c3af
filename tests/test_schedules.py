"""The demo's telephone client, on a real server."""

from datetime import datetime, timedelta, timezone

import openpyxl
from playwright.sync_api import expect

from .live import eventually

SCHEDULES = "invoice_run.invoice_schedule_action"


def import_a_late_call(browser, path):
    day = datetime.now(timezone.utc) - timedelta(days=100)
    text = f"Client;Date;Produit;Quantité;Description\nMOREL;{day:%d %b %Y};INT;12,5;=Genève"
    path.write_text(text, encoding="cp1252")
    browser.open("invoice_run_usage.invoice_usage_action")
    browser.click("Import File")
    browser.field("file").locator("input[type=file]").set_input_files(path)
    expect(browser.field("file").locator("input[type=text]")).to_have_value(path.name)
    browser.screenshot("usage_import")
    browser.click("Import")
    expect(browser.page.locator(".o_notification")).to_contain_text("Imported: 1.")
    expect(browser.page.locator(".o_data_row").first).to_contain_text("=Genève")
    browser.screenshot("usage_list")


def paste_parameters(browser):
    browser.open(SCHEDULES, "new")
    browser.fill("name", "Second half of the month")
    browser.fill("parameters", "interval = 16-31\nTransactionFilters = all usage")
    expect(browser.field("period_warning")).to_contain_text("Double shift")
    expect(browser.field("usage_filter_ids")).to_contain_text("All usage")
    browser.page.locator(".o_form_button_save").click()
    expect(browser.page.locator(".o_form_saved")).to_be_visible()
    browser.screenshot("schedule_parameters")


def run_by_hand(browser):
    browser.open("invoice_run.invoice_run_action")
    browser.click("New Run")
    browser.choose("usage_filter_ids", "All usage")
    browser.screenshot("run_by_hand")
    browser.click("Run Now")
    browser.expect_status("Done")


def test_the_telephone_client_is_billed_by_a_click_and_by_the_cron(
    server, browse, mailbox, tmp_path
):
    schedule, browser = server.ref("invoice_run_usage.demo_schedule"), browse(server)
    import_a_late_call(browser, tmp_path / "calls.csv")
    browser.open(SCHEDULES)
    browser.screenshot("schedules")
    browser.page.get_by_text("Taxis Morel: telephone").click()
    expect(browser.field("last_result")).to_have_text("Success")
    browser.screenshot("schedule")
    expect(browser.field("coming_periods").locator("tbody tr")).to_have_count(4)
    browser.field("coming_periods").scroll_into_view_if_needed()
    browser.screenshot("schedule_periods")
    browser.click("Preview")
    expect(browser.rows("line_ids")).to_contain_text("Would be billed")
    previewed = browser.rows("line_ids").locator("[name=amount_total]").first.inner_text()
    browser.screenshot("preview")
    browser.click("Run Now")
    browser.expect_status("Done")
    expect(browser.rows("item_ids")).to_contain_text(previewed)
    browser.screenshot("schedule_run")
    browser.rows("item_ids").locator("a", has_text="TEL/").click()
    expect(browser.field("invoice_line_ids")).to_contain_text("Late usage")
    browser.screenshot("usage_invoice")
    with browser.page.expect_download() as download:
        browser.click("Usage Detail")
    download.value.save_as(tmp_path / "detail.xlsx")
    _headings, late, *calls = openpyxl.load_workbook(tmp_path / "detail.xlsx").active.values
    assert (late[2], late[5:]) == ("=Genève", (12.5, 0.12, 1.5, "Late"))
    assert len(calls) >= 3 * 28

    # Due a minute ago, so the server's own cron bills the month that ended yesterday.
    due = datetime.now(timezone.utc) - timedelta(minutes=1)
    server.call("invoice.schedule", "write", [schedule], {"next_execution": f"{due:%F %T}"})
    query = "SELECT date_end FROM invoice_schedule_execution WHERE scheduled_at IS NOT NULL"
    query += " AND state = 'success'"
    assert eventually(lambda: server.database.sql(query)) == [(due.date() - timedelta(days=1),)]
    waiting = [["move_id", "=", False], ["time", "<", f"{due:%F} 00:00:00"]]
    assert server.call("invoice.usage", "search_count", waiting) == 0
    assert eventually(lambda: [mail for mail in mailbox if "morel.example" in mail["To"]])

    paste_parameters(browser)
    run_by_hand(browser)
    browser.open("invoice_run.invoice_run_filter_action", "new")
    browser.field("kind").get_by_label("Records of any model").check()
    browser.field("generic_model").locator("input").fill("sale.order.line")
    browser.page.get_by_text("Sales Order Line (sale.order.line)").click()
    browser.field("partner_path").locator(".o_model_field_selector").click()
    browser.page.locator(
        ".o_model_field_selector_popover_item_name", has_text="Customer"
    ).first.click()
    expect(browser.field("partner_path")).to_contain_text("Customer")
    browser.screenshot("filter")
