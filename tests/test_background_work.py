"""Real transactions side by side, and the real cron."""

from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from .live import eventually


def at_once(server, *calls):
    """Each call from its own session and thread; a refusal is returned as text."""

    def attempt(session, call):
        try:
            return server.call(*call, session=session)
        except RuntimeError as error:
            return str(error)

    sessions = [server.session() for _ in calls]
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(attempt, sessions, calls))


def test_simultaneous_clicks_bill_and_collect_once(server, browse):
    sql = server.database.sql
    order = server.ref("monthly_invoice.demo_quotation")
    server.call("sale.order", "action_confirm", [order])
    [subscription] = server.call("sale.subscription", "search", [("sale_order_id", "=", order)])
    click = ("sale.subscription", "manual_invoice", [subscription])
    answers = at_once(server, click, click, ("sale.subscription", "cron_subscription_management"))
    assert not [answer for answer in answers if isinstance(answer, str)]
    assert sql("SELECT count(*) FROM account_move WHERE subscription_id = %s", subscription) == [
        (1,)
    ]

    first = server.ref("monthly_invoice.demo_batch")
    [second] = server.call("direct.debit.batch", "copy", [first])
    [before] = server.call("direct.debit.batch", "read", [first], ["debit_count"])
    for name, value in (("inline_limit", "5"), ("chunk_size", "10")):
        server.call("ir.config_parameter", "set_param", f"invoice_run.{name}", value)
    cron = server.ref("invoice_run.cron_chunked_jobs")
    server.call("ir.cron", "write", [cron], {"active": False})
    answers = at_once(
        server, *(("direct.debit.batch", "action_execute", [b]) for b in (first, first, second))
    )
    assert all(answer is None or "no debit to collect" in answer for answer in answers)

    [(winner,)] = sql("SELECT id FROM direct_debit_batch WHERE is_working")
    browser = browse(server)
    browser.open("monthly_invoice.direct_debit_batch_action", winner)
    progress = browser.page.get_by_text("Working in the background")
    expect(progress).to_contain_text(str(before["debit_count"]))
    browser.screenshot("batch-working")
    server.call("ir.cron", "write", [cron], {"active": True, "nextcall": "2020-01-01 00:00:00"})
    eventually(lambda: not sql("SELECT 1 FROM direct_debit_batch WHERE is_working"))
    expect(progress).to_have_count(0)
    expect(browser.field("payment_count")).to_have_text(str(before["debit_count"]))
    assert sql(
        "SELECT count(*), count(DISTINCT debit_id) FROM account_payment p"
        " LEFT JOIN direct_debit_collection c ON c.payment_id = p.id"
        " WHERE p.direct_debit_batch_id IN %s",
        (first, second),
    ) == [(before["debit_count"],) * 2]
