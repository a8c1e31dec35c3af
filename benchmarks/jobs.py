"""The timed work. Each job runs in a new Odoo process on a new copy of its database."""

import json
import resource
import statistics
import time
from collections.abc import Callable
from datetime import date
from typing import Any

from odoo import sql_db
from odoo.api import Environment

from . import books


def measure(env: Environment, job: Callable[..., Any], outcome: Callable[..., Any]) -> None:
    """Print one line of JSON. The time includes the commits."""
    env = env(user=env.ref("base.user_admin"))
    queries, start = sql_db.sql_counter, time.perf_counter()
    job(env)
    env.cr.commit()
    seconds = time.perf_counter() - start
    figures = {
        "seconds": seconds,
        "queries": sql_db.sql_counter - queries,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    }
    print(json.dumps(figures | {"outcome": outcome(env)}))


def measure_screens(env: Environment, screens: Callable[..., dict[str, Any]]) -> None:
    """Print one line of JSON: for each screen the median of five reads, with no record cached."""
    env, figures = env(user=env.ref("base.user_admin")), {}
    for name, read in screens(env).items():
        seconds = []
        for _ in range(5):
            env.invalidate_all()
            queries, start = sql_db.sql_counter, time.perf_counter()
            read()
            seconds.append(time.perf_counter() - start)
        figures[name] = [statistics.median(seconds), sql_db.sql_counter - queries]
    print(json.dumps(figures))


def after_history(env: Environment) -> int:
    return int(env["ir.config_parameter"].sudo().get_param("benchmark.history"))


def invoiced(env: Environment) -> list[Any]:
    """How many invoices are posted, and a digest of who owes what."""
    env.cr.execute(
        "SELECT count(*), md5(string_agg(concat_ws(' ', partner_id, amount_untaxed::numeric(16, 2),"
        " amount_tax::numeric(16, 2)), ',' ORDER BY partner_id)) FROM account_move"
        " WHERE id > %s AND move_type = 'out_invoice' AND state = 'posted' AND amount_tax > 0",
        [after_history(env)],
    )
    return list(env.cr.fetchone())


def collected(env: Environment) -> list[Any]:
    """How many payments are reconciled, a digest of who paid what, and how many are in a file."""
    env.cr.execute(
        "SELECT count(*), md5(string_agg(concat_ws(' ', partner_id, amount::numeric(16, 2)), ','"
        " ORDER BY partner_id)) FROM account_payment WHERE move_id > %s AND is_reconciled",
        [after_history(env)],
    )
    paid = list(env.cr.fetchone())
    files = env["account.payment.order"].search([]).payment_file_id
    if "direct.debit.batch" in env:
        files |= env["direct.debit.batch"].search([], limit=1).sepa_file_id
    return [*paid, sum(file.raw.count(b"<DrctDbtTxInf>") for file in files)]


def work_in_cron(env: Environment, first: str | None = None) -> None:
    """As Odoo's scheduler would, until no job is working."""
    env.cr.commit()
    if first:
        env.ref(first).sudo().method_direct_trigger()
        env.cr.commit()
    while any(env["chunked.job"].sudo()._working_jobs()):
        env.ref("invoice_run.cron_chunked_jobs").sudo().method_direct_trigger()
        env.cr.commit()


def _post_drafts(env: Environment) -> None:
    env["account.move"].search([("state", "=", "draft")]).action_post()


def ours_invoicing(env: Environment) -> None:
    work_in_cron(env, "subscription_oca.ir_cron_subscription_management")


def subscription_oca(env: Environment) -> None:
    env["sale.subscription"].cron_subscription_management()
    _post_drafts(env)


def contract(env: Environment) -> None:
    env["contract.contract"].cron_recurring_create_invoice()
    _post_drafts(env)


def ours_collection(env: Environment) -> None:
    batch = env["direct.debit.batch"].search([], limit=1)
    batch.action_execute()
    work_in_cron(env)
    batch.action_mark_sent()


def execute(env: Environment) -> None:
    env["direct.debit.batch"].search([]).action_execute()


def queued(env: Environment) -> list[Any]:
    return [env["direct.debit.collection"].search_count([("task", "=", "collect")])]


def debit_order(env: Environment) -> None:
    due = [("display_type", "=", "payment_term"), ("reconciled", "=", False)]
    lines = env["account.move.line"].search([*due, ("date_maturity", "<=", date.today())])
    order = env["account.payment.order"].create(
        {"payment_type": "inbound", "payment_method_line_id": books.method(env).id}
    )
    lines.create_payment_line_from_move_line(order)
    order.draft2open()
    order.open2generated()
    order.generated2uploaded()
