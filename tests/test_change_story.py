"""A customer takes more seats, and later leaves. The debits follow."""

from datetime import date

from playwright.sync_api import expect

SUBSCRIPTIONS = "subscription_oca.sale_subscription_action"
SET_UP = """
    env.ref("invoice_run.demo_pricelist").currency_id.active = True
    seat = env["product.product"].create({"name": "Seat", "type": "service", "taxes_id": False})
    line = {"product_id": seat.id, "product_uom_qty": 10, "price_unit": 120}
    subscription = env["sale.subscription"].create(
        {
            "partner_id": env["res.partner"].create({"name": "Studio Rivet"}).id,
            "template_id": env.ref("monthly_invoice.template_three_years").id,
            "pricelist_id": env.ref("invoice_run.demo_pricelist").id,
            "payment_term_id": env.ref("monthly_invoice.payment_term_06").id,
            "sale_subscription_line_ids": [(0, 0, line)],
        }
    )
    subscription.manual_invoice()
    result = subscription.id
"""
OPEN_BY_MONTH = """
    SELECT sum(amount_open) FROM direct_debit d JOIN account_move m ON m.id = d.move_id
     WHERE m.subscription_id = %s GROUP BY extract(month FROM d.date) ORDER BY min(d.date)
"""


def test_seats_are_added_and_the_contract_ends(demo, serve, browse):
    year = date.today().year - 1
    demo.today = f"{year}-01-01"
    subscription = demo.run(SET_UP)
    demo.today = f"{year}-03-10"
    browser = browse(serve(demo))

    browser.open(SUBSCRIPTIONS, subscription)
    browser.click("Change")
    browser.rows("line_ids").locator("[name=product_uom_qty]").click()
    browser.fill("product_uom_qty", "12")
    expect(browser.field("outcome")).to_contain_text("200.00")
    browser.screenshot("change-dialog")
    browser.click("Change")
    expect(browser.page.locator(".modal")).to_have_count(0)
    lines = browser.rows("sale_subscription_line_ids")
    expect(lines).to_have_count(2)
    expect(lines.first).to_be_hidden()
    browser.screenshot("change-folded")
    browser.page.get_by_text("Ended lines").click()
    expect(lines.first).to_be_visible()
    assert [one for [one] in demo.sql(OPEN_BY_MONTH, subscription)] == [100] * 2 + [120] * 10

    browser.click("End")
    browser.fill_date("last_day", date(year, 6, 30))
    expect(browser.field("outcome")).to_contain_text("720.00")
    browser.screenshot("end-dialog")
    browser.click("End")
    browser.expect_status("Posted")
    browser.screenshot("end-credit-note")
    assert [one for [one] in demo.sql(OPEN_BY_MONTH, subscription)] == [100] * 2 + [120] * 4 + [
        0
    ] * 6

    browser.open(SUBSCRIPTIONS, subscription)
    browser.tab("Changes")
    expect(browser.rows("difference_ids")).to_have_count(5)
    browser.screenshot("change-history")
    [(invoice,)] = demo.sql(
        "SELECT min(id) FROM account_move WHERE subscription_id = %s", subscription
    )
    browser.open("account.action_move_out_invoice_type", invoice)
    browser.tab("Direct Debit")
    expect(browser.rows("direct_debit_ids").last).to_contain_text("Paid otherwise")

    browser.open("invoice_run.price_rise_action", "new")
    browser.screenshot("price-rise")
