"""The demo's past: a year of monthly customers, lived day by day with the clock set back.

No addon can ship this as demo data, since only a process of its own may move the clock.
"""

import base64
from datetime import date, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from freezegun import freeze_time

from odoo.api import Environment

from odoo.addons.monthly_invoice_sepa.tests import bank

ADDON = "monthly_invoice_statement"
CUSTOMERS = [
    *("Agence Noiret", "Brasserie Ollier", "Crèche Pastel", "Dentiste Rivoire", "Fleurs Sorel"),
    *("Galerie Tardy", "Librairie Ussel", "Optique Valade", "Piscine Warin", "Traiteur Zola"),
]
AT_FIRST = 5  # the others come one every second month
# By month: whose debit the bank returns, and why.
RETURNS = {3: (1, "AM04"), 7: (4, "AM04"), 10: (2, "MS02")}
FEE = 3


def live(env: Environment) -> None:
    context = {**env.context, "mail_auto_subscribe_no_notify": True}
    year = Year(env(user=env.ref("base.user_admin"), context=context, su=True))
    for month in range(12):
        first = year.today + relativedelta(day=1, months=month - 11)
        with freeze_time(f"{first} 09:00", tick=True):
            batch = year.bill_and_collect(month, first)
        day = max(batch.collection_ids.mapped("collection_date")) + timedelta(days=3)
        if day < year.today:
            with freeze_time(f"{day} 09:00", tick=True):
                year.read_statement(month, batch, day)
                year.change(month, day)


class Year:
    def __init__(self, env: Environment) -> None:
        self.env, self.demo, self.today = env, env["billing.demo"], env.company._billing_today()
        self.subscriptions = env["sale.subscription"]

    def set_up(self) -> None:
        switches = {"include_small_invoices": True, "include_other_subscriptions": True}
        self.category = self.env["sale.subscription.category"].create(
            {"name": "Workplaces", **switches}
        )
        self.journal = self.env["account.journal"].create(
            {"name": "Workplace Invoices", "code": "WORK", "type": "sale"}
        )
        template = self.env["sale.subscription.template"].create(
            {
                "name": "Monthly, by direct debit",
                "code": "DD",
                "category_id": self.category.id,
                "payment_term_id": self.env.ref("monthly_invoice.payment_term_03").id,
                "proration": "day",
                "invoicing_mode": "invoice",
            }
        )
        self.product = self.demo._product(f"{ADDON}.demo_product", "Workplace", 60, template)
        self.customers = self.demo._customers(ADDON, CUSTOMERS)
        self.demo._load_monthly_invoice_sepa()  # their mandates

    def bill_and_collect(self, month: int, first: date) -> Any:
        if not month:
            self.set_up()
        for number in range(len(self.subscriptions), AT_FIRST + month // 2):
            self.subscriptions |= self.demo._subscribe(
                self.customers[number],
                self.product,
                first,
                quantity=4 + number * 5 % 9,
                journal_id=self.journal.id,
            )
        self.env["sale.subscription.line"]._follow_the_day()
        running = self.subscriptions.filtered("in_progress")
        self.env["sale.subscription.billing"]._close_if_finished(running.filtered("date"))
        running.filtered("in_progress").generate_invoice()
        batch = self.env["direct.debit.batch"].create(
            {
                "category_id": self.category.id,
                "date_from": first - relativedelta(months=1),
                "date_to": first + relativedelta(day=31),
            }
        )
        batch.action_execute()
        batch.action_mark_sent()
        return batch

    def read_statement(self, month: int, batch: Any, day: date) -> None:
        entries = []
        for collected_on, some in batch.collection_ids.grouped("collection_date").items():
            named = bank.tag("Btch/MsgId", batch.sepa_message_id)
            amount = sum(some.mapped("amount"))
            entries.append(
                bank.entry(amount, named, side="CRDT", kind="IDDT/PMDD", day=collected_on)
            )
        if month in RETURNS:
            number, code = RETURNS[month]
            [debit] = batch.collection_ids.grouped("partner_id")[self.customers[number]]
            detail = bank.detail(debit.end_to_end_id, debit.amount, code)
            entries.append(bank.entry(debit.amount + FEE, detail, day=day))
        account = batch.journal_id.bank_account_id.sanitized_acc_number
        file = bank.statement(*entries, account=account, name=f"{day:%Y-%m}")
        upload = {"data_file": base64.b64encode(file)}
        self.env["payment.return.import"].create(upload).import_file()

    def change(self, month: int, day: date) -> None:
        """More seats for two customers, fewer for one, and an ending."""
        for number, more in {2: [(0, 6)], 5: [(1, -3)], 8: [(5, 8)]}.get(month, []):
            line = self.subscriptions[number].sale_subscription_line_ids
            line.change_from(day, {"product_uom_qty": line.product_uom_qty + more})
        if month == 6:
            self.subscriptions[3].end_on(day + relativedelta(day=31))
