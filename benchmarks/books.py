"""The benchmark's data. These functions run inside Odoo, and only `ours_*` need our addons."""

from datetime import date, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from freezegun import freeze_time

from odoo import Command
from odoo.api import Environment
from odoo.tools import split_every

HISTORY = 200  # paid invoices
SEPA = "sepa_direct_debit"


def iban(number: int) -> str:
    national = f"9999900001{number:011d}89"
    return f"FR{98 - int(national + '152700') % 97:02d}{national}"


def customers(env: Environment, count: int) -> Any:
    """The first `count` customers, each with a mandate; those that are missing are made."""
    partners = env["res.partner"].with_context(tracking_disable=True)
    domain = [("ref", "=like", "C%")]
    for numbers in split_every(500, range(partners.search_count(domain), count)):
        made = partners.create(
            [
                {
                    "name": f"Customer {n}",
                    "ref": f"C{n}",
                    "email": f"c{n}@example.com",
                    "customer_rank": 1,
                }
                for n in numbers
            ]
        )
        accounts = partners.env["res.partner.bank"].create(
            [{"partner_id": partner.id, "acc_number": iban(partner.id)} for partner in made]
        )
        signed = {"signature_date": date.today() - timedelta(days=400), "state": "valid"}
        partners.env["account.banking.mandate"].create(
            [{"partner_id": a.partner_id.id, "partner_bank_id": a.id, **signed} for a in accounts]
        )
        env.invalidate_all()
    return env["res.partner"].search(domain, order="id", limit=count)


def products(env: Environment) -> Any:
    return env["product.product"].search([("default_code", "=like", "PLAN%")], order="id")


def method(env: Environment, code: str = SEPA) -> Any:
    domain = [
        ("code", "=", code),
        ("payment_type", "=", "inbound"),
        ("journal_id.type", "=", "bank"),
    ]
    return env["account.payment.method.line"].search(domain, limit=1)


def prices(number: int) -> list[float]:
    """No two neighbours pay the same, so that nothing can be computed once for all."""
    return [50 + number % 997 * 0.2, 20 + number % 13]


def invoice(partner: Any, lines: list[tuple[Any, float]], **values: Any) -> dict[str, Any]:
    commands = [Command.create({"product_id": p.id, "price_unit": price}) for p, price in lines]
    return {
        "move_type": "out_invoice",
        "partner_id": partner.id,
        "invoice_date": date.today(),
        "invoice_line_ids": commands,
        **values,
    }


def history(env: Environment, count: int) -> None:
    """A company in euros that can collect by SEPA, customers, and some paid invoices."""
    euro, company = env.ref("base.EUR"), env.company
    euro.active = True
    company.write({"currency_id": euro.id, "sepa_creditor_identifier": "FR78ZZZ424242"})
    company.email = "billing@example.com"
    env["product.pricelist"].create({"name": "Benchmark", "currency_id": euro.id})
    income = {"property_account_income_id": company.income_account_id.id}
    env["product.product"].create(
        [
            {"name": f"Plan {n}", "default_code": f"PLAN{n}", "type": "service", **income}
            for n in (1, 2)
        ]
    )
    bank = method(env, "manual").journal_id
    bank.bank_account_id = env["res.partner.bank"].create(
        {"partner_id": company.partner_id.id, "acc_number": iban(10**9)}
    )
    sepa = method(env) or env["account.payment.method.line"].create(
        {"journal_id": bank.id, "payment_method_id": env.ref(f"account_payment_{SEPA}.{SEPA}").id}
    )
    sepa.write({"selectable": True, "payment_order_ok": True, "company_id": company.id})
    outstanding = env["account.payment"].new()._get_outstanding_account("inbound")
    bank.inbound_payment_method_line_ids.payment_account_id = outstanding
    for some in split_every(20, customers(env, count)[:HISTORY]):
        moves = env["account.move"].create([invoice(p, [(products(env)[0], 50)]) for p in some])
        moves.action_post()
        env["account.payment.register"].with_context(
            active_model="account.move", active_ids=moves.ids
        ).create({"payment_method_line_id": method(env, "manual").id}).action_create_payments()
        env.flush_all()
        env.cr.execute(
            "ANALYZE account_move, account_move_line, account_payment, account_partial_reconcile"
        )
    env["ir.config_parameter"].set_param(
        "benchmark.history", env["account.move"].search([], order="id desc", limit=1).id
    )


def _subscribe(env: Environment, count: int, lines: Any, **values: Any) -> None:
    pricelist = env["product.pricelist"].search([("name", "=", "Benchmark")])
    subscriptions = env["sale.subscription"].with_context(tracking_disable=True)
    for some in split_every(500, enumerate(customers(env, count).ids)):
        subscriptions.create(
            [
                {
                    "partner_id": partner_id,
                    "pricelist_id": pricelist.id,
                    "in_progress": True,
                    "sale_subscription_line_ids": [
                        Command.create({"product_id": product.id, "price_unit": price})
                        for product, price in lines(number)
                    ],
                    **values,
                }
                for number, partner_id in some
            ]
        )
        env.invalidate_all()


def subscriptions(env: Environment, count: int, mode: str) -> None:
    template = env["sale.subscription.template"].create({"name": "Monthly", "invoicing_mode": mode})
    plans = products(env)
    _subscribe(env, count, lambda n: zip(plans, prices(n), strict=True), template_id=template.id)


def contracts(env: Environment, count: int) -> None:
    plans, usual = products(env), {"name": "Plan", "date_start": date.today()}
    env["contract.contract"].create(
        [
            {
                "name": "Contract",
                "partner_id": partner.id,
                "line_recurrence": True,
                "contract_line_ids": [
                    Command.create({"product_id": product.id, "price_unit": price, **usual})
                    for product, price in zip(plans, prices(number), strict=True)
                ],
            }
            for number, partner in enumerate(customers(env, count))
        ]
    )


def _yearly(number: int) -> float:
    return 1200 + 12 * (number % 50)


def instalment_invoices(env: Environment, count: int) -> None:
    """For the peer: Odoo's own term of twelve parts, the first of them due today."""
    shares = [8.333333] * 11 + [8.333337]
    parts = [Command.create({"value_amount": s, "nb_days": 30 * n}) for n, s in enumerate(shares)]
    term = env["account.payment.term"].create({"name": "Twelve", "line_ids": parts})
    usual = {"invoice_payment_term_id": term.id, "preferred_payment_method_line_id": method(env).id}
    plan, moves = products(env)[0], env["account.move"].with_context(tracking_disable=True)
    for some in split_every(100, enumerate(customers(env, count))):
        moves.create([invoice(p, [(plan, _yearly(n))], **usual) for n, p in some]).action_post()
        env.invalidate_all()


def ours_instalment_invoices(env: Environment, count: int, months: int) -> None:
    """Three-year contracts billed on 1 January, and a batch for their first `months` debits."""
    january, plan = date.today().replace(month=1, day=1), products(env)[0]
    template = env.ref("monthly_invoice.template_three_years")
    _subscribe(
        env,
        count,
        lambda number: [(plan, _yearly(number))],
        template_id=template.id,
        date_start=january,
        payment_term_id=env.ref("monthly_invoice.payment_term_06").id,
    )
    dues = env["invoice.source.subscription"]._find_due(env["sale.subscription"].search([]))
    run = env["invoice.run"]._bill(dues, "button")
    run.invoice_date = january
    run._start(wait=True)
    env["direct.debit.batch"].create(
        {
            "category_id": template.category_id.id,
            "date_from": january,
            "date_to": january.replace(month=months, day=28),
            "payment_method_line_id": method(env).id,
        }
    )


def ours_past(env: Environment, count: int, months: int) -> None:
    """Monthly subscriptions of one debit each, billed and collected so far, and due again."""
    today, plans = date.today().replace(day=1), products(env)
    category = env.ref("monthly_invoice.category_three_years")
    template = env["sale.subscription.template"].create(
        {"name": "Monthly", "invoicing_mode": "invoice", "category_id": category.id}
    )
    customers(env, count)
    env["account.banking.mandate"].search([]).signature_date = today - relativedelta(months=30)
    usual = {"category_id": category.id, "payment_method_line_id": method(env).id}
    usual |= {"include_small_invoices": True, "include_other_subscriptions": True}
    for ago in range(months, -1, -1):
        day = today - relativedelta(months=ago)
        with freeze_time(day + timedelta(days=1) if ago else date.today(), tick=True):
            if ago == months:
                term = env.ref("monthly_invoice.payment_term_03")
                values = {"template_id": template.id, "payment_term_id": term.id, "date_start": day}
                _subscribe(env, count, lambda n: zip(plans, prices(n), strict=True), **values)
            dates = {"date_from": day, "date_to": day + relativedelta(months=1, days=-1)}
            batch = env["direct.debit.batch"].create(usual | dates)
            if ago:
                env["sale.subscription"].cron_subscription_management()
                batch.action_execute()
                while batch._work_in_background():
                    pass
                batch.action_mark_sent()
                env.cr.commit()
    last = env["account.move"].search([], order="id desc", limit=1)
    env["ir.config_parameter"].set_param("benchmark.history", last.id)
