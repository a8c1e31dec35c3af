"""Thirty subscriptions of three years, invoices in every state, and a batch to execute."""

from datetime import timedelta

from dateutil.relativedelta import relativedelta

from odoo import Command, api, models

TRADES = ["Clinique", "Domaine", "École", "Menuiserie", "Transports"]
NAMES = [
    *("Aubry", "Bastide", "Carrel", "Dumas", "Etienne", "Faure", "Girard", "Hamon", "Imbert"),
    *("Joubert", "Keller", "Lemoine", "Marchal", "Navarro", "Olivier", "Perrin", "Quentin"),
    *("Renaud", "Sauvage", "Tessier", "Urbain", "Vidal", "Weber", "Xavier", "Yvon", "Zeller"),
    *("Arnaud", "Berthier", "Collin", "Delmas"),
]
WHOLE_YEAR = range(10, 14)


class BillingDemo(models.AbstractModel):
    _inherit = "billing.demo"

    @api.model
    def _load_monthly_invoice(self) -> None:
        template = self.env.ref("monthly_invoice.template_three_years")
        product = self._product(
            "monthly_invoice.demo_product", "Maintenance, three years", 1200, template
        )
        term = self.env.ref("monthly_invoice.payment_term_06")
        names = [f"{TRADES[number % 5]} {name}" for number, name in enumerate(NAMES)]
        customers = self._customers("monthly_invoice", names)
        customers.property_payment_term_id = term
        customers[7].email = False
        today = self.env.company._billing_today()
        subscriptions = self.env["sale.subscription"]
        for number, customer in enumerate(customers):
            # They come from another system, which billed them until today or until January.
            next_date = today.replace(month=1, day=1) if number in WHOLE_YEAR else today
            start = next_date - relativedelta(months=number % 12, days=number)
            subscriptions |= self._subscribe(
                customer, product, start, quantity=2 + number % 4, recurring_next_date=next_date
            )
        subscriptions[-1].sale_subscription_line_ids.write({"product_uom_qty": 1, "price_unit": 72})
        self._record(
            "monthly_invoice.demo_quotation",
            "sale.order",
            {
                "partner_id": customers[0].id,
                "user_id": self.env.ref("base.user_admin").id,
                "pricelist_id": self.env.ref("invoice_run.demo_pricelist").id,
                "order_line": [Command.create({"product_id": product.id})],
            },
        )
        if self._can_invoice():
            self._set_up_collection()
            self._bill_contracts(subscriptions)

    @api.model
    def _set_up_collection(self) -> None:
        company, journals = self.env.company, self.env["account.journal"]
        domain = [*journals._check_company_domain(company), ("type", "=", "bank")]
        bank = journals.search(domain, limit=1)
        outstanding = self.env["account.payment"].new()._get_outstanding_account("inbound")
        methods = bank.inbound_payment_method_line_ids
        methods.filtered(
            lambda method: not method.payment_account_id
        ).payment_account_id = outstanding
        contracts = self._record(
            "monthly_invoice.demo_journal",
            "account.journal",
            {"name": "Subscription Invoices", "code": "CON", "type": "sale"},
        )
        company.write(
            {
                "direct_debit_min_amount": 100,
                "direct_debit_bank_journal_id": bank.id,
                "direct_debit_sale_journal_id": contracts.id,
            }
        )

    @api.model
    def _pay(self, invoice: models.Model, amount: float) -> None:
        wizards = self.env["account.payment.register"].with_context(
            active_model="account.move", active_ids=invoice.ids
        )
        if amount:
            wizards.create({"amount": amount}).action_create_payments()

    @api.model
    def _bill_in_january(self, subscriptions: models.Model) -> None:
        """Twelve debits each, paid until this month; the first customer is a month behind."""
        today = self.env.company._billing_today()
        dues = self.env["invoice.source.subscription"]._find_due(subscriptions)
        run = self.env["invoice.run"]._bill(dues, "button")
        run.invoice_date = today.replace(month=1, day=1)
        run._start(wait=True)
        for subscription in subscriptions:
            months = max(today.month - 1 - (subscription == subscriptions[0]), 0)
            invoice = subscription.invoice_ids
            self._pay(invoice, sum(invoice.direct_debit_ids[:months].mapped("amount")))

    @api.model
    def _bill_contracts(self, subscriptions: models.Model) -> None:
        """Whatever today is, each invoice has a debit from this month's 1st to ten days ahead."""
        today = self.env.company._billing_today()
        self._bill_in_january(subscriptions[WHOLE_YEAR.start : WHOLE_YEAR.stop])
        subscriptions.generate_invoice()
        paid, partly_paid, credited, draft, cancelled = (s.invoice_ids for s in subscriptions[1:6])
        self._pay(paid, paid.amount_total)
        self._pay(partly_paid, 50)
        credited._reverse_moves([{"invoice_date": today}], cancel=True)
        draft.button_draft()
        cancelled.button_cancel()
        cancelled.subscription_id.close_subscription()
        self._record(
            "monthly_invoice.demo_batch",
            "direct.debit.batch",
            {
                "category_id": self.env.ref("monthly_invoice.category_three_years").id,
                "date_from": today.replace(day=1),
                "date_to": today + timedelta(days=10),
            },
        )
